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
} sl_box;

#define SL_BOX_EMPTY ((sl_box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

static inline sl_box sl_box_of(sl_xy a, sl_xy b) {
    return (sl_box){{SL_MIN(a.x, b.x), SL_MIN(a.y, b.y)}, {SL_MAX(a.x, b.x), SL_MAX(a.y, b.y)}};
}

static inline sl_box sl_box_join(sl_box a, sl_box b) {
    return (sl_box){{SL_MIN(a.low.x, b.low.x), SL_MIN(a.low.y, b.low.y)},
                    {SL_MAX(a.high.x, b.high.x), SL_MAX(a.high.y, b.high.y)}};
}

static inline sl_box sl_box_widen(sl_box a, double by) {
    return (sl_box){{a.low.x - by, a.low.y - by}, {a.high.x + by, a.high.y + by}};
}

static inline double sl_box_area(sl_box a) {
    return (a.high.x - a.low.x) * (a.high.y - a.low.y);
}

static inline bool sl_box_meets(sl_box a, sl_box b) {
    return (a.low.x <= b.high.x) & (b.low.x <= a.high.x) & (a.low.y <= b.high.y) &
           (b.low.y <= a.high.y);
}

/* Searches are quick if boxes with near indices are near each other. */
typedef struct {
    int size;       /* a power of two */
    sl_box *nodes;  /* [2 size]: node k joins nodes 2k and 2k + 1 */
    sl_box *leaves; /* the last `size` of them */
    int64_t work;   /* boxes compared so far */
} sl_boxes;

/* Makes `count` empty boxes. False if memory runs out. */
bool sl_boxes_open(sl_boxes *boxes, int count, sl_arena *arena);

/* To be called after writing to `leaves`. */
void sl_boxes_refit(sl_boxes *boxes);

void sl_boxes_set(sl_boxes *boxes, int index, sl_box box);

/* The first box from index `from` on that meets `box`, or INT_MAX. */
int sl_boxes_next(sl_boxes *boxes, sl_box box, int from);

/* Where the centre of `box` comes along a Z-order curve through `bounds`, from 0 to 1. */
double sl_box_order(sl_box box, sl_box bounds);

#endif
