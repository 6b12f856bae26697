/* A band overshoots where, sideways, it passes beyond both of its rows. That is right at the widest
 * part of a round shape, where the rows on both sides bend the same amount; and no worse than the
 * data where all rows zigzag. It is wrong beside a step, where the rows on one side run straight.
 * So the overshoot is compared with the bend at the calmer end of the band. */
#include "loft/shaper.h"

/* Overshoot is measured in the band's chords. */
#define CALM_FACTOR 1.5 /* times the bulge that the calmer end explains */
#define SLACK 0.02      /* on top of that */
#define LOCAL_LIMIT                                                                                \
    0.2 /* too much at any one place, whatever the bends: a quarter circle's bulge */

/* Three rows that show the bend at one end of a band. */
typedef struct {
    int rows[3];
    double weights[3]; /* give the bulge of their parabola over a chord as wide as the band */
} stencil;

/* The first row from `row` on in the direction `step` that is far enough for its noise not to pass
 * as a bend; -1 if there is none. */
static int row_beyond(const sl_shaper *s, int row, int step, double width) {
    const double *u = s->profile->u;
    for (int other = row + step; other >= 0 && other <= s->last; other += step) {
        if (fabs(u[other] - u[row]) >= width / 4 || other == row + 16 * step) {
            return other;
        }
    }
    return -1;
}

static stencil stencil_about(const sl_shaper *s, int middle, double width) {
    int before = middle < 0 ? -1 : row_beyond(s, middle, -1, width);
    int after = middle < 0 ? -1 : row_beyond(s, middle, 1, width);
    if (before < 0 || after < 0) {
        return (stencil){{-1, middle, -1}, {0}};
    }
    const double *u = s->profile->u;
    double scale = width * width / 4 / (u[after] - u[before]);
    double first = scale / (u[middle] - u[before]);
    double last = scale / (u[after] - u[middle]);
    return (stencil){{before, middle, after}, {-first, first + last, -last}};
}

/* At an end of the tube, the next bend inwards stands in for the one that is missing. */
static void choose_stencils(const sl_shaper *s, int r, stencil ends[2]) {
    double width = s->profile->u[r + 1] - s->profile->u[r];
    ends[0] = stencil_about(s, r, width);
    ends[1] = stencil_about(s, r + 1, width);
    for (int end = 0; end < 2; end++) {
        stencil other = ends[!end];
        if (ends[end].rows[0] < 0 && other.rows[0] >= 0) {
            stencil next = stencil_about(s, other.rows[end ? 0 : 2], width);
            ends[end] = next.rows[0] < 0 ? other : next;
        }
    }
}

static double bulge_at(const sl_shaper *s, const stencil *end, int k, sl_vec outwards) {
    double bulge = 0;
    for (int i = 0; end->rows[0] >= 0 && i < 3; i++) {
        bulge += end->weights[i] * sl_vec_dot(sl_sample(s->samples, end->rows[i], k), outwards);
    }
    return bulge;
}

static void section_at(const sl_shaper *s, double u, double *section) {
    sl_blend blend = sl_profile_blend(s->profile, u, 0);
    for (int j = 0; j < SL_SAMPLED; j += SL_LANES) {
        SL_STORE(sl_blend_at(&blend, s->net + j, SL_SAMPLED), section + j);
    }
}

/* Across the section at sample k, in its plane. Open sections have no plane to speak of. */
static sl_vec sideways(const sl_shaper *s, int r, const double *section, int k) {
    const sl_row *row = &s->loft->rows[r];
    int next = row->closed ? (k + 1) % SL_SAMPLES : SL_MIN(k + 1, SL_SAMPLES - 1);
    int previous = row->closed ? (k + SL_SAMPLES - 1) % SL_SAMPLES : SL_MAX(k - 1, 0);
    sl_vec around = sl_vec_sub(sl_sample(section, 0, next), sl_sample(section, 0, previous));
    sl_vec along = row->closed ? sl_vec_add(row[0].forward, row[1].forward)
                               : sl_vec_sub(row[1].centre, row[0].centre);
    return sl_vec_unit(sl_vec_cross(around, along));
}

sl_overshoot sl_band_overshoot(const sl_shaper *s, int r) {
    const double *u = s->profile->u + r;
    double sections[2][SL_SAMPLED];
    section_at(s, u[0] + 0.3 * (u[1] - u[0]), sections[0]);
    section_at(s, u[0] + 0.7 * (u[1] - u[0]), sections[1]);
    sl_vec outwards[SL_SAMPLES];
    double squares = 0;
    double worst = 0;
    double chords = 0;
    for (int k = 0; k < SL_SAMPLES; k++) {
        outwards[k] = sideways(s, r, sections[0], k);
        sl_vec start = sl_sample(s->samples, r, k);
        sl_vec chord = sl_vec_sub(sl_sample(s->samples, r + 1, k), start);
        double end = sl_vec_dot(chord, outwards[k]);
        double over = 0;
        for (int i = 0; i < 2; i++) {
            double at = sl_vec_dot(sl_vec_sub(sl_sample(sections[i], 0, k), start), outwards[k]);
            over = SL_MAX(over, SL_MAX(at - SL_MAX(end, 0), SL_MIN(end, 0) - at));
        }
        squares += over * over;
        worst = SL_MAX(worst, over);
        chords += sl_vec_dot(chord, chord);
    }
    sl_overshoot result = {worst / (LOCAL_LIMIT * sqrt(chords / SL_SAMPLES)), r};
    if (squares <= SLACK * SLACK * chords && result.excess <= 1) {
        return result;
    }
    stencil ends[2];
    choose_stencils(s, r, ends);
    double bends[2] = {0, 0};
    for (int k = 0; k < SL_SAMPLES; k++) {
        for (int end = 0; end < 2; end++) {
            double bulge = bulge_at(s, &ends[end], k, outwards[k]);
            bends[end] += bulge * bulge;
        }
    }
    double allowed = CALM_FACTOR * sqrt(SL_MIN(bends[0], bends[1])) + SLACK * sqrt(chords);
    result.excess = SL_MAX(result.excess, sqrt(squares) / allowed);
    result.sharper = r + (bends[1] > bends[0]);
    return result;
}
