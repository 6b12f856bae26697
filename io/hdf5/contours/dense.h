/* A stack as one array: [m, n, 3] for m contours of n points, or its axes in another order.
 * A fourth axis in front counts stacks. Shorter contours are padded with NaN. */
#ifndef SL_IO_HDF5_CONTOURS_DENSE_H
#define SL_IO_HDF5_CONTOURS_DENSE_H

#include "io/hdf5/h5.h"

bool sl_dense_is(const sl_h5_dataset *dataset);

/* Gives the sizes that the shape suggests, padding included. True if they are within the limits. */
bool sl_dense_measure(const sl_h5_dataset *dataset, uint64_t *contours, uint64_t *points_each);

/* Sets the contours of `stack`, without padding. `index` is along the fourth axis, if any. */
sl_code sl_dense_read(const sl_h5_dataset *dataset, uint64_t index, sl_arena *arena,
                      sl_stack *stack, sl_error *error);

/* Whether a [3, 3] array is a triangle across a coordinate axis, if its points are its rows or,
 * with `columns`, its columns. */
bool sl_dense_is_slice(const double square[9], bool columns);

#endif
