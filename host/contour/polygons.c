#include "contour/polygons.h"

#include <geos_c.h>

#include "contour/common.h"

/* The prices in this file are rough costs of calls of GEOS, in box comparisons. */

enum {
    SAMPLES = 32,          /* of a disc's points */
    MOST_WALKS = 32,       /* round a disc, to place others without GEOS */
    DIRECT_EFFORT = 40,    /* a point, after which an overlap is left to GEOS */
    MOST_DIRECT_RATIO = 64 /* of the points of two discs whose overlap is found without it */
};

GEOSGeometry *sl_polygons_make(sl_split *split, const sl_disc *disc) {
    if (!split->geos) {
        split->geos = GEOS_init_r();
    }
    GEOSContextHandle_t geos = split->geos;
    const sl_ring *ring = &disc->outline->ring;
    if (geos && ring->pole) {
        sl_xy centre = sl_disc_centre(disc);
        return GEOSGeom_createPointFromXY_r(geos, centre.x, centre.y);
    }
    GEOSCoordSequence *points = geos ? GEOSCoordSeq_create_r(geos, ring->count + 1, 2) : NULL;
    for (int i = 0; points && i <= ring->count; i++) {
        sl_xy at = sl_plane_project(disc->plane, ring->points[i < ring->count ? i : 0]);
        GEOSCoordSeq_setXY_r(geos, points, i, at.x, at.y);
    }
    GEOSGeometry *shell = points ? GEOSGeom_createLinearRing_r(geos, points) : NULL;
    return shell ? GEOSGeom_createPolygon_r(geos, shell, NULL, 0) : NULL;
}

static bool ready(sl_split *split, sl_disc *disc) {
    if (!disc->polygon) {
        disc->polygon = sl_polygons_make(split, disc);
        disc->prepared = disc->polygon ? GEOSPrepare_r(split->geos, disc->polygon) : NULL;
    }
    split->estimated |= !disc->prepared;
    return disc->prepared != NULL;
}

static double points_of(const sl_disc *disc) {
    return disc->outline->ring.count;
}

/* About how many pairs of their edges have boxes that meet, which is what GEOS spends time on. */
static double close_pairs(const sl_disc *a, const sl_disc *b) {
    double area = sl_rect_area(sl_rect_join(a->box, b->box));
    double swept = a->footprint * points_of(b) + b->footprint * points_of(a) +
                   a->travel.x * b->travel.y + a->travel.y * b->travel.x;
    return area > 0 ? swept / area : 0;
}

/* About how many edges a ray along x cuts, which is how GEOS finds whether a point is inside. */
static double ray_cuts(const sl_disc *disc) {
    double height = disc->box.high.y - disc->box.low.y;
    return height > 0 ? disc->travel.y / height : 0;
}

/* Where a box lies with respect to a disc; SL_IN_CONTACT if the box of some edge meets it. */
static sl_relation locate_box(const sl_disc *disc, sl_rect box) {
    const sl_ring *ring = &disc->outline->ring;
    sl_xy from = sl_plane_project(disc->plane, ring->points[ring->count - 1]);
    bool inside = false;
    for (int i = 0; i < ring->count; i++) {
        sl_xy to = sl_plane_project(disc->plane, ring->points[i]);
        if (SL_MIN(from.y, to.y) <= box.high.y && SL_MAX(from.y, to.y) >= box.low.y) {
            if (sl_rect_meets(sl_rect_of(from, to), box)) {
                return SL_IN_CONTACT;
            }
            inside ^= from.x > box.high.x && (from.y > box.low.y) != (to.y > box.low.y);
        }
        from = to;
    }
    return inside ? SL_INSIDE : SL_APART;
}

