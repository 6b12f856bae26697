/* Keeping the rows' curves from crossing themselves and each other. The polygons of a slice at most
 * touch, so their curves do so too once they keep close enough to them: first by guides, and then
 * by corners, between which a curve is its polygon. */
#ifndef SL_LOFT_ROWS_UNTANGLE_H
#define SL_LOFT_ROWS_UNTANGLE_H

#include "loft/model/loft.h"

/* Searches the curves that are new. A row that crosses becomes stale; or, if its polygon crosses
 * too, is marked as crossed and warned of. */
sl_code sl_fit_untangle_rows(sl_fit *fit);

#endif
