#include "loft/shape.h"

#include <stdlib.h>

#include "kernels/stray.h"
#include "loft/profile.h"

enum {
    LENGTH = 3 * SL_SAMPLES,
    MOST_PASSES = 40,
    MOST_SHRINKS = 12
};

static double tune(const char *name, double value) {
    const char *text = getenv(name);
    return text ? atof(text) : value;
}

/* What is known of the band between a row and the next. */
typedef struct {
    double width; /* in u, before scaling */
    int shrinks;
    double excess; /* how far it overshoots, over how far it may */
    int sharper;   /* the row at its more sharply bent end */
} band;

typedef struct {
    sl_loft *loft;
    sl_profile *profile;
    int last; /* row */
    const double *samples;
    double *net; /* the loft of the samples */
    double *heights;
    band *bands;
} shaper;

static sl_vec sample_of(const double *curve, int k) {
    return (sl_vec){curve[k], curve[SL_SAMPLES + k], curve[2 * SL_SAMPLES + k]};
}

static sl_vec sample_at(const shaper *s, int row, int k) {
    return sample_of(s->samples + (size_t)row * LENGTH, k);
}

/* Chord length, which keeps the surface's speed even where slices cut it obliquely. */
static void measure_bands(const shaper *s) {
    double total = 0;
    for (int r = 0; r < s->last; r++) {
        s->bands[r] = (band){0};
        for (int k = 0; k < SL_SAMPLES; k++) {
            s->bands[r].width += sl_vec_distance(sample_at(s, r, k), sample_at(s, r + 1, k));
        }
        total += s->bands[r].width;
    }
    for (int r = 0; r < s->last; r++) {
        s->bands[r].width = total > 0 ? SL_MAX(s->bands[r].width / total, 1e-10) : 1;
    }
}

static void loft_samples(const shaper *s) {
    double *u = s->profile->u;
    u[0] = 0;
    for (int r = 0; r < s->last; r++) {
        u[r + 1] = u[r] + s->bands[r].width;
    }
    for (int r = 1; r <= s->last; r++) {
        u[r] /= u[s->last];
    }
    sl_profile_build(s->profile, s->last + 1, s->loft->fit->options->degree_u);
    sl_loft_columns((sl_team){0}, s->profile->steps, s->profile->rows, s->samples, s->net, LENGTH,
                    LENGTH);
}

/* How far the parabola through rows `middle` - 1 to + 1 bulges from a chord of width `width`. */
static sl_vec bulge(const shaper *s, int middle, int k, double width) {
    const double *u = s->profile->u + middle;
    sl_vec here = sample_at(s, middle, k);
    sl_vec before = sl_vec_scale(sl_vec_sub(here, sample_at(s, middle - 1, k)), 1 / (u[0] - u[-1]));
    sl_vec after = sl_vec_scale(sl_vec_sub(sample_at(s, middle + 1, k), here), 1 / (u[1] - u[0]));
    return sl_vec_scale(sl_vec_sub(before, after), width * width / 4 / (u[1] - u[-1]));
}

static void rate_overshoot(const shaper *s, int r) {
    const double *u = s->profile->u;
    double width = u[r + 1] - u[r];
    double middle[LENGTH];
    sl_blend blend = sl_profile_blend(s->profile, u[r] + width / 2, 0);
    for (int j = 0; j < LENGTH; j += SL_LANES) {
        SL_STORE(sl_blend_at(&blend, s->net + j, LENGTH), middle + j);
    }
    int first = SL_MAX(SL_MIN(r, s->last - 2), 1);
    int second = SL_MIN(first + 1, s->last - 1);
    double worst = 0;
    double bend[2] = {0, 0};
    double slack = s->loft->slack * tune("SLACK", 1);
    double factor = tune("FACTOR", 2);
    for (int k = 0; k < SL_SAMPLES; k++) {
        sl_vec a = sample_at(s, r, k);
        sl_vec b = sample_at(s, r + 1, k);
        sl_vec gap = sl_vec_sub(sample_of(middle, k), sl_vec_mix(a, b, 0.5));
        if (sl_vec_dot(gap, gap) <= slack * slack) {
            continue;
        }
        sl_vec around = sl_vec_sub(sample_of(middle, SL_MIN(k + 1, SL_SAMPLES - 1)),
                                   sample_of(middle, SL_MAX(k - 1, 0)));
        sl_vec normal = sl_vec_unit(sl_vec_cross(around, sl_vec_sub(b, a)));
        double out = sl_vec_dot(gap, normal);
        double side = out < 0 ? -1 : 1;
        double ends[2] = {side * sl_vec_dot(bulge(s, first, k, width), normal),
                          side * sl_vec_dot(bulge(s, second, k, width), normal)};
        double excess = (fabs(out) - factor * SL_MAX(SL_MIN(ends[0], ends[1]), 0)) / slack;
        if (excess > worst) {
            worst = excess;
            bend[0] = fabs(ends[0]);
            bend[1] = fabs(ends[1]);
        }
    }
    s->bands[r].excess = worst;
    s->bands[r].sharper = bend[0] >= bend[1] ? first : second;
}

