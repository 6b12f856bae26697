/* What the program needs of surfaces files, beyond the public interface. Nothing in surfaces/
 * includes this. */
#ifndef SL_IO_HDF5_SURFACES_H
#define SL_IO_HDF5_SURFACES_H

#include "io/hdf5/surfaces/faults.h"
#include "io/hdf5/surfaces/reader.h"
#include "io/hdf5/surfaces/writer.h"

#endif
