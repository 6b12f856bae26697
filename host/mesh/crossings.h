/* Finding the triangles of a mesh that cross, as pierce.h defines that. */
#ifndef SL_MESH_CROSSINGS_H
#define SL_MESH_CROSSINGS_H

#include "mesh/mesh.h"
#include "solid/pairs.h"

enum {
    SL_CROSSINGS_LEVELS = 10
};

typedef struct sl_crossings_node sl_crossings_node;

/* A tree of boxes around the triangles. */
typedef struct {
    const sl_mesh *mesh;
    double margin;
    sl_vec origin, axes[3]; /* its frame, scaled to suit a float */
    int level_count;
    sl_crossings_node *levels[SL_CROSSINGS_LEVELS];
} sl_crossings;

/* It is quickest if the triangles come row by row, and the rows lie across `normal`, which is a
 * unit vector or else ignored. False if out of memory. */
bool sl_crossings_open(sl_crossings *tree, const sl_mesh *mesh, sl_vec normal, double margin,
                       sl_arena *arena);

/* To be called when a triangle has changed. */
void sl_crossings_update(const sl_crossings *tree, int triangle);

/* Visits each triangle of the mesh that crosses `own`, as the second of a pair with `label`. Those
 * whose first corner is negative are passed over. */
void sl_crossings_visit_one(const sl_crossings *tree, const sl_triangle *own, int label,
                            sl_pair_visitor *visit, void *context);

/* Visits each pair that crosses. False if out of memory. */
bool sl_crossings_visit_all(const sl_crossings *tree, sl_arena *arena, sl_pair_visitor *visit,
                            void *context);

/* The same, perhaps twice, for those with a vertex that is marked in changed[vertex_count]. */
void sl_crossings_visit_changed(const sl_crossings *tree, const bool *changed,
                                sl_pair_visitor *visit, void *context);

#endif
