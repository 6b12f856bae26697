/* The signed distance from the polygons of one slice: negative inside its solid. */
#ifndef SL_LOFT_WALL_FIELD_H
#define SL_LOFT_WALL_FIELD_H

#include "contour/plane.h"
#include "loft/model/row.h"

/* An edge with the solid on its left. */
typedef struct {
    sl_xy start, along;
} sl_field_edge;

typedef struct {
    sl_xy low, high;
} sl_field_box;

/* The edges in the order of their rows, under a binary tree of boxes whose root is boxes[1]. */
typedef struct {
    int count, leaves;
    sl_field_edge *edges;
    sl_field_box *boxes;
} sl_field;

/* With room for `edges`. False if memory runs out. */
bool sl_field_open(sl_field *field, int edges, sl_arena *arena);

/* `sign` is that of the row's tube. */
void sl_field_add(sl_field *field, const sl_plane *plane, const sl_row *row, int sign);

/* After the last row. */
void sl_field_close(sl_field *field);

/* `hint` is an edge that may be near, or 0; it is set to the nearest. */
double sl_field_distance(const sl_field *field, sl_xy point, int *hint);

/* How far a ray runs before an edge takes it into the solid, or out of it if it starts `inside`;
 * but no more than `most`. */
double sl_field_clearance(const sl_field *field, sl_xy start, sl_xy unit, bool inside, double most);

#endif
