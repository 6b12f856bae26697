/* The datasets of a surfaces file, and what its reader and its writer share. */
#ifndef SL_IO_HDF5_SURFACES_LAYOUT_H
#define SL_IO_HDF5_SURFACES_LAYOUT_H

#include "io/hdf5/h5.h"
#include "io/hdf5/h5_form.h"

/* What the rows of a dataset stand for. */
typedef enum {
    SL_DIMENSION_STACKS,
    SL_DIMENSION_SURFACES,
    SL_DIMENSION_KNOTS_U,
    SL_DIMENSION_KNOTS_V,
    SL_DIMENSION_NET,
    SL_DIMENSION_POINTS,
    SL_DIMENSION_COUNT
} sl_dimension;

typedef enum {
    SL_DATASET_NAME,
    SL_DATASET_MESSAGE,
    SL_DATASET_STATUS,
    SL_DATASET_CAUSES,
    SL_DATASET_VOLUME,
    SL_DATASET_AREA,
    SL_DATASET_CENTROID,
    SL_DATASET_RESIDUAL,
    SL_DATASET_STRAY,
    SL_DATASET_DEGREE,
    SL_DATASET_SHAPE,
    SL_DATASET_SIGN,
    SL_DATASET_END_EXTENSION,
    SL_DATASET_NORMAL, /* from here to the parent: the topology */
    SL_DATASET_END_KIND,
    SL_DATASET_END_LINK,
    SL_DATASET_END_APEX,
    SL_DATASET_PARENT,
    SL_DATASET_KNOTS_U,
    SL_DATASET_KNOTS_V,
    SL_DATASET_CONTROL_POINTS,
    SL_DATASET_POINT_SURFACE,
    SL_DATASET_POINT_UV,
    SL_DATASET_SURFACE_OFFSETS,
    SL_DATASET_POINT_OFFSETS,
    SL_DATASET_KNOTS_U_OFFSETS,
    SL_DATASET_KNOTS_V_OFFSETS,
    SL_DATASET_NET_OFFSETS,
    SL_DATASET_COUNT
} sl_dataset;

typedef struct {
    sl_h5_form dataset;
    sl_dimension axis;
    sl_dimension into; /* for offsets, which have one row more: what they count; else 0 */
    bool optional;
} sl_dataset_form;

extern const sl_dataset_form sl_dataset_forms[SL_DATASET_COUNT];

/* For axes of these lengths. */
uint64_t sl_dataset_rows(sl_dataset table, const uint64_t *lengths);

#endif
