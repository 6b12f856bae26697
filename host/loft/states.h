/* The states of a stack's fit, and every change between them. */
#ifndef SL_LOFT_STATES_H
#define SL_LOFT_STATES_H

#include "loft/model/loft.h"

/* Splits the stack, makes its rows, and leaves it matching. A failure is left in the notes. */
void sl_fit_begin(sl_fit *fit, const sl_stack *stack, const sl_settings *settings, sl_arena *arena,
                  sl_arena *scratch);

/* Does on the host what comes before the fit's next round. Afterwards a fit that is solving has
 * stale rows with their spaces, and one that is measuring has sheets to measure. */
void sl_fit_advance(sl_fit *fit, sl_statistics *statistics);

#endif
