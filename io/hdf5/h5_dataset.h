/* Opening and reading datasets. */
#ifndef SL_IO_HDF5_H5_DATASET_H
#define SL_IO_HDF5_H5_DATASET_H

#include "io/hdf5/h5_types.h"

/* Opens a dataset whose values are all really there: it refuses one that is larger than the file
 * can hold, was not written in full, needs a missing filter, or lies in other files. */
sl_code sl_h5_dataset_open(const sl_h5_file *file, const char *name, sl_h5_dataset *dataset,
                           sl_error *error);
void sl_h5_dataset_close(sl_h5_dataset *dataset);

/* As sl_h5_dataset_open(), in two steps, for looking at a dataset that may not be needed. The first
 * takes over an open `object` and gives its kind and shape; close the dataset whatever happens. */
sl_code sl_h5_dataset_describe(const sl_h5_file *file, hid_t object, const char *name,
                               sl_h5_dataset *dataset, sl_error *error);
sl_code sl_h5_dataset_check(const sl_h5_dataset *dataset, sl_error *error);

/* The kind and shape in words, such as "reals [40, 3]". */
sl_error sl_h5_dataset_summary(const sl_h5_dataset *dataset);

/* The kind of a type. Numbers of no standard format, as damage makes them, are SL_H5_OTHER. */
sl_h5_kind sl_h5_type_kind(hid_t type);

/* Reads rows first to first + count of the first axis, converted to the memory type `type`. */
sl_code sl_h5_read(const sl_h5_dataset *dataset, uint64_t first, uint64_t count, hid_t type,
                   void *values, sl_error *error);

/* Reads a block, given by its start and its count along each axis. */
sl_code sl_h5_read_block(const sl_h5_dataset *dataset, const hsize_t *start, const hsize_t *count,
                         hid_t type, void *values, sl_error *error);

/* Reads part of a vector ([n], [n, 1] or [1, n]), converted to the memory type `type`. */
sl_code sl_h5_read_vector(const sl_h5_dataset *dataset, uint64_t first, uint64_t count, hid_t type,
                          void *values, sl_error *error);
bool sl_h5_is_vector(const sl_h5_dataset *dataset);

#endif
