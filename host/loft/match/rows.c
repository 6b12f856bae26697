#include "loft/match/rows.h"

#include <string.h>

#include "base/error.h"
#include "base/sort.h"
#include "contour/points.h"
#include "kernels/bspline.h"
#include "loft/match/corners.h"
#include "loft/match/keys.h"
#include "loft/match/open.h"
#include "loft/match/pole.h"

/* Of the steps beside it: how far a corner's parameter may move to share its knot with another. */
#define CORNER_PLAY 0.003

static sl_code copy_ring(const sl_fit *fit, const sl_ring *ring, sl_row *row) {
    double scale = 1 / fit->unit;
    *row = (sl_row){.ring = ring,
                    .centre = sl_vec_scale(sl_vec_sub(ring->centre, fit->tubes.centre), scale),
                    .forward = ring->normal,
                    .closed = !fit->options->open,
                    .stale = true};
    if (!sl_row_allocate(row, ring->count, fit->arena)) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < ring->count; i++) {
        row->points[i] = sl_vec_scale(sl_vec_sub(ring->points[i], fit->tubes.centre), scale);
        row->sources[i] = ring->sources[i];
    }
    for (int i = 0; i < sl_row_edges(row); i++) {
        row->perimeter += sl_vec_length(sl_row_edge(row, i));
    }
    row->area = sl_vec_length(sl_points_area(row->points, row->count)) / 2;
    sl_parameters(row->points, row->count, row->closed, fit->options->exponent, row->t);
    return SL_OK;
}

/* Rings that are taken as given may face either way. */
static void face_forward(sl_loft *loft) {
    int last = loft->row_count - 1;
    for (int r = 0; r <= last; r++) {
        bool parallel = loft->fit->tubes.parallel;
        sl_vec way = sl_vec_sub(loft->rows[parallel ? last : SL_MIN(r + 1, last)].centre,
                                loft->rows[parallel ? 0 : SL_MAX(r - 1, 0)].centre);
        if (sl_vec_dot(way, loft->rows[r].forward) < 0) {
            loft->rows[r].forward = sl_vec_scale(loft->rows[r].forward, -1);
        }
    }
}

/* The last row of a loop has the points of the first, and must get their parameters too. What it
 * has turned by on the way round is spread over all rows, unless that would part sharp points. */
static void close_loop(sl_row *rows, int last) {
    const sl_row *first = rows;
    sl_row *again = &rows[last];
    int start = 0;
    while (start + 1 < again->count &&
           sl_vec_distance(again->points[start], first->points[0]) > 0) {
        start++;
    }
    double turn = first->t[0] - again->t[start];
    turn -= rint(turn);
    for (int r = 1; r < last && !sl_row_has_mark(first, SL_MARK_SHARP); r++) {
        sl_row_shift(&rows[r], turn * r / last);
    }
    sl_rotate(again->sources, again->count, sizeof *again->sources, start);
    memcpy(again->t, first->t, (size_t)first->count * sizeof *first->t);
    memcpy(again->points, first->points, (size_t)first->count * sizeof *first->points);
    memcpy(again->marks, first->marks, (size_t)first->count * sizeof *first->marks);
}

sl_match_run sl_loft_match_run(const sl_loft *loft) {
    const sl_fit *fit = loft->fit;
    sl_row *rows = loft->rows;
    int last = loft->row_count - 1;
    int from = rows[0].ring->pole ? 1 : 0;
    int to = rows[last].ring->pole ? last - 1 : last;
    sl_match_rule rule = {.paper = fit->options->method != SL_METHOD_MINIMAL ||
                                   fit->options->exponent != 1,
                          .rough = loft->rough,
                          .may_part = fit->crowded && fit->tubes.parallel &&
                                      fit->options->creases && sl_loft_may_be_cut(loft),
                          .tolerance = sl_fit_stated_tolerance(fit)};
    bool by_shape = fit->options->align && !fit->options->open;
    return (sl_match_run){rows + from, by_shape ? to - from + 1 : 0, rule};
}

