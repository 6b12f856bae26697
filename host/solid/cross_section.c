#include "solid/cross_section.h"

#include "solid/net.h"

enum {
    LEAST_POINTS = 96,
    LEAST_FINE_POINTS = 512,
    FINE_POINTS_A_SPAN = 16
};

/* Of the squared size: with less area, its centre is too poorly defined to use. */
static const double ample_area = 1e-6;

sl_vec sl_extended_shift(const sl_surface *surface, double u) {
    return sl_vec_scale(sl_vec_load(surface->end_extension[u > 1]), fmax(0, fmax(-u, u - 1)));
}

sl_vec sl_extended_point(const sl_surface *surface, double u, double v) {
    return sl_vec_add(sl_net_evaluate(surface, u, v), sl_extended_shift(surface, u));
}

static sl_code sample(const sl_surface *surface, double u, int least, int least_a_span,
                      sl_arena *arena, sl_cross_section *section) {
    const double *knots = surface->knots_v + surface->degree_v;
    int spans = surface->columns - surface->degree_v;
    int each = SL_MAX((least + spans - 1) / spans, least_a_span);
    *section = (sl_cross_section){.points = SL_NEW(arena, sl_vec, (size_t)spans * each)};
    if (!section->points) {
        return SL_ERROR_MEMORY;
    }
    section->points[section->count++] = sl_extended_point(surface, u, knots[0]);
    for (int span = 0; span < spans; span++) {
        double step = (knots[span + 1] - knots[span]) / each;
        for (int i = span == 0; step > 0 && i < each; i++) {
            section->points[section->count++] =
                sl_extended_point(surface, u, knots[span] + i * step);
        }
    }
    sl_cross_section_measure(section);
    return SL_OK;
}

sl_code sl_cross_section_make(const sl_surface *surface, double u, sl_arena *arena,
                              sl_cross_section *section) {
    return sample(surface, u, LEAST_POINTS, 1, arena, section);
}

sl_code sl_cross_section_make_fine(const sl_surface *surface, double u, sl_arena *arena,
                                   sl_cross_section *section) {
    return sample(surface, u, LEAST_FINE_POINTS, FINE_POINTS_A_SPAN, arena, section);
}

/* The corners of edge i, from the first point. */
static void get_edge(const sl_cross_section *section, int i, sl_vec *from, sl_vec *to) {
    *from = sl_vec_sub(section->points[i], section->points[0]);
    *to = sl_vec_sub(section->points[i + 1 < section->count ? i + 1 : 0], section->points[0]);
}

/* From the first point. */
static sl_vec centre_of_area(const sl_cross_section *section) {
    sl_vec moment = {0, 0, 0};
    for (int i = 0; i < section->count; i++) {
        sl_vec a, b;
        get_edge(section, i, &a, &b);
        moment =
            sl_vec_step(moment, sl_vec_add(a, b), sl_vec_dot(sl_vec_cross(a, b), section->normal));
    }
    return sl_vec_scale(moment, 1 / (6 * section->area));
}

void sl_cross_section_measure(sl_cross_section *section) {
    sl_vec area = {0, 0, 0};
    sl_vec mean = {0, 0, 0};
    double squared_size = 0;
    for (int i = 0; i < section->count; i++) {
        sl_vec a, b;
        get_edge(section, i, &a, &b);
        area = sl_vec_add(area, sl_vec_cross(a, b));
        mean = sl_vec_step(mean, a, 1.0 / section->count);
        squared_size = SL_MAX(squared_size, sl_vec_dot(a, a));
    }
    section->area = sl_vec_length(area) / 2;
    section->normal = sl_vec_unit(area);
    sl_vec centre = mean;
    if (isfinite(section->area) && section->area > ample_area * squared_size) {
        centre = centre_of_area(section);
        double rise = sl_vec_dot(sl_vec_sub(mean, centre), section->normal);
        centre = sl_vec_step(centre, section->normal, rise);
    }
    section->centre = sl_vec_add(section->points[0], centre);
    section->warp = sl_cross_section_distance(section, section);
}

const sl_cross_section *sl_cross_section_largest(const sl_cross_section *sections, int count) {
    const sl_cross_section *largest = sections;
    for (int i = 1; i < count; i++) {
        if (sections[i].area > largest->area) {
            largest = &sections[i];
        }
    }
    return largest;
}

double sl_cross_section_distance(const sl_cross_section *section, const sl_cross_section *plane) {
    double furthest = 0;
    for (int i = 0; i < section->count; i++) {
        sl_vec offset = sl_vec_sub(section->points[i], plane->centre);
        furthest = SL_MAX(furthest, fabs(sl_vec_dot(offset, plane->normal)));
    }
    return furthest;
}

/* Counts the edges that cross a ray from the point along the first axis. */
bool sl_cross_section_encloses(const sl_cross_section *section, sl_vec point) {
    sl_vec axes[2];
    sl_vec_frame(section->normal, axes);
    bool inside = false;
    sl_vec a = sl_vec_sub(section->points[section->count - 1], point);
    for (int i = 0; i < section->count; i++) {
        sl_vec b = sl_vec_sub(section->points[i], point);
        double from = sl_vec_dot(a, axes[1]);
        double to = sl_vec_dot(b, axes[1]);
        if ((from > 0) != (to > 0)) {
            inside ^= sl_vec_dot(sl_vec_mix(a, b, from / (from - to)), axes[0]) > 0;
        }
        a = b;
    }
    return inside;
}