/* Adds a crease for each band that overshoots more than its neighbours, whose own overshoot may
 * only be its echo. */
static bool limit_overshoot(const shaper *s) {
    bool *creases = s->profile->creases;
    for (int r = 0; r < s->last; r++) {
        s->bands[r].excess = 0;
        if (!sl_profile_is_ruled(s->profile, r)) {
            rate_overshoot(s, r);
        }
    }
    bool changed = false;
    for (int r = 0; r < s->last; r++) {
        const band *b = &s->bands[r];
        if (b->excess > 1 && (r == 0 || b->excess > b[-1].excess) &&
            (r + 1 == s->last || b->excess >= b[1].excess)) {
            creases[!creases[b->sharper] ? b->sharper : creases[r] ? r + 1 : r] = true;
            changed = true;
        }
    }
    return changed;
}

static double height_at(const shaper *s, double u, int order) {
    sl_blend blend = sl_profile_blend(s->profile, u, order);
    double height = 0;
    for (int a = 0; a < blend.count; a++) {
        height += blend.weights[a] * s->heights[blend.first + a];
    }
    return height;
}

/* Whether the height keeps rising over the band. Rising control heights prove it; else its slope is
 * sampled, with a margin for what lies between the samples. */
static bool rises(const shaper *s, int r) {
    const sl_profile *profile = s->profile;
    const double *u = profile->u + r;
    double inset = 1e-6 * (u[1] - u[0]);
    int first = sl_span(profile->knots, profile->rows, profile->degree, u[0]);
    int end =
        sl_span(profile->knots, profile->rows, profile->degree, u[1] - inset) + profile->degree;
    while (first < end && s->heights[first + 1] > s->heights[first]) {
        first++;
    }
    double mean = first < end ? (height_at(s, u[1], 0) - height_at(s, u[0], 0)) / (u[1] - u[0]) : 0;
    for (int k = 0; first < end && k <= 24; k++) {
        if (!(height_at(s, u[0] + (u[1] - inset - u[0]) * k / 24, 1) > 0.01 * fabs(mean))) {
            return false;
        }
    }
    return true;
}

/* A band folds where it climbs much more slowly than its neighbours. Narrowing it in u evens that
 * out, and keeps the surface smooth; one that resists is ruled. */
static bool limit_folds(const shaper *s) {
    for (int row = 0; row < s->profile->rows; row++) {
        sl_vec sum = {0, 0, 0};
        for (int k = 0; k < SL_SAMPLES; k++) {
            sum = sl_vec_add(sum, sample_of(s->net + (size_t)row * LENGTH, k));
        }
        s->heights[row] = sl_vec_dot(sum, s->loft->rows[0].forward);
    }
    bool changed = false;
    for (int r = 0; r < s->last; r++) {
        s->bands[r].excess = !sl_profile_is_ruled(s->profile, r) && !rises(s, r);
    }
    for (int r = 0; r < s->last; r++) {
        band *b = &s->bands[r];
        if (b->excess == 0) {
            continue;
        }
        if (b->shrinks++ < MOST_SHRINKS) {
            b->width *= 1 - 0.01 * b->shrinks;
        } else {
            s->profile->creases[r] = s->profile->creases[r + 1] = true;
        }
        changed = true;
    }
    return changed;
}

sl_code sl_loft_shape(sl_loft *loft, const double *samples) {
    const sl_fit *fit = loft->fit;
    sl_arena_mark mark = sl_arena_here(fit->arena);
    size_t most = (size_t)sl_profile_most_rows(loft->row_count, fit->options->degree_u);
    shaper s = {.loft = loft,
                .profile = &loft->profile,
                .last = loft->row_count - 1,
                .samples = samples,
                .net = SL_NEW(fit->arena, double, most *LENGTH),
                .heights = SL_NEW(fit->arena, double, most),
                .bands = SL_NEW(fit->arena, band, loft->row_count)};
    if (!s.net || !s.heights || !s.bands) {
        return SL_ERROR_MEMORY;
    }
    measure_bands(&s);
    loft_samples(&s);
    for (int pass = 0; fit->options->creases && pass < MOST_PASSES; pass++) {
        if (!limit_overshoot(&s) && !(fit->tubes.parallel && limit_folds(&s))) {
            break;
        }
        loft_samples(&s);
    }
    sl_arena_rewind(fit->arena, mark);
    return SL_OK;
}
