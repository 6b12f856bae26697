#include "contour/overlay.h"

#include <geos_c.h>
#include <stdlib.h>

#include "contour/contacts.h"
#include "contour/lookup.h"
#include "contour/polygons.h"

/* The box comparisons that counting the crossings may take. */
#define EFFORT_A_CALL 20000000
#define EFFORT_A_POINT 400

/* The points that go into an overlay, to be recognised in what comes out. */
typedef struct {
    const sl_plane *plane;
    sl_ring all;
    int *contours;    /* of each of those points */
    sl_lookup lookup; /* by position in the plane, both exact and rounded to the grid */
    bool affordable;
} inputs;

/* Finer than SL_SAME_POINT, and a power of two, so that rounding to it is exact. */
static double grid_of(const sl_split *split) {
    return ldexp(1, ilogb(split->tubes->diagonal) - 36);
}

/* Rounds as GEOS does. */
static sl_vec round_to(double grid, sl_xy at) {
    return (sl_vec){grid * floor(at.x / grid + 0.5), grid * floor(at.y / grid + 0.5), 0};
}

/* GEOS takes time and memory for each crossing and each pair of close edges. They are counted
 * first, with the discs strung into one polygon, and more than `most` is not affordable. */
static sl_code gather(sl_split *split, const sl_disc *discs, int count, int most, inputs *in) {
    int total = 0;
    for (int s = 0; s < count; s++) {
        total += discs[s].outline->ring.count;
    }
    *in = (inputs){.plane = discs->plane, .contours = SL_NEW(split->arena, int, total)};
    sl_xy *strung = SL_NEW(split->arena, sl_xy, total + 1);
    if (!sl_ring_open(&in->all, total, discs->outline->ring.contour, split->arena) || !strung ||
        !in->contours || !sl_lookup_open(&in->lookup, 2 * total, split->arena)) {
        return SL_ERROR_MEMORY;
    }
    int length = 0;
    for (int s = 0; s < count; s++) {
        const sl_ring *ring = &discs[s].outline->ring;
        for (int i = 0; i < ring->count; i++) {
            sl_xy at = sl_plane_project(in->plane, ring->points[i]);
            if (!discs[s].echo) {
                strung[length++] = at;
            }
            sl_lookup_add(&in->lookup, (sl_vec){at.x, at.y, 0}, in->all.count);
            sl_lookup_add(&in->lookup, round_to(grid_of(split), at), in->all.count);
            in->contours[in->all.count] = ring->contour;
            sl_ring_append(&in->all, ring->points[i], ring->sources[i]);
        }
    }
    strung[length] = strung[0];
    sl_contacts contacts;
    SL_TRY(sl_contacts_find(strung, length, most, EFFORT_A_CALL + EFFORT_A_POINT * (int64_t)total,
                            split->arena, &contacts));
    in->affordable = !contacts.crowded && contacts.count < most;
    return SL_OK;
}

static sl_code collect_ring(sl_split *split, const GEOSGeometry *line, const inputs *in,
                            sl_outlines *rings) {
    const GEOSCoordSequence *points = line ? GEOSGeom_getCoordSeq_r(split->geos, line) : NULL;
    unsigned count = 0;
    sl_ring ring;
    if (!points || !GEOSCoordSeq_getSize_r(split->geos, points, &count) ||
        !sl_ring_open(&ring, (int)count, in->all.contour, split->arena)) {
        return SL_ERROR_MEMORY;
    }
    if (count < 4) {
        return SL_OK;
    }
    for (unsigned i = 0; i + 1 < count; i++) {
        sl_xy at = {0, 0};
        GEOSCoordSeq_getXY_r(split->geos, points, i, &at.x, &at.y);
        int known = sl_lookup_find(&in->lookup, (sl_vec){at.x, at.y, 0});
        if (known < 0) {
            sl_ring_append(&ring, sl_plane_lift(in->plane, at), -1);
        } else {
            sl_ring_append(&ring, in->all.points[known], in->all.sources[known]);
            ring.contour = in->contours[known];
        }
    }
    sl_outline outline = sl_outline_of(split, ring);
    return outline.thin ? SL_OK : sl_outlines_push(rings, &outline, split->arena);
}

