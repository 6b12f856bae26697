#include "loft/wall/raise.h"

#include <string.h>

#include "base/error.h"
#include "loft/wall/hold.h"
#include "loft/wall/settle.h"

enum {
    WIDTH_SAMPLES = 32,
    JOINT_REACH = 2, /* rows beyond a patch that the tangent of its shared row depends on */
    LOOP_REACH = 12  /* and round a loop, over which a spline's ends are forgotten */
};

#define NARROWEST 1e-10 /* band, of the tube's length */

/* The mean length of the rungs from some points of one row to the other. */
static double mean_rung(const sl_row *from, const sl_row *to) {
    int count = SL_MIN(from->count, WIDTH_SAMPLES);
    double sum = 0;
    for (int k = 0; k < count; k++) {
        int i = (int)((int64_t)k * from->count / count);
        sl_vec partner = to->count > 1 ? sl_row_point_at(to, from->t[i]) : to->points[0];
        sum += sl_vec_distance(from->points[i], partner);
    }
    return sum / count;
}

/* By chord length, which keeps the wall's speed even where slices cut it obliquely. */
static void space_rows(const sl_loft *loft, double *u) {
    const sl_row *rows = loft->rows;
    double total = 0;
    u[0] = 0;
    for (int r = 1; r < loft->row_count; r++) {
        u[r] = (mean_rung(&rows[r - 1], &rows[r]) + mean_rung(&rows[r], &rows[r - 1])) / 2;
        total += u[r];
    }
    for (int r = 1; r < loft->row_count; r++) {
        u[r] = u[r - 1] + (total > 0 ? SL_MAX(u[r], NARROWEST * total) : 1);
    }
}

/* The space that has the knots of the patch and of all its rows. */
static const sl_curve_space *common_space(const sl_loft *loft, const sl_patch *patch) {
    const sl_fit *fit = loft->fit;
    sl_knots knots = patch->knots;
    const sl_curve_space *fullest = loft->rows[patch->first].space;
    for (int r = patch->first; knots.values && r <= patch->last; r++) {
        const sl_row *row = &loft->rows[r];
        fullest = row->space->spans > fullest->spans ? row->space : fullest;
        if (sl_row_has_mark(row, SL_MARK_CORNER) &&
            (r == patch->first || row->space != row[-1].space)) {
            knots = sl_knots_union(knots, sl_curve_space_knots(row->space), fit->scratch);
        }
    }
    if (knots.values && fullest->spans == knots.count) {
        return fullest;
    }
    return sl_curve_space_make(knots, fullest->degree, fullest->periodic, fit->arena);
}

static sl_rib rib_of(const sl_wall *wall, sl_row *row, double u, double *curve) {
    sl_curve_set(wall->space, curve, sl_curve_columns(wall->space), row->centre);
    return (sl_rib){.row = row,
                    .level = sl_loft_slice(wall->loft, row),
                    .u = u,
                    .normal = row->forward,
                    .curve = curve};
}

/* Rows that were solved in one space are refined together. */
static sl_code add_rows(sl_wall *wall, const sl_patch *patch, const double *u) {
    sl_row *rows = wall->loft->rows + patch->first;
    sl_arena *scratch = wall->loft->fit->scratch;
    int count = wall->count;
    const double **from = SL_NEW(scratch, const double *, count);
    double **to = SL_NEW(scratch, double *, count);
    double **curves = SL_NEW_ZEROED(scratch, double *, count);
    if (!from || !to || !curves) {
        return SL_ERROR_MEMORY;
    }
    for (int first = 0; first < count; first++) {
        const sl_curve_space *space = rows[first].space;
        int taken = 0;
        for (int r = first; space != wall->space && r < SL_MIN(count, first + 64); r++) {
            if (rows[r].space == space && !curves[r]) {
                from[taken] = rows[r].curve;
                if (!(to[taken++] = curves[r] = sl_wall_new_curve(wall))) {
                    return SL_ERROR_MEMORY;
                }
            }
        }
        if (taken) {
            sl_curves_refine(space, from, wall->space, to, taken);
        }
        double *curve = space == wall->space ? rows[first].curve : curves[first];
        wall->ribs[first] = rib_of(wall, &rows[first], u[patch->first + first], curve);
    }
    return SL_OK;
}

/* A row of another patch, roughly, in the wall's space. */
static double *sample_row(const sl_wall *wall, const sl_row *row) {
    const sl_curve_space *space = wall->space;
    double *curve = SL_NEW_ZEROED(wall->loft->fit->scratch, double, sl_curve_length(space));
    for (int j = 0, span = 0; curve && j < sl_curve_distinct(space); j++) {
        sl_curve_set(space, curve, j,
                     sl_curve_walk(row->space, row->curve, sl_curve_site(space, j), &span));
    }
    return curve;
}

