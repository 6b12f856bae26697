/*     begin -> MATCHING -> SOLVING -> MEASURING -> DONE
 *
 * Matching takes at most one round, for the lofts that are sure to need a fine match.
 * A fit is solving while some row is stale: at first all are, then those that stray or cross. Each
 * row can become stale only a few times. Once none is, the walls are built and mended on the host,
 * and nothing leads back from there. A failure in any state ends in DONE. */
#include "loft/states.h"

#include "base/clock.h"
#include "base/error.h"
#include "loft/open.h"
#include "loft/rows/spaces.h"
#include "loft/rows/untangle.h"
#include "loft/wall/build.h"

void sl_fit_begin(sl_fit *fit, const sl_stack *stack, const sl_settings *settings, sl_arena *arena,
                  sl_arena *scratch) {
    *fit = (sl_fit){.settings = settings,
                    .options = &settings->options,
                    .stack = stack,
                    .arena = arena,
                    .scratch = scratch,
                    .state = SL_FIT_MATCHING};
    sl_fit_enter(fit);
    sl_fit_leave(fit, sl_fit_open(fit));
}

static bool has_stale_rows(const sl_fit *fit) {
    for (int k = 0; k < fit->tubes.count; k++) {
        if (sl_loft_is_stale(&fit->lofts[k])) {
            return true;
        }
    }
    return false;
}

static sl_code choose_spaces(sl_fit *fit) {
    for (int k = 0; k < fit->tubes.count; k++) {
        SL_TRY(sl_loft_choose_spaces(&fit->lofts[k]));
    }
    return SL_OK;
}

/* Returns whether the fit has survived it. */
static bool take_step(sl_fit *fit, sl_code (*step)(sl_fit *), double *seconds) {
    double start = sl_clock_now();
    sl_fit_enter(fit);
    sl_fit_leave(fit, step(fit));
    *seconds += sl_clock_now() - start;
    return !sl_fit_failed(fit);
}

static sl_fit_state after_solving(sl_fit *fit, double *seconds) {
    if (!has_stale_rows(fit) && !fit->options->open &&
        !take_step(fit, sl_fit_untangle_rows, &seconds[SL_STAGE_CHECK])) {
        return SL_FIT_DONE;
    }
    if (has_stale_rows(fit)) {
        bool ready = take_step(fit, choose_spaces, &seconds[SL_STAGE_PREPARE]);
        return ready ? SL_FIT_SOLVING : SL_FIT_DONE;
    }
    bool built = take_step(fit, sl_fit_build_sheets, &seconds[SL_STAGE_LOFT]);
    return built ? SL_FIT_MEASURING : SL_FIT_DONE;
}

void sl_fit_advance(sl_fit *fit, sl_statistics *statistics) {
    if (fit->state == SL_FIT_MATCHING && !sl_fit_failed(fit)) {
        take_step(fit, sl_fit_start, &statistics->seconds[SL_STAGE_PREPARE]);
        fit->state = SL_FIT_SOLVING;
    }
    if (fit->state == SL_FIT_SOLVING && !sl_fit_failed(fit)) {
        fit->state = after_solving(fit, statistics->seconds);
    } else {
        fit->state = SL_FIT_DONE;
    }
}
