#include "io/hdf5/contours/points.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/vector.h"
#include "io/hdf5/contours/matlab.h"

enum {
    TRANSPOSE_BLOCK = 1 << 15
};

/* The memory type that picks x, y and z out of a record, or a negative one if any is not there. */
static hid_t fields_type(const sl_h5_dataset *dataset) {
    hid_t stored = H5Dget_type(dataset->id);
    hid_t wanted = H5Tcreate(H5T_COMPOUND, 3 * sizeof(double));
    int members = H5Tget_nmembers(stored), found = 0;
    bool sound = true;
    for (int i = 0; i < members; i++) {
        char *name = H5Tget_member_name(stored, i);
        hid_t type = H5Tget_member_type(stored, i);
        sl_h5_kind kind = sl_h5_type_kind(type);
        int axis = name && name[0] && !name[1] ? tolower((unsigned char)name[0]) - 'x' : -1;
        sound &= H5Tget_member_offset(stored, i) + H5Tget_size(type) <= H5Tget_size(stored);
        if (axis >= 0 && axis < 3 && (kind == SL_H5_REAL || kind == SL_H5_INTEGER)) {
            sound &= H5Tinsert(wanted, name, axis * sizeof(double), H5T_NATIVE_DOUBLE) >= 0;
            found++;
        }
        sl_h5_release(type);
        H5free_memory(name);
    }
    sl_h5_release(stored);
    if (!sound || found != 3) {
        sl_h5_release(wanted);
        return H5I_INVALID_HID;
    }
    return wanted;
}

sl_points_form sl_points_form_of(const sl_h5_dataset *dataset) {
    const hsize_t *shape = dataset->shape;
    if (dataset->kind == SL_H5_COMPOUND && sl_h5_is_vector(dataset)) {
        hid_t type = fields_type(dataset);
        sl_h5_release(type);
        return type < 0 ? SL_POINTS_NONE : SL_POINTS_FIELDS;
    }
    if (dataset->kind != SL_H5_REAL && dataset->kind != SL_H5_INTEGER) {
        return SL_POINTS_NONE;
    }
    sl_matlab_class matlab = sl_matlab_class_of(dataset);
    if (dataset->count == 0 || matlab == SL_MATLAB_EMPTY) {
        return SL_POINTS_EMPTY;
    }
    if (matlab == SL_MATLAB_CHAR || matlab == SL_MATLAB_OTHER || dataset->rank > 2) {
        return SL_POINTS_NONE;
    }
    if (shape[1] == 3) {
        return shape[0] == 3 ? SL_POINTS_SQUARE : SL_POINTS_ROWS;
    }
    if (shape[0] == 3) {
        return dataset->rank == 1 ? SL_POINTS_SINGLE : SL_POINTS_COLUMNS;
    }
    return SL_POINTS_NONE;
}

uint64_t sl_points_count(const sl_h5_dataset *dataset, sl_points_form form) {
    if (form == SL_POINTS_NONE || form == SL_POINTS_EMPTY) {
        return 0;
    }
    return form == SL_POINTS_FIELDS ? dataset->count : dataset->count / 3;
}

static sl_code read_columns(const sl_h5_dataset *dataset, uint64_t first, uint64_t count,
                            double *points, sl_error *error) {
    double *block = malloc(3 * SL_MIN(count, TRANSPOSE_BLOCK) * sizeof *block);
    sl_code code = block ? SL_OK : SL_FAIL_MEMORY(error);
    for (uint64_t done = 0; done < count && code == SL_OK; done += TRANSPOSE_BLOCK) {
        size_t taken = SL_MIN(count - done, TRANSPOSE_BLOCK);
        code = sl_h5_read_block(dataset, (hsize_t[]){0, first + done}, (hsize_t[]){3, taken},
                                H5T_NATIVE_DOUBLE, block, error);
        for (size_t i = 0; i < taken && code == SL_OK; i++) {
            sl_vec point = {block[i], block[taken + i], block[2 * taken + i]};
            sl_vec_store(point, points + 3 * (done + i));
        }
    }
    free(block);
    return code;
}

sl_code sl_points_read(const sl_h5_dataset *dataset, sl_points_form form, uint64_t first,
                       uint64_t count, double *points, sl_error *error) {
    if (count == 0) {
        return SL_OK;
    }
    if (form == SL_POINTS_COLUMNS) {
        return read_columns(dataset, first, count, points, error);
    }
    if (form == SL_POINTS_FIELDS) {
        hid_t type = fields_type(dataset);
        sl_code code = sl_h5_read_vector(dataset, first, count, type, points, error);
        sl_h5_release(type);
        return code;
    }
    return sl_h5_read(dataset, first, form == SL_POINTS_SINGLE ? 3 : count, H5T_NATIVE_DOUBLE,
                      points, error);
}
