#include "io/hdf5/h5_dataset.h"

#include <stdio.h>

#include "base/error.h"
#include "base/vector.h"
#include "io/hdf5/h5_external.h"
#include "io/hdf5/h5_file.h"
#include "io/hdf5/h5_storage.h"
#include "io/hdf5/h5_watch.h"

enum {
    DEFAULT_CACHE_BYTES = 1 << 20,
    LEAST_CACHE_BYTES = 1 << 10, /* no more is asked for without chunks */
    LONG_COUNT = 1 << 15,        /* of elements, beside which opening twice costs nothing */
    CACHE_SLOTS = 10007,
    LEAST_CONVERSION_BYTES = 1 << 13,
    USUAL_CONVERSION_BYTES = 1 << 20
};

static bool is_standard_real(hid_t type) {
    const hid_t standard[] = {H5T_IEEE_F64LE, H5T_IEEE_F32LE, H5T_IEEE_F64BE, H5T_IEEE_F32BE,
                              H5T_NATIVE_LDOUBLE};
    for (size_t i = 0; i < sizeof standard / sizeof *standard; i++) {
        if (H5Tequal(type, standard[i]) > 0) {
            return true;
        }
    }
    /* HDF5 has no name for IEEE half precision, which NumPy writes. */
    size_t sign, exponent, exponent_bits, mantissa, mantissa_bits;
    return H5Tget_size(type) == 2 && H5Tget_ebias(type) == 15 &&
           H5Tget_fields(type, &sign, &exponent, &exponent_bits, &mantissa, &mantissa_bits) >= 0 &&
           sign == 15 && exponent == 10 && exponent_bits == 5 && mantissa == 0 &&
           mantissa_bits == 10;
}

sl_h5_kind sl_h5_type_kind(hid_t type) {
    size_t size = H5Tget_size(type);
    switch (H5Tget_class(type)) {
    case H5T_INTEGER:
        return size <= 8 && H5Tget_offset(type) == 0 && H5Tget_precision(type) == 8 * size
                   ? SL_H5_INTEGER
                   : SL_H5_OTHER;
    case H5T_FLOAT:
        return is_standard_real(type) ? SL_H5_REAL : SL_H5_OTHER;
    case H5T_STRING:
        return SL_H5_STRING;
    case H5T_COMPOUND:
        return SL_H5_COMPOUND;
    case H5T_REFERENCE:
        return H5Tequal(type, H5T_STD_REF_OBJ) > 0 ? SL_H5_REFERENCE : SL_H5_OTHER;
    default:
        return SL_H5_OTHER;
    }
}

/* Comes before the shape is asked for, since that may open a virtual dataset's sources. */
static sl_code check_inside(const sl_h5_dataset *dataset, sl_error *error) {
    hid_t creation = SL_H5_WATCH(dataset->file, H5Dget_create_plist(dataset->id));
    if (creation < 0) {
        return SL_H5_FAIL(error, SL_ERROR_INPUT, dataset->file->path, "%s is damaged",
                          dataset->name);
    }
    bool is_virtual = H5Pget_layout(creation) == H5D_VIRTUAL;
    bool is_external = H5Pget_external_count(creation) != 0;
    sl_h5_release(creation);
    if ((is_virtual || is_external) && !dataset->file->allow_external) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: %s %s; --allow-external reads it",
                       dataset->file->path, dataset->name,
                       is_virtual ? "is a virtual dataset" : "is stored in another file");
    }
    return SL_OK;
}

static sl_code read_shape(sl_h5_dataset *dataset, sl_error *error) {
    hsize_t shape[H5S_MAX_RANK];
    hid_t space = H5Dget_space(dataset->id);
    dataset->rank = H5Sget_simple_extent_dims(space, shape, NULL);
    dataset->count = H5Sget_simple_extent_type(space) != H5S_NULL;
    sl_h5_release(space);
    if (dataset->rank < 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: the shape of %s is damaged", dataset->file->path,
                       dataset->name);
    }
    for (int axis = 0; axis < SL_H5_MAX_RANK; axis++) {
        dataset->shape[axis] = axis < dataset->rank ? shape[axis] : axis > 0 || dataset->count;
    }
    for (int axis = 0; axis < dataset->rank; axis++) {
        if (__builtin_mul_overflow(dataset->count, shape[axis], &dataset->count)) {
            dataset->count = UINT64_MAX;
        }
    }
    return SL_OK;
}

