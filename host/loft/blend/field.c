#include "loft/blend/field.h"

#include "base/dispatch.h"
#include "kernels/octet.h"

enum {
    MOST_PENDING = 8 * 11, /* children on each level */
    OCTET_EFFORT = 3       /* of testing eight boxes or edges at once */
};

#define TIE 1e-9      /* squared distances that differ by less than this share are equal */
#define ROUNDING 1e-6 /* of a coordinate, in single precision and with room to spare */

/* Spare places in both are NaN, which is near to nothing. */
struct sl_field_leaf {
    float x[8], y[8], unit_x[8], unit_y[8], length[8];
};

struct sl_field_node {
    float low_x[8], low_y[8], high_x[8], high_y[8];
    int first; /* child */
    sl_rect bounds;
};

static void add_ring(sl_field *field, sl_field_ring *ring) {
    ring->first = field->count;
    for (int i = 0; i < ring->count; i++) {
        sl_xy start = ring->points[i];
        sl_xy end = ring->points[i + 1 < ring->count ? i + 1 : 0];
        double length = sl_xy_distance(start, end);
        if (length > 0) {
            sl_xy unit = sl_xy_scale(sl_xy_sub(end, start), 1 / length);
            field->edges[field->count++] = (sl_field_edge){start, unit, length, ring, i};
        }
    }
}

/* Returns the box of its edges. */
static sl_rect fill_leaf(const sl_field *field, int index) {
    static const sl_field_edge none = {.start = {NAN, NAN}};
    sl_field_leaf *leaf = &field->leaves[index];
    sl_rect box = SL_RECT_EMPTY;
    for (int k = 0; k < 8; k++) {
        const sl_field_edge *edge = &none;
        if (8 * index + k < field->count) {
            edge = &field->edges[8 * index + k];
            sl_xy end = sl_xy_step(edge->start, edge->unit, edge->length);
            box = sl_rect_join(box, sl_rect_of(edge->start, end));
        }
        leaf->x[k] = (float)edge->start.x;
        leaf->y[k] = (float)edge->start.y;
        leaf->unit_x[k] = (float)edge->unit.x;
        leaf->unit_y[k] = (float)edge->unit.y;
        leaf->length[k] = (float)edge->length;
    }
    return box;
}

/* Adds the node over eight leaves or nodes from `first`, as far as they come before `end`. */
static void add_node(sl_field *field, int first, int end) {
    bool over_leaves = field->node_count < field->lowest;
    sl_field_node *node = &field->nodes[field->node_count++];
    node->first = first;
    node->bounds = SL_RECT_EMPTY;
    for (int k = 0; k < 8; k++) {
        sl_rect box = {{NAN, NAN}, {NAN, NAN}};
        if (first + k < end) {
            box = over_leaves ? fill_leaf(field, first + k) : field->nodes[first + k].bounds;
            node->bounds = sl_rect_join(node->bounds, box);
        }
        node->low_x[k] = (float)box.low.x;
        node->low_y[k] = (float)box.low.y;
        node->high_x[k] = (float)box.high.x;
        node->high_y[k] = (float)box.high.y;
    }
}

bool sl_field_make(sl_field *field, sl_field_ring *const *rings, int count, sl_arena *arena) {
    int edges = 0;
    for (int k = 0; k < count; k++) {
        edges += rings[k]->count;
    }
    *field = (sl_field){.edges = SL_NEW(arena, sl_field_edge, edges),
                        .leaves = SL_NEW(arena, sl_field_leaf, edges / 8 + 1),
                        .nodes = SL_NEW(arena, sl_field_node, edges / 32 + 2)};
    if (!field->edges || !field->leaves || !field->nodes) {
        return false;
    }
    for (int k = 0; k < count; k++) {
        add_ring(field, rings[k]);
    }
    int first = 0;
    int end = SL_MAX((field->count + 7) / 8, 1);
    field->lowest = (end + 7) / 8;
    do {
        int level = field->node_count;
        for (; first < end; first += 8) {
            add_node(field, first, end);
        }
        first = level;
        end = field->node_count;
    } while (end - first > 1);
    return true;
}

/* A walk over the edges that may meet a disc, which may shrink on the way. */
typedef struct {
    sl_field *field;
    int count;
    int pending[MOST_PENDING];  /* nodes, and the complements of leaves */
    int begun;                  /* the leaf that was taken first, or -1 */
    const sl_field_edge *first; /* of the present leaf */
    unsigned near;              /* a bit for each of its edges that is still to come */
} walk;

