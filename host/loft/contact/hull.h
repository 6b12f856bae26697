/* What the control points of a sweep prove about stretches of its curve, for all t at once.
 *
 * Everything is measured on four axes: x, y, x + y and x - y. A stretch cannot cross itself if all
 * the edges of its control polygon rise, or all fall, on one axis. Two stretches cannot cross each
 * other if on one axis the first lies below the second in every Bezier curve. */
#ifndef SL_LOFT_CONTACT_HULL_H
#define SL_LOFT_CONTACT_HULL_H

#include <stdint.h>

#include "loft/contact/sweep.h"

enum {
    SL_LEAF_SPANS = 4,
    SL_HULL_CURVES = (SL_SWEEP_ORDER + 1) / 2 * 2 /* they are measured two at a time */
};

typedef float sl_axes4 __attribute__((vector_size(16)));
typedef int32_t sl_flags4 __attribute__((vector_size(16)));

static inline bool sl_flags4_any(sl_flags4 flags) {
    return (flags[0] | flags[1] | flags[2] | flags[3]) != 0;
}

static inline sl_axes4 sl_axes4_min(sl_axes4 a, sl_axes4 b) {
    sl_flags4 less = a < b;
    return (sl_axes4)((less & (sl_flags4)a) | (~less & (sl_flags4)b));
}

static inline sl_axes4 sl_axes4_max(sl_axes4 a, sl_axes4 b) {
    sl_flags4 more = a > b;
    return (sl_axes4)((more & (sl_flags4)a) | (~more & (sl_flags4)b));
}

/* The leaves first..last. Nodes lie depth first, so the first child of a node is the next. */
typedef struct {
    int first, last;
    sl_flags4 rising, falling;
    sl_axes4 low[SL_HULL_CURVES], high[SL_HULL_CURVES]; /* of each Bezier curve */
} sl_hull_node;

typedef struct {
    const sl_sweep *sweep;
    const double *x, *y; /* [order, stride]: the Bezier curves in the plane */
    int leaves;
    sl_hull_node *nodes;
    sl_hull_node **leaf_nodes;
} sl_hull;

/* False if memory runs out. */
bool sl_hull_build(const sl_sweep *sweep, sl_arena *arena, sl_hull *hull);

static inline const sl_hull_node *sl_hull_second_child(const sl_hull_node *node) {
    return node + 2 * (node[1].last - node[1].first + 1);
}

/* The signed area inside the control polygon at t. */
double sl_hull_area(const sl_hull *hull, double t);

#endif
