/* A band overshoots where, sideways, it passes beyond both of its rows. That is right at the widest
 * part of a round shape, where the rows on both sides bend the same amount; and no worse than the
 * data where all rows zigzag. It is wrong beside a step, where the rows on one side run straight.
 * So the overshoot is compared with the bend at the calmer end of the band. */
#include "base/dispatch.h"
#include "loft/profile/shaper.h"

/* Overshoot is measured in the band's chords. */
#define CALM_FACTOR 1.5 /* times the bulge that the calmer end explains */
#define SLACK 0.02      /* on top of that */
#define LOCAL_LIMIT 0.2 /* too much anywhere, whatever the bends: a quarter circle's bulge */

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

/* Vectors at four samples side by side. */
typedef struct {
    sl_quad x, y, z;
} vectors;

SL_INLINE vectors samples_from(const double *curves, int row, int k) {
    const double *curve = curves + (size_t)row * SL_SAMPLED + k;
    return (vectors){SL_QUAD_LOAD(curve), SL_QUAD_LOAD(curve + SL_SAMPLES),
                     SL_QUAD_LOAD(curve + 2 * SL_SAMPLES)};
}

SL_INLINE vectors minus(vectors a, vectors b) {
    return (vectors){a.x - b.x, a.y - b.y, a.z - b.z};
}

SL_INLINE sl_quad dot(vectors a, vectors b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

SL_INLINE void section_at(const sl_shaper *s, double u, double *section) {
    sl_blend blend = sl_profile_blend(s->profile, u, 0);
    for (int j = 0; j < SL_SAMPLED; j += SL_LANES) {
        SL_STORE(sl_blend_at(&blend, s->net + j, SL_SAMPLED), section + j);
    }
}

/* Unit vectors across the section, in its plane. Open sections have no plane to speak of. */
SL_INLINE void find_sideways(const sl_row *row, const double *section, vectors *sideways) {
    double tangents[SL_SAMPLED];
    for (int c = 0; c < SL_SAMPLED; c += SL_SAMPLES) {
        const double *x = section + c;
        int last = SL_SAMPLES - 1;
        for (int k = 1; k < last; k++) {
            tangents[c + k] = x[k + 1] - x[k - 1];
        }
        tangents[c] = x[1] - x[row->closed ? last : 0];
        tangents[c + last] = x[row->closed ? 0 : last] - x[last - 1];
    }
    sl_vec along = row->closed ? sl_vec_add(row[0].forward, row[1].forward)
                               : sl_vec_sub(row[1].centre, row[0].centre);
    for (int k = 0; k < SL_SAMPLES; k += 4) {
        vectors t = samples_from(tangents, 0, k);
        vectors n = {t.y * along.z - t.z * along.y, t.z * along.x - t.x * along.z,
                     t.x * along.y - t.y * along.x};
        sl_quad scale = 1 / sl_quad_sqrt(dot(n, n) + DBL_MIN);
        sideways[k / 4] = (vectors){n.x * scale, n.y * scale, n.z * scale};
    }
}

/* The root of the sum of the squared sideways bulges. */
SL_INLINE double bend_at(const sl_shaper *s, const stencil *end, const vectors *sideways) {
    sl_quad squares = SL_QUAD_ZERO;
    for (int k = 0; end->rows[0] >= 0 && k < SL_SAMPLES; k += 4) {
        sl_quad bulge = SL_QUAD_ZERO;
        for (int i = 0; i < 3; i++) {
            bulge +=
                end->weights[i] * dot(samples_from(s->samples, end->rows[i], k), sideways[k / 4]);
        }
        squares += bulge * bulge;
    }
    return sqrt(sl_quad_sum(squares));
}

SL_DISPATCHED static sl_overshoot rate(const sl_shaper *s, int r) {
    const double *u = s->profile->u + r;
    double sections[2][SL_SAMPLED];
    section_at(s, u[0] + 0.3 * (u[1] - u[0]), sections[0]);
    section_at(s, u[0] + 0.7 * (u[1] - u[0]), sections[1]);
    vectors sideways[SL_SAMPLES / 4];
    find_sideways(&s->loft->rows[r], sections[0], sideways);
    sl_quad overs = SL_QUAD_ZERO; /* these two are sums of squares */
    sl_quad chords = SL_QUAD_ZERO;
    sl_quad worst = SL_QUAD_ZERO;
    for (int k = 0; k < SL_SAMPLES; k += 4) {
        vectors start = samples_from(s->samples, r, k);
        vectors chord = minus(samples_from(s->samples, r + 1, k), start);
        sl_quad end = dot(chord, sideways[k / 4]);
        sl_quad over = SL_QUAD_ZERO;
        for (int i = 0; i < 2; i++) {
            sl_quad at = dot(minus(samples_from(sections[i], 0, k), start), sideways[k / 4]);
            over = sl_quad_max(over,
                               sl_quad_max(sl_quad_min(at, at - end), sl_quad_min(-at, end - at)));
        }
        overs += over * over;
        worst = sl_quad_max(worst, over);
        chords += dot(chord, chord);
    }
    double over = sqrt(sl_quad_sum(overs));
    double chord = sqrt(sl_quad_sum(chords));
    sl_overshoot result = {sl_quad_largest(worst) / (LOCAL_LIMIT * chord / sqrt(SL_SAMPLES)), r};
    if (over <= SLACK * chord && result.excess <= 1) {
        return result;
    }
    stencil ends[2];
    choose_stencils(s, r, ends);
    double bends[2] = {bend_at(s, &ends[0], sideways), bend_at(s, &ends[1], sideways)};
    double allowed = CALM_FACTOR * SL_MIN(bends[0], bends[1]) + SLACK * chord;
    result.excess = SL_MAX(result.excess, over / allowed);
    result.sharper = r + (bends[1] > bends[0]);
    return result;
}

sl_overshoot sl_band_overshoot(const sl_shaper *s, int r) {
    return rate(s, r);
}
