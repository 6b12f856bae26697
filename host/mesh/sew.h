/* Adding vertices, edges and the faces of walls to a boundary representation. */
#ifndef SL_MESH_SEW_H
#define SL_MESH_SEW_H

#include "mesh/brep.h"
#include "mesh/faces.h"

/* A piece of a row that is one edge. */
typedef struct {
    double from, to; /* in v */
    int vertex;      /* at `from` */
    sl_brep_step step;
    sl_brep_trace trace; /* with a count of 0 if the edge has the row's own parameter */
} sl_hem_arc;

/* The edges along a row of a wall, from v = 0 to 1. A pole has none. */
typedef struct {
    int count;
    sl_hem_arc *arcs;
    int last_vertex;
} sl_hem;

/* A tube on its way to being faces. */
typedef struct {
    sl_faces faces;
    sl_surface end_bands[2]; /* whole */
    bool pole[2];            /* the end is a point */
    bool open;               /* its sections are open curves */
    bool loop;               /* its last band leads back to its first */
    bool reversed;           /* dS/dv x dS/du points out of the material */
    bool hole;
    sl_hem hems[2]; /* of those ends that a cap or a junction has given edges; else empty */
} sl_sewn_wall;

/* Makes room for this many more vertices, edges and faces. False if out of memory. */
bool sl_sew_reserve(sl_brep *brep, int vertices, int edges, int faces, sl_arena *arena);

static inline int sl_sew_vertex(sl_brep *brep, sl_vec point) {
    brep->vertices[brep->vertex_count] = point;
    return brep->vertex_count++;
}

static inline int sl_sew_edge(sl_brep *brep, const sl_surface *curve, int from, int to) {
    brep->edges[brep->edge_count] = (sl_brep_edge){.curve = *curve, .ends = {from, to}};
    return brep->edge_count++;
}

/* Adds the faces of wall `index`, and those of its edges that it has not been given. False if out
 * of memory. */
bool sl_sew_wall(sl_brep *brep, const sl_sewn_wall *wall, int index, sl_arena *arena);

#endif
