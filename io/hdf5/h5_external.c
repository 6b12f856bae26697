#include "io/hdf5/h5_external.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/vector.h"
#include "io/hdf5/h5_file.h"

enum {
    NAME_BYTES = 4096,
    MAX_NESTING = 4
};

/* HDF5 looks for a relative name in the working folder, and reads past its end as zeros. */
static sl_code check_raw_files(const sl_h5_dataset *dataset, hid_t creation, sl_error *error) {
    double needed = (double)dataset->count * (double)dataset->element_bytes;
    for (int i = 0; needed > 0; i++) {
        char name[NAME_BYTES] = "";
        off_t offset;
        hsize_t size;
        struct stat status;
        if (H5Pget_external(creation, i, sizeof name - 1, name, &offset, &size) < 0) {
            return SL_FAIL(error, SL_ERROR_INPUT, "%s: %s is larger than its external storage",
                           dataset->file->path, dataset->name);
        }
        double taken = fmin(needed, (double)size);
        if (stat(name, &status) != 0 || !S_ISREG(status.st_mode) ||
            (double)status.st_size < (double)offset + taken) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "%s: %s is stored in %s, which is missing or too short",
                           dataset->file->path, dataset->name, name);
        }
        needed -= taken;
    }
    return SL_OK;
}

/* Tries the places that HDF5 does, in its order: an absolute name as it is; then the relative name,
 * or the last part of an absolute one, beside the file and in the working folder. */
static void find_source(const char *parent, const char *name, char *path, size_t size) {
    struct stat status;
    const char *slash = strrchr(parent, '/');
    const char *relative = *name == '/' ? strrchr(name, '/') + 1 : name;
    snprintf(path, size, "%s", strcmp(name, ".") == 0 ? parent : name);
    if (strcmp(name, ".") == 0 || (*name == '/' && stat(path, &status) == 0)) {
        return;
    }
    snprintf(path, size, "%.*s%s", slash ? (int)(slash + 1 - parent) : 0, parent, relative);
    if (stat(path, &status) != 0) {
        snprintf(path, size, "%s", stat(relative, &status) == 0 ? relative : name);
    }
}

/* Whether the source is large enough for what is taken from it. */
static bool holds(const sl_h5_dataset *source, hid_t creation, size_t mapping, hssize_t wanted) {
    hsize_t low[H5S_MAX_RANK], high[H5S_MAX_RANK];
    hid_t taken = H5Pget_virtual_srcspace(creation, mapping);
    bool fits = wanted >= 0 && source->count == (uint64_t)wanted;
    if (H5Sget_select_type(taken) == H5S_SEL_HYPERSLABS) {
        fits = H5Sget_simple_extent_ndims(taken) == source->rank &&
               source->rank <= SL_H5_MAX_RANK && H5Sget_select_bounds(taken, low, high) >= 0;
        for (int axis = 0; fits && axis < source->rank; axis++) {
            fits = high[axis] < source->shape[axis];
        }
    }
    sl_h5_release(taken);
    return fits;
}

static sl_code check_source(const sl_h5_dataset *dataset, hid_t creation, size_t mapping,
                            hssize_t wanted, sl_h5_opener *open_source, sl_error *error) {
    char name[NAME_BYTES] = "", parent[NAME_BYTES] = "", path[2 * NAME_BYTES];
    sl_h5_file file;
    sl_h5_dataset source = {0};
    H5Pget_virtual_filename(creation, mapping, name, sizeof name - 1);
    H5Fget_name(dataset->id, parent, sizeof parent - 1); /* a link may have led to another file */
    find_source(parent, name, path, sizeof path);
    H5Pget_virtual_dsetname(creation, mapping, name, sizeof name - 1);
    sl_code code = sl_h5_open(path, true, &file, error);
    file.nesting = dataset->file->nesting + 1;
    code = code == SL_OK ? open_source(&file, name, &source, error) : code;
    if (code == SL_OK && !holds(&source, creation, mapping, wanted)) {
        code = SL_FAIL(error, SL_ERROR_INPUT, "%s: %s has changed its shape", path, source.name);
    }
    sl_h5_release(source.id);
    sl_h5_close(&file);
    if (code != SL_OK && error && dataset->file->nesting == 0) {
        sl_error_set(error, "%s: a source of %s cannot be read: %s", dataset->file->path,
                     dataset->name, error->text);
    }
    return code == SL_OK ? SL_OK : SL_ERROR_INPUT;
}

/* Adds a mapping's part of the dataset to `covered`. */
static void cover(hid_t covered, hid_t part) {
    hsize_t start[H5S_MAX_RANK], stride[H5S_MAX_RANK], count[H5S_MAX_RANK], block[H5S_MAX_RANK];
    if (H5Sget_select_type(part) == H5S_SEL_ALL) {
        H5Sselect_all(covered);
    } else if (H5Sget_regular_hyperslab(part, start, stride, count, block) >= 0) {
        H5Sselect_hyperslab(covered, H5S_SELECT_OR, start, stride, count, block);
    }
}

static sl_code check_virtual(const sl_h5_dataset *dataset, hid_t creation,
                             sl_h5_opener *open_source, sl_error *error) {
    size_t mappings = 0;
    if (dataset->file->nesting == MAX_NESTING) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: virtual datasets form a cycle, or nest over %d deep",
                       dataset->file->path, MAX_NESTING);
    }
    hid_t covered = H5Dget_space(dataset->id);
    H5Sselect_none(covered);
    H5Pget_virtual_count(creation, &mappings);
    sl_code code = SL_OK;
    for (size_t i = 0; i < mappings && code == SL_OK; i++) {
        hid_t part = H5Pget_virtual_vspace(creation, i);
        code = check_source(dataset, creation, i, H5Sget_select_npoints(part), open_source, error);
        cover(covered, part);
        sl_h5_release(part);
    }
    if (code == SL_OK && (uint64_t)H5Sget_select_npoints(covered) != dataset->count) {
        code = SL_FAIL(error, SL_ERROR_INPUT, "%s: part of the virtual dataset %s has no source",
                       dataset->file->path, dataset->name);
    }
    sl_h5_release(covered);
    return code;
}

sl_code sl_h5_external_check(const sl_h5_dataset *dataset, hid_t creation,
                             sl_h5_opener *open_source, sl_error *error) {
    bool is_virtual = H5Pget_layout(creation) == H5D_VIRTUAL;
    const char *variable = is_virtual ? "HDF5_VDS_PREFIX" : "HDF5_EXTFILE_PREFIX";
    const char *prefix = getenv(variable);
    if (prefix && *prefix) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: the sources of %s cannot be checked while %s is set; unset it",
                       dataset->file->path, dataset->name, variable);
    }
    return is_virtual ? check_virtual(dataset, creation, open_source, error)
                      : check_raw_files(dataset, creation, error);
}