sl_code sl_h5_dataset_describe(const sl_h5_file *file, hid_t object, const char *name,
                               sl_h5_dataset *dataset, sl_error *error) {
    *dataset = (sl_h5_dataset){.id = object, .file = file};
    snprintf(dataset->name, sizeof dataset->name, "/%s", name + (*name == '/'));
    if (H5Iget_type(object) != H5I_DATASET) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: %s is not a dataset", file->path, dataset->name);
    }
    SL_TRY(check_inside(dataset, error));
    hid_t type = SL_H5_WATCH(file, H5Dget_type(object));
    dataset->kind = sl_h5_type_kind(type);
    dataset->element_bytes = H5Tget_size(type);
    sl_h5_release(type);
    return read_shape(dataset, error);
}

sl_code sl_h5_dataset_check(const sl_h5_dataset *dataset, sl_error *error) {
    if (dataset->count == 0) {
        return SL_OK;
    }
    hid_t creation = H5Dget_create_plist(dataset->id);
    bool outside = H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) != 0;
    sl_code code = outside ? sl_h5_external_check(dataset, creation, sl_h5_dataset_open, error)
                           : sl_h5_storage_check(dataset, creation, error);
    sl_h5_release(creation);
    return code;
}

/* A chunk cache is set when a dataset is opened, and the size it needs is known only after. A
 * long dataset would fill the default one with chunks that are never read again. */
static sl_code fit_cache(sl_h5_dataset *dataset, const char *name, sl_error *error) {
    size_t bytes = sl_h5_storage_cache(dataset);
    bool is_long = dataset->count >= LONG_COUNT;
    if (bytes <= (is_long ? LEAST_CACHE_BYTES : DEFAULT_CACHE_BYTES)) {
        return SL_OK;
    }
    hid_t access = H5Pcopy(dataset->file->links);
    H5Pset_chunk_cache(access, CACHE_SLOTS, bytes, 0);
    sl_h5_release(dataset->id);
    dataset->id = SL_H5_WATCH(dataset->file, H5Dopen2(dataset->file->id, name, access));
    sl_code code = dataset->id < 0 ? SL_H5_FAIL(error, SL_ERROR_INPUT, dataset->file->path,
                                                "cannot open %s", dataset->name)
                                   : SL_OK;
    sl_h5_release(access);
    return code;
}

static sl_code open_checked(const sl_h5_file *file, const char *name, sl_h5_dataset *dataset,
                            sl_error *error) {
    hid_t object;
    sl_h5_quiet();
    if (SL_H5_WATCH(file, H5Lexists(file->id, name, file->links)) == 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: it has no dataset /%s", file->path,
                       name + (*name == '/'));
    }
    SL_TRY(sl_h5_object_open(file, name, &object, error));
    SL_TRY(sl_h5_dataset_describe(file, object, name, dataset, error));
    SL_TRY(sl_h5_dataset_check(dataset, error));
    return fit_cache(dataset, name, error);
}

sl_code sl_h5_dataset_open(const sl_h5_file *file, const char *name, sl_h5_dataset *dataset,
                           sl_error *error) {
    *dataset = (sl_h5_dataset){0};
    sl_code code = open_checked(file, name, dataset, error);
    if (code != SL_OK) {
        sl_h5_dataset_close(dataset);
    }
    return code;
}

void sl_h5_dataset_close(sl_h5_dataset *dataset) {
    sl_h5_release(dataset->id);
    dataset->id = 0;
}

