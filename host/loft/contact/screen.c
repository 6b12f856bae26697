#include "loft/contact/screen.h"

#include <string.h>

#include "base/dispatch.h"
#include "kernels/bspline.h"
#include "kernels/octet.h"

enum {
    HALVES = SL_SCREEN_INSTANTS / 8, /* octets of instants */
    SEGMENTS = 5,                    /* of the polygon that a span is screened by */
    MOST_CONTROLS = SL_LEAF_SPANS + SL_MAX_ORDER - 1,
    KEPT_SETS = 8 /* of two leaves each, by their number */
};

#define ROUNDING 1e-6F
#define SCALE 0x1p20 /* keeps products of small lengths within the range of a float */

/* A point at eight instants. */
typedef struct {
    sl_octet x, y;
} place;

typedef struct {
    place points[SEGMENTS + 1];
    place low, high;
} polygon;

/* A leaf at all instants. Its points are taken from its first control point as that moves, which
 * keeps their digits. */
typedef struct {
    const sl_hull_node *node;
    const sl_screen_weights *weights;
    const sl_hull *hull;
    int first, count; /* spans */
    int halves;       /* a leaf that stands still needs only one */
    bool traced;      /* the rest, after its controls, has been set */
    place controls[HALVES][MOST_CONTROLS];
    bool empty[SL_LEAF_SPANS];
    polygon polygons[HALVES][SL_LEAF_SPANS];
} leaf;

struct sl_screen {
    leaf kept[KEPT_SETS][2];
    int older[KEPT_SETS];
};

sl_screen *sl_screen_open(sl_arena *arena) {
    return SL_NEW(arena, sl_screen, 1);
}

void sl_screen_forget(sl_screen *screen) {
    for (int set = 0; set < KEPT_SETS; set++) {
        screen->kept[set][0].node = screen->kept[set][1].node = NULL;
        screen->older[set] = 0;
    }
}

SL_INLINE bool any(sl_octet_flags flags) {
    sl_quad_bits words = (sl_quad_bits)flags;
    words |= (sl_quad_bits){words[2], words[3], words[0], words[1]};
    return (words[0] | words[1]) != 0;
}

SL_INLINE place plus(place a, place b) {
    return (place){a.x + b.x, a.y + b.y};
}

SL_INLINE place minus(place a, place b) {
    return (place){a.x - b.x, a.y - b.y};
}

SL_INLINE sl_octet cross(place a, place b) {
    return a.x * b.y - a.y * b.x;
}

SL_INLINE sl_octet weight_of(const sl_screen_weights *weights, int bezier, int half) {
    return SL_OCTET_LOAD(weights->values[bezier] + 8 * half);
}

/* Adds `weight` times the way from one control point of the hulls to another. */
SL_INLINE void add_way(place *sum, sl_octet weight, const sl_hull *from, size_t start,
                       const sl_hull *to, size_t end) {
    sum->x += weight * (float)(SCALE * (to->x[end] - from->x[start]));
    sum->y += weight * (float)(SCALE * (to->y[end] - from->y[start]));
}

/* The index of a leaf's first control point in a Bezier curve of its hull. */
SL_INLINE size_t origin_of(const leaf *l, int bezier) {
    return (size_t)bezier * l->hull->sweep->space->stride + l->first;
}

SL_INLINE void place_controls(leaf *l, int degree) {
    for (int j = 0; j < l->count + degree; j++) {
        place sums[HALVES] = {0};
        for (int k = 0; k < l->hull->sweep->order; k++) {
            for (int half = 0; half < HALVES; half++) {
                add_way(&sums[half], weight_of(l->weights, k, half), l->hull, origin_of(l, k),
                        l->hull, origin_of(l, k) + j);
            }
        }
        for (int half = 0; half < HALVES; half++) {
            l->controls[half][j] = sums[half];
        }
    }
}

/* The leaf with its controls. The one that was asked for before stays where it is. */
SL_INLINE leaf *fetch(sl_screen *screen, const sl_hull *hull, int index,
                      const sl_screen_weights *weights, int halves, int degree) {
    const sl_hull_node *node = hull->leaf_nodes[index];
    leaf *set = screen->kept[index % KEPT_SETS];
    int *older = &screen->older[index % KEPT_SETS];
    for (int way = 0; way < 2; way++) {
        if (set[way].node == node && set[way].weights == weights) {
            *older = !way;
            return &set[way];
        }
    }
    leaf *l = &set[*older];
    *older = !*older;
    l->node = node;
    l->weights = weights;
    l->hull = hull;
    l->first = index * SL_LEAF_SPANS;
    l->count = SL_MIN(SL_LEAF_SPANS, hull->sweep->space->spans - l->first);
    l->halves = halves;
    l->traced = false;
    place_controls(l, degree);
    return l;
}

