/* A solid as a boundary representation: faces that carry its exact surfaces and share their edges.
 * Each connected part is one body. */
#ifndef SL_MESH_BREP_H
#define SL_MESH_BREP_H

#include "base/arena.h"
#include "solid/solid.h"

/* An edge in the parameters of a face. One of those is fixed, and the other is linear between
 * values[count], which it takes at the edge's own parameters at[count]. */
typedef struct {
    int face;
    bool fixed_u;
    double fixed;
    int count;
    const double *at, *values;
} sl_brep_trace;

typedef struct {
    sl_surface curve; /* as a surface of one column */
    int ends[2];      /* vertices */
    int trace_count;  /* plane faces have none */
    sl_brep_trace traces[2];
} sl_brep_edge;

typedef struct {
    int edge;
    bool forwards;
} sl_brep_step;

typedef struct {
    int count;
    sl_brep_step *steps;
} sl_brep_loop;

typedef struct {
    const sl_surface *sheet; /* NULL for a plane */
    sl_vec centre, normal;   /* of a plane */
    bool reversed;           /* that normal, or dS/du x dS/dv, points into the material */
    int wall;                /* that it is part of, or borders */
    int loop_count;
    sl_brep_loop *loops; /* the outer one first, anticlockwise about the normal */
} sl_brep_face;

/* One tube. */
typedef struct {
    int shell; /* the first wall of its shell */
    int body;  /* the shell that is the outside of its body: `shell`, unless that is a void */
} sl_brep_wall;

typedef struct {
    bool capped; /* else there are only walls */
    int vertex_count, edge_count, face_count, wall_count;
    int vertex_room, edge_room, face_room;
    sl_vec *vertices;
    sl_brep_edge *edges;
    sl_brep_face *faces;
    sl_brep_wall *walls;
    double tolerance; /* no vertex or edge is further than this from its faces */
    bool tangled;     /* a cap's outline crosses itself, or a hole that should open through it */
    sl_vec tangle;    /* one such place */
    bool parted;      /* some tubes are capped singly, since they meet in no plane */
    sl_vec parting;   /* one such place */
} sl_brep;

/* All of `brep` is in the arena. */
sl_code sl_brep_build(const sl_solid *solid, sl_arena *arena, sl_brep *brep, sl_error *error);

#endif
