#include "loft/finish.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/result.h"
#include "base/stack.h"
#include "loft/caps.h"
#include "loft/rows/methods.h"
#include "solid/build.h"
#include "spline/clamp.h"

/* A net that reaches farther from the stack's centre than this many diagonals has blown up. A sound
 * one may well lie a little outside the contours' box. */
#define FARTHEST 4

static void judge_row(sl_fit *fit, const sl_row *row, sl_result *result) {
    /* Moving back from the centre rounds. */
    double rounding = DBL_EPSILON * sl_vec_length(fit->tubes.centre);
    double residual = (row->residual + fit->sheets[row->sheet].miss) * fit->unit + rounding;
    double stray = row->stray * fit->unit;
    int contour = row->ring->contour;
    result->residual = SL_MAX(result->residual, residual);
    result->stray = SL_MAX(result->stray, stray);
    if (!isfinite(residual)) {
        sl_notes_add(&fit->notes, SL_STATUS_FAILED, SL_CAUSE_RESIDUAL,
                     "no finite surface through contour %d was found", contour);
    } else if (residual >
               SL_MAX(SL_RESIDUAL_LIMIT * fit->tubes.diagonal, fit->options->approximate)) {
        sl_notes_warn(
            &fit->notes, SL_CAUSE_RESIDUAL,
            "if that matters, move the stack nearer to the origin, or thin out its points",
            "the surface misses a point of contour %d by up to %.3g", contour, residual);
    }
    if (row->stray > row->tolerance && !sl_fit_failed(fit)) {
        sl_notes_warn(&fit->notes, SL_CAUSE_STRAY, "allow a larger --tolerance",
                      "the curve of contour %d strays %.3g from it, over the tolerance of %.3g",
                      contour, stray, row->tolerance * fit->unit);
    }
}

static sl_code sum_measures(sl_fit *fit, sl_result *result) {
    result->area = result->residual = result->stray = 0;
    for (const sl_loft *loft = fit->lofts; loft < fit->lofts + fit->tubes.count; loft++) {
        for (int r = 0; r < loft->row_count && !sl_fit_failed(fit); r++) {
            judge_row(fit, &loft->rows[r], result);
        }
    }
    result->residual += fit->tubes.merged;
    double volume = 0;
    double caps = 0;
    sl_vec moment = {0, 0, 0};
    for (const sl_sheet *sheet = fit->sheets; sheet < fit->sheets + fit->sheet_count; sheet++) {
        volume += sheet->volume;
        moment = sl_vec_add(moment, sheet->moment);
        result->area += sheet->area * fit->unit * fit->unit;
    }
    if (!fit->options->open && fit->options->caps != SL_CAPS_NONE && !sl_fit_failed(fit)) {
        SL_TRY(sl_fit_cap_area(fit, &caps));
        result->area += caps * fit->unit * fit->unit;
        result->volume = volume * fit->unit * fit->unit * fit->unit;
        sl_vec_store(sl_vec_step(fit->tubes.centre, moment, fit->unit / volume), result->centroid);
    }
    return SL_OK;
}

static void place_points(const sl_row *row, sl_result *result) {
    const int *sources = row->drawn ? row->ring->sources : row->sources;
    const double *t = row->drawn ? row->drawn->t : row->t;
    for (int i = 0; i < sl_row_fitted_count(row); i++) {
        if (sources[i] >= 0) {
            result->point_surface[sources[i]] = row->sheet;
            result->point_uv[2 * (size_t)sources[i]] = row->u;
            result->point_uv[2 * (size_t)sources[i] + 1] = t[i];
        }
    }
}

static sl_code save_parameters(const sl_fit *fit, sl_result *result) {
    result->point_surface = malloc(result->point_count * sizeof *result->point_surface);
    result->point_uv = malloc(result->point_count * sizeof(double[2]));
    if (!result->point_surface || !result->point_uv) {
        return SL_ERROR_MEMORY;
    }
    for (size_t i = 0; i < result->point_count; i++) {
        result->point_surface[i] = -1;
        result->point_uv[2 * i] = result->point_uv[2 * i + 1] = -1;
    }
    for (const sl_loft *loft = fit->lofts; loft < fit->lofts + fit->tubes.count; loft++) {
        for (int r = 0; r < loft->row_count; r++) {
            place_points(&loft->rows[r], result);
        }
    }
    for (size_t i = 0; i < result->point_count; i++) {
        if (fit->tubes.twins[i] >= 0) {
            size_t twin = (size_t)fit->tubes.twins[i];
            result->point_surface[i] = result->point_surface[twin];
            result->point_uv[2 * i] = result->point_uv[2 * twin];
            result->point_uv[2 * i + 1] = result->point_uv[2 * twin + 1];
        }
    }
    return SL_OK;
}

/* Writes the net in the input's coordinates. Returns the square of its reach from the centre. */
static double write_net(const sl_fit *fit, const sl_sheet *sheet, double *restrict points) {
    const sl_curve_space space = *sheet->space;
    double reach = 0;
    for (int row = 0; row < sheet->rows; row++) {
        const double *curve = sheet->net + row * sl_curve_length(&space);
        for (int j = 0; j < sl_curve_columns(&space); j++, points += 3) {
            sl_vec point = sl_curve_get(&space, curve, j);
            reach = SL_MAX(reach, sl_vec_dot(point, point));
            sl_vec_store(sl_fit_place(fit, point), points);
        }
    }
    return reach;
}