/* Sets basis[a][k] to function a of the span from start[0] to start[1], k segments into it. */
SL_INLINE void find_basis(const double *start, int degree, float basis[SL_MAX_ORDER][8]) {
    sl_octet shares = SL_OCTET(0, 1, 2, 3, 4, 5, 6, 7) / (float)SEGMENTS;
    sl_octet values[SL_MAX_ORDER];
    values[0] = sl_octet_all(1);
    for (int k = 1; k <= degree; k++) {
        sl_octet carried = sl_octet_all(0);
        for (int i = 0; i < k; i++) {
            double scale = 1 / (start[i + 1] - start[i + 1 - k]);
            sl_octet rising = values[i] * ((float)((start[0] - start[i + 1 - k]) * scale) +
                                           (float)((start[1] - start[0]) * scale) * shares);
            values[i] = carried + (values[i] - rising);
            carried = rising;
        }
        values[k] = carried;
    }
    for (int a = 0; a <= degree; a++) {
        SL_OCTET_STORE(values[a], basis[a]);
    }
}

SL_INLINE void trace_span(const place *controls, float basis[SL_MAX_ORDER][8], int degree,
                          polygon *p) {
    place low = {sl_octet_all(FLT_MAX), sl_octet_all(FLT_MAX)};
    place high = {-low.x, -low.y};
    for (int k = 0; k <= SEGMENTS; k++) {
        place point = {basis[0][k] * controls->x, basis[0][k] * controls->y};
        for (int a = 1; a <= degree; a++) {
            point.x += basis[a][k] * controls[a].x;
            point.y += basis[a][k] * controls[a].y;
        }
        p->points[k] = point;
        low = (place){sl_octet_min(point.x, low.x), sl_octet_min(point.y, low.y)};
        high = (place){sl_octet_max(point.x, high.x), sl_octet_max(point.y, high.y)};
    }
    p->low = low;
    p->high = high;
}

SL_INLINE void trace_in_degree(leaf *l, int degree) {
    for (int i = 0; i < l->count; i++) {
        const double *start = l->hull->sweep->space->knots + degree + l->first + i;
        l->empty[i] = start[1] == start[0];
        if (l->empty[i]) {
            continue;
        }
        float basis[SL_MAX_ORDER][8];
        find_basis(start, degree, basis);
        for (int half = 0; half < l->halves; half++) {
            trace_span(l->controls[half] + i, basis, degree, &l->polygons[half][i]);
        }
    }
}

/* A cubic's loops are worth unrolling. */
SL_DISPATCHED static void trace(leaf *l) {
    int degree = l->hull->sweep->space->degree;
    if (degree == 3) {
        trace_in_degree(l, 3);
    } else {
        trace_in_degree(l, degree);
    }
    l->traced = true;
}

/* From the bounds of the leaves' Bezier curves, on the four axes. */
SL_INLINE sl_octet_flags may_meet(const sl_hull *const hulls[2], const int leaves[2],
                                  const sl_screen_weights *const weights[2], int half) {
    const sl_hull_node *a = hulls[0]->leaf_nodes[leaves[0]];
    const sl_hull_node *b = hulls[1]->leaf_nodes[leaves[1]];
    sl_octet below[4] = {0};
    sl_octet above[4] = {0};
    for (int k = 0; k < hulls[0]->sweep->order; k++) {
        for (int axis = 0; axis < 4; axis++) {
            below[axis] -= weight_of(weights[0], k, half) * a->high[k][axis];
            above[axis] += weight_of(weights[0], k, half) * a->low[k][axis];
        }
    }
    for (int k = 0; k < hulls[1]->sweep->order; k++) {
        for (int axis = 0; axis < 4; axis++) {
            below[axis] += weight_of(weights[1], k, half) * b->low[k][axis];
            above[axis] -= weight_of(weights[1], k, half) * b->high[k][axis];
        }
    }
    sl_octet_flags meet = ~(sl_octet_flags){0};
    for (int axis = 0; axis < 4; axis++) {
        meet &= (below[axis] < ROUNDING) & (above[axis] < ROUNDING);
    }
    return meet;
}

/* The origin of b, from that of a. */
SL_INLINE place offset_of(const leaf *a, const leaf *b, int half) {
    bool same = a->hull == b->hull;
    place offset = {0};
    for (int k = 0; k < b->hull->sweep->order; k++) {
        add_way(&offset, weight_of(b->weights, k, half), a->hull, origin_of(a, same ? k : 0),
                b->hull, origin_of(b, k));
    }
    for (int k = 1; !same && k < a->hull->sweep->order; k++) {
        add_way(&offset, weight_of(a->weights, k, half), a->hull, origin_of(a, k), a->hull,
                origin_of(a, 0));
    }
    return offset;
}

/* Where some edge of a polygon runs against `heading`. */
SL_INLINE sl_octet_flags turns_back(const place *points, int count, place heading) {
    sl_octet_flags back = (heading.x == 0) & (heading.y == 0);
    for (int j = 0; j + 1 < count; j++) {
        place edge = minus(points[j + 1], points[j]);
        back |= edge.x * heading.x + edge.y * heading.y < 0;
    }
    return back;
}