static sl_code collect_polygon(sl_split *split, const GEOSGeometry *polygon, const inputs *in,
                               sl_outlines *rings) {
    GEOSContextHandle_t geos = split->geos;
    if (GEOSGeomTypeId_r(geos, polygon) != GEOS_POLYGON) {
        return SL_OK;
    }
    SL_TRY(collect_ring(split, GEOSGetExteriorRing_r(geos, polygon), in, rings));
    for (int h = 0; h < GEOSGetNumInteriorRings_r(geos, polygon); h++) {
        SL_TRY(collect_ring(split, GEOSGetInteriorRingN_r(geos, polygon, h), in, rings));
    }
    return SL_OK;
}

/* Destroys `region`, in which polygons lie at most two collections deep. */
static sl_code collect(sl_split *split, GEOSGeometry *region, const inputs *in,
                       sl_outlines *rings) {
    GEOSContextHandle_t geos = split->geos;
    sl_code code = SL_OK;
    for (int i = 0; i < GEOSGetNumGeometries_r(geos, region); i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(geos, region, i);
        for (int k = 0; code == SL_OK && k < GEOSGetNumGeometries_r(geos, part); k++) {
            code = collect_polygon(split, GEOSGetGeometryN_r(geos, part, k), in, rings);
        }
    }
    GEOSGeom_destroy_r(geos, region);
    return code;
}

static void destroy(const sl_split *split, GEOSGeometry *geometry) {
    if (geometry) {
        GEOSGeom_destroy_r(split->geos, geometry);
    }
}

/* Whether `united` holds a point from within each of `parts` that is more than a hair. */
static bool holds_all(const sl_split *split, const GEOSGeometry *united,
                      const GEOSGeometry *parts) {
    GEOSContextHandle_t geos = split->geos;
    const GEOSPreparedGeometry *prepared = GEOSPrepare_r(geos, united);
    double hair = SL_SAME_POINT * split->tubes->diagonal * split->tubes->diagonal;
    bool holds = prepared != NULL;
    for (int i = 0; holds && i < GEOSGetNumGeometries_r(geos, parts); i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(geos, parts, i);
        double area = 0;
        GEOSArea_r(geos, part, &area);
        GEOSGeometry *point = area > hair ? GEOSPointOnSurface_r(geos, part) : NULL;
        holds = !point || GEOSPreparedIntersects_r(geos, prepared, point) == 1;
        destroy(split, point);
    }
    GEOSPreparedGeom_destroy_r(geos, prepared);
    return holds;
}

/* The union of `parts`, which it destroys; NULL if GEOS fails. Where edges all but coincide, its
 * union can lose a whole part without a word. Rounding to a grid cures that, but leaves slivers, so
 * it comes second.
 */
static GEOSGeometry *unite_all(const sl_split *split, GEOSGeometry **parts, int count) {
    GEOSContextHandle_t geos = split->geos;
    GEOSGeometry *all = GEOSGeom_createCollection_r(geos, GEOS_GEOMETRYCOLLECTION, parts, count);
    GEOSGeometry *united = all ? GEOSUnaryUnion_r(geos, all) : NULL;
    if (united && count > 1 && !holds_all(split, united, all)) {
        destroy(split, united);
        united = GEOSUnaryUnionPrec_r(geos, all, grid_of(split));
    }
    destroy(split, all);
    return united;
}

/* Unites the faces that lie in `polygon`, which GEOS decides by counting the edges along a ray. */
static GEOSGeometry *pick_faces(sl_split *split, const GEOSGeometry *faces,
                                const GEOSGeometry *polygon) {
    GEOSContextHandle_t geos = split->geos;
    int count = GEOSGetNumGeometries_r(geos, faces);
    GEOSGeometry **picked = (GEOSGeometry **)malloc((count + 1) * sizeof(GEOSGeometry *));
    const GEOSPreparedGeometry *prepared = picked ? GEOSPrepare_r(geos, polygon) : NULL;
    if (!prepared) {
        free((void *)picked);
        return NULL;
    }
    int kept = 0;
    for (int f = 0; f < count; f++) {
        const GEOSGeometry *face = GEOSGetGeometryN_r(geos, faces, f);
        GEOSGeometry *point = GEOSPointOnSurface_r(geos, face);
        bool inside = point && GEOSPreparedIntersects_r(geos, prepared, point) == 1;
        GEOSGeometry *copy = inside ? GEOSGeom_clone_r(geos, face) : NULL;
        if (copy) {
            picked[kept++] = copy;
        }
        destroy(split, point);
    }
    GEOSPreparedGeom_destroy_r(geos, prepared);
    GEOSGeometry *region = unite_all(split, picked, kept);
    free((void *)picked);
    return region;
}

