/* Cutting a probe's mesh by planes, into contours. */
#include "base/error.h"
#include "base/limits.h"
#include "solid/sets.h"
#include "voxel/curves.h"
#include "voxel/probe.h"

/* Where a plane only grazes the solid, it cuts a speck or a sliver. One whose mean width is below
 * this share of how far its outline may be off is left out. */
static const double least_width_share = 0.5;

/* Two normals this near are one. */
static const double same_direction = 1e-6;

/* Straight stretches are divided to give a curve this many points, so that a spline through them
 * does not bulge. */
enum {
    LEAST_POINTS = 24
};

/* Plane k lies at the height `base + (first + k) * spacing` along the unit normal. */
typedef struct {
    sl_vec normal;
    double base, spacing, first;
    int count;
    double thickness; /* that a lone contour stands for; 0 if unknown */
    double lift;      /* the mesh is cut this much higher, so that no flat face lies in the plane */
} planes;

typedef struct {
    const sl_probe *probe;
    planes planes;
    sl_cut *cut;
    int *bodies; /* sets of the mesh's vertices */
    sl_arena arena;
    sl_error *error;
} cutter;

/* ---- One plane ---- */

/* In this order a plane across an axis gets its coordinate exactly. */
static sl_vec onto_plane(sl_vec point, sl_vec normal, double height) {
    return sl_vec_step(sl_vec_step(point, normal, -sl_vec_dot(point, normal)), normal, height);
}

static bool add_points(const cutter *c, const sl_cut_curve *curve, double height) {
    double longest = sl_cut_curve_length(curve) / LEAST_POINTS;
    for (int p = 0; p < curve->count; p++) {
        sl_vec from = curve->points[p];
        sl_vec to =
            curve->closed || p + 1 < curve->count ? curve->points[(p + 1) % curve->count] : from;
        int steps = (int)fmax(ceil(sl_vec_distance(from, to) / longest), 1);
        for (int s = 0; s < steps; s++) {
            sl_vec point = sl_vec_mix(from, to, (double)s / steps);
            if (!SL_LIST_ADD(c->cut->points, onto_plane(point, c->planes.normal, height))) {
                return false;
            }
        }
    }
    return true;
}

/* For now a contour's part is a vertex of its body. */
static sl_code add_contour(const cutter *c, const sl_cut_curve *curve, double height) {
    sl_cut *cut = c->cut;
    if (!add_points(c, curve, height) || !SL_LIST_ADD(cut->offsets, (int64_t)cut->points.count) ||
        !SL_LIST_ADD(cut->parts, curve->vertex) || !SL_LIST_ADD(cut->closed, curve->closed)) {
        return SL_FAIL_MEMORY(c->error);
    }
    if (cut->points.count > SL_MAX_STACK_POINTS || cut->parts.count > SL_MAX_STACK_CONTOURS) {
        return SL_FAIL(
            c->error, SL_ERROR_MEMORY,
            "its sections have more than %d points or %d contours; give a larger spacing",
            SL_MAX_STACK_POINTS, SL_MAX_STACK_CONTOURS);
    }
    return SL_OK;
}

/* A cavity is a shell of its own, but of one body with the least outline around it. */
static void join_holes(const cutter *c, const sl_cut_curve *curves, const double *areas,
                       int count) {
    for (int hole = 0; hole < count; hole++) {
        int around = -1;
        for (int t = 0; areas[hole] < 0 && t < count; t++) {
            if (areas[t] > -areas[hole] && (around < 0 || areas[t] < areas[around]) &&
                sl_cut_curve_encloses(&curves[t], c->planes.normal, curves[hole].points[0])) {
                around = t;
            }
        }
        if (around >= 0) {
            sl_sets_unite(c->bodies, curves[hole].vertex, curves[around].vertex);
        }
    }
}

