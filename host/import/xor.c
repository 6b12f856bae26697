#include "import/xor.h"

#include "import/footprint.h"

enum {
    MOST_CONTOURS = 1000 /* of a plane, since pairs are tried; beyond it the fit warns instead */
};

typedef struct {
    GEOSContextHandle_t geos;
    const sl_structure *given;
    sl_vec normal, axes[2];
    size_t *first, *next; /* from 1: a plane's first contour, and a contour's next on its plane */
    bool *replaced;       /* for each contour */
    sl_structure drawn;   /* the outlines that replace them */
} resolver;

static sl_code add_contour(sl_structure *to, size_t image, sl_error *error) {
    SL_TRY(sl_draft_end_contour(&to->draft, 0, error));
    return SL_LIST_ADD(to->images, image) ? SL_OK : SL_FAIL_MEMORY(error);
}

static bool any_overlap(const resolver *r, GEOSGeometry *const *regions, size_t count) {
    for (size_t a = 1; a < count; a++) {
        for (size_t b = 0; b < a; b++) {
            if (GEOSOverlaps_r(r->geos, regions[a], regions[b]) == 1) {
                return true;
            }
        }
    }
    return false;
}

/* Leaves the result in regions[0], or NULL there if GEOS fails. */
static void combine(const resolver *r, GEOSGeometry **regions, size_t count) {
    for (size_t step = 1; step < count; step *= 2) {
        for (size_t i = 0; i + step < count; i += 2 * step) {
            GEOSGeometry *a = regions[i];
            GEOSGeometry *b = regions[i + step];
            regions[i] = a && b ? GEOSSymDifference_r(r->geos, a, b) : NULL;
            GEOSGeom_destroy_r(r->geos, a);
        }
    }
}

static sl_code add_outlines(resolver *r, const GEOSGeometry *region, sl_level plane,
                            sl_error *error) {
    GEOSGeometry *rings = region ? GEOSBoundary_r(r->geos, region) : NULL;
    sl_code code = rings ? SL_OK
                         : SL_FAIL(error, SL_ERROR_INPUT,
                                   "its XOR contours at %g mm cannot be combined", plane.height);
    for (int n = 0; code == SL_OK && n < GEOSGetNumGeometries_r(r->geos, rings); n++) {
        const GEOSCoordSequence *points =
            GEOSGeom_getCoordSeq_r(r->geos, GEOSGetGeometryN_r(r->geos, rings, n));
        unsigned count = 0;
        GEOSCoordSeq_getSize_r(r->geos, points, &count);
        for (unsigned i = 1; code == SL_OK && i < count; i++) {
            double x, y;
            GEOSCoordSeq_getXY_r(r->geos, points, i, &x, &y);
            sl_vec p = sl_vec_step(sl_vec_scale(r->normal, plane.height), r->axes[0], x);
            code = sl_draft_add_point(&r->drawn.draft, sl_vec_step(p, r->axes[1], y), error);
        }
        code = code == SL_OK && count > 1 ? add_contour(&r->drawn, plane.image, error) : code;
    }
    GEOSGeom_destroy_r(r->geos, rings);
    return code;
}

static sl_code resolve_plane(resolver *r, size_t first, sl_level plane, sl_error *error) {
    GEOSGeometry *regions[MOST_CONTOURS];
    size_t count = 0;
    size_t c = first;
    for (; c && count < MOST_CONTOURS; c = r->next[c - 1]) {
        regions[count] = sl_footprint_region(r->geos, &r->given->draft, c - 1, r->axes);
        count += regions[count] != NULL;
    }
    sl_code code = SL_OK;
    if (!c && count > 1 && any_overlap(r, regions, count)) {
        for (c = first; c; c = r->next[c - 1]) {
            r->replaced[c - 1] = true;
        }
        combine(r, regions, count);
        code = add_outlines(r, regions[0], plane, error);
    }
    while (count) {
        GEOSGeom_destroy_r(r->geos, regions[--count]);
    }
    return code;
}

static sl_code copy_contours(const sl_structure *from, const bool *except, sl_structure *to,
                             sl_error *error) {
    for (size_t c = 0; c < from->draft.parts.count; c++) {
        if (except && except[c]) {
            continue;
        }
        for (int64_t i = from->draft.offsets.items[c]; i < from->draft.offsets.items[c + 1]; i++) {
            SL_TRY(sl_draft_add_point(&to->draft, from->draft.points.items[i], error));
        }
        SL_TRY(add_contour(to, from->images.items[c], error));
    }
    return SL_OK;
}

static sl_code redraw(resolver *r, const sl_planes *own, sl_structure *result, sl_error *error) {
    for (size_t c = r->given->draft.parts.count; c > 0; c--) {
        size_t p = sl_planes_nearest(own, sl_planes_height(&r->given->draft, c - 1, r->normal));
        r->next[c - 1] = r->first[p];
        r->first[p] = c;
    }
    for (size_t p = 0; p < own->count; p++) {
        SL_TRY(resolve_plane(r, r->first[p], own->items[p], error));
    }
    SL_TRY(copy_contours(r->given, r->replaced, result, error));
    return copy_contours(&r->drawn, NULL, result, error);
}

/* Leaves `structure` with the contours of `other`, and the reverse. */
static void swap_contours(sl_structure *structure, sl_structure *other) {
    sl_structure old = *structure;
    structure->draft = other->draft;
    structure->images = other->images;
    *other = old;
}

static void free_contours(sl_structure *structure) {
    sl_draft_free(&structure->draft);
    free(structure->images.items);
}

sl_code sl_xor_resolve(sl_structure_set *set, size_t index, const sl_scan *scan,
                       const sl_remarks *remarks, sl_error *error) {
    sl_structure *structure = &set->structures.items[index];
    size_t count = structure->draft.parts.count;
    const sl_planes *own = &scan->planes[index];
    if (!own->count) {
        return SL_OK;
    }
    resolver r = {GEOS_init_r(),
                  structure,
                  scan->normal,
                  .first = calloc(own->count, sizeof(size_t)),
                  .next = calloc(count + 1, sizeof(size_t)),
                  .replaced = calloc(count + 1, sizeof(bool))};
    sl_vec_frame(r.normal, r.axes);
    sl_structure result = {0};
    sl_code code = r.geos && r.first && r.next && r.replaced ? redraw(&r, own, &result, error)
                                                             : SL_FAIL_MEMORY(error);
    if (code == SL_OK && r.drawn.draft.parts.count) {
        SL_REMARK(remarks,
                  "XOR contours of '%s' cross, and are replaced by the outlines of what "
                  "they leave",
                  structure->name);
        swap_contours(structure, &result);
    }
    free_contours(&result);
    free_contours(&r.drawn);
    free(r.first);
    free(r.next);
    free(r.replaced);
    GEOS_finish_r(r.geos);
    return code;
}