static sl_code make_surface(sl_fit *fit, const sl_sheet *sheet, sl_surface *surface) {
    const sl_curve_space *space = sheet->space;
    *surface = (sl_surface){.degree_u = sheet->degree,
                            .degree_v = space->degree,
                            .rows = sheet->rows,
                            .columns = sl_curve_columns(space),
                            .sign = sheet->loft->tube->sign};
    if (!sl_surface_allocate(surface)) {
        return SL_ERROR_MEMORY;
    }
    memcpy(surface->knots_u, sheet->knots, sizeof(double) * sl_surface_knots_u(surface));
    memcpy(surface->knots_v, space->knots, sizeof(double) * sl_surface_knots_v(surface));
    double reach = sqrt(write_net(fit, sheet, surface->control_points));
    for (int end = 0; end < 2; end++) {
        sl_vec extension = sheet->ends[end].extension;
        sl_vec_store(sl_vec_scale(extension, fit->unit), surface->end_extension[end]);
        reach -= sheet->loft->row_count == 1 ? sl_vec_length(sheet->ends[end].centre) : 0;
    }
    if (reach > FARTHEST * fit->diagonal) {
        sl_notes_add(&fit->notes, SL_STATUS_FAILED, SL_CAUSE_STRAY,
                     "the surface that starts at contour %d leaves the stack by far: %s",
                     sheet->loft->rows->ring->contour,
                     fit->options->creases ? "give a --tolerance" : "fit without --creases off");
        return SL_ERROR_INPUT;
    }
    if (space->periodic && sl_method_has_own_knots(fit->options)) {
        for (int row = 0; row < surface->rows; row++) {
            sl_clamp_points(surface->knots_v, surface->columns, space->degree,
                            surface->control_points + 3 * (size_t)row * surface->columns);
        }
        sl_clamp_knots(surface->knots_v, surface->columns, space->degree);
    }
    return SL_OK;
}

/* The sheet of a tube that holds the start of a sheet inside it. */
static int sheet_around(const sl_fit *fit, const sl_sheet *sheet, const int *firsts) {
    int tube = sheet->loft->tube->parent;
    if (tube < 0 || sheet->loft->tube->sign > 0) {
        return -1;
    }
    int found = firsts[tube];
    while (found + 1 < firsts[tube + 1] &&
           fit->sheets[found + 1].ends[0].gap <= sheet->ends[0].gap) {
        found++;
    }
    return found;
}

static void link_record(const sl_fit *fit, int k, const int *firsts, sl_surface_record *record) {
    const sl_sheet *sheet = &fit->sheets[k];
    int tube = (int)(sheet->loft - fit->lofts);
    record->parent = sheet_around(fit, sheet, firsts);
    record->next = -1;
    if (sheet->ends[1].closure == SL_SHEET_JOINED) {
        record->next = k + 1 < firsts[tube + 1] ? k + 1 : firsts[tube];
    }
    for (int end = 0; end < 2; end++) {
        const sl_sheet_end *e = &sheet->ends[end];
        record->junctions[end] = e->closure == SL_SHEET_MEETS ? e->gap : -1;
        record->apexes[end] = sl_fit_place(fit, e->centre);
    }
}

static sl_code hand_over(sl_fit *fit, sl_solid *solid) {
    sl_surface_record *records = SL_NEW_ZEROED(fit->scratch, sl_surface_record, fit->sheet_count);
    int *firsts = SL_NEW(fit->scratch, int, fit->tubes.count + 1);
    if (!records || !firsts) {
        return SL_ERROR_MEMORY;
    }
    firsts[fit->tubes.count] = fit->sheet_count;
    for (int k = fit->sheet_count - 1; k >= 0; k--) {
        firsts[fit->sheets[k].loft - fit->lofts] = k;
    }
    sl_code code = SL_OK;
    for (int k = 0; code == SL_OK && k < fit->sheet_count; k++) {
        link_record(fit, k, firsts, &records[k]);
        code = make_surface(fit, &fit->sheets[k], &records[k].surface);
    }
    sl_vec normal = fit->tubes.parallel ? fit->tubes.tubes->rings->normal : (sl_vec){0, 0, 0};
    code = code == SL_OK ? sl_solid_build(solid, records, fit->sheet_count, normal) : code;
    for (int k = 0; code != SL_OK && k < fit->sheet_count; k++) {
        sl_surface_free(&records[k].surface);
    }
    return code;
}

static sl_code fill(sl_fit *fit, sl_solid *solid) {
    SL_TRY(sum_measures(fit, &solid->result));
    if (sl_fit_failed(fit)) {
        return SL_OK;
    }
    SL_TRY(fit->options->save_parameters ? save_parameters(fit, &solid->result) : SL_OK);
    return hand_over(fit, solid);
}

void sl_fit_finish(sl_fit *fit, sl_solid *solid) {
    sl_result empty = sl_result_empty(sl_stack_points(fit->stack));
    *solid = (sl_solid){.result = empty, .settings = *fit->settings};
    if (!sl_fit_failed(fit)) {
        sl_fit_enter(fit);
        sl_fit_leave(fit, fill(fit, solid));
    }
    if (sl_fit_failed(fit)) {
        sl_solid_clear(solid);
        solid->result = empty;
    }
    sl_notes_store(&fit->notes, &solid->result);
}