sl_relation sl_polygons_relate(sl_split *split, sl_disc *large, sl_disc *small) {
    /* GEOS's index of the large one costs as much as some dozens of walks round it. */
    if (large->walks < MOST_WALKS && !large->prepared && !large->outline->ring.pole &&
        split->effort > points_of(large)) {
        large->walks++;
        split->effort -= points_of(large);
        sl_relation relation = locate_box(large, small->box);
        if (relation != SL_IN_CONTACT) {
            return relation;
        }
    }
    double cost = 200 + 10 * (points_of(small) + ray_cuts(large) + close_pairs(large, small));
    if (!sl_split_afford(split, cost) || !ready(split, large) || !ready(split, small)) {
        return SL_IN_CONTACT;
    }
    if (GEOSPreparedContainsProperly_r(split->geos, large->prepared, small->polygon) == 1) {
        return SL_INSIDE;
    }
    return GEOSPreparedIntersects_r(split->geos, large->prepared, small->polygon) ? SL_IN_CONTACT
                                                                                  : SL_APART;
}

/* The area that a disc shares with `polygon`, at a price of `cost` for that; else `guess`. */
static double common_area(sl_split *split, const sl_disc *disc, const GEOSGeometry *polygon,
                          double cost, double guess) {
    cost += 3000 + 100 * points_of(disc) + 10 * close_pairs(disc, disc);
    GEOSGeometry *common = NULL;
    if (disc->polygon && polygon && sl_split_afford(split, cost)) {
        common = GEOSIntersection_r(split->geos, disc->polygon, polygon);
    }
    double area = guess;
    if (!common || !GEOSArea_r(split->geos, common, &area)) {
        split->estimated = true;
    }
    if (common) {
        GEOSGeom_destroy_r(split->geos, common);
    }
    return area;
}

/* Sets `area` without GEOS, unless the outlines run to and fro so often that GEOS is quicker. */
static bool overlap_directly(sl_split *split, const sl_disc *a, const sl_disc *b, double *area) {
    const sl_disc *discs[2] = {a, b};
    sl_xy *points[2];
    int counts[2];
    sl_arena_mark mark = sl_arena_here(split->arena);
    for (int side = 0; side < 2; side++) {
        const sl_ring *ring = &discs[side]->outline->ring;
        counts[side] = ring->count;
        points[side] = SL_NEW(split->arena, sl_xy, ring->count + 1);
        for (int i = 0; points[side] && i <= ring->count; i++) {
            points[side][i] =
                sl_plane_project(discs[side]->plane, ring->points[i < ring->count ? i : 0]);
        }
    }
    double allowed = fmin(DIRECT_EFFORT * (points_of(a) + points_of(b)), split->effort);
    double effort = allowed;
    bool found =
        points[0] && points[1] &&
        sl_common_area(points[0], counts[0], points[1], counts[1], split->arena, &effort, area);
    split->effort -= allowed - fmax(effort, 0);
    sl_arena_rewind(split->arena, mark);
    return found;
}

double sl_polygons_overlap(sl_split *split, sl_disc *a, sl_disc *b) {
    sl_disc *small = a->outline->area < b->outline->area ? a : b;
    sl_disc *large = small == a ? b : a;
    double area = small->outline->area;
    /* Only GEOS keeps an index, which pays when many small discs are held against a large one. */
    bool direct = !a->outline->ring.pole && !b->outline->ring.pole &&
                  points_of(large) <= MOST_DIRECT_RATIO * points_of(small);
    if (direct && overlap_directly(split, small, large, &area)) {
        return area;
    }
    sl_relation relation =
        large->outline->ring.pole ? SL_APART : sl_polygons_relate(split, large, small);
    if (relation != SL_IN_CONTACT) {
        return relation == SL_INSIDE ? area : 0;
    }
    /* GEOS first clips the larger to the box of the smaller. */
    double share = fmin(sl_rect_area(small->box) / sl_rect_area(large->box), 1);
    double cost = 5 * points_of(large) + 200 * close_pairs(small, large) +
                  10 * share * close_pairs(large, large);
    return common_area(split, small, large->polygon, cost, area / 2);
}

