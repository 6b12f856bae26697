/* The layouts without offsets: a dataset a contour, or a dense array a stack. */
#ifndef SL_IO_HDF5_CONTOURS_TREE_H
#define SL_IO_HDF5_CONTOURS_TREE_H

#include "io/hdf5/contours/layout.h"

/* Checks all that can be checked without the points, and adds every stack. */
sl_code sl_contours_tree_open(sl_contours_reader *reader, sl_error *error);

#endif
