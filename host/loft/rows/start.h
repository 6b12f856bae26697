/* Readying a tube for its first round. */
#ifndef SL_LOFT_ROWS_START_H
#define SL_LOFT_ROWS_START_H

#include "loft/model/loft.h"

/* Gives the loft's fresh rows their tolerances and first guides, and parts them into patches. */
sl_code sl_loft_start(sl_loft *loft);

#endif