double sl_polygons_bay(sl_split *split, sl_disc *disc, sl_disc *other) {
    double area = disc->outline->area;
    double outside = area - sl_polygons_overlap(split, disc, other);
    if (!sl_split_afford(split, 30 * points_of(other)) || !ready(split, disc) ||
        !ready(split, other)) {
        return outside;
    }
    GEOSGeometry *hull = GEOSConvexHull_r(split->geos, other->polygon);
    double beyond = area - common_area(split, disc, hull, 0, area);
    if (hull) {
        GEOSGeom_destroy_r(split->geos, hull);
    }
    return outside - beyond;
}

/* Destroys `point`. */
static double distance_to(const sl_split *split, const GEOSPreparedGeometry *target,
                          GEOSGeometry *point) {
    double distance = 0;
    if (point) {
        GEOSPreparedDistance_r(split->geos, target, point, &distance);
        GEOSGeom_destroy_r(split->geos, point);
    }
    return distance;
}

static double distance_from(const sl_split *split, const GEOSPreparedGeometry *target, sl_xy at) {
    return distance_to(split, target, GEOSGeom_createPointFromXY_r(split->geos, at.x, at.y));
}

/* The least (x) and the greatest (y) distance of a sample of the disc's points from `target`. */
static sl_xy sample_distances(const sl_split *split, const sl_disc *disc,
                              const GEOSPreparedGeometry *target) {
    const sl_ring *ring = &disc->outline->ring;
    sl_xy range = {INFINITY, 0};
    for (int i = 0; i < ring->count; i += 1 + ring->count / SAMPLES) {
        double distance =
            distance_from(split, target, sl_plane_project(disc->plane, ring->points[i]));
        range = (sl_xy){fmin(range.x, distance), fmax(range.y, distance)};
    }
    return range;
}

static bool afford_samples(sl_split *split, const sl_disc *disc, const sl_disc *target) {
    double each = 500 + 30 * (ray_cuts(target) + sqrt(points_of(target)));
    return sl_split_afford(split, fmin(points_of(disc), SAMPLES) * each);
}

double sl_polygons_excess(sl_split *split, sl_disc *disc, sl_disc *other) {
    if (!afford_samples(split, disc, other) || !ready(split, disc) || !ready(split, other)) {
        return disc->outline->size;
    }
    return fmax(
        sample_distances(split, disc, other->prepared).y,
        distance_to(split, other->prepared, GEOSPointOnSurface_r(split->geos, disc->polygon)));
}

/* Readies the outline of `target` for a sample of the points of `disc`. */
static bool ready_edge(sl_split *split, const sl_disc *disc, sl_disc *target) {
    if (!afford_samples(split, disc, target) || !ready(split, target)) {
        return false;
    }
    if (!target->edge) {
        const GEOSGeometry *shell = GEOSGetExteriorRing_r(split->geos, target->polygon);
        target->edge = shell ? GEOSPrepare_r(split->geos, shell) : NULL;
    }
    return target->edge;
}

double sl_polygons_wall(sl_split *split, sl_disc *disc) {
    sl_disc *parent = disc->parent;
    return ready_edge(split, disc, parent) ? sample_distances(split, disc, parent->edge).x : 0;
}

void sl_polygons_release(sl_split *split, sl_layer *layer) {
    for (int i = 0; i < layer->count; i++) {
        sl_disc *disc = &layer->discs[i];
        if (disc->polygon) {
            GEOSPreparedGeom_destroy_r(split->geos, disc->edge);
            GEOSPreparedGeom_destroy_r(split->geos, disc->prepared);
            GEOSGeom_destroy_r(split->geos, disc->polygon);
            disc->polygon = NULL;
            disc->prepared = disc->edge = NULL;
        }
    }
}

void sl_polygons_close(sl_split *split) {
    if (split->geos) {
        GEOS_finish_r(split->geos);
    }
}
