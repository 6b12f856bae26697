/* A closed row in its own plane. */
#ifndef SL_LOFT_MATCH_FLAT_H
#define SL_LOFT_MATCH_FLAT_H

#include "contour/plane.h"
#include "loft/model/row.h"

/* A row's points on two axes, about its centre. A place on it is a share of its length from its
 * first point, and goes on periodically. Both arrays have the first point again at `count`. */
typedef struct {
    const sl_row *row;
    int count;
    sl_xy *points;
    double *places;
    int edge; /* on which sl_flat_row_point() last was */
} sl_flat_row;

/* Sets points[count + 1] and places[count + 1]. */
void sl_row_flatten(const sl_row *row, const sl_vec axes[2], sl_xy *points, double *places);

/* False if memory runs out. */
bool sl_flat_row_make(const sl_row *row, const sl_vec axes[2], sl_arena *arena, sl_flat_row *flat);

/* The point at the row's parameter t. It is quickest if t rises from call to call. */
static inline sl_xy sl_flat_row_point(sl_flat_row *flat, double t) {
    const sl_row *row = flat->row;
    int i = flat->edge;
    if (i + 3 < flat->count && row->t[i] <= t && t < row->t[i + 3]) {
        i += (row->t[i + 1] <= t) + (row->t[i + 2] <= t);
    } else {
        i = sl_row_edge_at(row, t);
    }
    flat->edge = i;
    double share = sl_wrap(t - row->t[i]) / sl_row_step(row, i);
    sl_xy along = sl_xy_sub(flat->points[i + 1], flat->points[i]);
    return (sl_xy){flat->points[i].x + share * along.x, flat->points[i].y + share * along.y};
}

#endif