/* The same for two polygons that are one run. The second is `offset` from the first, or is it. */
SL_INLINE sl_octet_flags run_turns_back(const place *a, int a_count, const place *b, int b_count,
                                        place offset) {
    place heading = minus(plus(b[b_count - 1], offset), a[0]);
    sl_octet_flags back = turns_back(a, a_count, heading);
    return a == b ? back : back | turns_back(b, b_count, heading);
}

/* Where two segments cross, or would if both were 2% longer at each end, so that touching counts.
 * Consecutive ones are left out: `gap` is how far b's first segment comes after a's, if they are on
 * one run, and else more than any two segments are apart. */
SL_INLINE sl_octet_flags polygons_meet(const polygon *a, const polygon *b, place offset, int gap) {
    sl_octet_flags meet = {0};
    SL_ROLLED
    for (int i = 0; i < SEGMENTS; i++) {
        place edge = minus(a->points[i + 1], a->points[i]);
        place start = minus(a->points[i], offset);
        SL_ROLLED
        for (int j = SL_MAX(i + 2 - gap, 0); j < SEGMENTS; j++) {
            place other = minus(b->points[j + 1], b->points[j]);
            place way = minus(b->points[j], start);
            sl_octet middle = 0.5F * cross(edge, other);
            sl_octet farther = sl_octet_max(sl_octet_abs(cross(way, other) - middle),
                                            sl_octet_abs(cross(way, edge) - middle));
            meet |= farther < 1.04F * sl_octet_abs(middle);
        }
    }
    return meet;
}

SL_INLINE sl_octet_flags screen_spans(const polygon *a, const polygon *b, place offset, int gap,
                                      sl_octet_flags live) {
    if (gap <= SEGMENTS) {
        live &= run_turns_back(a->points, SEGMENTS + 1, b->points, SEGMENTS + 1, offset);
    } else {
        place low = minus(a->low, offset);
        place high = minus(a->high, offset);
        live &= (low.x <= b->high.x) & (b->low.x <= high.x) & (low.y <= b->high.y) &
                (b->low.y <= high.y);
    }
    return live;
}

SL_INLINE bool screen_half(const leaf *a, const leaf *b, int half, place offset, bool connected,
                           sl_octet_flags live, unsigned suspects[SL_LEAF_SPANS][SL_LEAF_SPANS]) {
    bool found = false;
    for (int i = 0; i < a->count; i++) {
        if (a->empty[i]) {
            continue;
        }
        int gap = connected ? 0 : 2 * SEGMENTS;
        for (int k = i; a != b && k < a->count; k++) {
            gap += a->empty[k] ? 0 : SEGMENTS;
        }
        for (int j = a == b ? i : 0; j < b->count; j++) {
            if (b->empty[j]) {
                continue;
            }
            const polygon *one = &a->polygons[half][i];
            const polygon *other = &b->polygons[half][j];
            sl_octet_flags meet = screen_spans(one, other, offset, gap, live);
            if (any(meet) && any(meet &= polygons_meet(one, other, offset, gap))) {
                for (int k = 0; k < 8; k++) {
                    suspects[i][j] |= (unsigned)(meet[k] != 0) << (8 * half + k);
                }
                found = true;
            }
            gap += SEGMENTS;
        }
    }
    return found;
}

SL_DISPATCHED bool sl_screen_leaves(sl_screen *screen, const sl_hull *const hulls[2],
                                    const int leaves[2], bool connected,
                                    const sl_screen_weights *const weights[2],
                                    unsigned suspects[SL_LEAF_SPANS][SL_LEAF_SPANS]) {
    memset(suspects, 0, sizeof(unsigned[SL_LEAF_SPANS][SL_LEAF_SPANS]));
    int degree = hulls[0]->sweep->space->degree;
    int halves = hulls[0]->sweep->order == 1 && hulls[1]->sweep->order == 1 ? 1 : HALVES;
    bool found = false;
    for (int half = 0; half < halves; half++) {
        sl_octet_flags live = ~(sl_octet_flags){0};
        if (!connected && !any(live = may_meet(hulls, leaves, weights, half))) {
            continue;
        }
        leaf *pair[2];
        SL_ROLLED
        for (int side = 0; side < 2; side++) {
            const sl_screen_weights *own = weights[hulls[0] == hulls[1] ? 0 : side];
            pair[side] = fetch(screen, hulls[side], leaves[side], own, halves, degree);
        }
        place offset = offset_of(pair[0], pair[1], half);
        if (connected) {
            live = run_turns_back(pair[0]->controls[half], pair[0]->count + degree,
                                  pair[1]->controls[half], pair[1]->count + degree, offset);
        }
        if (!any(live)) {
            continue;
        }
        for (int side = 0; side < 2; side++) {
            if (!pair[side]->traced) {
                trace(pair[side]);
            }
        }
        found |= screen_half(pair[0], pair[1], half, offset, connected, live, suspects);
    }
    return found;
}
