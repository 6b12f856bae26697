/* What the program needs of an open surfaces file, beyond the public interface. */
#ifndef SL_IO_HDF5_SURFACES_READER_H
#define SL_IO_HDF5_SURFACES_READER_H

#include "io/hdf5/surfaces/origin.h"

const sl_origin *sl_surfaces_reader_origin(const sl_surfaces_reader *reader);

#endif
