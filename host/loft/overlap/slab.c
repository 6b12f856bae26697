#include "loft/overlap/slab.h"

#include <limits.h>

#include "kernels/bspline.h"
#include "loft/guides.h"
#include "loft/profile/profile.h"

enum {
    LEAST_SAMPLES = 64 /* of a section; each knot span has two or more */
};

/* Of the diagonal: sampling could be wrong by a good part of this. */
#define LEAST_DEPTH 1e-3

/* Exact at both ends, so that neighbouring slabs share a section to the last bit. */
static double between(double a, double b, int step) {
    double share = (double)step / SL_SLAB_STEPS;
    return step == 0 ? a : step == SL_SLAB_STEPS ? b : a + share * (b - a);
}

static sl_blend blend_at(const sl_slab *slab, int step) {
    const sl_profile *profile = &slab->loft->profile;
    double u = between(profile->u[slab->rows[0]], profile->u[slab->rows[1]], step);
    return sl_profile_blend(profile, u, 0);
}

static sl_vec extension_of(const sl_loft *loft, int end) {
    return sl_vec_scale(sl_loft_extension(loft, end), 1 / loft->fit->unit);
}

static sl_vec shift_at(const sl_slab *slab, int step) {
    int end = slab->rows[0] > 0;
    double share = slab->rows[0] == slab->rows[1] ? between(!end, end, step) : 0;
    return sl_vec_scale(extension_of(slab->loft, end), share);
}

static sl_vec control_point(const sl_loft *loft, int row, int column) {
    const sl_surface *surface = &loft->surface;
    const double *point = surface->control_points + 3 * ((size_t)row * surface->columns + column);
    return sl_vec_scale(sl_vec_sub(sl_vec_load(point), loft->fit->tubes.centre),
                        1 / loft->fit->unit);
}

static double depth_of(const sl_loft *loft, int r) {
    const sl_fit *fit = loft->fit;
    double depth = loft->rows[r].tolerance;
    if (isinf(depth)) {
        depth = sl_row_auto_tolerance(&loft->rows[r], fit->diagonal, fit->arena);
    }
    return sl_worse(depth,
                    SL_MAX(LEAST_DEPTH * fit->diagonal, fit->options->approximate / fit->unit));
}

/* A section is a convex blend of control rows, so it lies in that blend of their bounds. */
static sl_box bounds_of(const sl_slab *slab, const sl_axes *axes, const sl_box *rows) {
    sl_box all = SL_BOX_EMPTY;
    for (int step = 0; step <= SL_SLAB_STEPS; step++) {
        sl_blend blend = blend_at(slab, step);
        sl_vec shift = sl_axes_enter(axes, shift_at(slab, step));
        sl_box one = {shift, shift};
        for (int k = 0; k < blend.count; k++) {
            one.low = sl_vec_step(one.low, rows[blend.first + k].low, blend.weights[k]);
            one.high = sl_vec_step(one.high, rows[blend.first + k].high, blend.weights[k]);
        }
        all = sl_box_join(all, one);
    }
    bool level = slab->loft->fit->tubes.parallel && !slab->ends[0] && !slab->ends[1];
    return sl_box_widen(all, slab->depth, level ? slab->depth / 1024 : slab->depth);
}

int sl_slabs_list(const sl_loft *loft, const sl_axes *axes, sl_slab *slabs, sl_box *bounds) {
    sl_arena_mark mark = sl_arena_here(loft->fit->arena);
    sl_box *rows = SL_NEW(loft->fit->arena, sl_box, loft->surface.rows);
    if (!rows) {
        return -1;
    }
    for (int i = 0; i < loft->surface.rows; i++) {
        rows[i] = SL_BOX_EMPTY;
        for (int j = 0; j < loft->surface.columns; j++) {
            rows[i] = sl_box_add(rows[i], sl_axes_enter(axes, control_point(loft, i, j)));
        }
    }
    int last = loft->row_count - 1;
    int from = sl_vec_length(extension_of(loft, 0)) > 0 ? -1 : 0;
    int to = sl_vec_length(extension_of(loft, 1)) > 0 ? last : last - 1;
    for (int r = from; r <= to; r++) {
        sl_slab *slab = &slabs[r - from];
        *slab = (sl_slab){.loft = loft,
                          .rows = {SL_MAX(r, 0), SL_MIN(r + 1, last)},
                          .ends = {r == from, r == to}};
        slab->depth = sl_worse(depth_of(loft, slab->rows[0]), depth_of(loft, slab->rows[1]));
        if (isnan(slab->depth)) {
            return -1;
        }
        bounds[r - from] = bounds_of(slab, axes, rows);
    }
    sl_arena_rewind(loft->fit->arena, mark);
    return to - from + 1;
}

