/* Turning a tube's rings into rows whose parameters correspond. */
#ifndef SL_LOFT_ALIGN_ALIGN_H
#define SL_LOFT_ALIGN_ALIGN_H

#include "loft/loft.h"

/* Makes the loft's rows, all stale. A lone ring gives two: the ends of its prism. */
sl_code sl_loft_make_rows(sl_loft *loft);

#endif
