/* A solid as bodies that are bounded by its exact surfaces.
 *
 * Tubes that meet are one body where their rims do not cross, and otherwise touch at their caps. */
#ifndef SL_MESH_BREP_H
#define SL_MESH_BREP_H

#include "mesh/faces.h"
#include "solid/solid.h"

typedef struct {
    sl_faces faces;
    bool pole[2];  /* the end is a point */
    bool loop;     /* its last band leads back to its first */
    bool reversed; /* dS/dv x dS/du points out of the material */
    int shell;     /* the first wall of its shell */
    int body;      /* the shell that is the outside of its body: `shell`, unless that is a void */
} sl_brep_wall;

typedef struct {
    sl_vec centre, normal; /* out of the material */
    int count;
    int *rims; /* 2 * wall + end; the outer one first */
} sl_brep_cap;

typedef struct {
    bool open;   /* sections are open curves */
    bool capped; /* else there are only walls */
    int wall_count, cap_count;
    sl_brep_wall *walls;
    sl_brep_cap *caps;
    double tolerance; /* no edge is further than this from its faces */
    bool tangled;     /* a cap's outline crosses itself, or a hole that should open through it */
    sl_vec tangle;    /* one such place */
} sl_brep;

/* All of `brep` is in the arena. */
sl_code sl_brep_build(const sl_solid *solid, sl_arena *arena, sl_brep *brep, sl_error *error);

#endif
