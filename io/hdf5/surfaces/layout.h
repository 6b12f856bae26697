/* The datasets of a surfaces file, and what its reader and its writer share. */
#ifndef SL_IO_HDF5_SURFACES_LAYOUT_H
#define SL_IO_HDF5_SURFACES_LAYOUT_H

#include "io/hdf5/h5.h"
#include "io/hdf5/h5_form.h"
#include "io/hdf5/surfaces.h"

/* What the rows of a dataset stand for. */
typedef enum {
    SL_AXIS_STACKS,
    SL_AXIS_SURFACES,
    SL_AXIS_KNOTS_U,
    SL_AXIS_KNOTS_V,
    SL_AXIS_NET,
    SL_AXIS_POINTS,
    SL_AXIS_COUNT
} sl_axis;

typedef enum {
    SL_TABLE_NAME,
    SL_TABLE_MESSAGE,
    SL_TABLE_STATUS,
    SL_TABLE_CAUSES,
    SL_TABLE_VOLUME,
    SL_TABLE_AREA,
    SL_TABLE_CENTROID,
    SL_TABLE_RESIDUAL,
    SL_TABLE_STRAY,
    SL_TABLE_DEGREE,
    SL_TABLE_SHAPE,
    SL_TABLE_SIGN,
    SL_TABLE_END_EXTENSION,
    SL_TABLE_KNOTS_U,
    SL_TABLE_KNOTS_V,
    SL_TABLE_CONTROL_POINTS,
    SL_TABLE_POINT_SURFACE,
    SL_TABLE_POINT_UV,
    SL_TABLE_SURFACE_OFFSETS,
    SL_TABLE_POINT_OFFSETS,
    SL_TABLE_KNOTS_U_OFFSETS,
    SL_TABLE_KNOTS_V_OFFSETS,
    SL_TABLE_NET_OFFSETS,
    SL_TABLE_COUNT
} sl_table;

typedef struct {
    sl_h5_form dataset;
    sl_axis axis;
    sl_axis into; /* for offsets, which have one row more: what they count; else 0 */
    bool optional;
} sl_table_form;

extern const sl_table_form sl_table_forms[SL_TABLE_COUNT];

/* For axes of these lengths. */
uint64_t sl_table_rows(sl_table table, const uint64_t *lengths);

/* What is wrong with the surface's degrees, shape, sign or ends; or NULL. */
const char *sl_surface_fault(const sl_surface *surface);

sl_code sl_origin_read(const sl_h5_file *file, sl_origin *origin, sl_error *error);

#endif
