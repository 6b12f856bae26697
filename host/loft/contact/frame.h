/* The planes and heights on which the sweeps of a stack are compared, and what is said of them.
 *
 * Parallel slices all have one plane, and their true heights. Any others are seen along the mean of
 * the normals on both sides of each gap, and the slices' numbers stand in for heights. */
#ifndef SL_LOFT_CONTACT_FRAME_H
#define SL_LOFT_CONTACT_FRAME_H

#include "loft/contact/leaves.h"
#include "loft/model/loft.h"

/* Sets the axes and the depth of a sweep at or after `row`, at a level between slice numbers. */
void sl_sweep_face(const sl_loft *loft, const sl_row *row, double level, sl_sweep *sweep);

/* The height of a point at a level. */
double sl_fit_height(const sl_fit *fit, sl_vec point, double level);

/* Warns that the tubes of two rows overlap at a point. */
void sl_fit_warn_of_overlap(sl_fit *fit, const sl_loft *const lofts[2], const sl_row *const rows[2],
                            sl_vec point);

/* What the user can do about a crossing that was not mended. */
const char *sl_fit_crossing_advice(const sl_fit *fit);

#endif