static sl_code match_closed(sl_loft *loft, const sl_rung_ends *found) {
    const sl_fit *fit = loft->fit;
    sl_row *rows = loft->rows;
    int last = loft->row_count - 1;
    sl_match_run run = sl_loft_match_run(loft);
    int from = (int)(run.rows - rows);
    int to = from + run.count - 1;
    SL_TRY(sl_rows_match(run, found, fit->scratch));
    if (loft->tube->loop) {
        close_loop(rows, last);
    }
    SL_TRY(from > 0 ? sl_pole_match(&rows[0], &rows[from], fit->arena) : SL_OK);
    return to < last ? sl_pole_match(&rows[last], &rows[to], fit->arena) : SL_OK;
}

/* Sets `values` to the parameters of all corners, unless it is NULL. Returns their number. */
static int list_corners(const sl_loft *loft, double *values) {
    int count = 0;
    for (const sl_row *row = loft->rows; row < loft->rows + loft->row_count; row++) {
        for (int i = 0; i < row->count; i++) {
            if (values && row->marks[i] & SL_MARK_CORNER) {
                values[count] = row->t[i];
            }
            count += (row->marks[i] & SL_MARK_CORNER) != 0;
        }
    }
    return count;
}

/* Corners of rows that are not neighbours may have nearly the same parameter, which would leave a
 * sliver between their knots. Each takes the least one that is within its play. */
static void share_corner_knots(sl_row *row, const double *values, int count) {
    for (int i = 0; i < row->count; i++) {
        if (row->marks[i] & SL_MARK_CORNER) {
            double room = SL_MIN(sl_row_step(row, i), sl_row_step(row, sl_row_previous(row, i)));
            double least = row->t[i] - CORNER_PLAY * room;
            int k = sl_bisect(values, count, least);
            row->t[i] = values[k] < least ? values[k + 1] : values[k];
        }
    }
}

/* The seam must be smooth, so it goes where the corners leave most room. */
static sl_code settle_corners(sl_loft *loft) {
    int count = list_corners(loft, NULL);
    double *values = SL_NEW(loft->fit->scratch, double, count);
    if (!values || !count) {
        return values ? SL_OK : SL_ERROR_MEMORY;
    }
    list_corners(loft, values);
    sl_sort_doubles(values, (size_t)count);
    int widest = 0;
    for (int k = 1; k < count; k++) {
        if (sl_cyclic(values, count, k + 1) - values[k] > values[widest + 1] - values[widest]) {
            widest = k;
        }
    }
    double seam = sl_wrap((values[widest] + sl_cyclic(values, count, widest + 1)) / 2);
    for (int r = 0; r < loft->row_count; r++) {
        share_corner_knots(&loft->rows[r], values, count);
        sl_row_shift(&loft->rows[r], -seam);
    }
    return SL_OK;
}

sl_code sl_loft_make_rows(sl_loft *loft) {
    const sl_fit *fit = loft->fit;
    const sl_options *options = fit->options;
    for (int r = 0; r < loft->row_count; r++) {
        SL_TRY(copy_ring(fit, &loft->tube->rings[r], &loft->rows[r]));
    }
    if (!options->align) {
        face_forward(loft);
    }
    sl_corner_rule rule = {fit->settings->corners, sl_fit_stated_tolerance(fit),
                           fit->settings->axes[0] != 0, options->tolerance != SL_OFF,
                           !options->open && options->align};
    SL_TRY(sl_rows_mark_corners(loft->rows, loft->row_count, rule, fit->scratch, &loft->rough));
    for (int r = 0; options->approximate != SL_OFF && r < loft->row_count; r++) {
        sl_arena_mark mark = sl_arena_here(fit->scratch);
        SL_TRY(loft->rows[r].ring->pole ? SL_OK : sl_row_choose_keys(fit, &loft->rows[r]));
        sl_arena_rewind(fit->scratch, mark);
    }
    return SL_OK;
}

sl_code sl_loft_match_rows(sl_loft *loft, const sl_rung_ends *found) {
    const sl_options *options = loft->fit->options;
    loft->matched = true;
    if (options->open) {
        sl_open_rows_match(loft->rows, options->align ? loft->row_count : 0);
        return SL_OK;
    }
    if (options->align) {
        SL_TRY(match_closed(loft, found));
        return settle_corners(loft);
    }
    for (int r = 0; options->degree_v % 2 == 0 && r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        sl_row_shift(row, sl_shift_for_even_degree(row->t, row->count));
    }
    return SL_OK;
}
