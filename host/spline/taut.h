/* The taut string through a corridor. Of all paths through it, that one has the least greatest
 * slope, the greatest least slope, and the least variation of slope. */
#ifndef SL_SPLINE_TAUT_H
#define SL_SPLINE_TAUT_H

#include <stdbool.h>

#include "base/arena.h"

/* At x, the string must pass between low and high. */
typedef struct {
    double x, low, high;
} sl_gate;

/* Sets y[count] to where the string passes gates[count]. Their x rise through less than 1, and both
 * x and y go on periodically, each rising by 1 a period. A string that touches no gate passes
 * their middles on average. False if memory runs out. */
bool sl_taut_string(const sl_gate *gates, int count, double *y, sl_arena *arena);

#endif
