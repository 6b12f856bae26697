#include "loft/align/tips.h"

#include "kernels/bspline.h"

enum {
    SAMPLES = SL_OUTLINE_SAMPLES,
    MOST_TIPS = 8
};

#define SHARP (-0.25) /* the cosine of the turn over a sample on each side */
#define REACH 0.03    /* in v, between two tips that belong together */

#define ALIKE 0.7       /* the cosine between the ways that they point */
#define LEAST_PULL 0.05 /* in v, to each side of a tip: how far its neighbours follow it */

typedef struct {
    double v;
    double x, y; /* the way that it points */
} tip;

static sl_vec unit_chord(sl_outline outline, int from, int to) {
    return sl_vec_unit(
        (sl_vec){outline.x[to] - outline.x[from], outline.y[to] - outline.y[from], 0});
}

/* The parameter of the point that reaches farthest in `way`, between two samples' parameters. */
static double farthest(const sl_row *row, sl_vec way, double from, double to) {
    int first = sl_bisect(row->t, row->count, sl_wrap(from));
    int best = first;
    for (int k = 1; k < row->count; k++) {
        int i = (first + k) % row->count;
        if (sl_wrap(row->t[i] - sl_wrap(from)) > to - from && k > 1) {
            break;
        }
        best = sl_vec_dot(row->points[i], way) > sl_vec_dot(row->points[best], way) ? i : best;
    }
    return row->t[best];
}

/* The edge from sample k to the next holds a tip if the edges on both sides of it nearly oppose. */
static int find_tips(sl_outline outline, tip *tips) {
    sl_vec chords[SAMPLES];
    for (int k = 0; k < SAMPLES; k++) {
        chords[k] = unit_chord(outline, k, k + 1);
    }
    double cosines[SAMPLES];
    for (int k = 0; k < SAMPLES; k++) {
        cosines[k] = sl_vec_dot(chords[(k + SAMPLES - 1) % SAMPLES], chords[(k + 1) % SAMPLES]);
    }
    int count = 0;
    for (int k = 0; k < SAMPLES && count < MOST_TIPS; k++) {
        int before = (k + SAMPLES - 1) % SAMPLES;
        int after = (k + 1) % SAMPLES;
        if (cosines[k] < SHARP && cosines[k] < cosines[before] && cosines[k] <= cosines[after]) {
            sl_vec way = sl_vec_unit(sl_vec_sub(chords[before], chords[after]));
            sl_vec in_space =
                sl_vec_step(sl_vec_scale(outline.axes[0], way.x), outline.axes[1], way.y);
            double v = farthest(outline.row, in_space, (k - 1.0) / SAMPLES, (k + 2.0) / SAMPLES);
            tips[count++] = (tip){v, way.x, way.y};
        }
    }
    return count;
}

/* From b to a, the short way round. */
static double apart(double a, double b) {
    return sl_wrap(a - b + 0.5) - 0.5;
}

/* Moves the parameter v by `shift`, and those about it by less and less. */
static void pull(sl_row *row, double v, double shift, tip *others, int other_count) {
    double radius = SL_MAX(8 * fabs(shift), LEAST_PULL);
    sl_row_shift(row, apart(0.5, v));
    for (int i = 0; i < row->count; i++) {
        row->t[i] += shift * SL_MAX(1 - fabs(row->t[i] - 0.5) / radius, 0);
    }
    sl_parameters_separate(row->t, row->count, 1 - SL_LEAST_STEP);
    sl_row_shift(row, -apart(0.5, v));
    for (int i = 0; i < other_count; i++) {
        others[i].v += shift * SL_MAX(1 - fabs(apart(others[i].v, v)) / radius, 0);
    }
}

void sl_row_pin_tips(sl_row *row, const sl_outline *outline, const sl_outline *before) {
    tip tips[MOST_TIPS];
    tip targets[MOST_TIPS];
    int count = find_tips(*outline, tips);
    int target_count = count ? find_tips(*before, targets) : 0;
    for (int i = 0; i < count; i++) {
        double shift = REACH;
        for (const tip *target = targets; target < targets + target_count; target++) {
            double distance = apart(target->v, tips[i].v);
            if (fabs(distance) < fabs(shift) &&
                target->x * tips[i].x + target->y * tips[i].y > ALIKE) {
                shift = distance;
            }
        }
        if (shift < REACH) {
            pull(row, tips[i].v, shift, tips + i + 1, count - i - 1);
        }
    }
}