/* Both patches give a shared row the tangent that the rows on both sides of it ask for, each in its
 * own space, so that they meet without a visible edge. */
static sl_code hold_joint(sl_wall *wall, int end, const double *u) {
    sl_loft *loft = wall->loft;
    sl_rib *joint = &wall->ribs[end ? wall->count - 1 : 0];
    int middle = (int)(joint->row - loft->rows);
    int first = middle;
    int last = middle;
    for (int k = 0; k < JOINT_REACH; k++) {
        first -= first > 0 && !loft->rows[first].parted;
        last += last + 1 < loft->row_count && !loft->rows[last + 1].parted;
    }
    sl_rib ribs[2 * JOINT_REACH + 1];
    sl_wall around = {.loft = loft, .space = wall->space, .degree = wall->degree, .ribs = ribs};
    for (int r = first; r <= last; r++) {
        ptrdiff_t own = &loft->rows[r] - wall->ribs->row;
        double *curve = own >= 0 && own < wall->count ? wall->ribs[own].curve
                                                      : sample_row(wall, &loft->rows[r]);
        if (!curve) {
            return SL_ERROR_MEMORY;
        }
        ribs[around.count++] = rib_of(wall, &loft->rows[r], u[r], curve);
    }
    SL_TRY(sl_wall_hold(&around, middle - first));
    joint->tangent = ribs[middle - first].tangent;
    return SL_OK;
}

/* The first and the last rib of a loop become one, with the tangent of the periodic spline. */
static sl_code close_loop(sl_wall *wall) {
    int period = SL_MAX(wall->count - 1, 1);
    double length = wall->ribs[period].u;
    sl_rib ribs[2 * LOOP_REACH + 1];
    sl_wall around = {
        .loft = wall->loft, .space = wall->space, .degree = wall->degree, .ribs = ribs};
    for (int k = -LOOP_REACH; k <= LOOP_REACH; k++) {
        int i = (k % period + period) % period;
        int laps = (k - i) / period;
        ribs[around.count] = wall->ribs[i];
        ribs[around.count++].u += laps * length;
    }
    SL_TRY(sl_wall_hold_middle(&around));
    wall->ribs[0].tangent = wall->ribs[period].tangent = ribs[LOOP_REACH].tangent;
    wall->ribs[period].curve = wall->ribs[0].curve;
    wall->ends[0].joined = wall->ends[1].joined = true;
    return SL_OK;
}

static sl_code raise_wall(sl_loft *loft, const sl_patch *patch, const double *u, sl_wall *wall) {
    const sl_fit *fit = loft->fit;
    int count = patch->last - patch->first + 1;
    *wall = (sl_wall){.loft = loft,
                      .space = common_space(loft, patch),
                      .degree = fit->options->degree_u,
                      .count = count,
                      .ribs = SL_NEW(fit->arena, sl_rib, 3 * count + 2)};
    if (!wall->space || !wall->ribs) {
        return SL_ERROR_MEMORY;
    }
    SL_TRY(add_rows(wall, patch, u));
    if (loft->tube->loop) {
        return close_loop(wall);
    }
    for (int end = 0; end < 2; end++) {
        const sl_row *row = &loft->rows[end ? patch->last : patch->first];
        const sl_row *beyond = end ? row + 1 : row - (patch->first > 0);
        sl_wall_end *made = &wall->ends[end];
        if (row->shared) {
            made->joined = true;
            SL_TRY(hold_joint(wall, end, u));
        } else if (row == &loft->rows[end * (loft->row_count - 1)]) {
            made->meets = loft->tube->meets[end];
            made->extension = sl_loft_extension(loft, end);
        } else {
            double gap = sl_vec_dot(sl_vec_sub(beyond->centre, row->centre), row->forward);
            made->meets = true;
            made->extension = sl_vec_scale(row->forward, gap / 2);
        }
    }
    return SL_OK;
}

sl_code sl_loft_raise_walls(sl_loft *loft, sl_wall *walls) {
    sl_arena *scratch = loft->fit->scratch;
    sl_arena_mark start = sl_arena_here(scratch);
    double *u = SL_NEW(scratch, double, loft->row_count);
    if (!u) {
        return SL_ERROR_MEMORY;
    }
    space_rows(loft, u);
    for (int k = 0; k < loft->patch_count; k++) {
        sl_arena_mark mark = sl_arena_here(scratch);
        SL_TRY(raise_wall(loft, &loft->patches[k], u, &walls[k]));
        sl_arena_rewind(scratch, mark);
    }
    sl_arena_rewind(scratch, start);
    return SL_OK;
}
