/* A list of points, in the forms that people store one. */
#ifndef SL_IO_HDF5_CONTOURS_POINTS_H
#define SL_IO_HDF5_CONTOURS_POINTS_H

#include "io/hdf5/h5.h"

typedef enum {
    SL_POINTS_NONE,    /* something else */
    SL_POINTS_EMPTY,   /* no elements, of whatever shape */
    SL_POINTS_SINGLE,  /* [3] */
    SL_POINTS_ROWS,    /* [n, 3] */
    SL_POINTS_COLUMNS, /* [3, n] */
    SL_POINTS_SQUARE,  /* [3, 3]: the caller must choose rows or columns */
    SL_POINTS_FIELDS   /* [n] records with the fields x, y and z, in either case */
} sl_points_form;

sl_points_form sl_points_form_of(const sl_h5_dataset *dataset);
uint64_t sl_points_count(const sl_h5_dataset *dataset, sl_points_form form);

/* Fills points[count, 3]. */
sl_code sl_points_read(const sl_h5_dataset *dataset, sl_points_form form, uint64_t first,
                       uint64_t count, double *points, sl_error *error);

#endif
