/* The rows of a stack, slice by slice. */
#ifndef SL_LOFT_BLEND_LAYERS_H
#define SL_LOFT_BLEND_LAYERS_H

#include "loft/model/loft.h"

/* A linked list. */
typedef struct sl_slice_rows {
    const sl_loft *loft;
    const sl_row *row;
    const struct sl_slice_rows *next;
} sl_slice_rows;

/* One list for each slice, from the fit's scratch. NULL if memory runs out. */
const sl_slice_rows **sl_fit_list_rows(const sl_fit *fit);

/* How deep a point lies in the solid of a slice, seen along its normal; negative outside it. */
double sl_slice_depth(const sl_slice_rows *rows, sl_vec point);

#endif
