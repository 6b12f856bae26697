/* Turning a tube's rings into rows whose parameters correspond. */
#ifndef SL_LOFT_MATCH_ROWS_H
#define SL_LOFT_MATCH_ROWS_H

#include "loft/model/loft.h"

/* Makes the loft's rows, all stale. */
sl_code sl_loft_make_rows(sl_loft *loft);

#endif
