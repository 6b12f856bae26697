/* A tree of boxes, for finding those that meet a given one. Unlike GEOS's it keeps the order that
 * it is given, lets boxes come and go, and counts its work, so that callers can bound theirs. */
#ifndef SL_CONTOUR_BOXES_H
#define SL_CONTOUR_BOXES_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "contour/plane.h"

typedef struct {
    sl_xy low, high;
} sl_rect;

#define SL_RECT_EMPTY ((sl_rect){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

static inline sl_rect sl_rect_of(sl_xy a, sl_xy b) {
    return (sl_rect){{SL_MIN(a.x, b.x), SL_MIN(a.y, b.y)}, {SL_MAX(a.x, b.x), SL_MAX(a.y, b.y)}};
}

static inline sl_rect sl_rect_join(sl_rect a, sl_rect b) {
    return (sl_rect){{SL_MIN(a.low.x, b.low.x), SL_MIN(a.low.y, b.low.y)},
                     {SL_MAX(a.high.x, b.high.x), SL_MAX(a.high.y, b.high.y)}};
}

static inline sl_rect sl_rect_widen(sl_rect a, double by) {
    return (sl_rect){{a.low.x - by, a.low.y - by}, {a.high.x + by, a.high.y + by}};
}

static inline double sl_rect_area(sl_rect a) {
    return (a.high.x - a.low.x) * (a.high.y - a.low.y);
}

static inline bool sl_rect_meets(sl_rect a, sl_rect b) {
    return (a.low.x <= b.high.x) & (b.low.x <= a.high.x) & (a.low.y <= b.high.y) &
           (b.low.y <= a.high.y);
}

/* Searches are quick if boxes with near indices are near each other. */
typedef struct {
    int size;        /* a power of two */
    sl_rect *nodes;  /* [2 size]: node k joins nodes 2k and 2k + 1 */
    sl_rect *leaves; /* the last `size` of them */
    int64_t work;    /* boxes compared so far */
} sl_rect_tree;

/* Makes `count` empty boxes. False if memory runs out. */
bool sl_rect_tree_open(sl_rect_tree *boxes, int count, sl_arena *arena);

/* To be called after writing to `leaves`. */
void sl_rect_tree_refit(sl_rect_tree *boxes);

void sl_rect_tree_set(sl_rect_tree *boxes, int index, sl_rect box);

/* The first box from index `from` on that meets `box`, or INT_MAX. */
int sl_rect_tree_next(sl_rect_tree *boxes, sl_rect box, int from);

/* Where the centre of `box` comes along a Z-order curve through `bounds`, from 0 to 1. */
double sl_rect_order(sl_rect box, sl_rect bounds);

#endif
