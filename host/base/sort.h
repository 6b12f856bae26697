/* Sorting numbers. */
#ifndef SL_BASE_SORT_H
#define SL_BASE_SORT_H

#include <stddef.h>

/* Into rising order. None may be NaN. */
void sl_sort_doubles(double *values, size_t count);

#endif