static sl_code cut_plane(cutter *c, const sl_layers *layers) {
    const planes *p = &c->planes;
    double accuracy = c->probe->accuracy;
    int count;
    sl_cut_curve *curves =
        sl_cut_curves_find(layers, &c->probe->mesh, p->normal, &c->arena, &count);
    double *areas = SL_NEW_ZEROED(&c->arena, double, count); /* of the closed ones that are kept */
    if (!curves || !areas) {
        return SL_FAIL_MEMORY(c->error);
    }
    for (int t = 0; t < count; t++) {
        sl_cut_curve *curve = &curves[t];
        if (!sl_cut_curve_thin(curve, SL_THINNING_SHARE * accuracy, &c->arena)) {
            return SL_FAIL_MEMORY(c->error);
        }
        double length = sl_cut_curve_length(curve);
        double area = curve->closed ? sl_cut_curve_area(curve, p->normal) : 0;
        if (length > accuracy &&
            (!curve->closed ||
             2 * fabs(area) / length > least_width_share * accuracy * curve->blur)) {
            areas[t] = area;
            SL_TRY(add_contour(c, curve, p->base + (p->first + layers->plane) * p->spacing));
        }
    }
    join_holes(c, curves, areas, count);
    return SL_OK;
}

/* ---- All planes ---- */

/* Numbers the bodies from 0, as they first appear. */
static sl_code number_parts(cutter *c) {
    int32_t *numbers = SL_NEW_ZEROED(&c->arena, int32_t, c->probe->mesh.vertex_count);
    if (!numbers) {
        return SL_FAIL_MEMORY(c->error);
    }
    int32_t count = 0;
    for (size_t n = 0; n < c->cut->parts.count; n++) {
        int body = sl_sets_find(c->bodies, c->cut->parts.items[n]);
        if (!numbers[body]) {
            numbers[body] = ++count;
        }
        c->cut->parts.items[n] = numbers[body] - 1;
    }
    return SL_OK;
}

static sl_code cut_planes(cutter *c) {
    const sl_mesh *mesh = &c->probe->mesh;
    const planes *p = &c->planes;
    sl_vec *cells = SL_NEW(&c->arena, sl_vec, mesh->vertex_count);
    c->bodies = sl_sets_make(mesh->vertex_count, &c->arena);
    if (!cells || !c->bodies || !SL_LIST_ADD(c->cut->offsets, 0)) {
        return SL_FAIL_MEMORY(c->error);
    }
    double lowest = p->base + p->first * p->spacing + p->lift;
    /* The scale of a lone plane is free, and a vast spacing would round the heights away. */
    double scale = p->count > 1 ? p->spacing : sl_box_diagonal(c->probe->box);
    for (int v = 0; v < mesh->vertex_count; v++) {
        cells[v] = (sl_vec){.z = (sl_vec_dot(mesh->vertices[v], p->normal) - lowest) / scale + 0.5};
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *corners = mesh->triangles[t].corners;
        sl_sets_unite(c->bodies, corners[0], corners[1]);
        sl_sets_unite(c->bodies, corners[0], corners[2]);
    }
    sl_layers layers;
    if (!sl_layers_open(&layers, mesh, cells, p->count, false, &c->arena)) {
        return SL_FAIL_MEMORY(c->error);
    }
    for (int k = 0; k < p->count; k++) {
        sl_arena_mark mark = sl_arena_here(&c->arena);
        sl_layers_advance(&layers);
        SL_TRY(cut_plane(c, &layers));
        sl_arena_rewind(&c->arena, mark);
    }
    return number_parts(c);
}

static sl_code make_cut(const sl_probe *probe, const planes *p, sl_caps caps, sl_cut **made,
                        sl_error *error) {
    cutter c = {.probe = probe, .planes = *p, .cut = calloc(1, sizeof *c.cut), .error = error};
    sl_code code = c.cut ? cut_planes(&c) : SL_FAIL_MEMORY(error);
    sl_arena_free(&c.arena);
    if (code != SL_OK) {
        sl_cut_free(c.cut);
        return code;
    }
    c.cut->caps = caps;
    c.cut->stack = (sl_stack){.contour_count = c.cut->parts.count,
                              .offsets = c.cut->offsets.items,
                              .points = (const double *)c.cut->points.items,
                              .parts = c.cut->parts.items,
                              .slice_thickness = p->thickness};
    *made = c.cut;
    return SL_OK;
}

