#include "contour/polygons.h"

#include <geos_c.h>

enum {
    SAMPLES = 32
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

sl_relation sl_polygons_relate(sl_split *split, sl_shape *large, sl_shape *small) {
    split->effort -= 200 + 10 * small->outline->ring.count;
    if (!ready(split, large) || !ready(split, small)) {
        return SL_IN_CONTACT;
    }
    if (GEOSPreparedContainsProperly_r(split->geos, large->prepared, small->polygon) == 1) {
        return SL_INSIDE;
    }
    return GEOSPreparedIntersects_r(split->geos, large->prepared, small->polygon) ? SL_IN_CONTACT
                                                                                  : SL_APART;
}

/* The area that a shape shares with a polygon of `count` points; failing that, `guess`. */
static double common_area(sl_split *split, const sl_shape *shape, const GEOSGeometry *polygon,
                          int count, double guess) {
    split->effort -= 3000 + 100 * (int64_t)shape->outline->ring.count + 3 * (int64_t)count;
    GEOSGeometry *common = shape->polygon && polygon && split->effort >= 0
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
    return common_area(split, small, large->polygon, large->outline->ring.count, area / 2);
}

double sl_polygons_bay(sl_split *split, sl_shape *shape, sl_shape *other) {
    double outside = shape->outline->area - sl_polygons_overlap(split, shape, other);
    split->effort -= 20 * (int64_t)other->outline->ring.count;
    if (split->effort < 0 || !ready(split, shape) || !ready(split, other)) {
        return outside;
    }
    GEOSGeometry *hull = GEOSConvexHull_r(split->geos, other->polygon);
    double beyond = shape->outline->area - common_area(split, shape, hull, 0, shape->outline->area);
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

/* The least (x) and the greatest (y) distance of a sample of the shape's points from `target`. */
static sl_xy sample_distances(sl_split *split, const sl_shape *shape,
                              const GEOSPreparedGeometry *target) {
    const sl_ring *ring = &shape->outline->ring;
    sl_xy range = {INFINITY, 0};
    for (int i = 0; i < ring->count; i += 1 + ring->count / SAMPLES) {
        sl_xy at = sl_plane_project(shape->plane, ring->points[i]);
        double distance =
            distance_to(split, target, GEOSGeom_createPointFromXY_r(split->geos, at.x, at.y));
        range = (sl_xy){fmin(range.x, distance), fmax(range.y, distance)};
        split->effort -= 500;
    }
    return range;
}

double sl_polygons_excess(sl_split *split, sl_shape *shape, sl_shape *other) {
    if (split->effort < 0 || !ready(split, shape) || !ready(split, other)) {
        return shape->outline->size;
    }
    return fmax(
        sample_distances(split, shape, other->prepared).y,
        distance_to(split, other->prepared, GEOSPointOnSurface_r(split->geos, shape->polygon)));
}

double sl_polygons_wall(sl_split *split, sl_shape *shape) {
    sl_shape *parent = shape->parent;
    if (split->effort < 0 || !ready(split, parent)) {
        return 0;
    }
    if (!parent->edge) {
        const GEOSGeometry *shell = GEOSGetExteriorRing_r(split->geos, parent->polygon);
        parent->edge = shell ? GEOSPrepare_r(split->geos, shell) : NULL;
    }
    return parent->edge ? sample_distances(split, shape, parent->edge).x : 0;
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