sl_error sl_h5_dataset_summary(const sl_h5_dataset *dataset) {
    static const char *const kinds[] = {"an unusual type", "integers", "reals",
                                        "strings",         "records",  "references"};
    sl_error summary;
    sl_error_set(&summary, "%s [", kinds[dataset->kind]);
    for (int axis = 0; axis < dataset->rank && axis < SL_H5_MAX_RANK; axis++) {
        sl_error_set(&summary, "%s%s%llu", summary.text, axis > 0 ? ", " : "",
                     (unsigned long long)dataset->shape[axis]);
    }
    sl_error_set(&summary, "%s%s]", summary.text, dataset->rank > SL_H5_MAX_RANK ? ", ..." : "");
    return summary;
}

/* HDF5 clears its whole conversion buffer at each read of strings or of another type, and by
 * default that is 1 MiB. It must hold one stored element, which may be twice as wide as in memory.
 * Sizes are powers of two, since HDF5 keeps a spare block of each. */
static void fit_conversion(const sl_h5_dataset *dataset, hid_t type, double elements) {
    double widest = (double)SL_MAX(dataset->element_bytes, H5Tget_size(type));
    double needed = fmax(fmin(elements * widest, USUAL_CONVERSION_BYTES), 2 * widest);
    size_t bytes = LEAST_CONVERSION_BYTES;
    while ((double)bytes < needed) {
        bytes *= 2;
    }
    H5Pset_buffer(dataset->file->transfer, bytes, NULL, NULL);
}

sl_code sl_h5_read_block(const sl_h5_dataset *dataset, const hsize_t *start, const hsize_t *count,
                         hid_t type, void *values, sl_error *error) {
    bool inside = dataset->rank <= SL_H5_MAX_RANK;
    double elements = 1;
    for (int axis = 0; inside && (axis < dataset->rank || axis == 0); axis++) {
        hsize_t length = dataset->shape[axis];
        inside = start[axis] <= length && count[axis] <= length - start[axis];
        elements *= (double)count[axis];
    }
    if (!inside || dataset->kind == SL_H5_OTHER) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: %s %s", dataset->file->path, dataset->name,
                       inside ? "has a type that cannot be read" : "is too short, or misshapen");
    }
    if (elements == 0) {
        return SL_OK;
    }
    sl_h5_quiet();
    fit_conversion(dataset, type, elements);
    hid_t memory = H5Screate_simple(dataset->rank, count, NULL);
    hid_t space = H5Dget_space(dataset->id);
    bool read = (dataset->rank == 0 ||
                 H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL) >= 0) &&
                SL_H5_WATCH(dataset->file, H5Dread(dataset->id, type, memory, space,
                                                   dataset->file->transfer, values)) >= 0;
    sl_code code = read ? SL_OK
                        : SL_H5_FAIL(error, SL_ERROR_INPUT, dataset->file->path, "cannot read %s",
                                     dataset->name);
    sl_h5_release(space);
    sl_h5_release(memory);
    return code;
}

sl_code sl_h5_read(const sl_h5_dataset *dataset, uint64_t first, uint64_t count, hid_t type,
                   void *values, sl_error *error) {
    const hsize_t *shape = dataset->shape;
    return sl_h5_read_block(dataset, (hsize_t[SL_H5_MAX_RANK]){first},
                            (hsize_t[]){count, shape[1], shape[2], shape[3]}, type, values, error);
}

bool sl_h5_is_vector(const sl_h5_dataset *dataset) {
    return dataset->rank <= 2 &&
           (dataset->shape[0] == 1 || dataset->shape[1] == 1 || dataset->count == 0);
}

sl_code sl_h5_read_vector(const sl_h5_dataset *dataset, uint64_t first, uint64_t count, hid_t type,
                          void *values, sl_error *error) {
    if (!sl_h5_is_vector(dataset)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: %s is not a vector", dataset->file->path,
                       dataset->name);
    }
    hsize_t start[SL_H5_MAX_RANK] = {0}, counts[] = {1, 1, 1, 1};
    int axis = dataset->shape[1] != 1;
    start[axis] = first;
    counts[axis] = count;
    return count == 0 ? SL_OK : sl_h5_read_block(dataset, start, counts, type, values, error);
}
