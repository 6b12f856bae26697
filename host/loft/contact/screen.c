#include "loft/contact/screen.h"

#include <string.h>

#include "base/dispatch.h"
#include "kernels/bspline.h"

enum {
    INSTANTS = SL_SCREEN_INSTANTS,
    HALF = INSTANTS / 2,
    SEGMENTS = SL_SPAN_SEGMENTS,
    MOST_CONTROLS = 2 * SL_LEAF_SPANS + SL_MAX_ORDER
};

#define ROUNDING 1e-6F
#define SCALE 0x1p20 /* keeps products of four small lengths within the range of a float */

/* A number at half of the instants. */
typedef float lanes __attribute__((vector_size(sizeof(float) * HALF)));
typedef int32_t lane_flags __attribute__((vector_size(sizeof(int32_t) * HALF)));

typedef struct {
    lanes x, y;
} place;

typedef struct {
    bool empty;
    place points[SEGMENTS + 1];
    place low, high;
} polygon;

/* A leaf, at half of the instants. */
typedef struct {
    const sl_hull *hull;
    int first, count; /* spans */
    lanes weights[SL_SWEEP_ORDER];
    polygon polygons[SL_LEAF_SPANS];
} leaf;

SL_INLINE bool any(lane_flags flags) {
    uint64_t words[sizeof flags / sizeof(uint64_t)];
    memcpy(words, &flags, sizeof flags);
    return (words[0] | words[1] | words[2] | words[3]) != 0;
}

SL_INLINE lanes choose(lane_flags where, lanes a, lanes b) {
    return (lanes)((where & (lane_flags)a) | (~where & (lane_flags)b));
}

SL_INLINE place minus(place a, place b) {
    return (place){a.x - b.x, a.y - b.y};
}

SL_INLINE lanes cross(place a, place b) {
    return a.x * b.y - a.y * b.x;
}

/* From the bounds of the leaves' Bezier curves, on the four axes. */
SL_INLINE lane_flags may_meet(const leaf *a, const leaf *b, const sl_hull_node *const nodes[2]) {
    lane_flags meet = ~(lane_flags){0};
    for (int axis = 0; axis < 4 && any(meet); axis++) {
        lanes below = {0};
        lanes above = {0};
        for (int k = 0; k < a->hull->sweep->order; k++) {
            below -= a->weights[k] * nodes[0]->high[k][axis];
            above += a->weights[k] * nodes[0]->low[k][axis];
        }
        for (int k = 0; k < b->hull->sweep->order; k++) {
            below += b->weights[k] * nodes[1]->low[k][axis];
            above -= b->weights[k] * nodes[1]->high[k][axis];
        }
        meet &= (below < ROUNDING) & (above < ROUNDING);
    }
    return meet;
}

/* Control points are taken from an origin near them, which keeps their digits. Within one sweep
 * that may move with the curve. */
SL_INLINE void place_controls(const leaf *l, const leaf *origin, bool moving, int count,
                              place *controls) {
    const sl_hull *hull = l->hull;
    const sl_curve_space *space = hull->sweep->space;
    for (int j = 0; j < count; j++) {
        controls[j] = (place){{0}, {0}};
    }
    for (int k = 0; k < hull->sweep->order; k++) {
        size_t row = (size_t)k * space->stride;
        size_t from = (moving ? row : 0) + origin->first;
        for (int j = 0; j < count; j++) {
            int column = l->first + j - (l->first + j < sl_curve_columns(space) ? 0 : space->spans);
            controls[j].x +=
                l->weights[k] * (float)(SCALE * (hull->x[row + column] - origin->hull->x[from]));
            controls[j].y +=
                l->weights[k] * (float)(SCALE * (hull->y[row + column] - origin->hull->y[from]));
        }
    }
}

/* Where some edge of a polygon runs against `heading`. */
SL_INLINE lane_flags turns_back(const place *points, int count, place heading) {
    lane_flags back = (heading.x == 0) & (heading.y == 0);
    for (int j = 0; j + 1 < count; j++) {
        place edge = minus(points[j + 1], points[j]);
        back |= edge.x * heading.x + edge.y * heading.y < 0;
    }
    return back;
}

SL_INLINE void trace(leaf *l, const place *controls) {
    int degree = l->hull->sweep->space->degree;
    for (int i = 0; i < l->count; i++) {
        polygon *p = &l->polygons[i];
        const float *basis = sl_hull_basis(l->hull, l->first + i);
        p->empty = !basis;
        for (int k = 0; basis && k <= SEGMENTS; k++, basis += degree + 1) {
            place point = {{0}, {0}};
            for (int a = 0; a <= degree; a++) {
                point.x += basis[a] * controls[i + a].x;
                point.y += basis[a] * controls[i + a].y;
            }
            p->points[k] = point;
            if (k == 0) {
                p->low = p->high = point;
            }
            p->low = (place){choose(point.x < p->low.x, point.x, p->low.x),
                             choose(point.y < p->low.y, point.y, p->low.y)};
            p->high = (place){choose(point.x > p->high.x, point.x, p->high.x),
                              choose(point.y > p->high.y, point.y, p->high.y)};
        }
    }
}