/* The control polygons of the sections, [SL_SLAB_STEPS + 1, columns]. */
static void blend_polygons(const sl_slab *slab, sl_vec *polygons) {
    for (int step = 0; step <= SL_SLAB_STEPS; step++) {
        sl_blend blend = blend_at(slab, step);
        sl_vec shift = shift_at(slab, step);
        for (int j = 0; j < slab->loft->surface.columns; j++) {
            sl_vec sum = shift;
            for (int k = 0; k < blend.count; k++) {
                sum = sl_vec_step(sum, control_point(slab->loft, blend.first + k, j),
                                  blend.weights[k]);
            }
            *polygons++ = sum;
        }
    }
}

static void evaluate(const sl_surface *surface, const sl_vec *polygons, sl_slab_samples *samples) {
    int degree = surface->degree_v;
    int each = samples->count / (surface->columns - degree);
    for (int i = 0; i < samples->count; i++) {
        int span = i / each;
        const double *knot = surface->knots_v + degree + span;
        double basis[SL_MAX_ORDER] = {0};
        sl_basis(surface->knots_v, degree, span, knot[0] + (knot[1] - knot[0]) * (i % each) / each,
                 0, basis);
        for (int step = 0; step <= SL_SLAB_STEPS; step++) {
            const sl_vec *polygon = polygons + (size_t)step * surface->columns + span;
            sl_vec sum = {0, 0, 0};
            for (int k = 0; k <= degree; k++) {
                sum = sl_vec_step(sum, polygon[k], basis[k]);
            }
            samples->sections[step].points[i] = sum;
        }
    }
}

/* Finds a section's plane, turns its points into the slab's axes, and adds them to the runs. */
static void settle(const sl_slab *slab, int step) {
    sl_slab_samples *samples = slab->samples;
    sl_slab_section *section = &samples->sections[step];
    sl_vec *points = section->points;
    sl_vec a = slab->loft->rows[slab->rows[0]].forward;
    sl_vec b = slab->loft->rows[slab->rows[1]].forward;
    section->normal = sl_vec_unit(
        (sl_vec){between(a.x, b.x, step), between(a.y, b.y, step), between(a.z, b.z, step)});
    sl_vec sum = {0, 0, 0};
    for (int i = 0; i < samples->count; i++) {
        sum = sl_vec_add(sum, points[i]);
    }
    section->centre = sl_vec_scale(sum, 1.0 / samples->count);
    points[samples->count] = points[0];
    for (int i = 0; i <= samples->count; i++) {
        double warp = fabs(sl_vec_dot(sl_vec_sub(points[i], section->centre), section->normal));
        samples->warp = SL_MAX(samples->warp, warp);
        points[i] = sl_axes_enter(&samples->axes, points[i]);
    }
    for (int i = 0; i < samples->count; i++) {
        sl_rect *run = &samples->runs.leaves[i / SL_SLAB_RUN];
        *run = sl_rect_join(*run, sl_rect_of((sl_xy){points[i].x, points[i].y},
                                             (sl_xy){points[i + 1].x, points[i + 1].y}));
    }
}

bool sl_slab_sample(sl_slab *slab) {
    if (slab->samples) {
        return true;
    }
    const sl_loft *loft = slab->loft;
    sl_arena *arena = loft->fit->arena;
    int spans = loft->knots.count;
    int count = spans * SL_MAX(2, (LEAST_SAMPLES + spans - 1) / spans);
    sl_slab_samples *samples = SL_NEW_ZEROED(arena, sl_slab_samples, 1);
    sl_vec *points = SL_NEW(arena, sl_vec, (SL_SLAB_STEPS + 1) * ((size_t)count + 1));
    if (!samples || !points || !sl_rect_tree_open(&samples->runs, count / SL_SLAB_RUN + 1, arena)) {
        return false;
    }
    sl_arena_mark mark = sl_arena_here(arena);
    sl_vec *polygons = SL_NEW(arena, sl_vec, (SL_SLAB_STEPS + 1) * (size_t)loft->surface.columns);
    if (!polygons) {
        return false;
    }
    slab->samples = samples;
    samples->count = count;
    samples->axes = sl_axes_along(
        sl_vec_add(loft->rows[slab->rows[0]].forward, loft->rows[slab->rows[1]].forward));
    for (int step = 0; step <= SL_SLAB_STEPS; step++, points += count + 1) {
        samples->sections[step].points = points;
    }
    blend_polygons(slab, polygons);
    evaluate(&loft->surface, polygons, samples);
    for (int step = 0; step <= SL_SLAB_STEPS; step++) {
        settle(slab, step);
    }
    sl_rect_tree_refit(&samples->runs);
    sl_arena_rewind(arena, mark);
    return true;
}

