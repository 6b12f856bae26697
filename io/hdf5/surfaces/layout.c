#include "io/hdf5/surfaces/layout.h"

#include <math.h>

#include "base/limits.h"

/* clang-format off */
#define OFFSETS(path, axis, into, optional) \
    {{path, SL_H5_INT64, 0, 0}, SL_DIMENSION_##axis, SL_DIMENSION_##into, optional}

const sl_dataset_form sl_dataset_forms[SL_DATASET_COUNT] = {
    /* in the order of sl_dataset */
    {{"stacks/name",             SL_H5_TEXT,   0, 0}, SL_DIMENSION_STACKS,   0, false},
    {{"stacks/message",          SL_H5_TEXT,   0, 0}, SL_DIMENSION_STACKS,   0, false},
    {{"stacks/status",           SL_H5_INT32,  0, 0}, SL_DIMENSION_STACKS,   0, false},
    {{"stacks/causes",           SL_H5_UINT32, 0, 0}, SL_DIMENSION_STACKS,   0, true},
    {{"stacks/volume",           SL_H5_DOUBLE, 0, 0}, SL_DIMENSION_STACKS,   0, false},
    {{"stacks/area",             SL_H5_DOUBLE, 0, 0}, SL_DIMENSION_STACKS,   0, false},
    {{"stacks/centroid",         SL_H5_DOUBLE, 3, 0}, SL_DIMENSION_STACKS,   0, false},
    {{"stacks/residual",         SL_H5_DOUBLE, 0, 0}, SL_DIMENSION_STACKS,   0, false},
    {{"stacks/stray",            SL_H5_DOUBLE, 0, 0}, SL_DIMENSION_STACKS,   0, false},
    {{"surfaces/degree",         SL_H5_INT32,  2, 0}, SL_DIMENSION_SURFACES, 0, false},
    {{"surfaces/shape",          SL_H5_INT32,  2, 0}, SL_DIMENSION_SURFACES, 0, false},
    {{"surfaces/sign",           SL_H5_INT32,  0, 0}, SL_DIMENSION_SURFACES, 0, false},
    {{"surfaces/end_extension",  SL_H5_DOUBLE, 2, 3}, SL_DIMENSION_SURFACES, 0, false},
    {{"surfaces/knots_u",        SL_H5_DOUBLE, 0, 0}, SL_DIMENSION_KNOTS_U,  0, false},
    {{"surfaces/knots_v",        SL_H5_DOUBLE, 0, 0}, SL_DIMENSION_KNOTS_V,  0, false},
    {{"surfaces/control_points", SL_H5_DOUBLE, 3, 0}, SL_DIMENSION_NET,      0, false},
    {{"points/surface",          SL_H5_INT32,  0, 0}, SL_DIMENSION_POINTS,   0, true},
    {{"points/uv",               SL_H5_DOUBLE, 2, 0}, SL_DIMENSION_POINTS,   0, true},
    OFFSETS("stacks/surface_offsets",          STACKS,   SURFACES, false),
    OFFSETS("stacks/point_offsets",            STACKS,   POINTS,   true),
    OFFSETS("surfaces/knots_u_offsets",        SURFACES, KNOTS_U,  false),
    OFFSETS("surfaces/knots_v_offsets",        SURFACES, KNOTS_V,  false),
    OFFSETS("surfaces/control_points_offsets", SURFACES, NET,      false),
};
/* clang-format on */

uint64_t sl_dataset_rows(sl_dataset table, const uint64_t *lengths) {
    return lengths[sl_dataset_forms[table].axis] + (sl_dataset_forms[table].into != 0);
}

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
