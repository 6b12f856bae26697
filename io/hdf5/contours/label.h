/* What the names of datasets say. */
#ifndef SL_IO_HDF5_CONTOURS_LABEL_H
#define SL_IO_HDF5_CONTOURS_LABEL_H

#include <stdbool.h>

/* As strcmp(), but numbers go by their value: slice_2 before slice_10, z=-3 before z=-2.5. */
int sl_label_compare(const char *a, const char *b);

bool sl_label_has_number(const char *name);

/* Whether two names are alike up to their first number. */
bool sl_label_same_series(const char *a, const char *b);

/* Whether a group of this name is one slice, such as slice_2, and so not a stack. */
bool sl_label_is_slice(const char *name);

/* Whether an array of this name, such as "vertices", holds all the points of something. */
bool sl_label_is_cloud(const char *name);

/* Whether an array of this name, though shaped like points, is known to be something else.
 * More names count as such when it is `small`, like an origin or a rotation. */
bool sl_label_is_metadata(const char *name, bool small);

#endif
