/* Cutting the rims of a junction into arcs, each of which will be an edge: at the ends of splices,
 * at crossings, and wherever a face of a wall ends. */
#ifndef SL_MESH_ARCS_H
#define SL_MESH_ARCS_H

#include "mesh/ledges.h"
#include "mesh/sew.h"

/* Its ends are its rims. */
typedef struct {
    sl_sewn_wall *walls; /* all of the solid's */
    int *shells;         /* sets of those */
    int count;
    const int *ends; /* as 2 * wall + end */
    /* How near rims must be to be spliced. The second is taken if that splices much more. */
    double withins[2];
    double speck; /* the area of a tangle that is not worth a word */
} sl_junction;

static inline sl_sewn_wall *sl_junction_wall(const sl_junction *junction, int rim) {
    return &junction->walls[junction->ends[rim] / 2];
}

typedef struct {
    int rim;
    double from, to;         /* ways */
    const sl_splice *splice; /* or NULL */
    int before, next;        /* along the rim */
    double v;                /* at its start */
    bool pinned;             /* a face of its wall ends there */

    /* For the caller. */
    int vertex;        /* at its start; -1 so far */
    sl_brep_step step; /* as its cap walks it */
    sl_brep_trace trace;
} sl_arc;

typedef struct {
    double within;    /* the one that was chosen */
    sl_trail *trails; /* of each rim */
    sl_ledges ledges;
    int arc_count;
    /* First those of splices, in pairs of side 0 and side 1. Then those of the ledges' loops. */
    sl_arc *arcs;
    int *loop_arcs; /* [loop_count + 1]: the first of each loop */
    int *seam_arcs; /* of each rim: the one that starts at v = 0, or -1 if it has none */
} sl_cut_rims;

/* False if out of memory. */
bool sl_rims_cut(const sl_junction *junction, sl_arena *arena, sl_cut_rims *cut);

#endif
