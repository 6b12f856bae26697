/* From a finished wall to the surfaces of the result. */
#ifndef SL_LOFT_WALL_SHEETS_H
#define SL_LOFT_WALL_SHEETS_H

#include "loft/wall/wall.h"

/* One more than the wall's cuts. */
int sl_wall_count_sheets(const sl_wall *wall);

/* Appends them to the fit's, and tells each row where it lies. Fails the stack if a net is too
 * large. */
sl_code sl_wall_add_sheets(const sl_wall *wall);

#endif
