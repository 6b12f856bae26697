#include "solid/drawn_slice.h"

#include "solid/net.h"

/* Of two spans that are as tall but for rounding, the first counts. */
static const double clearly_taller = 1.01;

/* Infinite if there is none. */
static double lowest_end(const sl_result *result, sl_vec normal, bool only_drawn_out) {
    double lowest = INFINITY;
    for (size_t s = 0; s < result->surface_count; s++) {
        const sl_surface *surface = &result->surfaces[s];
        for (int end = 0; end < 2; end++) {
            if (!only_drawn_out || sl_vec_length(sl_vec_load(surface->end_extension[end])) > 0) {
                sl_vec point = sl_net_point(surface, end * (surface->rows - 1), 0);
                lowest = fmin(lowest, sl_vec_dot(point, normal));
            }
        }
    }
    return lowest;
}

/* A wall with tips or blends has knots at its slices, and the spans of those are shorter. A lone
 * contour is a prism of one span, and lies in its middle. */
static double by_tallest_span(const sl_result *result, sl_vec normal) {
    double tallest = 0;
    double slice = sl_vec_dot(sl_net_evaluate(result->surfaces, 0.5, 0), normal);
    for (size_t s = 0; s < result->surface_count; s++) {
        const sl_surface *surface = &result->surfaces[s];
        for (int k = surface->degree_u; surface->rows > 2 && k < surface->rows; k++) {
            double from = sl_vec_dot(sl_net_evaluate(surface, surface->knots_u[k], 0), normal);
            double to = sl_vec_dot(sl_net_evaluate(surface, surface->knots_u[k + 1], 0), normal);
            if (fabs(to - from) > clearly_taller * tallest) {
                tallest = fabs(to - from);
                /* The first span may start at a tip. */
                slice = k == surface->degree_u ? to : from;
            }
        }
    }
    return slice;
}

double sl_solid_drawn_slice(const sl_solid *solid, sl_vec normal) {
    bool ends_on_slices =
        !sl_solid_is_capped(solid) || solid->settings.options.caps == SL_CAPS_FLAT;
    double lowest = lowest_end(&solid->result, normal, !ends_on_slices);
    return isfinite(lowest) ? lowest : by_tallest_span(&solid->result, normal);
}
