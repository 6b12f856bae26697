/* The type and row shape of a dataset that we write. */
#ifndef SL_IO_HDF5_H5_FORM_H
#define SL_IO_HDF5_H5_FORM_H

#include <hdf5.h>

typedef enum {
    SL_H5_INT32,
    SL_H5_UINT32,
    SL_H5_INT64,
    SL_H5_DOUBLE,
    SL_H5_TEXT /* variable UTF-8 strings; in memory `const char *` */
} sl_h5_type;

/* A dataset of shape [n], [n, width] or [n, width, depth]: 0 leaves an axis out. */
typedef struct {
    const char *path;
    sl_h5_type type;
    int width, depth;
} sl_h5_form;

/* Fills the shape of so many rows, with 1 for an axis that is left out, and returns the rank. */
int sl_h5_form_shape(const sl_h5_form *form, uint64_t rows, hsize_t shape[3]);

/* In memory. */
size_t sl_h5_form_row_bytes(const sl_h5_form *form);

/* HDF5's name for any type but SL_H5_TEXT. It needs no release. */
hid_t sl_h5_number_type(sl_h5_type type);

#endif
