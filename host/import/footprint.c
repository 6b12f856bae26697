#include "import/footprint.h"

enum {
    MOST_PAIRS =
        100000 /* of contours across a gap; planes as crowded as that are taken to overlap */
};

GEOSGeometry *sl_footprint_region(GEOSContextHandle_t geos, const sl_draft *draft, size_t contour,
                                  const sl_vec axes[2]) {
    const int64_t *offsets = draft->offsets.items + contour;
    unsigned count = (unsigned)(offsets[1] - offsets[0]);
    GEOSCoordSequence *points = count >= 3 ? GEOSCoordSeq_create_r(geos, count + 1, 2) : NULL;
    for (unsigned i = 0; points && i <= count; i++) {
        sl_vec p = draft->points.items[offsets[0] + i % count];
        GEOSCoordSeq_setXY_r(geos, points, i, sl_vec_dot(p, axes[0]), sl_vec_dot(p, axes[1]));
    }
    GEOSGeometry *ring = points ? GEOSGeom_createLinearRing_r(geos, points) : NULL;
    GEOSGeometry *polygon = ring ? GEOSGeom_createPolygon_r(geos, ring, NULL, 0) : NULL;
    GEOSMakeValidParams *how = GEOSMakeValidParams_create_r(geos);
    GEOSGeometry *valid = NULL;
    if (polygon && how) {
        GEOSMakeValidParams_setMethod_r(geos, how, GEOS_MAKE_VALID_STRUCTURE);
        GEOSMakeValidParams_setKeepCollapsed_r(geos, how, 0);
        valid = GEOSMakeValidWithParams_r(geos, polygon, how);
    }
    GEOSMakeValidParams_destroy_r(geos, how);
    GEOSGeom_destroy_r(geos, polygon);
    return valid;
}

/* A contour in plan: the middle of its box, and a circle about that which holds it. */
typedef struct {
    size_t contour, plane;
    sl_vec centre;
    double radius;
} disc;

typedef struct {
    GEOSContextHandle_t geos;
    const sl_draft *draft;
    sl_vec axes[2];
    disc *discs;    /* by plane */
    size_t *starts; /* of each plane's discs, and their end */
} plan;

static sl_vec in_plan(const plan *p, int64_t index) {
    sl_vec point = p->draft->points.items[index];
    return (sl_vec){sl_vec_dot(point, p->axes[0]), sl_vec_dot(point, p->axes[1]), 0};
}

static disc disc_of(const plan *p, size_t contour, size_t plane) {
    const int64_t *offsets = p->draft->offsets.items + contour;
    sl_vec low = in_plan(p, offsets[0]), high = low;
    for (int64_t i = offsets[0]; i < offsets[1]; i++) {
        sl_vec point = in_plan(p, i);
        low = (sl_vec){fmin(low.x, point.x), fmin(low.y, point.y), 0};
        high = (sl_vec){fmax(high.x, point.x), fmax(high.y, point.y), 0};
    }
    disc made = {contour, plane, sl_vec_mix(low, high, 0.5), 0};
    for (int64_t i = offsets[0]; i < offsets[1]; i++) {
        made.radius = fmax(made.radius, sl_vec_distance(in_plan(p, i), made.centre));
    }
    return made;
}

static int by_plane(const void *first, const void *second) {
    const disc *a = first;
    const disc *b = second;
    if (a->plane != b->plane) {
        return a->plane > b->plane ? 1 : -1;
    }
    return (a->contour > b->contour) - (a->contour < b->contour);
}

static double clearance_of(const disc *a, const disc *b) {
    return sl_vec_distance(a->centre, b->centre) - a->radius - b->radius;
}

/* Circles settle most pairs. What GEOS cannot tell is taken to overlap. */
static bool overlap(const plan *p, const disc *a, const disc *b) {
    if (clearance_of(a, b) > 0) {
        return false;
    }
    if (sl_vec_distance(a->centre, b->centre) < fmin(a->radius, b->radius) / 2) {
        return true;
    }
    GEOSGeometry *first = sl_footprint_region(p->geos, p->draft, a->contour, p->axes);
    GEOSGeometry *second = sl_footprint_region(p->geos, p->draft, b->contour, p->axes);
    bool meet = !first || !second || GEOSIntersects_r(p->geos, first, second) != 0;
    GEOSGeom_destroy_r(p->geos, first);
    GEOSGeom_destroy_r(p->geos, second);
    return meet;
}

static sl_footprint_step step_across(const plan *p, size_t gap) {
    const disc *below = p->discs + p->starts[gap];
    const disc *above = p->discs + p->starts[gap + 1];
    const disc *end = p->discs + p->starts[gap + 2];
    sl_footprint_step step = {.clearance = INFINITY};
    if ((above - below) * (end - above) > MOST_PAIRS) {
        return step;
    }
    step.apart = below < above && above < end;
    for (const disc *a = below; a < above; a++) {
        for (const disc *b = above; b < end; b++) {
            step.apart = step.apart && !overlap(p, a, b);
            if (clearance_of(a, b) < step.clearance) {
                step.clearance = clearance_of(a, b);
                step.shift = sl_vec_sub(b->centre, a->centre);
                step.size = a->radius + b->radius;
            }
        }
    }
    return step;
}

bool sl_footprint_steps(const sl_draft *draft, const sl_planes *planes, sl_vec normal,
                        sl_footprint_step *steps) {
    size_t count = draft->parts.count;
    plan p = {GEOS_init_r(), draft, .discs = calloc(count, sizeof(disc)),
              .starts = calloc(planes->count + 1, sizeof(size_t))};
    bool enough = p.geos && p.discs && p.starts;
    if (enough) {
        sl_vec_frame(normal, p.axes);
        for (size_t c = 0; c < count; c++) {
            size_t plane = sl_planes_nearest(planes, sl_planes_height(draft, c, normal));
            p.discs[c] = disc_of(&p, c, plane);
            p.starts[plane + 1]++;
        }
        qsort(p.discs, count, sizeof *p.discs, by_plane);
        for (size_t plane = 0; plane < planes->count; plane++) {
            p.starts[plane + 1] += p.starts[plane];
        }
        for (size_t gap = 0; gap + 1 < planes->count; gap++) {
            steps[gap] = step_across(&p, gap);
        }
    }
    free(p.discs);
    free(p.starts);
    GEOS_finish_r(p.geos);
    return enough;
}