/* What `polygon`, which is destroyed, encloses an odd number of times. NULL if GEOS fails.
 * GEOSMakeValid() would do, but it peels the faces in a loop whose work has no bound. */
static GEOSGeometry *enclosed_by(sl_split *split, GEOSGeometry *polygon) {
    GEOSContextHandle_t geos = split->geos;
    GEOSGeometry *edge = polygon ? GEOSBoundary_r(geos, polygon) : NULL;
    GEOSGeometry *noded = edge ? GEOSUnaryUnion_r(geos, edge) : NULL;
    const GEOSGeometry *lines = noded;
    GEOSGeometry *faces = noded ? GEOSPolygonize_r(geos, &lines, 1) : NULL;
    GEOSGeometry *region = faces ? pick_faces(split, faces, polygon) : NULL;
    destroy(split, faces);
    destroy(split, noded);
    destroy(split, edge);
    destroy(split, polygon);
    return region;
}

sl_code sl_overlay_untangle(sl_split *split, sl_outline *outline, sl_outlines *rings,
                            double *area) {
    sl_plane plane = sl_plane_across(outline->ring.centre, outline->ring.normal);
    sl_disc disc = {.outline = outline, .plane = &plane};
    inputs in;
    int most_crossings = 3 * outline->ring.count + 20;
    SL_TRY(gather(split, &disc, 1, most_crossings, &in));
    GEOSGeometry *region =
        in.affordable ? enclosed_by(split, sl_polygons_make(split, &disc)) : NULL;
    if (!region) {
        return SL_REFUSE(split, SL_CAUSE_LIMIT,
                         "contour %d is too tangled to mend (are its points in order?)",
                         outline->ring.contour);
    }
    *area = 0;
    GEOSArea_r(split->geos, region, area);
    return collect(split, region, &in, rings);
}

/* A ring that all but touches itself may cross once it is rounded into the slice's plane. */
static GEOSGeometry *make_sound(sl_split *split, const sl_disc *disc) {
    GEOSGeometry *polygon = sl_polygons_make(split, disc);
    return polygon && GEOSisValid_r(split->geos, polygon) != 1 ? enclosed_by(split, polygon)
                                                               : polygon;
}

/* NULL if GEOS fails. `room` holds `count` pointers. */
static GEOSGeometry *unite(sl_split *split, const sl_disc *discs, int count, GEOSGeometry **room) {
    for (int s = 0; s < count; s++) {
        room[s] = make_sound(split, &discs[s]);
        if (!room[s]) {
            while (s--) {
                destroy(split, room[s]);
            }
            return NULL;
        }
    }
    return unite_all(split, room, count);
}

/* Works outwards from the deepest discs. NULL if GEOS fails or the effort runs out. */
static GEOSGeometry *carve(sl_split *split, const sl_disc *discs, int count, GEOSGeometry **room) {
    GEOSGeometry *region = NULL;
    for (int end = count, first = count; end > 0; end = first) {
        while (first > 0 && discs[first - 1].depth == discs[end - 1].depth) {
            first--;
        }
        GEOSGeometry *inner = region;
        double cost = inner ? 100.0 * GEOSGetNumCoordinates_r(split->geos, inner) : 0;
        region =
            sl_split_afford(split, cost) ? unite(split, discs + first, end - first, room) : NULL;
        if (region && inner) {
            GEOSGeometry *outer = region;
            region = GEOSDifference_r(split->geos, outer, inner);
            destroy(split, outer);
        }
        destroy(split, inner);
        if (!region) {
            break;
        }
    }
    return region;
}

sl_code sl_overlay_merge(sl_split *split, const sl_layer *layer, sl_outlines *rings) {
    const sl_disc *discs = layer->discs + layer->poles;
    int count = layer->count - layer->poles;
    GEOSGeometry **room = SL_NEW(split->arena, GEOSGeometry *, count);
    inputs in;
    int most_crossings = 64 * count + 100000;
    if (!room) {
        return SL_ERROR_MEMORY;
    }
    SL_TRY(gather(split, discs, count, most_crossings, &in));
    GEOSGeometry *region = in.affordable ? carve(split, discs, count, room) : NULL;
    if (!region) {
        return SL_REFUSE(split, SL_CAUSE_LIMIT,
                         "the %d contours on the slice of contour %d are too tangled to merge",
                         count, in.all.contour);
    }
    return collect(split, region, &in, rings);
}
