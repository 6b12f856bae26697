/* Reading HDF5 files that cannot be trusted. Every message starts with the file's path. */
#ifndef SL_IO_HDF5_H5_H
#define SL_IO_HDF5_H5_H

#include "io/hdf5/h5_dataset.h"
#include "io/hdf5/h5_file.h"
#include "io/hdf5/h5_text.h"

#endif
