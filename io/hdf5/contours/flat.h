/* The flat layout: all points in one dataset, cut up by offsets. */
#ifndef SL_IO_HDF5_CONTOURS_FLAT_H
#define SL_IO_HDF5_CONTOURS_FLAT_H

#include "io/hdf5/contours/layout.h"

/* Checks all that can be checked without the points, and adds every stack. */
sl_code sl_contours_flat_open(sl_contours_reader *reader, sl_error *error);

#endif
