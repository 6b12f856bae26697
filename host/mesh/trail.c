#include "mesh/trail.h"

#include <float.h>

#include "base/sort.h"
#include "kernels/bspline.h"
#include "solid/net.h"

enum {
    PROJECTION_STEPS = 8
};

sl_vec sl_trail_at(const sl_trail *trail, double v, int order) {
    const sl_surface *surface = &trail->surface;
    int span = sl_span(surface->knots_v, surface->columns, surface->degree_v, v);
    double weights[SL_MAX_ORDER] = {0};
    sl_basis(surface->knots_v, surface->degree_v, span, v, order, weights);
    sl_vec sum = {0, 0, 0};
    for (int b = 0; b <= surface->degree_v; b++) {
        sl_vec control = sl_net_point(surface, trail->end * (surface->rows - 1), span + b);
        sum = sl_vec_step(sum, control, weights[b]);
    }
    return order == 0 ? sl_vec_add(sum, sl_vec_load(surface->end_extension[trail->end])) : sum;
}

static void measure_ways(sl_trail *trail) {
    const sl_cross_section *outline = &trail->outline;
    trail->ways[0] = 0;
    for (int i = 0; i < outline->count; i++) {
        double step =
            sl_vec_distance(outline->points[i], outline->points[(i + 1) % outline->count]);
        double least = 16 * DBL_EPSILON * trail->ways[i] + DBL_MIN; /* so that they always rise */
        trail->ways[i + 1] = trail->ways[i] + SL_MAX(step, least);
    }
    trail->length = trail->ways[outline->count];
}

bool sl_trail_make(const sl_surface *surface, int end, bool backwards, double within,
                   sl_arena *arena, sl_trail *trail) {
    sl_samples v;
    if (!sl_samples_choose_row(surface, end * (surface->rows - 1), within, arena, &v)) {
        return false;
    }
    int count = v.count - 1;
    *trail = (sl_trail){.surface = *surface,
                        .end = end,
                        .backwards = backwards,
                        .outline = {.count = count, .points = SL_NEW(arena, sl_vec, count)},
                        .ways = SL_NEW(arena, double, count + 1),
                        .signed_v = SL_NEW(arena, double, count + 1)};
    if (!trail->outline.points || !trail->ways || !trail->signed_v) {
        return false;
    }
    for (int i = 0; i <= count; i++) {
        trail->signed_v[i] = backwards ? -v.values[count - i] : v.values[i];
    }
    for (int i = 0; i < count; i++) {
        trail->outline.points[i] = sl_trail_at(trail, fabs(trail->signed_v[i]), 0);
    }
    sl_cross_section_measure(&trail->outline);
    measure_ways(trail);
    return true;
}

/* Between two rising tables of `count` + 1 entries. */
static double look_up(const double *keys, const double *values, int count, double key) {
    int i = sl_bisect(keys, count, key);
    double share = (key - keys[i]) / (keys[i + 1] - keys[i]);
    return values[i] + SL_MAX(0, SL_MIN(share, 1)) * (values[i + 1] - values[i]);
}

double sl_trail_v(const sl_trail *trail, double way) {
    return fabs(
        look_up(trail->ways, trail->signed_v, trail->outline.count, sl_trail_wrap(trail, way)));
}

double sl_trail_way(const sl_trail *trail, double v) {
    return look_up(trail->signed_v, trail->ways, trail->outline.count, trail->backwards ? -v : v);
}

/* Gauss and Newton's steps, for as long as they come nearer. */
double sl_trail_project(const sl_trail *trail, sl_vec point, double guess, double low,
                        double high) {
    double v = guess;
    sl_vec miss = sl_vec_sub(point, sl_trail_at(trail, v, 0));
    for (int step = 0; step < PROJECTION_STEPS; step++) {
        sl_vec tangent = sl_trail_at(trail, v, 1);
        double tried = v + sl_vec_dot(miss, tangent) / sl_vec_dot(tangent, tangent);
        tried = fmax(low, fmin(tried, high));
        sl_vec left = sl_vec_sub(point, sl_trail_at(trail, tried, 0));
        if (!(sl_vec_dot(left, left) < sl_vec_dot(miss, miss))) {
            break;
        }
        v = tried;
        miss = left;
    }
    return v;
}

int sl_trail_list(const sl_trail *trail, const sl_samples *marks, double from, double to,
                  double *ways) {
    int count = 0;
    for (int i = 0; i + 1 < marks->count; i++) {
        ways[count] = from + sl_trail_wrap(trail, sl_trail_way(trail, marks->values[i]) - from);
        count += ways[count] < to;
    }
    sl_sort_doubles(ways, (size_t)count);
    return count;
}
