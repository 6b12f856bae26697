/* Stretching a row's parameters so that its features meet those of the row before. */
#ifndef SL_LOFT_WARP_H
#define SL_LOFT_WARP_H

#include "loft/outline.h"

/* How hard to try. Each level from 1 up searches more finely and allows more stretch. */
enum {
    SL_MOST_WARP = 3
};

/* At level 1 the row is left alone unless there is much to gain. */
sl_code sl_row_warp(sl_row *row, const sl_row *before, sl_view view, sl_view view_before, int level,
                    sl_arena *arena);

#endif
