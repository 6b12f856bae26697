#include "io/hdf5/h5_storage.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/vector.h"
#include "io/hdf5/h5_file.h"
#include "io/hdf5/h5_watch.h"
#include "io/hdf5/lzf.h"

static const double MAX_PACKING = 1100;   /* deflate packs at most 1032 to 1 */
static const double FREE_BYTES = 1 << 24; /* may be declared however little is stored */
static const double MAX_CACHE_BYTES = 1 << 30;

typedef struct {
    double chunk_bytes;
    double total;  /* chunks that the shape needs */
    double across; /* chunks in one step along the longest axis, or the first of more than two */
} chunking;

static chunking chunking_of(const sl_h5_dataset *dataset, hid_t creation) {
    chunking chunks = {.chunk_bytes = (double)dataset->element_bytes, .total = 1, .across = 1};
    hsize_t chunk[SL_H5_MAX_RANK];
    int rank =
        H5Pget_layout(creation) == H5D_CHUNKED ? H5Pget_chunk(creation, SL_H5_MAX_RANK, chunk) : 0;
    int along = rank == 2 && dataset->shape[1] > dataset->shape[0];
    for (int axis = 0; axis < SL_MIN(rank, SL_H5_MAX_RANK); axis++) {
        double steps = ceil((double)dataset->shape[axis] / (double)SL_MAX(chunk[axis], 1));
        chunks.chunk_bytes *= (double)chunk[axis];
        chunks.total *= steps;
        chunks.across *= axis == along ? 1 : steps;
    }
    return chunks;
}

size_t sl_h5_storage_cache(const sl_h5_dataset *dataset) {
    hid_t creation = H5Dget_create_plist(dataset->id);
    chunking chunks = chunking_of(dataset, creation);
    sl_h5_release(creation);
    return (size_t)fmin(2 * chunks.across * chunks.chunk_bytes, MAX_CACHE_BYTES);
}

/* Asking HDF5 about a filter that it lacks makes it load every plugin that it can find, so that
 * happens only if the user has named a folder of them. */
static sl_code check_filters(const sl_h5_dataset *dataset, hid_t creation, sl_error *error) {
    for (int i = 0; i < H5Pget_nfilters(creation); i++) {
        char name[40] = "";
        H5Z_filter_t filter =
            H5Pget_filter2(creation, i, NULL, NULL, NULL, sizeof name, name, NULL);
        if (filter == SL_LZF_FILTER) {
            sl_lzf_register();
        }
        bool may_ask = filter <= H5Z_FILTER_SCALEOFFSET || filter == SL_LZF_FILTER ||
                       getenv("HDF5_PLUGIN_PATH");
        if (!may_ask || H5Zfilter_avail(filter) <= 0) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "%s: %s is packed with filter %d (%s), which is not built in; use gzip, "
                           "or set HDF5_PLUGIN_PATH to the folder of its plugin",
                           dataset->file->path, dataset->name, filter, *name ? name : "unnamed");
        }
    }
    return SL_OK;
}

static bool has_all_chunks(const sl_h5_dataset *dataset, hid_t creation, const chunking *chunks,
                           double stored) {
    if (H5Pget_nfilters(creation) == 0 && dataset->kind != SL_H5_STRING) {
        return stored >= chunks->total * chunks->chunk_bytes;
    }
#if H5_VERSION_GE(1, 10, 5)
    hsize_t written = 0;
    hid_t space = H5Dget_space(dataset->id);
    bool counted = SL_H5_WATCH(dataset->file, H5Dget_num_chunks(dataset->id, space, &written)) >= 0;
    sl_h5_release(space);
    return counted && (double)written >= chunks->total;
#else
    return stored > 0;
#endif
}

/* Where NaN is the fill value, what was not written is padding, and cannot pass for points. */
static bool fills_with_nan(const sl_h5_dataset *dataset, hid_t creation) {
    double fill = 0;
    H5D_fill_time_t time = H5D_FILL_TIME_NEVER;
    return dataset->kind == SL_H5_REAL && H5Pget_fill_time(creation, &time) >= 0 &&
           time != H5D_FILL_TIME_NEVER &&
           H5Pget_fill_value(creation, H5T_NATIVE_DOUBLE, &fill) >= 0 && isnan(fill);
}

static sl_code check_size(const sl_h5_dataset *dataset, hid_t creation, sl_error *error) {
    bool chunked = H5Pget_layout(creation) == H5D_CHUNKED;
    chunking chunks = chunking_of(dataset, creation);
    double declared =
        fmax((double)dataset->count * (double)dataset->element_bytes, chunks.chunk_bytes);
    double stored = (double)(uint64_t)SL_H5_WATCH(dataset->file, H5Dget_storage_size(dataset->id));
    bool fits = dataset->file->allow_external || stored <= (double)dataset->file->size;
    if (!fits || declared > FREE_BYTES + (chunked ? MAX_PACKING : 1) * stored) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: %s declares %.3g bytes, far more than the file holds for it",
                       dataset->file->path, dataset->name, fmax(declared, stored));
    }
    bool whole = chunked ? has_all_chunks(dataset, creation, &chunks, stored) ||
                               fills_with_nan(dataset, creation)
                         : stored >= declared;
    return whole ? SL_OK
                 : SL_FAIL(error, SL_ERROR_INPUT, "%s: %s was not written in full",
                           dataset->file->path, dataset->name);
}

sl_code sl_h5_storage_check(const sl_h5_dataset *dataset, hid_t creation, sl_error *error) {
    SL_TRY(check_filters(dataset, creation, error));
    return check_size(dataset, creation, error);
}
