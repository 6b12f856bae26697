/* Turning a tube's rings into rows whose parameters correspond. */
#ifndef SL_LOFT_MATCH_ROWS_H
#define SL_LOFT_MATCH_ROWS_H

#include "loft/match/match.h"
#include "loft/model/loft.h"

/* Makes the loft's rows, all stale, and finds their corners. */
sl_code sl_loft_make_rows(sl_loft *loft);

/* Those that are matched by their shapes: none if they are open, or taken as given. */
sl_match_run sl_loft_match_run(const sl_loft *loft);

/* `found` is as for sl_rows_match(). */
sl_code sl_loft_match_rows(sl_loft *loft, const sl_rung_ends *found);

#endif
