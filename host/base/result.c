#include "base/result.h"

#include <math.h>
#include <stdlib.h>

const char *sl_cause_name(sl_cause cause) {
    static const char *const names[SL_CAUSE_COUNT] = {
        "empty",    "not finite", "degenerate", "limit", "memory",   "mended",
        "left out", "residual",   "stray",      "fold",  "crossing", "assumed"};
    return (unsigned)cause < SL_CAUSE_COUNT ? names[cause] : "unknown";
}

sl_result sl_result_empty(size_t point_count) {
    return (sl_result){.volume = NAN,
                       .area = NAN,
                       .centroid = {NAN, NAN, NAN},
                       .residual = NAN,
                       .stray = NAN,
                       .point_count = point_count};
}

bool sl_surface_allocate(sl_surface *surface) {
    surface->knots_u = malloc(sl_surface_knots_u(surface) * sizeof(double));
    surface->knots_v = malloc(sl_surface_knots_v(surface) * sizeof(double));
    surface->control_points = malloc(sl_surface_net(surface) * sizeof(double[3]));
    return surface->knots_u && surface->knots_v && surface->control_points;
}

void sl_surface_free(sl_surface *surface) {
    free(surface->knots_u);
    free(surface->knots_v);
    free(surface->control_points);
    surface->knots_u = surface->knots_v = surface->control_points = NULL;
}

void sl_result_free(sl_result *result) {
    if (!result) {
        return;
    }
    for (size_t i = 0; result->surfaces && i < result->surface_count; i++) {
        sl_surface_free(&result->surfaces[i]);
    }
    free(result->surfaces);
    free(result->message);
    free(result->point_surface);
    free(result->point_uv);
    *result = (sl_result){0};
}
