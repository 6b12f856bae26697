#include "contour/outline.h"

#include <string.h>

#include "contour/points.h"

#define THIN 2e-3         /* width over length, up to which rounding can explain the width */
#define SURE 1e-6         /* the same, up to which nothing else does */
#define AMPLE 0.02        /* area over length times width, from which the area gives the plane */
#define ROUNDED_TILT 1e-4 /* how far rounding may tilt an outline, over its size */
#define ALIKE_AREA 0.8    /* the least ratio of like areas */
#define ALIKE_SHIFT 0.1   /* the greatest distance of like centres, over the size */

/* The longest offset of a point from `origin`, leaving out its part along the unit `ignored`. */
static sl_vec farthest(const sl_ring *ring, sl_vec origin, sl_vec ignored) {
    sl_vec best = {0};
    for (int i = 0; i < ring->count; i++) {
        sl_vec offset = sl_vec_sub(ring->points[i], origin);
        offset = sl_vec_step(offset, ignored, -sl_vec_dot(offset, ignored));
        if (sl_vec_dot(offset, offset) > sl_vec_dot(best, best)) {
            best = offset;
        }
    }
    return best;
}

static sl_vec line_centre(const sl_ring *ring, bool open) {
    sl_vec moment = {0};
    double length = 0;
    int edges = open ? ring->count - 1 : ring->count;
    for (int i = 0; i < edges; i++) {
        sl_vec a = sl_vec_sub(ring->points[i], ring->points[0]);
        sl_vec b = sl_vec_sub(ring->points[i + 1 < ring->count ? i + 1 : 0], ring->points[0]);
        double edge = sl_vec_distance(a, b);
        moment = sl_vec_step(moment, sl_vec_add(a, b), edge / 2);
        length += edge;
    }
    return sl_vec_step(ring->points[0], moment, length > 0 ? 1 / length : 0);
}

/* For a ring that is not planar, at the mean height of its points. Sets the warp too. */
static sl_vec area_centre(sl_outline *outline) {
    const sl_ring *ring = &outline->ring;
    sl_moments sums = sl_points_moments(ring->points, ring->count, ring->normal);
    outline->warp = (sums.high - sums.low) / 2;
    sl_vec centre = sl_vec_scale(sums.moment, 1 / (6 * outline->area));
    double rise = sums.heights / ring->count - sl_vec_dot(centre, ring->normal);
    centre = sl_vec_step(centre, ring->normal, rise);
    return sl_vec_add(ring->points[0], centre);
}

/* For a ring with little area: a line, a ribbon, or lobes that cancel. False if the area is too
 * little to give the plane, which then comes from three points far apart. */
static bool measure_slender(const sl_split *split, sl_outline *outline) {
    sl_ring *ring = &outline->ring;
    sl_vec end = sl_vec_add(ring->points[0], farthest(ring, ring->points[0], (sl_vec){0}));
    sl_vec along = farthest(ring, end, (sl_vec){0});
    sl_vec across = farthest(ring, end, sl_vec_unit(along));
    double length = sl_vec_length(along);
    double width = sl_vec_length(across);
    outline->thin = width <= THIN * length;
    ring->pole = ring->count < 3 || width <= SURE * length + SL_SAME_POINT * split->tubes->diagonal;
    if (!ring->pole && outline->area > AMPLE * width * length) {
        return true;
    }
    sl_vec normal = sl_vec_unit(sl_vec_cross(sl_vec_unit(along), sl_vec_unit(across)));
    ring->normal = sl_vec_scale(normal, sl_vec_dot(normal, ring->normal) < 0 ? -1 : 1);
    outline->area = ring->pole ? 0 : AMPLE * width * length;
    outline->warp = sl_outline_spread(outline, ring->normal);
    return false;
}