/* ---- Choosing the planes ---- */

static sl_code read_normal(const double normal[3], sl_vec *unit, sl_error *error) {
    double largest = fmax(fmax(fabs(normal[0]), fabs(normal[1])), fabs(normal[2]));
    *unit = sl_vec_unit((sl_vec){normal[0] / largest, normal[1] / largest, normal[2] / largest});
    if (!(sl_vec_length(*unit) > 0)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "the normal (%g, %g, %g) has no direction",
                       normal[0], normal[1], normal[2]);
    }
    return SL_OK;
}

static sl_code read_height(const double point[3], planes *p, sl_error *error) {
    p->base = sl_vec_dot(sl_vec_load(point), p->normal);
    if (!isfinite(p->base)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "the point (%g, %g, %g) is not finite", point[0],
                       point[1], point[2]);
    }
    return SL_OK;
}

sl_code sl_probe_section(sl_probe *probe, const double point[3], const double normal[3],
                         sl_cut **cut, sl_error *error) {
    *cut = NULL;
    planes p = {.count = 1, .lift = probe->hair / 4};
    SL_TRY(read_normal(normal, &p.normal, error));
    SL_TRY(read_height(point, &p, error));
    return make_cut(probe, &p, SL_CAPS_SLAB, cut, error);
}

static sl_code count_planes(const sl_mesh *mesh, planes *p, sl_error *error) {
    double low = INFINITY;
    double high = -INFINITY;
    for (int v = 0; v < mesh->vertex_count; v++) {
        double height = sl_vec_dot(mesh->vertices[v], p->normal) - p->lift - p->base;
        low = SL_MIN(low, height);
        high = SL_MAX(high, height);
    }
    p->first = ceil(low / p->spacing);
    double count = floor(high / p->spacing) + 1 - p->first;
    if (!(count <= SL_MAX_STACK_CONTOURS)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "a spacing of %g gives it %.3g planes, and the limit is %d", p->spacing,
                       (high - low) / p->spacing, SL_MAX_STACK_CONTOURS);
    }
    p->count = (int)count;
    p->thickness = fmin(p->spacing, high - low);
    return SL_OK;
}

sl_code sl_probe_slices(sl_probe *probe, const double *point, const double *normal, double spacing,
                        sl_cut **cut, sl_error *error) {
    *cut = NULL;
    if (!(spacing > 0 && isfinite(spacing))) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "a spacing of %g is not a length above 0",
                       spacing);
    }
    bool parallel = sl_vec_length(probe->normal) > 0;
    planes p = {.normal = parallel ? probe->normal : (sl_vec){0, 0, 1}, .spacing = spacing};
    if (normal) {
        SL_TRY(read_normal(normal, &p.normal, error));
    }
    bool along = parallel && sl_vec_length(sl_vec_cross(p.normal, probe->normal)) < same_direction;
    if (point) {
        SL_TRY(read_height(point, &p, error));
    } else if (along) {
        p.base = sl_vec_dot(p.normal, probe->normal) > 0 ? probe->drawn_slice : -probe->drawn_slice;
    }
    /* With slab caps each section stands for a whole slice, so of two planes that lie on the ends
     * only the lower may count. Flat caps need both. */
    sl_caps caps = along || probe->caps == SL_CAPS_NONE ? probe->caps : SL_CAPS_SLAB;
    p.lift = caps == SL_CAPS_FLAT || caps == SL_CAPS_NONE ? probe->hair / 4 : 2 * probe->hair;
    SL_TRY(count_planes(&probe->mesh, &p, error));
    return make_cut(probe, &p, caps, cut, error);
}

void sl_cut_free(sl_cut *cut) {
    if (cut) {
        free(cut->points.items);
        free(cut->offsets.items);
        free(cut->parts.items);
        free(cut->closed.items);
        free(cut);
    }
}

const sl_stack *sl_cut_stack(const sl_cut *cut) {
    return &cut->stack;
}

bool sl_cut_is_closed(const sl_cut *cut, size_t contour) {
    return cut->closed.items[contour];
}

sl_caps sl_cut_caps(const sl_cut *cut) {
    return cut->caps;
}
