/* A smooth closed outline, and the two ways that it becomes a contour. */
#ifndef SL_GENERATE_SECTION_H
#define SL_GENERATE_SECTION_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SL_SECTION_WAVES = 5
};

/* A figure of about unit size, stretched by `radii`, turned by `turn` and moved to `centre`.
 * It is r(t) = 1 + sum over k of waves[k] . (cos (k + 2) t, sin (k + 2) t), which must stay
 * positive; or, with `aerofoil`, a cambered teardrop with its tail at t = 0. */
typedef struct {
    double centre[3], radii[2], turn;
    double waves[SL_SECTION_WAVES][2];
    bool aerofoil;
} sl_figure;

/* Writes `count` points anticlockwise at uneven steps. A `short_share` of the steps are far
 * shorter than the rest, as when an outline is drawn by hand. */
void sl_figure_sample(const sl_figure *section, int count, double short_share, uint64_t *random,
                      double *points);

/* Writes the outline of the pixels inside, anticlockwise through the middles of their sides and
 * without collinear points, as planning systems do. Not for an aerofoil. Returns the number of
 * points, or 0 if there are more than `most`. */
int sl_figure_trace(const sl_figure *section, double pixel, int most, double *points);

#endif
