/* One stack: from its contours to lofts, and from finished lofts to its solid. */
#ifndef SL_LOFT_FIT_H
#define SL_LOFT_FIT_H

#include "loft/loft.h"
#include "solid/solid.h"

/* Splits the stack, and prepares each tube for its first round. A failure is left in the notes. */
void sl_fit_begin(sl_fit *fit, const sl_stack *stack, const sl_settings *settings, sl_arena *arena);

/* Work on a stack stands between these two, which hold it to its share of the common arena and fail
 * it if `code` says that memory ran out. */
void sl_fit_enter(sl_fit *fit);
void sl_fit_leave(sl_fit *fit, sl_code code);

static inline bool sl_fit_failed(const sl_fit *fit) {
    return fit->notes.status == SL_STATUS_FAILED;
}

/* Hands the surfaces over to `solid`. */
void sl_fit_end(sl_fit *fit, sl_solid *solid);

/* Frees the surfaces of a fit that will not be ended. */
void sl_fit_abandon(sl_fit *fit);

#endif
