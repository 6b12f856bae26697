/* Finding what is wrong with a stack's walls. */
#ifndef SL_LOFT_WALL_FAULTS_H
#define SL_LOFT_WALL_FAULTS_H

#include "loft/wall/wall.h"

typedef struct {
    bool mendable; /* some band was given faults, or some end less room */
    bool lasting;  /* some fault has no band or end that could give way */
} sl_faults_found;

/* Checks the bands and ends that have changed. */
sl_code sl_walls_find_faults(sl_wall *walls, int count, sl_faults_found *found);

/* Warns of parts that lie inside each other and of bands that swell; and, with `again`, checks
 * everything once more and warns of each fault. */
sl_code sl_walls_report_faults(sl_wall *walls, int count, bool again);

#endif
