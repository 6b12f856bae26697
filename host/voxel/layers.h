/* A mesh's triangles, plane by plane and column by column.
 *
 * The vertices are in cells: plane k is z = k + 1/2, and its column i is x = i + 1/2. */
#ifndef SL_VOXEL_LAYERS_H
#define SL_VOXEL_LAYERS_H

#include "mesh/mesh.h"

/* Goes through the planes from 0 up. */
typedef struct {
    const sl_vec *vertices;
    const sl_triangle *triangles;
    double reach;        /* a triangle this near to a plane or a column counts for it */
    int plane;           /* the one at hand */
    int count, *members; /* its triangles */
    int *firsts, *nexts; /* for each plane, a chain of the triangles that begin at it */
} sl_layers;

/* `vertices` stand in for the mesh's own. With `thick`, planes and columns are a whole cell thick.
 * False if out of memory. */
bool sl_layers_open(sl_layers *layers, const sl_mesh *mesh, const sl_vec *vertices, int planes,
                    bool thick, sl_arena *arena);

/* Goes to the next plane, which at first is 0. */
void sl_layers_advance(sl_layers *layers);

/* The triangles over the columns of one plane. */
typedef struct {
    int count, *members; /* those over any column, by their numbers in the mesh */
    int *starts;         /* [width + 1]: where the entries of each column begin */
    int *entries;        /* into `members` */
} sl_layer_columns;

/* For the columns from 0 up to `width` of the plane at hand. False if out of memory. */
bool sl_layer_columns_make(const sl_layers *layers, int width, sl_arena *arena,
                           sl_layer_columns *layer);

/* A triangle as kernels/voxels.h takes it. */
static inline void sl_triangle_store(const sl_mesh *mesh, int triangle, double corners[9]) {
    for (int corner = 0; corner < 3; corner++) {
        sl_vec_store(sl_mesh_corner(mesh, triangle, corner), corners + 3 * corner);
    }
}

#endif