/* Touching counts here, but for that of consecutive segments. `gap` is how far b's first segment
 * comes after a's, if they are on one run; else more than any two segments are apart. */
SL_INLINE lane_flags polygons_meet(const polygon *a, const polygon *b, int gap) {
    lane_flags meet = {0};
    for (int i = 0; i < SEGMENTS; i++) {
        place edge = minus(a->points[i + 1], a->points[i]);
        for (int j = SL_MAX(i + 2 - gap, 0); j < SEGMENTS; j++) {
            place other = minus(b->points[j + 1], b->points[j]);
            place way = minus(b->points[j], a->points[i]);
            lanes turn = cross(edge, other);
            lanes along_a = cross(way, other) * turn;
            lanes along_b = cross(way, edge) * turn;
            lanes square = turn * turn;
            lanes margin = 0.02F * square;
            meet |= (along_a >= -margin) & (along_a <= square + margin) & (along_b >= -margin) &
                    (along_b <= square + margin) & (square > 0);
        }
    }
    return meet;
}

SL_INLINE lane_flags screen_pair(const polygon *a, const polygon *b, int gap, lane_flags live) {
    if (gap <= SEGMENTS) {
        place heading = minus(b->points[SEGMENTS], a->points[0]);
        live &= turns_back(a->points, SEGMENTS + 1, heading) |
                turns_back(b->points, SEGMENTS + 1, heading);
    } else {
        live &= (a->low.x <= b->high.x) & (b->low.x <= a->high.x) & (a->low.y <= b->high.y) &
                (b->low.y <= a->high.y);
    }
    return any(live) ? live & polygons_meet(a, b, gap) : live;
}

SL_INLINE bool screen_half(leaf pair[2], const sl_hull_node *const nodes[2], bool connected,
                           int first_instant, unsigned suspects[SL_LEAF_SPANS][SL_LEAF_SPANS]) {
    bool one = nodes[0] == nodes[1];
    int degree = pair[0].hull->sweep->space->degree;
    place controls[2 * MOST_CONTROLS];
    place *starts[2] = {controls, controls + (connected ? pair[0].count : MOST_CONTROLS)};
    lane_flags live;
    if (connected) {
        int count = pair[0].count + (one ? 0 : pair[1].count) + degree;
        place_controls(&pair[0], &pair[0], true, count, controls);
        live = turns_back(controls, count, minus(controls[count - 1], controls[0]));
    } else {
        live = may_meet(&pair[0], &pair[1], nodes);
        for (int side = 0; any(live) && side < 2; side++) {
            place_controls(&pair[side], &pair[0], pair[0].hull == pair[1].hull,
                           pair[side].count + degree, starts[side]);
        }
    }
    if (!any(live)) {
        return false;
    }
    trace(&pair[0], starts[0]);
    if (!one) {
        trace(&pair[1], starts[1]);
    }
    bool found = false;
    for (int i = 0; i < pair[0].count; i++) {
        const polygon *a = &pair[0].polygons[i];
        int gap = connected ? 0 : 2 * SEGMENTS;
        for (int k = i; !a->empty && !one && k < pair[0].count; k++) {
            gap += pair[0].polygons[k].empty ? 0 : SEGMENTS;
        }
        for (int j = one ? i : 0; !a->empty && j < pair[1].count; j++) {
            const polygon *b = &pair[!one].polygons[j];
            if (b->empty) {
                continue;
            }
            lane_flags meet = screen_pair(a, b, gap, live);
            gap += SEGMENTS;
            for (int k = 0; any(meet) && k < HALF; k++) {
                suspects[i][j] |= (unsigned)(meet[k] != 0) << (first_instant + k);
                found = true;
            }
        }
    }
    return found;
}

SL_DISPATCHED bool sl_leaves_screen(const sl_hull *const hulls[2], const int leaves[2],
                                    bool connected, const sl_screen_weights *const weights[2],
                                    unsigned suspects[SL_LEAF_SPANS][SL_LEAF_SPANS]) {
    const sl_hull_node *const nodes[2] = {hulls[0]->leaf_nodes[leaves[0]],
                                          hulls[1]->leaf_nodes[leaves[1]]};
    memset(suspects, 0, sizeof(unsigned[SL_LEAF_SPANS][SL_LEAF_SPANS]));
    bool still = hulls[0]->sweep->order == 1 && hulls[1]->sweep->order == 1;
    bool found = false;
    leaf pair[2];
    for (int first = 0; first < (still ? HALF : INSTANTS); first += HALF) {
        for (int side = 0; side < 2; side++) {
            leaf *l = &pair[side];
            l->hull = hulls[side];
            l->first = leaves[side] * SL_LEAF_SPANS;
            l->count = SL_MIN(SL_LEAF_SPANS, l->hull->sweep->space->spans - l->first);
            for (int k = 0; k < l->hull->sweep->order; k++) {
                memcpy(&l->weights[k], weights[side]->values[k] + first, sizeof(lanes));
            }
        }
        found |= screen_half(pair, nodes, connected, first, suspects);
    }
    return found;
}
