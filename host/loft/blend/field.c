#include "loft/blend/field.h"

enum {
    LEAF_EDGES = 4,
    MOST_PENDING = 64
};

#define TIE 1e-9 /* squared distances that differ by less than this share are equal */

static void add_ring(sl_field *field, sl_field_ring *ring) {
    ring->first = field->count;
    for (int i = 0; i < ring->count; i++) {
        sl_xy start = ring->points[i];
        sl_xy end = ring->points[i + 1 < ring->count ? i + 1 : 0];
        double length = sl_xy_distance(start, end);
        if (length > 0) {
            sl_rect *leaf = &field->boxes[field->leaves + field->count / LEAF_EDGES];
            *leaf = sl_rect_join(*leaf, sl_rect_of(start, end));
            sl_xy unit = sl_xy_scale(sl_xy_sub(end, start), 1 / length);
            field->edges[field->count++] = (sl_field_edge){start, unit, length, ring, i};
        }
    }
}

bool sl_field_make(sl_field *field, sl_field_ring *const *rings, int count, sl_arena *arena) {
    int edges = 0;
    for (int k = 0; k < count; k++) {
        edges += rings[k]->count;
    }
    int depth = 0;
    while (LEAF_EDGES << depth < edges) {
        depth++;
    }
    int leaves = 1 << depth;
    *field = (sl_field){.depth = depth,
                        .leaves = leaves,
                        .edges = SL_NEW(arena, sl_field_edge, edges),
                        .boxes = SL_NEW(arena, sl_rect, 2 * leaves)};
    if (!field->edges || !field->boxes) {
        return false;
    }
    for (int node = leaves; node < 2 * leaves; node++) {
        field->boxes[node] = SL_RECT_EMPTY;
    }
    for (int k = 0; k < count; k++) {
        add_ring(field, rings[k]);
    }
    for (int node = leaves - 1; node > 0; node--) {
        field->boxes[node] = sl_rect_join(field->boxes[2 * node], field->boxes[2 * node + 1]);
    }
    return true;
}

/* A walk over the leaves that meet a disc, which may shrink on the way. */
typedef struct {
    sl_field *field;
    int count;
    int pending[MOST_PENDING];
    const sl_field_edge *first, *end; /* of the present leaf */
} walk;

/* It starts at the leaf of an edge, if it is given one, and works its way up from there. */
static void start_walk(walk *w, sl_field *field, const sl_field_edge *edge) {
    int leaf = field->leaves + (edge ? (int)(edge - field->edges) / LEAF_EDGES : 0);
    w->field = field;
    w->count = 0;
    for (int below = field->depth - 1; below >= 0; below--) {
        w->pending[w->count++] = (leaf >> below) ^ 1;
    }
    w->pending[w->count++] = leaf;
}

static inline bool next_leaf(walk *w, sl_xy centre, double square) {
    sl_field *field = w->field;
    int steps = 0;
    bool found = false;
    for (; w->count > 0 && !found; steps++) {
        int node = w->pending[--w->count];
        const sl_rect *box = &field->boxes[node];
        double x = SL_MAX(SL_MAX(box->low.x - centre.x, centre.x - box->high.x), 0);
        double y = SL_MAX(SL_MAX(box->low.y - centre.y, centre.y - box->high.y), 0);
        if (x * x + y * y >= square) {
            continue;
        }
        found = node >= field->leaves;
        if (found) {
            int first = (node - field->leaves) * LEAF_EDGES;
            w->first = field->edges + first;
            w->end = field->edges + SL_MIN(first + LEAF_EDGES, field->count);
        } else {
            w->pending[w->count++] = 2 * node;
            w->pending[w->count++] = 2 * node + 1;
        }
    }
    field->effort += steps;
    return found;
}

static bool belongs(const sl_field_edge *edge, int group) {
    return group == SL_ANY_GROUP || edge->ring->group == group;
}

typedef struct {
    double square;  /* of the distance */
    double outside; /* the distance from the edge's line, negative on the side of the solid */
    const sl_field_edge *edge;
} nearness;

/* At a vertex, the edge that faces the point more squarely knows its side. */
static inline void try_nearer(const sl_field_edge *edge, sl_xy point, nearness *best) {
    sl_xy offset = sl_xy_sub(point, edge->start);
    double along = SL_MIN(SL_MAX(sl_xy_dot(offset, edge->unit), 0), edge->length);
    offset = sl_xy_step(offset, edge->unit, -along);
    double square = sl_xy_dot(offset, offset);
    if (square > best->square * (1 + TIE)) {
        return;
    }
    double outside = edge->ring->sign * sl_xy_cross(offset, edge->unit);
    if (square < best->square * (1 - TIE) || fabs(outside) > fabs(best->outside)) {
        *best = (nearness){square, outside, edge};
    }
}

double sl_field_distance(sl_field *field, int group, sl_xy point, const sl_field_edge **nearest) {
    nearness best = {INFINITY, 1, NULL};
    walk w;
    for (start_walk(&w, field, *nearest); next_leaf(&w, point, best.square * (1 + TIE));) {
        for (const sl_field_edge *edge = w.first; edge < w.end; edge++) {
            if (belongs(edge, group)) {
                try_nearer(edge, point, &best);
            }
        }
    }
    *nearest = best.edge;
    return copysign(sqrt(best.square), best.outside);
}

/* The two edges on each side of the start would stop a disc that fits the curve they stand for. */
static bool is_beside_start(const sl_field_edge *edge, const sl_growth *growth) {
    if (edge->ring != growth->ring) {
        return false;
    }
    int ahead = edge->index - growth->index;
    ahead += ahead < 0 ? edge->ring->count : 0;
    return ahead < 2 || ahead >= edge->ring->count - 2;
}

/* The disc may reach the edge's first point, or touch it further along. */
static inline void try_limit(const sl_field_edge *edge, sl_growth *growth) {
    sl_xy offset = sl_xy_sub(edge->start, growth->start);
    double ahead = sl_xy_dot(offset, growth->unit);
    if (sl_xy_dot(offset, offset) < 2 * ahead * growth->radius) {
        growth->radius = sl_xy_dot(offset, offset) / (2 * ahead);
        growth->touched = edge;
    }
    double beside = sl_xy_cross(offset, edge->unit);
    double closing = 1 + copysign(1, beside) * sl_xy_cross(growth->unit, edge->unit);
    if (fabs(beside) >= closing * growth->radius) {
        return;
    }
    double radius = fabs(beside) / closing;
    double along = radius * sl_xy_dot(growth->unit, edge->unit) - sl_xy_dot(offset, edge->unit);
    if (along >= 0 && along <= edge->length && !is_beside_start(edge, growth)) {
        growth->radius = radius;
        growth->touched = edge;
    }
}

void sl_field_limit(sl_field *field, int group, const sl_field_edge *hint, sl_growth *growth) {
    walk w;
    start_walk(&w, field, hint);
    while (next_leaf(&w, sl_xy_step(growth->start, growth->unit, growth->radius),
                     growth->radius * growth->radius)) {
        for (const sl_field_edge *edge = w.first; edge < w.end; edge++) {
            if (belongs(edge, group)) {
                try_limit(edge, growth);
            }
        }
    }
}
