/* A file as a tree, in which a cell array is like a group whose members are named 0, 1, 2... */
#ifndef SL_IO_HDF5_CONTOURS_NODE_H
#define SL_IO_HDF5_CONTOURS_NODE_H

#include "io/hdf5/contours/points.h"

typedef enum {
    SL_NODE_OTHER,
    SL_NODE_CONTOUR, /* by its shape, and unless its name says otherwise */
    SL_NODE_DENSE,
    SL_NODE_GROUP,
    SL_NODE_CELLS
} sl_node_role;

/* Its strings live in the arena that it was opened with. */
typedef struct {
    sl_node_role role;
    const char *path;    /* from the root, which is "" */
    const char *name;    /* the last part of that */
    sl_h5_dataset array; /* of a group, only `id` and `file` */
    sl_points_form form;
    bool in_cell; /* so HDF5 does not know it by its path */
} sl_node;

/* Close the node whether or not these succeed. */
sl_code sl_node_open(const sl_h5_file *file, const char *path, sl_arena *arena, sl_node *node,
                     sl_error *error);
sl_code sl_node_open_member(const sl_node *parent, const char *name, sl_arena *arena, sl_node *node,
                            sl_error *error);
void sl_node_close(sl_node *node);

bool sl_node_has_attributes(const sl_node *node);

/* The names of the members of a group or cell array, in natural order. */
sl_code sl_node_list(const sl_node *node, sl_arena *arena, const char ***names, size_t *count,
                     sl_error *error);

/* More objects than a file of this size can hold, unless it reaches the same ones many times. */
uint64_t sl_node_budget(const sl_h5_file *file);

#endif
