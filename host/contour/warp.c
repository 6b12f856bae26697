#include "contour/warp.h"

#include "contour/contacts.h"

#define CLEAR_ABOVE 0.1 /* an outline whose least rise is this share of its greatest is clear */
#define PASSING 0.02    /* edges this share of their length apart do not touch */
#define GENTLE 0.02     /* a warp, over the size, too slight to fold a shadow */
#define STEEP 1.0       /* a slope that a warp seldom has */

enum {
    SAMPLES = 32, /* of an outline's points */
    VIEWS = 96    /* directions tried, out to 60 degrees from the normal */
};

/* How a point lies to an outline, seen along a direction. */
typedef struct {
    double aside; /* the distance of its shadow from the outline's */
    double rise;  /* above the outline there */
} offset;

static offset offset_from(const sl_ring *ring, sl_vec direction, sl_vec point) {
    sl_plane plane = sl_plane_across(point, direction);
    double least = INFINITY;
    sl_vec nearest = point;
    sl_vec from = ring->points[ring->count - 1];
    sl_xy a = sl_plane_project(&plane, from);
    for (int i = 0; i < ring->count; i++) {
        sl_xy b = sl_plane_project(&plane, ring->points[i]);
        sl_xy edge = sl_xy_sub(b, a);
        double squared = sl_xy_dot(edge, edge);
        double share = squared > 0 ? -sl_xy_dot(a, edge) / squared : 0;
        share = SL_MIN(SL_MAX(share, 0), 1);
        sl_xy at = {a.x + share * edge.x, a.y + share * edge.y};
        if (sl_xy_dot(at, at) < least) {
            least = sl_xy_dot(at, at);
            nearest = sl_vec_mix(from, ring->points[i], share);
        }
        from = ring->points[i];
        a = b;
    }
    return (offset){sqrt(least), sl_vec_dot(sl_vec_sub(point, nearest), direction)};
}

static int sample_stride(const sl_ring *ring) {
    return 1 + ring->count / SAMPLES;
}

int sl_warp_compare(const sl_outline *a, const sl_outline *b, sl_vec direction) {
    double near = 1e-3 * (a->size + b->size);
    offset sum = {0, 0};
    for (int i = 0; i < b->ring.count; i += sample_stride(&b->ring)) {
        offset found = offset_from(&a->ring, direction, b->ring.points[i]);
        double weight = 1 / (found.aside * found.aside + near * near);
        sum.aside += weight * found.aside;
        sum.rise += weight * found.rise;
    }
    return fabs(sum.rise) > STEEP * sum.aside ? SL_COMPARE(sum.rise, 0) : 0;
}

/* Whether `small` lies within the shadow of `large`, and is nowhere clear above or below it. */
static bool lies_within(const sl_split *split, const sl_outline *large, const sl_outline *small) {
    sl_vec normal = large->ring.normal;
    double rounding = 2 * split->noise;
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (int i = 0; i < small->ring.count; i += sample_stride(&small->ring)) {
        sl_vec point = small->ring.points[i];
        offset found = offset_from(&large->ring, normal, point);
        bool touches = hypot(found.aside, found.rise) <= rounding;
        if (!touches && !sl_outline_surrounds(large, point)) {
            return false;
        }
        lowest = fmin(lowest, found.rise);
        highest = fmax(highest, found.rise);
    }
    return lowest <= CLEAR_ABOVE * fabs(highest) + rounding &&
           highest >= -CLEAR_ABOVE * fabs(lowest) - rounding;
}

bool sl_warp_on_one_sheet(const sl_split *split, const sl_outline *a, const sl_outline *b) {
    const sl_outline *large = a->area < b->area ? b : a;
    const sl_outline *small = large == a ? b : a;
    sl_vec normal = large->ring.normal;
    double rise = fabs(sl_vec_dot(sl_vec_sub(small->ring.centre, large->ring.centre), normal));
    double rounding = 2 * split->noise;
    if (sl_outlines_side_by_side(large, small)) {
        /* A warp grows with the square of the width that it is seen over. */
        double width = sl_vec_distance(small->ring.centre, large->ring.centre) + large->size / 2;
        double warp = (large->warp + small->warp) * pow(fmin(width / large->size, 3) + 0.5, 2);
        return rise <= warp + rounding && sl_outline_spread(small, normal) <= 2 * warp + rounding;
    }
    /* A pole within the heights of a rim is the tip of a dome, more often than a speck. A flat
     * outline only fits in a warped one if it is too small to show the warp. */
    double expected_warp = large->warp * pow(small->size / large->size, 2);
    return !small->ring.pole && rise <= large->warp + rounding &&
           small->warp + rounding >= expected_warp / 4 && lies_within(split, large, small);
}

/* Whether the lines of two edges are farther apart than those of chords on one sheet would be. */
static bool pass_each_other(const sl_split *split, const sl_ring *ring, const int edges[2]) {
    sl_vec along[2];
    for (int k = 0; k < 2; k++) {
        along[k] = sl_vec_sub(ring->points[(edges[k] + 1) % ring->count], ring->points[edges[k]]);
    }
    sl_vec across = sl_vec_unit(sl_vec_cross(along[0], along[1]));
    sl_vec between = sl_vec_sub(ring->points[edges[1]], ring->points[edges[0]]);
    double longer = fmax(sl_vec_length(along[0]), sl_vec_length(along[1]));
    return fabs(sl_vec_dot(between, across)) > PASSING * longer + 2 * split->noise;
}

sl_code sl_warp_find_view(sl_split *split, sl_outline *outline, const int edges[2]) {
    outline->tangled = !pass_each_other(split, &outline->ring, edges);
    if (outline->tangled && outline->warp < GENTLE * outline->size) {
        return SL_OK;
    }
    sl_plane across = sl_plane_across(outline->ring.normal, outline->ring.normal);
    sl_outline trial = *outline;
    for (int view = 1; view <= VIEWS; view++) {
        /* A sunflower's spiral covers the cone evenly, from the middle outwards. */
        double lean = tan(SL_PI / 3 * sqrt((double)view / VIEWS));
        double turn = view * SL_PI * (3 - sqrt(5));
        sl_xy aside = {lean * cos(turn), lean * sin(turn)};
        trial.ring.normal = sl_vec_unit(sl_plane_lift(&across, aside));
        sl_arena_mark mark = sl_arena_here(split->arena);
        const sl_xy *flat = sl_outline_flatten(&trial, split->arena);
        if (!flat) {
            return SL_ERROR_MEMORY;
        }
        sl_contacts contacts;
        SL_TRY(sl_contacts_first(flat, trial.ring.count, split->arena, &contacts));
        sl_arena_rewind(split->arena, mark);
        if (!contacts.count) {
            outline->ring.normal = trial.ring.normal;
            outline->tangled = outline->channelled = false;
            break;
        }
    }
    return SL_OK;
}
