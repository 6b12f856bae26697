#include "loft/match/keys.h"

#include "contour/points.h"

enum {
    LEAST_KEYS = 8,
    CHORD_SAMPLES = 16
};

/* As multiples of the distance that is allowed. */
#define SMOOTHING 3.5 /* the length under which detail is ironed out */
#define SHIFT 0.8     /* the most that this moves a point */
#define CHORD 1.0     /* how closely the polygon of the keys follows the smoothed contour */

/* The mean of the polygon about each point, with weights that fall by e over `reach` along the row.
 */
static void blur(const sl_row *row, const sl_vec *points, double reach, sl_vec *means) {
    int count = row->count;
    for (int i = 0; i < count; i++) {
        means[i] = (sl_vec){0, 0, 0};
    }
    for (int way = 0; way < 2; way++) {
        int i = way ? 0 : count - 1;
        sl_vec mean = points[i];
        for (int k = 0; k < (row->closed ? 2 * count : count); k++) {
            if (!row->closed || k >= count) {
                means[i] = sl_vec_step(means[i], mean, 0.5);
            }
            int next = way ? sl_row_next(row, i) : sl_row_previous(row, i);
            double length = sl_vec_distance(row->points[i], row->points[next]) / reach;
            double kept = exp(-length);
            mean =
                sl_vec_step(sl_vec_mix(points[next], mean, kept),
                            sl_vec_sub(points[i], points[next]), -expm1(-length) / length - kept);
            i = next;
        }
    }
}

static bool is_fixed(const sl_row *row, int i) {
    return row->marks[i] || (!row->closed && (i == 0 || i == row->count - 1));
}

/* Blurring shrinks a bend, and blurring again shows by how much. Points move only across the row.
 */
static void smooth(const sl_row *row, double within, sl_vec *once, sl_vec *smoothed) {
    double reach = SL_MIN(SMOOTHING * within, row->perimeter / 50);
    blur(row, row->points, reach, once);
    blur(row, once, reach, smoothed);
    for (int i = 0; i < row->count; i++) {
        sl_vec along =
            sl_vec_unit(sl_vec_sub(once[sl_row_next(row, i)], once[sl_row_previous(row, i)]));
        sl_vec move = sl_vec_sub(sl_vec_mix(smoothed[i], once[i], 2), row->points[i]);
        move = sl_vec_step(move, along, -sl_vec_dot(move, along));
        double share =
            is_fixed(row, i) ? 0 : SL_MIN(SHIFT * within / (sl_vec_length(move) + DBL_MIN), 1);
        smoothed[i] = sl_vec_step(row->points[i], move, share);
    }
}

/* Whether the chord from point `first` to `last` stays near a sample of the points between. */
static bool is_followed(const sl_vec *points, int count, int first, int last, double within) {
    for (int i = first + 1; i < last; i += 1 + (last - first) / CHORD_SAMPLES) {
        if (sl_vec_distance(points[i], sl_nearest_on_edge(points[i], points[first],
                                                          points[last % count])) > within) {
            return false;
        }
    }
    return true;
}

sl_code sl_row_choose_keys(const sl_fit *fit, sl_row *row) {
    sl_row given = *row;
    sl_drawn *drawn = SL_NEW(fit->arena, sl_drawn, 1);
    sl_vec *once = SL_NEW(fit->scratch, sl_vec, given.count);
    sl_vec *smoothed = SL_NEW(fit->scratch, sl_vec, given.count);
    if (!drawn || !once || !smoothed || !sl_row_allocate(row, given.count, fit->arena)) {
        return SL_ERROR_MEMORY;
    }
    *drawn = (sl_drawn){given.count, given.points, given.t,
                        0.999 * fit->options->approximate / fit->unit};
    smooth(&given, drawn->within, once, smoothed);
    row->drawn = drawn;
    row->count = 0;
    int edges = sl_row_edges(&given);
    for (int first = 0, last; first < given.count; first = last) {
        row->points[row->count] = smoothed[first];
        row->marks[row->count] = given.marks[first];
        row->sources[row->count++] = first;
        last = first + 1;
        while (last < edges && !is_fixed(&given, last) &&
               given.t[last] - given.t[first] < 1.0 / LEAST_KEYS &&
               is_followed(smoothed, given.count, first, last + 1, CHORD * drawn->within)) {
            last++;
        }
    }
    sl_parameters(row->points, row->count, row->closed, fit->options->exponent, row->t);
    return SL_OK;
}
