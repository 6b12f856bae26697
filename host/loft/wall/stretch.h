/* Lofting: the spline in u through some ribs, with the tangents of the first and the last if they
 * are held. It has one control row for each of those conditions. */
#ifndef SL_LOFT_WALL_STRETCH_H
#define SL_LOFT_WALL_STRETCH_H

#include "loft/wall/wall.h"

/* The degree is lowered if there are too few conditions for it. Degree 1 takes no tangents.
 * `length` is that of a curve. NULL if memory runs out. */
sl_stretch *sl_stretch_loft(const sl_rib *ribs, int count, int degree, size_t length,
                            sl_arena *arena);

/* The section at u, or a derivative of it. */
void sl_stretch_section(const sl_stretch *stretch, double u, int order, size_t length,
                        double *curve);

/* Sets `tangent` to that at u of the cubic which follows the stretch from there to `to`. Within one
 * polynomial of degree 3 or less, that is the stretch's own. */
void sl_stretch_tangent(const sl_stretch *stretch, double u, double to, size_t length,
                        double *tangent);

/* The end of the polynomial piece that starts at u, but no later than `limit`. */
double sl_stretch_piece_end(const sl_stretch *stretch, double u, double limit);

#endif
