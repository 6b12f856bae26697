/* The walls of a stack as sweeps: one for each polynomial piece of a band, and each drawn-out end.
 */
#ifndef SL_LOFT_WALL_SWEEPS_H
#define SL_LOFT_WALL_SWEEPS_H

#include "loft/contact/sweep.h"
#include "loft/wall/wall.h"

typedef struct {
    sl_wall *wall;
    int rib;       /* at which its band starts, or that is drawn out */
    int end;       /* that is drawn out; -1 for a band */
    bool reversed; /* its t runs against u, or inwards from the cap, so that its height rises */
} sl_sweep_owner;

typedef struct {
    int count;
    sl_sweep *sweeps;
    sl_sweep_owner *owners;
} sl_wall_sweeps;

/* Those of bands and ends that were not checked are fresh, and count as checked from now on. They
 * lie in the fit's scratch. */
sl_code sl_walls_list_sweeps(sl_wall *walls, int count, sl_wall_sweeps *list);

#endif
