#include "loft/approximate.h"

#include "base/error.h"
#include "loft/guides.h"

enum {
    FIRST_SPANS = 8,
    MOST_ROUNDS = 90,
    ROUNDS_A_SPLIT = 3, /* a span that nearly fits gets this many to do so by weights alone */
    EARLY_ROUNDS = 12   /* in which large misses are put down to the knots, not the weights */
};

/* Misses, as multiples of what is allowed. */
#define NEAR_MISS 0.8   /* above which a point weighs more, by the square of the excess */
#define LARGE_MISS 2.0  /* that weights cannot mend in the early rounds */
#define URGENT_MISS 1.4 /* for which a span is split at once */
#define MOST_GAIN 3.0   /* of a weight in one round */

/* The weights of a smoothing spline that irons out what is shorter than the tolerance. */
static void weigh(const sl_fit *fit, sl_row *row) {
    double perimeter = 0;
    for (int i = 0; i < sl_row_edges(row); i++) {
        perimeter += sl_vec_length(sl_row_edge(row, i));
    }
    double smoothing = SL_MIN(fit->options->approximate / fit->unit / perimeter, 1.0 / 64);
    double larger = SL_MAX(fit->options->alpha, fit->options->beta);
    for (int i = 0; i < row->count; i++) {
        double before = i || row->closed ? sl_row_step(row, (i + row->count - 1) % row->count) : 0;
        double share = (before + (i < sl_row_edges(row) ? sl_row_step(row, i) : 0)) / 2;
        share = share > 0 ? share : 1;
        /* No stiffer than a constraint need be, which would only cost accuracy. */
        double length = SL_MAX(smoothing, share / 16);
        double square = length * length;
        row->weights[i] = share * (fit->options->alpha * square + fit->options->beta) /
                          (larger * square * square);
    }
}

sl_code sl_approximation_start(sl_loft *loft) {
    static const double zero = 0;
    const sl_fit *fit = loft->fit;
    for (int r = 0; r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        row->weights = SL_NEW(fit->arena, double, row->count);
        if (!row->weights) {
            return SL_ERROR_MEMORY;
        }
        weigh(fit, row);
    }
    loft->knots =
        sl_knots_pad((sl_knots){1, &zero}, fit->options->open ? 1 : FIRST_SPANS, fit->arena);
    return loft->knots.values ? SL_OK : SL_ERROR_MEMORY;
}

double sl_approximation_allowed(const sl_loft *loft, const sl_row *row) {
    return SL_MIN(0.999 * loft->fit->options->approximate / loft->fit->unit, 0.95 * row->tolerance);
}

/* Raises each span's `excess` to the row's worst miss in it, over what is allowed. */
static sl_code review_row(sl_loft *loft, sl_row *row, const sl_job *job, double *excess) {
    const sl_fit *fit = loft->fit;
    const float *strays = SL_JOB_AT(float, job, row->strays);
    const float *misses = strays + row->count;
    double allowed = sl_approximation_allowed(loft, row);
    double worst = row->residual / allowed;
    row->stale = !(row->residual <= allowed);
    if (!row->stale) {
        int before = row->count;
        if (row->stray > sl_row_limit(row) &&
            !sl_row_guide(row, strays, sl_row_limit(row), fit->arena)) {
            return SL_ERROR_MEMORY;
        }
        row->stale = row->count > before;
        return SL_OK;
    }
    for (int i = 0; i < row->count; i++) {
        double miss = misses[i] / allowed;
        if (miss > NEAR_MISS && (worst < LARGE_MISS || loft->round > EARLY_ROUNDS)) {
            row->weights[i] *= SL_MIN(miss * miss / (NEAR_MISS * NEAR_MISS), MOST_GAIN);
        }
        if (miss > 1) {
            int span = sl_bisect(loft->knots.values, loft->knots.count, row->t[i]);
            excess[span] = SL_MAX(excess[span], miss);
        }
    }
    return SL_OK;
}

/* A span's miss may be due to its neighbour, so of neighbours only the worse is split. */
static sl_code split_spans(sl_loft *loft, const double *excess) {
    sl_knots old = loft->knots;
    double *values = SL_NEW(loft->fit->arena, double, 2 * old.count);
    if (!values) {
        return SL_ERROR_MEMORY;
    }
    double bar = loft->round % ROUNDS_A_SPLIT ? URGENT_MISS : 1;
    int count = 0;
    for (int k = 0; k < old.count; k++) {
        double width = sl_cyclic(old.values, old.count, k + 1) - old.values[k];
        values[count++] = old.values[k];
        if (excess[k] > bar && width > SL_LEAST_STEP && excess[k] >= excess[(k + 1) % old.count] &&
            excess[k] >= excess[(k + old.count - 1) % old.count]) {
            values[count++] = sl_snap(old.values[k] + width / 2);
        }
    }
    loft->knots = (sl_knots){count, values};
    return SL_OK;
}

sl_code sl_approximation_review(sl_loft *loft, const sl_job *job) {
    double *excess = SL_NEW_ZEROED(loft->fit->arena, double, loft->knots.count);
    if (!excess) {
        return SL_ERROR_MEMORY;
    }
    int most_points = FIRST_SPANS;
    bool stale = false;
    for (int r = 0; r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        SL_TRY(row->stale ? review_row(loft, row, job, excess) : SL_OK);
        most_points = SL_MAX(most_points, row->count);
        stale |= row->stale;
    }
    if (stale && (loft->round >= MOST_ROUNDS || loft->knots.count > 2 * most_points)) {
        loft->approximating = false;
        loft->state = SL_LOFT_STARTING;
    }
    return split_spans(loft, excess);
}
