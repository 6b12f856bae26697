/* Stretching a row's parameters so that its features meet those of the row before. */
#ifndef SL_LOFT_ALIGN_WARP_H
#define SL_LOFT_ALIGN_WARP_H

#include "loft/align/outline.h"

/* How hard to try. Each level from 1 up searches more finely and allows more stretch. */
enum {
    SL_MOST_WARP = 3
};

/* Warps the row, and traces its outline again. At level 1 both are left alone unless there is much
 * to gain. */
sl_code sl_row_warp(sl_row *row, sl_outline *outline, const sl_outline *before, int level,
                    sl_arena *arena);

#endif
