/* `--approximate`: rows are fitted by weighted least squares on few knots. Each round, the points
 * that are missed weigh more, and the worst spans are halved, until every point is near enough. */
#ifndef SL_LOFT_APPROXIMATE_H
#define SL_LOFT_APPROXIMATE_H

#include "loft/loft.h"
#include "loft/plan/job.h"

/* Sets the first knots and weights. */
sl_code sl_approximation_start(sl_loft *loft);

/* Acts on the misses of the rows that were just solved, which stay stale if they have any. Where
 * passing through the points would take fewer knots, the loft starts again to do that instead. */
sl_code sl_approximation_review(sl_loft *loft, const sl_job *job);

/* How far the row may miss a point: a little inside what was asked for, and inside its tolerance.
 */
double sl_approximation_allowed(const sl_loft *loft, const sl_row *row);

#endif
