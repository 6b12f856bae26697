/* The fine match of two outlines: the monotone path of least summed cost through all pairs of their
 * samples. A pair costs sqrt(distance^2 + 2 step^2) + 2.8 step (1 - cos turn)^2. Nothing limits the
 * stretch, so a whole bay can meet a few points. The search keeps to a band about the path of the
 * halved outlines, which makes it linear in time. */
#ifndef SL_LOFT_MATCH_PATH_H
#define SL_LOFT_MATCH_PATH_H

#include "loft/match/trace.h"

/* Numbers of samples for two outlines, about `step` apart, that can be halved often enough. */
void sl_path_counts(const double lengths[2], double step, int counts[2]);

/* Sets partners[0..row->count] to the sample of `before` that each of `row` is matched with. They
 * rise by before->count in all. The first samples of the two must belong together. */
sl_code sl_path_find(const sl_trace *before, const sl_trace *row, double step, sl_arena *arena,
                     double *partners);

#endif