static bool passes_origin(sl_xy a, sl_xy b, double within) {
    sl_xy edge = sl_xy_sub(b, a);
    double along = -sl_xy_dot(a, edge);
    double square = sl_xy_dot(edge, edge);
    if (along <= 0 || along >= square) {
        return SL_MIN(sl_xy_dot(a, a), sl_xy_dot(b, b)) <= within * within;
    }
    return sl_xy_cross(a, b) * sl_xy_cross(a, b) <= within * within * square;
}

/* Whether the section `share` of the way from `step` to the next encloses the point, by the parity
 * of its crossings of a ray along x. */
static sl_enclosure locate(sl_slab_samples *samples, int step, double share, sl_vec point,
                           double depth) {
    sl_vec at = sl_axes_enter(&samples->axes, point);
    const sl_vec *below = samples->sections[step].points;
    const sl_vec *above = samples->sections[step + 1].points;
    sl_rect ray = {{at.x - depth, at.y - depth}, {INFINITY, at.y + depth}};
    int inside = 0;
    for (int run = -1; (run = sl_rect_tree_next(&samples->runs, ray, run + 1)) != INT_MAX;) {
        int first = run * SL_SLAB_RUN;
        int last = SL_MIN(first + SL_SLAB_RUN, samples->count);
        /* A run that is wholly ahead crosses the ray as its chord does. */
        int stride = samples->runs.leaves[run].low.x > at.x + depth ? last - first : 1;
        sl_xy a = {0, 0};
        for (int i = first; i <= last; i += stride) {
            sl_vec corner = sl_vec_sub(sl_vec_mix(below[i], above[i], share), at);
            sl_xy b = {corner.x, corner.y};
            if (i > first && passes_origin(a, b, depth)) {
                return (sl_enclosure){.most = 1, .on_wall = true};
            }
            inside ^= i > first && (a.y > 0) != (b.y > 0) && (sl_xy_cross(a, b) > 0) == (b.y > 0);
            a = b;
        }
    }
    return (sl_enclosure){.least = inside, .most = inside};
}

static bool is_near_cap(const sl_loft *loft, sl_vec point, double depth) {
    bool near = false;
    for (int end = 0; end < 2; end++) {
        const sl_row *row = &loft->rows[end ? loft->row_count - 1 : 0];
        sl_vec offset = sl_vec_sub(point, sl_vec_add(row->centre, extension_of(loft, end)));
        near |= fabs(sl_vec_dot(offset, row->forward)) <= depth;
    }
    return near;
}

sl_enclosure sl_slab_encloses(const sl_slab *slab, sl_vec point, double across, double along) {
    sl_slab_samples *samples = slab->samples;
    double heights[SL_SLAB_STEPS + 1];
    for (int k = 0; k <= SL_SLAB_STEPS; k++) {
        const sl_slab_section *section = &samples->sections[k];
        heights[k] = sl_vec_dot(sl_vec_sub(point, section->centre), section->normal);
    }
    sl_enclosure sum = {0};
    for (int k = 0; k < SL_SLAB_STEPS; k++) {
        /* Where the surface runs backwards, it takes away. */
        int way = (heights[k] >= 0) - (heights[k + 1] >= 0);
        bool before = k == 0 && slab->ends[0] && heights[k] < 0 && heights[k] >= -along;
        bool after = k + 1 == SL_SLAB_STEPS && slab->ends[1] && heights[k + 1] >= 0 &&
                     heights[k + 1] <= along;
        if (!way && !before && !after) {
            continue;
        }
        double share = way ? heights[k] / (heights[k] - heights[k + 1]) : after;
        sl_enclosure one = locate(samples, k, share, point, across);
        if (one.least && (!way || is_near_cap(slab->loft, point, along))) {
            one.least = 0;
        }
        sum.least += way < 0 ? -one.most : one.least;
        sum.most += way < 0 ? -one.least : one.most;
        sum.on_wall |= one.on_wall;
        sum.step = k + (share > 0.5);
    }
    return sum;
}
