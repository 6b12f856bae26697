#include "contour/polygons.h"

#include <geos_c.h>

/* The prices in this file are rough costs of calls of GEOS, in box comparisons. */

enum {
    SAMPLES = 32 /* of a shape's points */
};

GEOSGeometry *sl_polygons_make(sl_split *split, const sl_shape *shape) {
    GEOSContextHandle_t geos = split->geos = split->geos ? split->geos : GEOS_init_r();
    const sl_ring *ring = &shape->outline->ring;
    if (geos && ring->pole) {
        sl_xy centre = sl_shape_centre(shape);
        return GEOSGeom_createPointFromXY_r(geos, centre.x, centre.y);
    }
    GEOSCoordSequence *points = geos ? GEOSCoordSeq_create_r(geos, ring->count + 1, 2) : NULL;
    for (int i = 0; points && i <= ring->count; i++) {
        sl_xy at = sl_plane_project(shape->plane, ring->points[i < ring->count ? i : 0]);
        GEOSCoordSeq_setXY_r(geos, points, i, at.x, at.y);
    }
    GEOSGeometry *shell = points ? GEOSGeom_createLinearRing_r(geos, points) : NULL;
    return shell ? GEOSGeom_createPolygon_r(geos, shell, NULL, 0) : NULL;
}

static bool ready(sl_split *split, sl_shape *shape) {
    if (!shape->polygon) {
        shape->polygon = sl_polygons_make(split, shape);
        shape->prepared = shape->polygon ? GEOSPrepare_r(split->geos, shape->polygon) : NULL;
    }
    split->estimated |= !shape->prepared;
    return shape->prepared != NULL;
}

static double points_of(const sl_shape *shape) {
    return shape->outline->ring.count;
}

/* About how many pairs of their edges have boxes that meet, which is what GEOS spends time on. */
static double close_pairs(const sl_shape *a, const sl_shape *b) {
    double area = sl_box_area(sl_box_join(a->box, b->box));
    double swept = a->footprint * points_of(b) + b->footprint * points_of(a) +
                   a->travel.x * b->travel.y + a->travel.y * b->travel.x;
    return area > 0 ? swept / area : 0;
}

/* About how many edges a ray along x cuts, which is how GEOS finds whether a point is inside. */
static double ray_cuts(const sl_shape *shape) {
    double height = shape->box.high.y - shape->box.low.y;
    return height > 0 ? shape->travel.y / height : 0;
}

