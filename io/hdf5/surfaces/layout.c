#include "io/hdf5/surfaces/layout.h"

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
    {{"stacks/normal",           SL_H5_DOUBLE, 3, 0}, SL_DIMENSION_STACKS,   0, true},
    {{"surfaces/end_kind",       SL_H5_INT32,  2, 0}, SL_DIMENSION_SURFACES, 0, true},
    {{"surfaces/end_link",       SL_H5_INT32,  2, 0}, SL_DIMENSION_SURFACES, 0, true},
    {{"surfaces/end_apex",       SL_H5_DOUBLE, 2, 3}, SL_DIMENSION_SURFACES, 0, true},
    {{"surfaces/parent",         SL_H5_INT32,  0, 0}, SL_DIMENSION_SURFACES, 0, true},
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
