/* Whether a dataset's values are really there. HDF5 reads whatever is missing as zeros. */
#ifndef SL_IO_HDF5_H5_STORAGE_H
#define SL_IO_HDF5_H5_STORAGE_H

#include "io/hdf5/h5.h"

/* As sl_h5_dataset_open(), in two steps, for looking at a dataset that may not be needed. The first
 * takes over an open `object` and gives its kind and shape; close the dataset whatever happens. */
sl_code sl_h5_dataset_describe(const sl_h5_file *file, hid_t object, const char *name,
                               sl_h5_dataset *dataset, sl_error *error);
sl_code sl_h5_storage_check(const sl_h5_dataset *dataset, sl_error *error);

/* The part of that check for virtual datasets and external storage. */
sl_code sl_h5_external_check(const sl_h5_dataset *dataset, hid_t creation, sl_error *error);

/* The chunk cache that reading along the dataset needs, so that no chunk is unpacked twice. */
size_t sl_h5_storage_cache(const sl_h5_dataset *dataset);

#endif
