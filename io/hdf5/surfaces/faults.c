#include "io/hdf5/surfaces/faults.h"

#include <math.h>

#include "base/limits.h"
#include "base/result.h"

const char *sl_surface_fault(const sl_surface *surface) {
    if (surface->degree_u < 1 || surface->degree_u > SL_MAX_DEGREE_U || surface->degree_v < 1 ||
        surface->degree_v > SL_MAX_DEGREE_V) {
        return "has a degree out of range";
    }
    if (surface->rows <= surface->degree_u || surface->columns <= surface->degree_v) {
        return "has too few control points for its degrees";
    }
    if (sl_surface_net(surface) > SL_MAX_NET_POINTS) {
        return "has more control points than the limit";
    }
    if (surface->sign != 1 && surface->sign != -1) {
        return "has a sign other than 1 or -1";
    }
    for (int i = 0; i < 6; i++) {
        if (!isfinite(surface->end_extension[i / 3][i % 3])) {
            return "has an end extension that is not finite";
        }
    }
    return NULL;
}

const char *sl_result_fault(const sl_result *result) {
    if ((unsigned)result->status > SL_STATUS_FAILED) {
        return "has an unknown status";
    }
    if (result->surface_count > 0 && (result->status == SL_STATUS_FAILED || !result->surfaces)) {
        return result->surfaces ? "failed, yet has surfaces" : "lacks its surfaces";
    }
    for (size_t i = 0; i < result->surface_count; i++) {
        const sl_surface *surface = &result->surfaces[i];
        if (!surface->knots_u || !surface->knots_v || !surface->control_points) {
            return "lacks its knots or control points";
        }
        if (sl_surface_fault(surface)) {
            return sl_surface_fault(surface);
        }
    }
    return result->point_surface && !result->point_uv ? "lacks its points' parameters" : NULL;
}
