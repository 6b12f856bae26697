/* What lies round a point of a wall. Walls that do not cross may still be in the wrong place. */
#ifndef SL_LOFT_WALL_AROUND_H
#define SL_LOFT_WALL_AROUND_H

#include "loft/contact/tree.h"
#include "loft/wall/sweeps.h"

/* Of a list that is not empty, among parallel slices. Takes memory from the fit's scratch. */
sl_code sl_sweeps_index(const sl_wall_sweeps *list, sl_box_tree *tree);

typedef struct {
    sl_vec point;
    int winding;                 /* the solids less the holes */
    const sl_sweep_owner *solid; /* one of the former */
} sl_surroundings;

/* For a point of sweep `index` at t: among the other tubes of its own series, or among those of the
 * other series. */
sl_surroundings sl_sweeps_around(const sl_wall_sweeps *list, sl_box_tree *tree, int index, double t,
                                 bool own_series);

#endif
