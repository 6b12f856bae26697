#include "loft/fit.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/result.h"
#include "base/stack.h"
#include "loft/judge.h"
#include "loft/overlap/overlap.h"
#include "solid/build.h"

void sl_fit_enter(sl_fit *fit) {
    sl_arena *arena = fit->arena;
    fit->bytes -= arena->used; /* wraps round, until sl_fit_leave() adds what is used by then */
    arena->budget = SL_MIN(fit->options->stack_memory, SIZE_MAX / 2) - fit->bytes;
}

void sl_fit_leave(sl_fit *fit, sl_code code) {
    fit->bytes += fit->arena->used;
    fit->arena->budget = 0;
    if (code == SL_ERROR_MEMORY) {
        sl_notes_add(&fit->notes, SL_STATUS_FAILED, SL_CAUSE_MEMORY,
                     "out of memory, with a budget of %.4g MiB a stack (--stack-memory)",
                     (double)fit->options->stack_memory / (1 << 20));
    }
}

static sl_code begin(sl_fit *fit) {
    bool even_odd = fit->settings->nesting == SL_NESTING_EVEN_ODD;
    SL_TRY(
        sl_tubes_split(fit->stack, fit->options, even_odd, fit->arena, &fit->tubes, &fit->notes));
    fit->unit = ldexp(1, ilogb(fit->tubes.diagonal));
    fit->diagonal = fit->tubes.diagonal / fit->unit;
    fit->lofts = SL_NEW_ZEROED(fit->arena, sl_loft, fit->tubes.count);
    if (!fit->lofts) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < fit->tubes.count; i++) {
        SL_TRY(sl_loft_open(&fit->lofts[i], fit, &fit->tubes.tubes[i]));
    }
    return SL_OK;
}

void sl_fit_begin(sl_fit *fit, const sl_stack *stack, const sl_settings *settings,
                  sl_arena *arena) {
    *fit = (sl_fit){
        .settings = settings, .options = &settings->options, .stack = stack, .arena = arena};
    sl_fit_enter(fit);
    sl_fit_leave(fit, begin(fit));
}

void sl_fit_abandon(sl_fit *fit) {
    for (int i = 0; fit->lofts && i < fit->tubes.count; i++) {
        sl_surface_free(&fit->lofts[i].surface);
    }
}

static void sum_measures(sl_fit *fit, sl_result *result) {
    double volume = 0;
    sl_vec moment = {0, 0, 0};
    result->area = result->residual = result->stray = 0;
    for (int i = 0; i < fit->tubes.count; i++) {
        const sl_loft *loft = &fit->lofts[i];
        volume += loft->volume;
        moment = sl_vec_add(moment, loft->moment);
        result->area += loft->area * fit->unit * fit->unit;
        for (int r = 0; r < loft->row_count; r++) {
            const sl_row *row = &loft->rows[r];
            double residual = (row->residual + loft->miss) * fit->unit;
            if (!isfinite(residual)) {
                sl_notes_add(&fit->notes, SL_STATUS_FAILED, SL_CAUSE_RESIDUAL,
                             "no finite surface through contour %d was found", row->ring->contour);
            }
            result->residual = SL_MAX(result->residual, residual);
            result->stray = SL_MAX(result->stray, row->stray * fit->unit);
        }
        sl_loft_report(loft);
    }
    if (!fit->options->open && fit->options->caps != SL_CAPS_NONE) {
        result->volume = volume * fit->unit * fit->unit * fit->unit;
        sl_vec_store(sl_vec_step(fit->tubes.centre, moment, fit->unit / volume), result->centroid);
    }
}

/* The u of a row's points. Those of a lone ring lie partway up its prism. */
static double u_of_row(const sl_loft *loft, int r) {
    if (loft->tube->ring_count > 1) {
        return loft->profile.u[r];
    }
    double below = sl_vec_length(loft->tube->extension[0]);
    return below / (below + sl_vec_length(loft->tube->extension[1]));
}

static void save_parameters(const sl_fit *fit, sl_result *result) {
    for (size_t i = 0; i < result->point_count; i++) {
        result->point_surface[i] = -1;
        result->point_uv[2 * i] = result->point_uv[2 * i + 1] = -1;
    }
    for (int surface = 0; surface < fit->tubes.count; surface++) {
        const sl_loft *loft = &fit->lofts[surface];
        for (int r = 0; r < loft->tube->ring_count; r++) {
            const sl_row *row = &loft->rows[r];
            double u = u_of_row(loft, r);
            for (int i = 0; i < row->count; i++) {
                if (row->sources[i] >= 0) {
                    result->point_surface[row->sources[i]] = surface;
                    result->point_uv[2 * (size_t)row->sources[i]] = u;
                    result->point_uv[2 * (size_t)row->sources[i] + 1] = row->t[i];
                }
            }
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
}

static sl_surface_record record_of(const sl_fit *fit, const sl_loft *loft) {
    sl_surface_record record = {.surface = loft->surface, .next = -1, .parent = -1};
    for (int end = 0; end < 2; end++) {
        int gap = loft->tube->first_slice + end * loft->tube->ring_count;
        const sl_row *row = &loft->rows[end * (loft->row_count - 1)];
        record.junctions[end] = loft->tube->meets[end] ? gap : -1;
        record.apexes[end] = sl_vec_step(fit->tubes.centre, row->centre, fit->unit);
    }
    return record;
}

static sl_code hand_over(sl_fit *fit, sl_solid *solid) {
    sl_surface_record *records = SL_NEW(fit->arena, sl_surface_record, fit->tubes.count);
    if (!records) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < fit->tubes.count; i++) {
        records[i] = record_of(fit, &fit->lofts[i]);
    }
    sl_vec normal = fit->tubes.parallel ? fit->tubes.tubes->rings->normal : (sl_vec){0, 0, 0};
    return sl_solid_build(solid, records, fit->tubes.count, normal);
}

static sl_code fill(sl_fit *fit, sl_solid *solid) {
    sl_result *result = &solid->result;
    sum_measures(fit, result);
    SL_TRY(sl_fit_failed(fit) ? SL_OK : sl_fit_check_overlaps(fit));
    if (sl_fit_failed(fit)) {
        return SL_OK;
    }
    if (fit->options->save_parameters) {
        result->point_surface = malloc(result->point_count * sizeof *result->point_surface);
        result->point_uv = malloc(result->point_count * sizeof(double[2]));
        if (!result->point_surface || !result->point_uv) {
            return SL_ERROR_MEMORY;
        }
        save_parameters(fit, result);
    }
    return hand_over(fit, solid);
}

void sl_fit_end(sl_fit *fit, sl_solid *solid) {
    sl_result empty = sl_result_empty(sl_stack_points(fit->stack));
    *solid = (sl_solid){.result = empty, .settings = *fit->settings};
    if (!sl_fit_failed(fit)) {
        sl_fit_enter(fit);
        sl_fit_leave(fit, fill(fit, solid));
    }
    if (sl_fit_failed(fit)) {
        sl_fit_abandon(fit);
        sl_solid_clear(solid);
        solid->result = empty;
    }
    sl_notes_store(&fit->notes, &solid->result);
}