void sl_outline_measure(const sl_split *split, sl_outline *outline) {
    sl_ring *ring = &outline->ring;
    bool open = split->options->open;
    sl_extent bounds = sl_points_extent(ring->points, ring->count);
    outline->low = bounds.low;
    outline->high = bounds.high;
    outline->size = sl_vec_distance(bounds.low, bounds.high);
    sl_vec area = sl_points_area(ring->points, ring->count);
    ring->normal = sl_vec_unit(area);
    ring->pole = outline->thin = false;
    outline->area = sl_vec_length(area) / 2;
    bool ample = outline->area > AMPLE * outline->size * outline->size;
    bool encloses = ample || measure_slender(split, outline);
    if (encloses) {
        ring->centre = area_centre(outline);
    }
    if (!encloses || open) {
        ring->centre = line_centre(ring, open);
    }
    outline->thin |= outline->size <= SURE * split->tubes->diagonal;
    if (open) {
        ring->pole = ring->count == 1;
    }
}

sl_xy *sl_outline_flatten(const sl_outline *outline, sl_arena *arena) {
    const sl_ring *ring = &outline->ring;
    sl_xy *flat = SL_NEW(arena, sl_xy, ring->count + 1);
    if (flat) {
        sl_points_project(ring->points, ring->count, sl_plane_across(ring->centre, ring->normal),
                          flat);
        flat[ring->count] = flat[0];
    }
    return flat;
}

double sl_outline_spread(const sl_outline *outline, sl_vec direction) {
    const sl_ring *ring = &outline->ring;
    double low = 0;
    double high = 0;
    for (int i = 1; i < ring->count; i++) {
        double height = sl_vec_dot(sl_vec_sub(ring->points[i], ring->points[0]), direction);
        low = SL_MIN(low, height);
        high = SL_MAX(high, height);
    }
    return (high - low) / 2;
}

bool sl_outlines_like_areas(const sl_outline *a, const sl_outline *b) {
    return fmin(a->area, b->area) > ALIKE_AREA * fmax(a->area, b->area);
}

bool sl_outlines_alike(const sl_outline *a, const sl_outline *b) {
    return sl_outlines_like_areas(a, b) &&
           sl_vec_distance(a->ring.centre, b->ring.centre) < ALIKE_SHIFT * a->size;
}

bool sl_outlines_side_by_side(const sl_outline *a, const sl_outline *b) {
    return sl_vec_distance(a->ring.centre, b->ring.centre) > (a->size + b->size) / 3;
}

double sl_outline_rounding(const sl_split *split, const sl_outline *outline) {
    return 2 * split->noise + ROUNDED_TILT * outline->size;
}

bool sl_outline_is_warped(const sl_split *split, const sl_outline *outline) {
    return !outline->ring.pole && outline->warp > sl_outline_rounding(split, outline);
}

bool sl_outline_surrounds(const sl_outline *outline, sl_vec point) {
    const sl_ring *ring = &outline->ring;
    sl_plane plane = sl_plane_across(point, ring->normal);
    bool inside = false;
    sl_xy a = sl_plane_project(&plane, ring->points[ring->count - 1]);
    for (int i = 0; i < ring->count; i++) {
        sl_xy b = sl_plane_project(&plane, ring->points[i]);
        bool cuts_axis = (a.y > 0) != (b.y > 0);
        if (cuts_axis && (sl_xy_cross(a, b) > 0) == (b.y > 0)) { /* to the right of the point */
            inside = !inside;
        }
        a = b;
    }
    return inside;
}

const sl_outline *sl_outlines_largest(const sl_outlines *outlines) {
    const sl_outline *largest = outlines->items;
    for (int i = 1; i < outlines->count; i++) {
        if (outlines->items[i].area > largest->area) {
            largest = &outlines->items[i];
        }
    }
    return largest;
}

