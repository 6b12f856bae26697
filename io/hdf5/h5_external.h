/* Whether values that lie in other files are all there. */
#ifndef SL_IO_HDF5_H5_EXTERNAL_H
#define SL_IO_HDF5_H5_EXTERNAL_H

#include "io/hdf5/h5_types.h"

/* Opens and checks a dataset, which may in turn lie in other files. It is left closed on failure.
 */
typedef sl_code sl_h5_opener(const sl_h5_file *file, const char *name, sl_h5_dataset *dataset,
                             sl_error *error);

/* For a virtual dataset or one with external storage. `creation` is its creation list. */
sl_code sl_h5_external_check(const sl_h5_dataset *dataset, hid_t creation,
                             sl_h5_opener *open_source, sl_error *error);

#endif
