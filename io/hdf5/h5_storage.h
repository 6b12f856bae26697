/* Whether a dataset's values are really there. HDF5 reads whatever is missing as zeros. */
#ifndef SL_IO_HDF5_H5_STORAGE_H
#define SL_IO_HDF5_H5_STORAGE_H

#include "io/hdf5/h5_types.h"

/* For a dataset that lies in its own file. `creation` is its creation list. */
sl_code sl_h5_storage_check(const sl_h5_dataset *dataset, hid_t creation, sl_error *error);

/* The chunk cache that reading along the dataset needs, so that no chunk is unpacked twice. */
size_t sl_h5_storage_cache(const sl_h5_dataset *dataset);

#endif
