/* From a loft's solved rows to its walls, one for each patch. */
#ifndef SL_LOFT_WALL_RAISE_H
#define SL_LOFT_WALL_RAISE_H

#include "loft/wall/wall.h"

/* Sets walls[patch_count]. Only the ribs at which they are joined are held, and none is lofted. */
sl_code sl_loft_raise_walls(sl_loft *loft, sl_wall *walls);

#endif