sl_relation sl_polygons_relate(sl_split *split, sl_shape *large, sl_shape *small) {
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

/* The area that a shape shares with `polygon`, at a price of `cost` for that; else `guess`. */
static double common_area(sl_split *split, const sl_shape *shape, const GEOSGeometry *polygon,
                          double cost, double guess) {
    cost += 3000 + 100 * points_of(shape) + 10 * close_pairs(shape, shape);
    GEOSGeometry *common = shape->polygon && polygon && sl_split_afford(split, cost)
                               ? GEOSIntersection_r(split->geos, shape->polygon, polygon)
                               : NULL;
    double area = guess;
    split->estimated |= !common || !GEOSArea_r(split->geos, common, &area);
    if (common) {
        GEOSGeom_destroy_r(split->geos, common);
    }
    return area;
}

double sl_polygons_overlap(sl_split *split, sl_shape *a, sl_shape *b) {
    sl_shape *small = a->outline->area < b->outline->area ? a : b;
    sl_shape *large = small == a ? b : a;
    double area = small->outline->area;
    sl_relation relation =
        large->outline->ring.pole ? SL_APART : sl_polygons_relate(split, large, small);
    if (relation != SL_IN_CONTACT) {
        return relation == SL_INSIDE ? area : 0;
    }
    /* GEOS first clips the larger to the box of the smaller. */
    double share = fmin(sl_box_area(small->box) / sl_box_area(large->box), 1);
    double cost = 5 * points_of(large) + 200 * close_pairs(small, large) +
                  10 * share * close_pairs(large, large);
    return common_area(split, small, large->polygon, cost, area / 2);
}

double sl_polygons_bay(sl_split *split, sl_shape *shape, sl_shape *other) {
    double area = shape->outline->area;
    double outside = area - sl_polygons_overlap(split, shape, other);
    if (!sl_split_afford(split, 30 * points_of(other)) || !ready(split, shape) ||
        !ready(split, other)) {
        return outside;
    }
    GEOSGeometry *hull = GEOSConvexHull_r(split->geos, other->polygon);
    double beyond = area - common_area(split, shape, hull, 0, area);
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

/* The least (x) and the greatest (y) distance of a sample of the shape's points from `target`. */
static sl_xy sample_distances(const sl_split *split, const sl_shape *shape,
                              const GEOSPreparedGeometry *target) {
    const sl_ring *ring = &shape->outline->ring;
    sl_xy range = {INFINITY, 0};
    for (int i = 0; i < ring->count; i += 1 + ring->count / SAMPLES) {
        double distance =
            distance_from(split, target, sl_plane_project(shape->plane, ring->points[i]));
        range = (sl_xy){fmin(range.x, distance), fmax(range.y, distance)};
    }
    return range;
}

static bool afford_samples(sl_split *split, const sl_shape *shape, const sl_shape *target) {
    double each = 500 + 30 * (ray_cuts(target) + sqrt(points_of(target)));
    return sl_split_afford(split, fmin(points_of(shape), SAMPLES) * each);
}

double sl_polygons_excess(sl_split *split, sl_shape *shape, sl_shape *other) {
    if (!afford_samples(split, shape, other) || !ready(split, shape) || !ready(split, other)) {
        return shape->outline->size;
    }
    return fmax(
        sample_distances(split, shape, other->prepared).y,
        distance_to(split, other->prepared, GEOSPointOnSurface_r(split->geos, shape->polygon)));
}

/* Readies the outline of `target` for a sample of the points of `shape`. */
static bool ready_edge(sl_split *split, const sl_shape *shape, sl_shape *target) {
    if (!afford_samples(split, shape, target) || !ready(split, target)) {
        return false;
    }
    if (!target->edge) {
        const GEOSGeometry *shell = GEOSGetExteriorRing_r(split->geos, target->polygon);
        target->edge = shell ? GEOSPrepare_r(split->geos, shell) : NULL;
    }
    return target->edge;
}

double sl_polygons_wall(sl_split *split, sl_shape *shape) {
    sl_shape *parent = shape->parent;
    return ready_edge(split, shape, parent) ? sample_distances(split, shape, parent->edge).x : 0;
}

double sl_polygons_arrival(sl_split *split, sl_shape *shape, sl_shape *from, sl_shape *to) {
    const sl_ring *ring = &shape->outline->ring;
    double share = 1;
    if (!ready_edge(split, shape, from) || !ready_edge(split, shape, to)) {
        return share;
    }
    for (int i = 0; i < ring->count; i += 1 + ring->count / SAMPLES) {
        sl_xy at = sl_plane_project(shape->plane, ring->points[i]);
        if (distance_from(split, to->prepared, at) == 0) {
            double before = distance_from(split, from->edge, at);
            share = fmin(share, before / (before + distance_from(split, to->edge, at)));
        }
    }
    return share;
}

void sl_polygons_release(sl_split *split, sl_layer *layer) {
    for (int i = 0; i < layer->count; i++) {
        sl_shape *shape = &layer->shapes[i];
        if (shape->polygon) {
            GEOSPreparedGeom_destroy_r(split->geos, shape->edge);
            GEOSPreparedGeom_destroy_r(split->geos, shape->prepared);
            GEOSGeom_destroy_r(split->geos, shape->polygon);
            shape->polygon = NULL;
            shape->prepared = shape->edge = NULL;
        }
    }
}

void sl_polygons_close(sl_split *split) {
    if (split->geos) {
        GEOS_finish_r(split->geos);
    }
}
