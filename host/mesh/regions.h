/* The regions that the rims of one plane bound between them.
 *
 * Rims may cross themselves and each other. Turning off at every crossing, in the direction of
 * travel, leaves simple cycles that do not cross. A cycle directly inside one that winds the other
 * way is its hole, and any other is a face. So where tubes meet end to end only the ledges between
 * them remain, and whatever the rims do, each piece of a rim borders exactly one face. */
#ifndef SL_MESH_REGIONS_H
#define SL_MESH_REGIONS_H

#include "base/arena.h"
#include "solid/cross_section.h"

/* A point of a rim, or one of the two places where a crossing cuts an edge. */
typedef struct {
    double x, y;   /* shaken a little, so that no three are in line */
    int rim, edge; /* the edge that it starts or cuts */
    double share;  /* how far along that edge */
    int along;     /* the next node of the rim */
    int twin;      /* the other node of its crossing; itself for a rim's own point */
    int cycle;
} sl_rim_node;

typedef struct {
    int start, count; /* nodes */
    double area;      /* signed */
    double box[4];    /* least x and y, then greatest */
    int face;         /* the cycle that this is a hole of, or -1 */
    int next_hole;    /* of a face, its first; of a hole, the next of that face; or -1 */
} sl_cycle;

typedef struct {
    int point_count; /* the rims' own points are the first nodes, in order */
    int node_count, cycle_count;
    sl_rim_node *nodes;
    sl_cycle *cycles; /* largest first */
} sl_regions;

/* The node after `node` in its cycle. */
static inline int sl_regions_next(const sl_regions *regions, int node) {
    return regions->nodes[regions->nodes[node].twin].along;
}

/* In the plane of the largest rim. Each function is false if out of memory. */
bool sl_regions_project(const sl_cross_section *rims, int count, sl_arena *arena,
                        sl_regions *regions);

/* Adds the nodes of the crossings. */
bool sl_regions_cross(sl_regions *regions, sl_arena *arena);

/* Finds the cycles, and which are holes of which. */
bool sl_regions_nest(sl_regions *regions, sl_arena *arena);

#endif
