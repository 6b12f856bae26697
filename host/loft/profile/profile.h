/* The spline across the slices: its knots, and the factored system that lofts the rows.
 *
 * Between two creases the rows are interpolated with full smoothness, by as many control rows as
 * there are rows. Too few rows for the degree get the polynomial through them, written in that
 * degree; so two creases side by side make a ruled band. */
#ifndef SL_LOFT_PROFILE_PROFILE_H
#define SL_LOFT_PROFILE_PROFILE_H

#include "loft/loft.h"

/* The most control rows that `row_count` rows can need. */
static inline int sl_profile_most_rows(int row_count, int degree) {
    return degree * (row_count - 1) + 1;
}

/* With creases at the two ends only. */
bool sl_profile_allocate(sl_profile *profile, int row_count, int degree, sl_arena *arena);

/* From `u` and `creases`. The degree is lowered if there are too few rows for it. */
void sl_profile_build(sl_profile *profile, int row_count, int degree);

/* The net's section at u, or a derivative of it. */
sl_blend sl_profile_blend(const sl_profile *profile, double u, int order);

static inline bool sl_profile_is_ruled(const sl_profile *profile, int row) {
    return profile->degree == 1 || (profile->creases[row] && profile->creases[row + 1]);
}

#endif