sl_code sl_outlines_push(sl_outlines *outlines, const sl_outline *outline, sl_arena *arena) {
    if (outlines->count == outlines->capacity) {
        int capacity = 2 * outlines->capacity + 1;
        sl_outline *items = SL_NEW(arena, sl_outline, capacity);
        if (!items) {
            return SL_ERROR_MEMORY;
        }
        if (outlines->count) {
            memcpy(items, outlines->items, outlines->count * sizeof *items);
        }
        *outlines = (sl_outlines){items, outlines->count, capacity};
    }
    outlines->items[outlines->count++] = *outline;
    return SL_OK;
}

sl_code sl_outlines_push_copy(sl_outlines *outlines, const sl_outline *outline, sl_arena *arena) {
    const sl_ring *ring = &outline->ring;
    sl_outline copy = *outline;
    copy.ring.points = SL_NEW(arena, sl_vec, ring->count);
    copy.ring.sources = SL_NEW(arena, int, ring->count);
    if (!copy.ring.points || !copy.ring.sources) {
        return SL_ERROR_MEMORY;
    }
    memcpy(copy.ring.points, ring->points, ring->count * sizeof *ring->points);
    memcpy(copy.ring.sources, ring->sources, ring->count * sizeof *ring->sources);
    return sl_outlines_push(outlines, &copy, arena);
}

/* The typical edge is the mean of those that count. An edge counts unless it is tiny beside the
 * mean by length, which no number of tiny edges can lower. */
double sl_merging_distance(const sl_split *split, const sl_vec *points, int count) {
    double length = 0;
    double squares = 0;
    for (int i = 0; i < count; i++) {
        double edge = sl_vec_distance(points[i], points[i > 0 ? i - 1 : count - 1]);
        length += edge;
        squares += edge * edge;
    }
    int edges = 0;
    for (int i = 0; i < count; i++) {
        double edge = sl_vec_distance(points[i], points[i > 0 ? i - 1 : count - 1]);
        edges += edge * length > SL_NEAR_POINT * squares;
    }
    double typical = length / SL_MAX(edges, 1);
    return fmax(SL_NEAR_POINT * typical, SL_SAME_POINT * split->tubes->diagonal);
}

bool sl_ring_open(sl_ring *ring, int capacity, int contour, sl_arena *arena) {
    *ring = (sl_ring){.points = SL_NEW(arena, sl_vec, capacity),
                      .sources = SL_NEW(arena, int, capacity),
                      .contour = contour};
    return ring->points && ring->sources;
}

/* Folds point `from` into point `into` if they are one. An input point outlives a made one. */
static bool absorb(sl_split *split, sl_ring *ring, int into, int from, double within) {
    if (sl_vec_distance(ring->points[into], ring->points[from]) > within) {
        return false;
    }
    if (ring->sources[into] < 0) {
        ring->points[into] = ring->points[from];
        ring->sources[into] = ring->sources[from];
    } else if (ring->sources[from] >= 0) {
        split->tubes->twins[ring->sources[from]] = ring->sources[into];
    }
    return true;
}

sl_outline sl_outline_of(sl_split *split, sl_ring ring) {
    int given = ring.count;
    double within = sl_merging_distance(split, ring.points, given);
    ring.count = 1;
    for (int i = 1; i < given; i++) {
        if (!absorb(split, &ring, ring.count - 1, i, within)) {
            sl_ring_append(&ring, ring.points[i], ring.sources[i]);
        }
    }
    while (ring.count > 1 && absorb(split, &ring, 0, ring.count - 1, within)) {
        ring.count--;
    }
    sl_outline outline = {.ring = ring};
    sl_outline_measure(split, &outline);
    split->altered = true;
    return outline;
}

void sl_ring_reverse(sl_ring *ring, int first, int last) {
    for (; first < last; first++, last--) {
        sl_vec point = ring->points[first];
        int source = ring->sources[first];
        ring->points[first] = ring->points[last];
        ring->sources[first] = ring->sources[last];
        ring->points[last] = point;
        ring->sources[last] = source;
    }
}
