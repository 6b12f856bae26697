#include "loft/rows/thin.h"

#include <string.h>

#include "base/error.h"
#include "kernels/bspline.h"

/* The condition of a row's system grows as the fourth power of the knots between two points. */
enum {
    MOST_KNOTS_AN_EDGE = 1024,
    THINNED_KNOTS_AN_EDGE = 128
};

/* The common knots from the row's point i up to its next, counted on round the seam. */
static void knots_of_edge(sl_knots knots, const sl_row *row, int i, int *first, int *end) {
    int next = i + 1 < row->count ? i + 1 : 0;
    *first = sl_bisect(knots.values, knots.count, row->t[i]) + 1;
    *end = sl_bisect(knots.values, knots.count, row->t[next]) + 1 + (next ? 0 : knots.count);
}

/* The shortest step of a parameter that can pass too many knots. */
static double shortest_crowded(sl_knots knots) {
    double shortest = 1;
    for (int k = 0; knots.count > MOST_KNOTS_AN_EDGE && k < knots.count; k++) {
        double step =
            sl_cyclic(knots.values, knots.count, k + MOST_KNOTS_AN_EDGE) - knots.values[k];
        shortest = SL_MIN(shortest, step);
    }
    return shortest;
}

/* Leaves out most of the knots on those edges that have far too many. */
static sl_code thin(sl_knots knots, sl_row *row, double shortest, sl_arena *arena) {
    double *values = NULL;
    for (int i = 0; knots.count > MOST_KNOTS_AN_EDGE && i < sl_row_edges(row); i++) {
        if (sl_row_step(row, i) < shortest) {
            continue;
        }
        int first;
        int end;
        knots_of_edge(knots, row, i, &first, &end);
        if (end - first <= MOST_KNOTS_AN_EDGE) {
            continue;
        }
        if (!values) {
            values = SL_NEW(arena, double, knots.count);
            if (!values) {
                return SL_ERROR_MEMORY;
            }
            memcpy(values, knots.values, (size_t)knots.count * sizeof *values);
        }
        /* Kept by distance, not by number, so that what is left is not crowded. */
        double least = sl_row_step(row, i) / THINNED_KNOTS_AN_EDGE;
        for (int k = first + 1, kept = first; k < end - 1; k++) {
            double gap = sl_cyclic(knots.values, knots.count, k) -
                         sl_cyclic(knots.values, knots.count, kept);
            if (gap < least && k != knots.count) {
                values[k % knots.count] = -1;
            } else {
                kept = k;
            }
        }
    }
    row->own = (sl_knots){0, values};
    for (int k = 0; values && k < knots.count; k++) {
        values[row->own.count] = values[k];
        row->own.count += values[k] >= 0;
    }
    return SL_OK;
}

sl_code sl_patch_thin_knots(const sl_loft *loft, const sl_patch *patch) {
    double shortest = shortest_crowded(patch->knots);
    for (sl_row *row = loft->rows + patch->first; row <= loft->rows + patch->last; row++) {
        if (row->stale && !row->shared) {
            SL_TRY(thin(patch->knots, row, shortest, loft->fit->arena));
        }
    }
    return SL_OK;
}
