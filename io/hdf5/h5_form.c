#include "io/hdf5/h5_form.h"

#include "base/vector.h"

int sl_h5_form_shape(const sl_h5_form *form, uint64_t rows, hsize_t shape[3]) {
    shape[0] = rows;
    shape[1] = SL_MAX(form->width, 1);
    shape[2] = SL_MAX(form->depth, 1);
    return 1 + (form->width > 0) + (form->depth > 0);
}

size_t sl_h5_form_row_bytes(const sl_h5_form *form) {
    static const size_t sizes[] = {[SL_H5_INT32] = sizeof(int32_t),
                                   [SL_H5_UINT32] = sizeof(uint32_t),
                                   [SL_H5_INT64] = sizeof(int64_t),
                                   [SL_H5_DOUBLE] = sizeof(double),
                                   [SL_H5_TEXT] = sizeof(char *)};
    return sizes[form->type] * SL_MAX(form->width, 1) * SL_MAX(form->depth, 1);
}

hid_t sl_h5_number_type(sl_h5_type type) {
    switch (type) {
    case SL_H5_INT32:
        return H5T_NATIVE_INT32;
    case SL_H5_UINT32:
        return H5T_NATIVE_UINT32;
    case SL_H5_INT64:
        return H5T_NATIVE_INT64;
    default:
        return H5T_NATIVE_DOUBLE;
    }
}
