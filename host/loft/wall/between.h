/* Ribs that mending puts in the middle of a band. */
#ifndef SL_LOFT_WALL_BETWEEN_H
#define SL_LOFT_WALL_BETWEEN_H

#include "loft/wall/wall.h"

/* The mean of ribs i and i + 1. One that is halfway is pressed flat. */
sl_code sl_band_middle(const sl_wall *wall, int i, sl_rib_kind kind, sl_rib *middle);

/* Smooths a rib where shelter[column] is under 1, which takes its loops out. */
void sl_rib_smooth(const sl_wall *wall, const double *shelter, sl_rib *rib);

#endif
