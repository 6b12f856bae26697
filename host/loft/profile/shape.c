#include "loft/profile/shape.h"

#include "base/dispatch.h"
#include "loft/profile/shaper.h"

enum {
    MOST_PASSES = 40,
    MOST_SHRINKS = 12
};

/* The part of the surface between a row and the next. */
typedef struct {
    double width; /* in u, before scaling */
    int shrinks;
    bool folds;
    sl_overshoot overshoot;
} band;

/* Chord length, which keeps the surface's speed even where slices cut it obliquely. */
static void measure_bands(const sl_shaper *s, band *bands) {
    double total = 0;
    for (int r = 0; r < s->last; r++) {
        bands[r] = (band){0};
        for (int k = 0; k < SL_SAMPLES; k++) {
            bands[r].width +=
                sl_vec_distance(sl_sample(s->samples, r, k), sl_sample(s->samples, r + 1, k));
        }
        total += bands[r].width;
    }
    for (int r = 0; r < s->last; r++) {
        bands[r].width = total > 0 ? SL_MAX(bands[r].width / total, 1e-10) : 1;
    }
}

SL_DISPATCHED static void loft_samples(const sl_shaper *s, const band *bands, sl_profile *profile) {
    double *u = profile->u;
    u[0] = 0;
    for (int r = 0; r < s->last; r++) {
        u[r + 1] = u[r] + bands[r].width;
    }
    for (int r = 1; r <= s->last; r++) {
        u[r] /= u[s->last];
    }
    sl_profile_build(profile, s->last + 1, s->loft->fit->options->degree_u);
    sl_loft_columns((sl_team){0}, profile->steps, profile->rows, s->samples, s->net, SL_SAMPLED,
                    SL_SAMPLED);
}

/* Adds a crease for each band that overshoots more than its neighbours, whose own overshoot may
 * only be its echo. */
static bool limit_overshoot(const sl_shaper *s, band *bands, bool *creases) {
    for (int r = 0; r < s->last; r++) {
        bands[r].overshoot =
            sl_profile_is_ruled(s->profile, r) ? (sl_overshoot){0} : sl_band_overshoot(s, r);
    }
    bool changed = false;
    for (int r = 0; r < s->last; r++) {
        sl_overshoot here = bands[r].overshoot;
        if (here.excess > 1 && (r == 0 || here.excess > bands[r - 1].overshoot.excess) &&
            (r + 1 == s->last || here.excess >= bands[r + 1].overshoot.excess)) {
            creases[creases[here.sharper] ? 2 * r + 1 - here.sharper : here.sharper] = true;
            changed = true;
        }
    }
    return changed;
}

static double height_at(const sl_profile *profile, const double *heights, double u, int order) {
    sl_blend blend = sl_profile_blend(profile, u, order);
    double height = 0;
    for (int a = 0; a < blend.count; a++) {
        height += blend.weights[a] * heights[blend.first + a];
    }
    return height;
}

/* Whether the height keeps rising over the band. Rising control heights prove it; else its slope is
 * sampled, with a margin for what lies between the samples. */
static bool rises(const sl_profile *profile, const double *heights, int r) {
    double start = profile->u[r];
    double width = (1 - 1e-6) * (profile->u[r + 1] - start); /* short of a crease's far side */
    int first = sl_span(profile->knots, profile->rows, profile->degree, start);
    int end =
        sl_span(profile->knots, profile->rows, profile->degree, start + width) + profile->degree;
    while (first < end && heights[first + 1] > heights[first]) {
        first++;
    }
    if (first == end) {
        return true;
    }
    double rise =
        height_at(profile, heights, start + width, 0) - height_at(profile, heights, start, 0);
    for (int k = 0; k <= 24; k++) {
        if (!(height_at(profile, heights, start + width * k / 24, 1) * width > 0.01 * fabs(rise))) {
            return false;
        }
    }
    return true;
}

/* A band folds where it climbs much more slowly than its neighbours. Narrowing it in u evens that
 * out, and keeps the surface smooth; one that resists is ruled. */
static bool limit_folds(const sl_shaper *s, band *bands, double *heights, bool *creases) {
    for (int row = 0; row < s->profile->rows; row++) {
        sl_vec sum = {0, 0, 0};
        for (int k = 0; k < SL_SAMPLES; k++) {
            sum = sl_vec_add(sum, sl_sample(s->net, row, k));
        }
        heights[row] = sl_vec_dot(sum, s->loft->rows[0].forward);
    }
    bool changed = false;
    for (int r = 0; r < s->last; r++) {
        bands[r].folds = !sl_profile_is_ruled(s->profile, r) && !rises(s->profile, heights, r);
        changed |= bands[r].folds;
    }
    for (int r = 0; r < s->last; r++) {
        if (bands[r].folds && bands[r].shrinks++ < MOST_SHRINKS) {
            bands[r].width *= 1 - 0.01 * bands[r].shrinks;
        } else if (bands[r].folds) {
            creases[r] = creases[r + 1] = true;
        }
    }
    return changed;
}

sl_code sl_loft_shape(sl_loft *loft, const double *samples) {
    const sl_fit *fit = loft->fit;
    sl_profile *profile = &loft->profile;
    sl_arena_mark mark = sl_arena_here(fit->arena);
    size_t most = (size_t)sl_profile_most_rows(loft->row_count, fit->options->degree_u);
    sl_shaper s = {loft, profile, loft->row_count - 1, samples,
                   SL_NEW(fit->arena, double, most *SL_SAMPLED)};
    double *heights = SL_NEW(fit->arena, double, most);
    band *bands = SL_NEW(fit->arena, band, loft->row_count);
    if (!s.net || !heights || !bands) {
        return SL_ERROR_MEMORY;
    }
    measure_bands(&s, bands);
    loft_samples(&s, bands, profile);
    for (int pass = 0; fit->options->creases && pass < MOST_PASSES; pass++) {
        if (!limit_overshoot(&s, bands, profile->creases) &&
            !(fit->tubes.parallel && limit_folds(&s, bands, heights, profile->creases))) {
            break;
        }
        loft_samples(&s, bands, profile);
    }
    sl_arena_rewind(fit->arena, mark);
    return SL_OK;
}
