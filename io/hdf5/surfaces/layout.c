#include "io/hdf5/surfaces/layout.h"

#include "base/limits.h"
#include "base/vector.h"

/* clang-format off */
const sl_table_form sl_table_forms[SL_TABLE_COUNT] = {
    /* in the order of sl_table */
    {"stacks/name",                     SL_H5_TEXT,   SL_AXIS_STACKS,   0, 0, 0, false},
    {"stacks/message",                  SL_H5_TEXT,   SL_AXIS_STACKS,   0, 0, 0, false},
    {"stacks/status",                   SL_H5_INT32,  SL_AXIS_STACKS,   0, 0, 0, false},
    {"stacks/causes",                   SL_H5_UINT32, SL_AXIS_STACKS,   0, 0, 0, true},
    {"stacks/volume",                   SL_H5_DOUBLE, SL_AXIS_STACKS,   0, 0, 0, false},
    {"stacks/area",                     SL_H5_DOUBLE, SL_AXIS_STACKS,   0, 0, 0, false},
    {"stacks/centroid",                 SL_H5_DOUBLE, SL_AXIS_STACKS,   3, 0, 0, false},
    {"stacks/residual",                 SL_H5_DOUBLE, SL_AXIS_STACKS,   0, 0, 0, false},
    {"stacks/stray",                    SL_H5_DOUBLE, SL_AXIS_STACKS,   0, 0, 0, false},
    {"surfaces/degree",                 SL_H5_INT32,  SL_AXIS_SURFACES, 2, 0, 0, false},
    {"surfaces/shape",                  SL_H5_INT32,  SL_AXIS_SURFACES, 2, 0, 0, false},
    {"surfaces/sign",                   SL_H5_INT32,  SL_AXIS_SURFACES, 0, 0, 0, false},
    {"surfaces/end_extension",          SL_H5_DOUBLE, SL_AXIS_SURFACES, 2, 3, 0, false},
    {"surfaces/knots_u",                SL_H5_DOUBLE, SL_AXIS_KNOTS_U,  0, 0, 0, false},
    {"surfaces/knots_v",                SL_H5_DOUBLE, SL_AXIS_KNOTS_V,  0, 0, 0, false},
    {"surfaces/control_points",         SL_H5_DOUBLE, SL_AXIS_NET,      3, 0, 0, false},
    {"points/surface",                  SL_H5_INT32,  SL_AXIS_POINTS,   0, 0, 0, true},
    {"points/uv",                       SL_H5_DOUBLE, SL_AXIS_POINTS,   2, 0, 0, true},
    {"stacks/surface_offsets",          SL_H5_INT64,  SL_AXIS_STACKS,   0, 0, SL_AXIS_SURFACES, false},
    {"stacks/point_offsets",            SL_H5_INT64,  SL_AXIS_STACKS,   0, 0, SL_AXIS_POINTS,   true},
    {"surfaces/knots_u_offsets",        SL_H5_INT64,  SL_AXIS_SURFACES, 0, 0, SL_AXIS_KNOTS_U,  false},
    {"surfaces/knots_v_offsets",        SL_H5_INT64,  SL_AXIS_SURFACES, 0, 0, SL_AXIS_KNOTS_V,  false},
    {"surfaces/control_points_offsets", SL_H5_INT64,  SL_AXIS_SURFACES, 0, 0, SL_AXIS_NET,      false},
};
/* clang-format on */

int sl_table_shape(sl_table table, const uint64_t *lengths, hsize_t shape[3]) {
    const sl_table_form *form = &sl_table_forms[table];
    shape[0] = lengths[form->axis] + (form->into != 0);
    shape[1] = SL_MAX(form->width, 1);
    shape[2] = SL_MAX(form->depth, 1);
    return 1 + (form->width > 0) + (form->depth > 0);
}

size_t sl_table_row_bytes(sl_table table) {
    const sl_table_form *form = &sl_table_forms[table];
    bool narrow = form->type == SL_H5_INT32 || form->type == SL_H5_UINT32;
    size_t size = form->type == SL_H5_TEXT ? sizeof(char *) : narrow ? 4 : 8;
    return size * SL_MAX(form->width, 1) * SL_MAX(form->depth, 1);
}

hid_t sl_table_number_type(sl_table table) {
    switch (sl_table_forms[table].type) {
    case SL_H5_INT32:
        return H5T_NATIVE_INT32;
    case SL_H5_UINT32:
        return H5T_NATIVE_UINT32;
    case SL_H5_INT64:
        return H5T_NATIVE_INT64;
    default:
        return H5T_NATIVE_DOUBLE;
    }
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
