/* What is done about a band with a fault. Each time it has one, it takes the next step, and each
 * step changes only the places that are in trouble:
 *
 * 1. Its ribs' tangents are calmed, so that it is ruled there.
 * 2. It is led through a rib in between: the mean of its two, with the loops smoothed out.
 * 3. It is cut halfway. Each half is evened out and then held back towards its own row, ever more
 *    widely, and a ledge opens between them.
 *
 * The half band of a blend starts at the third step. A tip or a ridge is lowered, and then made
 * flat.
 *
 * A half that is held back everywhere is its row drawn out straight. Two slices that are valid,
 * drawn out to the plane between them, are a valid solid, so the last step cannot fail. */
#ifndef SL_LOFT_WALL_MEND_H
#define SL_LOFT_WALL_MEND_H

#include "loft/wall/wall.h"

/* Whether band i has a step left to take against a fault. */
bool sl_band_can_mend(const sl_wall *wall, int i, int fault);

/* Takes one step for each band with faults, and clears them. */
sl_code sl_wall_mend(sl_wall *wall);

#endif
