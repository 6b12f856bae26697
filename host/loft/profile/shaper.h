/* The rows as the choice of a profile sees them: a few samples of each, and their loft. */
#ifndef SL_LOFT_PROFILE_SHAPER_H
#define SL_LOFT_PROFILE_SHAPER_H

#include "kernels/stray.h"
#include "loft/profile/profile.h"

enum {
    SL_SAMPLED = 3 * SL_SAMPLES /* numbers a row */
};

typedef struct {
    const sl_loft *loft;
    const sl_profile *profile;
    int last;              /* row */
    const double *samples; /* [last + 1, 3, SL_SAMPLES] */
    double *net;           /* [profile->rows, 3, SL_SAMPLES] */
} sl_shaper;

static inline sl_vec sl_sample(const double *curves, int row, int k) {
    const double *curve = curves + (size_t)row * SL_SAMPLED;
    return (sl_vec){curve[k], curve[SL_SAMPLES + k], curve[2 * SL_SAMPLES + k]};
}

typedef struct {
    double excess; /* how far it overshoots, over how far it may */
    int sharper;   /* the row at which the shape changes more abruptly */
} sl_overshoot;

/* Rates the band between row r and the next. */
sl_overshoot sl_band_overshoot(const sl_shaper *shaper, int r);

#endif