/* It starts at the leaf of an edge, if it is given one. */
static void start_walk(walk *w, sl_field *field, const sl_field_edge *edge) {
    w->field = field;
    w->count = 1;
    w->pending[0] = field->node_count - 1;
    w->begun = edge ? (int)(edge - field->edges) / 8 : -1;
    if (edge) {
        w->pending[w->count++] = ~w->begun;
    }
    w->first = NULL;
    w->near = 0;
}

/* A bit for each of eight vectors that is no longer than `reach`. */
SL_INLINE unsigned within(sl_octet x, sl_octet y, float reach) {
    sl_octet_flags bits =
        (x * x + y * y <= reach * reach) & (sl_octet_flags){1, 2, 4, 8, 16, 32, 64, 128};
    bits |= SL_OCTET_PICK(bits, bits, 4, 5, 6, 7, 0, 1, 2, 3);
    bits |= SL_OCTET_PICK(bits, bits, 2, 3, 0, 1, 6, 7, 4, 5);
    return (unsigned)(bits[0] | bits[1]);
}

/* The way from `x` to the nearest number from `low` to `high`; NaN if those are. */
SL_INLINE sl_octet way_into(const float *low, const float *high, float x) {
    return sl_octet_min(sl_octet_max(sl_octet_all(0), SL_OCTET_LOAD(low) - x),
                        SL_OCTET_LOAD(high) - x);
}

SL_INLINE unsigned near_edges(const sl_field_leaf *leaf, float x, float y, float reach) {
    sl_octet dx = x - SL_OCTET_LOAD(leaf->x);
    sl_octet dy = y - SL_OCTET_LOAD(leaf->y);
    sl_octet unit_x = SL_OCTET_LOAD(leaf->unit_x);
    sl_octet unit_y = SL_OCTET_LOAD(leaf->unit_y);
    sl_octet along = sl_octet_min(sl_octet_max(sl_octet_all(0), dx * unit_x + dy * unit_y),
                                  SL_OCTET_LOAD(leaf->length));
    return within(dx - along * unit_x, dy - along * unit_y, reach);
}

/* Moves on to the next leaf with an edge that may meet the disc. */
SL_INLINE bool next_leaf(walk *w, sl_xy centre, double radius) {
    sl_field *field = w->field;
    float x = (float)centre.x;
    float y = (float)centre.y;
    float reach = (float)(radius + ROUNDING * (radius + fabs(centre.x) + fabs(centre.y) + 2));
    int steps = 0;
    for (; w->count > 0 && !w->near; steps++) {
        int index = w->pending[--w->count];
        if (index < 0) {
            w->first = field->edges + 8 * ~index;
            w->near = near_edges(&field->leaves[~index], x, y, reach);
            continue;
        }
        const sl_field_node *node = &field->nodes[index];
        unsigned near = within(way_into(node->low_x, node->high_x, x),
                               way_into(node->low_y, node->high_y, y), reach);
        for (; near; near &= near - 1) {
            int child = node->first + __builtin_ctz(near);
            bool is_leaf = index < field->lowest;
            w->pending[w->count] = is_leaf ? ~child : child;
            w->count += !is_leaf || child != w->begun;
        }
    }
    field->effort += OCTET_EFFORT * steps;
    return w->near != 0;
}

/* Of the present leaf. */
SL_INLINE const sl_field_edge *next_edge(walk *w) {
    const sl_field_edge *edge = w->first + __builtin_ctz(w->near);
    w->near &= w->near - 1;
    return edge;
}

static bool belongs(const sl_field_edge *edge, int group) {
    return edge && (group == SL_ANY_GROUP || edge->ring->group == group);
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

SL_DISPATCHED double sl_field_distance(sl_field *field, int group, sl_xy point,
                                       const sl_field_edge **nearest) {
    nearness best = {INFINITY, 1, NULL};
    if (belongs(*nearest, group)) {
        try_nearer(*nearest, point, &best);
    }
    walk w;
    for (start_walk(&w, field, *nearest); next_leaf(&w, point, sqrt(best.square));) {
        while (w.near) {
            const sl_field_edge *edge = next_edge(&w);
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

SL_DISPATCHED void sl_field_limit(sl_field *field, int group, const sl_field_edge *hint,
                                  sl_growth *growth) {
    walk w;
    start_walk(&w, field, hint);
    while (next_leaf(&w, sl_xy_step(growth->start, growth->unit, growth->radius), growth->radius)) {
        while (w.near) {
            const sl_field_edge *edge = next_edge(&w);
            if (belongs(edge, group)) {
                try_limit(edge, growth);
            }
        }
    }
}
