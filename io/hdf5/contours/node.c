#include "io/hdf5/contours/node.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "io/hdf5/contours/dense.h"
#include "io/hdf5/contours/label.h"
#include "io/hdf5/contours/layout.h"
#include "io/hdf5/contours/matlab.h"
#include "io/hdf5/h5_watch.h"

enum {
    SMALL_POINTS = 4, /* as many as an origin or a matrix has */
    FREE_OBJECTS = 1 << 14,
    LEAST_OBJECT_BYTES = 16
};

uint64_t sl_node_budget(const sl_h5_file *file) {
    return FREE_OBJECTS + file->size / LEAST_OBJECT_BYTES +
           (file->allow_external ? SL_MAX_FILE_STACKS : 0);
}

/* A cell goes by the name of its array. */
static void classify(sl_node *node, const char *label) {
    const sl_h5_dataset *array = &node->array;
    node->form = sl_points_form_of(array);
    bool small = node->form != SL_POINTS_NONE && sl_points_count(array, node->form) <= SMALL_POINTS;
    if (sl_label_is_metadata(label, small)) {
        node->role = SL_NODE_OTHER;
    } else if (node->form == SL_POINTS_EMPTY || node->form == SL_POINTS_SINGLE) {
        node->role = sl_label_has_number(node->name) ? SL_NODE_CONTOUR : SL_NODE_OTHER;
    } else if (node->form != SL_POINTS_NONE) {
        node->role = SL_NODE_CONTOUR;
    } else if (array->kind == SL_H5_REFERENCE && array->rank <= 2) {
        node->role = SL_NODE_CELLS;
    } else if (sl_dense_is(array) && !(array->rank == 4 && node->in_cell)) {
        node->role = SL_NODE_DENSE;
    }
}

sl_code sl_node_open_member(const sl_node *parent, const char *name, sl_arena *arena, sl_node *node,
                            sl_error *error) {
    const sl_h5_file *file = parent->array.file;
    bool is_cell = parent->role == SL_NODE_CELLS;
    size_t start = strlen(parent->path) + (*parent->path != 0), size = start + strlen(name) + 1;
    char *path = SL_NEW(arena, char, size);
    *node = (sl_node){.array.file = file, .path = path, .in_cell = is_cell || parent->in_cell};
    if (!path) {
        return SL_FAIL_MEMORY(error);
    }
    snprintf(path, size, "%s%s%s", parent->path, start > 0 ? "/" : "", name);
    node->name = path + start;
    if (is_cell) {
        SL_TRY(
            sl_matlab_open_cell(&parent->array, strtoull(name, NULL, 10), &node->array.id, error));
    } else {
        node->array.id = SL_H5_WATCH(file, H5Oopen(parent->array.id, name, file->links));
    }
    if (node->array.id < 0) {
        return SL_H5_FAIL(error, SL_ERROR_INPUT, file->path, "cannot open /%s", path);
    }
    H5I_type_t type = H5Iget_type(node->array.id);
    node->role = type == H5I_GROUP ? SL_NODE_GROUP : SL_NODE_OTHER;
    if (type == H5I_DATASET) {
        SL_TRY(sl_h5_dataset_describe(file, node->array.id, path, &node->array, error));
        classify(node, is_cell ? parent->name : name);
    }
    return SL_OK;
}

sl_code sl_node_open(const sl_h5_file *file, const char *path, sl_arena *arena, sl_node *node,
                     sl_error *error) {
    *node = (sl_node){.role = SL_NODE_GROUP, .path = "", .name = "", .array.file = file};
    SL_TRY(sl_h5_object_open(file, "/", &node->array.id, error));
    char *rest = SL_NEW(arena, char, strlen(path) + 1);
    if (!rest) {
        return SL_FAIL_MEMORY(error);
    }
    memcpy(rest, path, strlen(path) + 1);
    while (rest && *rest) {
        sl_node parent = *node;
        sl_code code = sl_node_open_member(&parent, strsep(&rest, "/"), arena, node, error);
        sl_node_close(&parent);
        SL_TRY(code);
    }
    return SL_OK;
}

void sl_node_close(sl_node *node) {
    sl_h5_dataset_close(&node->array);
}

bool sl_node_has_attributes(const sl_node *node) {
    return SL_H5_WATCH(node->array.file,
                       H5Aget_name_by_idx(node->array.id, ".", H5_INDEX_NAME, H5_ITER_NATIVE, 0,
                                          NULL, 0, H5P_DEFAULT)) >= 0;
}

typedef struct {
    sl_arena *arena;
    const char **names;
    size_t count, room;
} listing;

/* MATLAB keeps what its cells point to, and its objects, in groups of their own. */
static herr_t list_link(hid_t group, const char *name, const H5L_info_t *info, void *data) {
    (void)group, (void)info;
    listing *list = data;
    if (strcmp(name, "#refs#") == 0 || strcmp(name, "#subsystem#") == 0) {
        return 0;
    }
    char *copy = SL_NEW(list->arena, char, strlen(name) + 1);
    if (!copy || list->count == list->room) {
        return -1;
    }
    list->names[list->count++] = memcpy(copy, name, strlen(name) + 1);
    return 0;
}

static int compare_names(const void *a, const void *b) {
    return sl_label_compare(*(const char *const *)a, *(const char *const *)b);
}

static sl_code list_cells(const sl_node *node, listing *list, sl_error *error) {
    SL_TRY(sl_h5_dataset_check(&node->array, error));
    for (; list->count < list->room; list->count++) {
        char *name = SL_NEW(list->arena, char, SL_INDEX_BYTES);
        if (!name) {
            return SL_FAIL_MEMORY(error);
        }
        snprintf(name, SL_INDEX_BYTES, "%zu", list->count);
        list->names[list->count] = name;
    }
    return SL_OK;
}

sl_code sl_node_list(const sl_node *node, sl_arena *arena, const char ***names, size_t *count,
                     sl_error *error) {
    const sl_h5_file *file = node->array.file;
    H5G_info_t info = {.nlinks = node->array.count};
    if (node->role == SL_NODE_GROUP && SL_H5_WATCH(file, H5Gget_info(node->array.id, &info)) < 0) {
        return SL_H5_FAIL(error, SL_ERROR_INPUT, file->path, "cannot list /%s", node->path);
    }
    if (info.nlinks > sl_node_budget(file)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: /%s declares more members than the file can hold", file->path,
                       node->path);
    }
    listing list = {arena, SL_NEW(arena, const char *, info.nlinks), 0, info.nlinks};
    if (!list.names) {
        return SL_FAIL_MEMORY(error);
    }
    if (node->role == SL_NODE_CELLS) {
        SL_TRY(list_cells(node, &list, error));
    } else if (SL_H5_WATCH(file, H5Literate(node->array.id, H5_INDEX_NAME, H5_ITER_NATIVE, NULL,
                                            list_link, &list)) < 0) {
        return SL_H5_FAIL(error, SL_ERROR_INPUT, file->path, "cannot list /%s", node->path);
    }
    qsort((void *)list.names, list.count, sizeof *list.names, compare_names);
    *names = list.names;
    *count = list.count;
    return SL_OK;
}
