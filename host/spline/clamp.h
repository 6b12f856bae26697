/* Turning a periodic curve into a clamped one of the same shape. */
#ifndef SL_SPLINE_CLAMP_H
#define SL_SPLINE_CLAMP_H

/* Rewrites the first and last degree - 1 of `points` [count, 3] for the clamped form of `knots`
 * [count + degree + 1], which are left as they are so that all rows of a net can share them.
 * A curve that is clamped already does not change. */
void sl_clamp_points(const double *knots, int count, int degree, double *points);

/* Repeats each end of the domain degree + 1 times. */
void sl_clamp_knots(double *knots, int count, int degree);

#endif
