#include "loft/wall/field.h"

enum {
    LEAF_EDGES = 4,
    MOST_PENDING = 64
};

bool sl_field_open(sl_field *field, int edges, sl_arena *arena) {
    int leaves = 1;
    while (leaves * LEAF_EDGES < edges) {
        leaves *= 2;
    }
    *field = (sl_field){0, leaves, SL_NEW(arena, sl_field_edge, edges),
                        SL_NEW(arena, sl_field_box, 2 * leaves)};
    return field->edges && field->boxes;
}

void sl_field_add(sl_field *field, const sl_plane *plane, const sl_row *row, int sign) {
    for (int i = 0; i < row->count; i++) {
        sl_xy ends[2] = {sl_plane_project(plane, row->points[i]),
                         sl_plane_project(plane, row->points[sl_row_next(row, i)])};
        field->edges[field->count++] =
            (sl_field_edge){ends[sign < 0], sl_xy_sub(ends[sign > 0], ends[sign < 0])};
    }
}

static sl_field_box join(sl_field_box a, sl_field_box b) {
    return (sl_field_box){{SL_MIN(a.low.x, b.low.x), SL_MIN(a.low.y, b.low.y)},
                          {SL_MAX(a.high.x, b.high.x), SL_MAX(a.high.y, b.high.y)}};
}

void sl_field_close(sl_field *field) {
    sl_field_box *leaves = field->boxes + field->leaves;
    for (int leaf = 0; leaf < field->leaves; leaf++) {
        leaves[leaf] = (sl_field_box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    }
    for (int k = 0; k < field->count; k++) {
        sl_xy start = field->edges[k].start;
        sl_xy end = {start.x + field->edges[k].along.x, start.y + field->edges[k].along.y};
        sl_field_box *leaf = &leaves[k / LEAF_EDGES];
        *leaf = join(*leaf, join((sl_field_box){start, start}, (sl_field_box){end, end}));
    }
    for (int node = field->leaves - 1; node > 0; node--) {
        field->boxes[node] = join(field->boxes[2 * node], field->boxes[2 * node + 1]);
    }
}

static double square_from_box(const sl_field_box *box, sl_xy point) {
    double x = SL_MAX(SL_MAX(box->low.x - point.x, point.x - box->high.x), 0);
    double y = SL_MAX(SL_MAX(box->low.y - point.y, point.y - box->high.y), 0);
    return x * x + y * y;
}

typedef struct {
    double square; /* of the distance */
    double right;  /* the square of that from the edge's line, negative to its left */
    int edge;
} nearest;

/* At a vertex, the edge that faces the point more squarely knows its side. */
static void try_edge(const sl_field *field, int k, sl_xy point, nearest *best) {
    const sl_field_edge *edge = &field->edges[k];
    sl_xy offset = sl_xy_sub(point, edge->start);
    double inverse = 1 / sl_xy_dot(edge->along, edge->along);
    double share = SL_MIN(SL_MAX(sl_xy_dot(offset, edge->along) * inverse, 0), 1);
    offset = (sl_xy){offset.x - share * edge->along.x, offset.y - share * edge->along.y};
    double square = sl_xy_dot(offset, offset);
    if (square > best->square * (1 + 1e-9)) {
        return;
    }
    double right = sl_xy_cross(offset, edge->along);
    right *= fabs(right) * inverse;
    if (square < best->square * (1 - 1e-9) || fabs(right) > fabs(best->right)) {
        *best = (nearest){square, right, k};
    }
}

double sl_field_distance(const sl_field *field, sl_xy point, int *hint) {
    nearest best = {INFINITY, 0, 0};
    try_edge(field, *hint, point, &best);
    int pending[MOST_PENDING] = {1};
    for (int count = 1; count > 0;) {
        int node = pending[--count];
        if (square_from_box(&field->boxes[node], point) > best.square * (1 + 1e-9)) {
            continue;
        }
        if (node < field->leaves) {
            pending[count++] = 2 * node;
            pending[count++] = 2 * node + 1;
            continue;
        }
        int first = (node - field->leaves) * LEAF_EDGES;
        for (int k = first; k < SL_MIN(first + LEAF_EDGES, field->count); k++) {
            try_edge(field, k, point, &best);
        }
    }
    *hint = best.edge;
    return copysign(sqrt(best.square), best.right);
}

double sl_field_clearance(const sl_field *field, sl_xy start, sl_xy unit, bool inside,
                          double most) {
    int pending[MOST_PENDING] = {1};
    for (int count = 1; count > 0;) {
        int node = pending[--count];
        sl_xy middle = {start.x + unit.x * most / 2, start.y + unit.y * most / 2};
        if (square_from_box(&field->boxes[node], middle) > most * most / 4) {
            continue;
        }
        if (node < field->leaves) {
            pending[count++] = 2 * node;
            pending[count++] = 2 * node + 1;
            continue;
        }
        int first = (node - field->leaves) * LEAF_EDGES;
        for (int k = first; k < SL_MIN(first + LEAF_EDGES, field->count); k++) {
            const sl_field_edge *edge = &field->edges[k];
            sl_xy offset = sl_xy_sub(edge->start, start);
            double leaving = sl_xy_cross(unit, edge->along);
            if (leaving == 0 || (leaving > 0) != inside) {
                continue;
            }
            double share = sl_xy_cross(offset, unit) / leaving;
            double run = sl_xy_cross(offset, edge->along) / leaving;
            most = share >= 0 && share <= 1 && run > 0 && run < most ? run : most;
        }
    }
    return most;
}
