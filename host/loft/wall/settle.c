#include "loft/wall/settle.h"

#include "base/error.h"
#include "loft/wall/hold.h"
#include "loft/wall/overshoot.h"
#include "loft/wall/ruling.h"
#include "loft/wall/stretch.h"

/* A rib's overshoot may be only the echo of its neighbour's, so at first only the worse of two is
 * held. Later passes are less choosy, which bounds their number. */
enum {
    CHOOSY_PASSES = 4,
    MOST_PASSES = 10 /* at which a stretch that still overshoots has all its ribs held */
};

typedef struct {
    sl_wall *wall;
    double *tangents[2], *numbers; /* scratch */
    sl_overshoot *overshoots;      /* of each rib */
} settler;

static sl_code settler_open(sl_wall *wall, settler *s) {
    sl_arena *scratch = wall->loft->fit->scratch;
    size_t length = sl_curve_length(wall->space);
    *s = (settler){wall,
                   {SL_NEW(scratch, double, length), SL_NEW(scratch, double, length)},
                   SL_NEW(scratch, double, wall->space->stride),
                   SL_NEW(scratch, sl_overshoot, wall->count)};
    return s->tangents[0] && s->tangents[1] && s->numbers && s->overshoots ? SL_OK
                                                                           : SL_ERROR_MEMORY;
}

static sl_overshoot rate(const settler *s, const sl_stretch *stretch, int i) {
    const sl_wall *wall = s->wall;
    const sl_rib *rib = &wall->ribs[i];
    const double *tangents[2] = {s->tangents[0], s->tangents[0]};
    bool found = false;
    for (int k = 0; k < 2 && !(found && stretch->degree == 3); k++) {
        const sl_rib *neighbour = sl_wall_neighbour(wall, i, k ? 1 : -1);
        if (neighbour) {
            sl_stretch_tangent(stretch, rib->u, neighbour->u, sl_curve_length(wall->space),
                               s->tangents[found]);
            tangents[k] = s->tangents[found];
            found = true;
        }
    }
    return sl_rib_overshoot(wall, i, tangents, s->numbers);
}

/* Rates the free ribs of a stretch, and returns whether any overshoots. */
static bool rate_all(const settler *s, const sl_stretch *stretch, int first, int last) {
    const sl_rib *ribs = s->wall->ribs;
    bool any = false;
    for (int i = first; i <= last; i++) {
        /* A parabola that starts on a held tangent is inside the envelope already. */
        bool safe = ribs[i].tangent || stretch->degree == 1 || last - first == 1;
        s->overshoots[i] = safe ? (sl_overshoot){0, 0} : rate(s, stretch, i);
        any |= s->overshoots[i].excess > 1;
    }
    return any;
}

/* The free end of a stretch follows the rib beside it, so that is held first. */
static bool is_worst_around(const settler *s, int i, int first, int last) {
    double here = s->overshoots[i].excess;
    for (int k = SL_MAX(i - 1, first); k <= SL_MIN(i + 1, last); k++) {
        double there = s->overshoots[k].excess;
        bool is_end = k == first || k == last;
        if (k != i && !is_end && there > 1 &&
            (i == first || i == last || there > here || (there == here && k < i))) {
            return false;
        }
    }
    return true;
}

static sl_code settle_stretch(const settler *s, int first, int last, int pass) {
    sl_wall *wall = s->wall;
    const sl_fit *fit = wall->loft->fit;
    sl_arena_mark mark = sl_arena_here(fit->arena);
    const sl_stretch *stretch = sl_stretch_loft(wall->ribs + first, last - first + 1, wall->degree,
                                                sl_curve_length(wall->space), fit->arena);
    if (!stretch) {
        return SL_ERROR_MEMORY;
    }
    if (!rate_all(s, stretch, first, last) || !fit->options->creases) {
        for (int i = first; i < last; i++) {
            sl_overshoot ends[2] = {s->overshoots[i], s->overshoots[i + 1]};
            bool swells = ends[0].excess > 1 && ends[1].excess > 1;
            wall->ribs[i].band.stretch = stretch;
            wall->ribs[i].band.swell = swells ? SL_MAX(ends[0].distance, ends[1].distance) : 0;
        }
        return SL_OK;
    }
    sl_arena_rewind(fit->arena, mark);
    for (int i = first; i <= last; i++) {
        bool chosen = s->overshoots[i].excess > 1 &&
                      (pass >= CHOOSY_PASSES || is_worst_around(s, i, first, last));
        SL_TRY(chosen || pass >= MOST_PASSES ? sl_wall_hold(wall, i) : SL_OK);
    }
    return SL_OK;
}

/* With `may_stop`, it leaves off once the wall is mostly held. */
static sl_code settle(sl_wall *wall, bool may_stop) {
    sl_arena_mark mark = sl_arena_here(wall->loft->fit->scratch);
    settler s;
    SL_TRY(settler_open(wall, &s));
    const sl_rib *ribs = wall->ribs;
    bool unsettled = true;
    for (int pass = 0; unsettled && !(may_stop && wall->degree > 1 && sl_wall_is_mostly_held(wall));
         pass++) {
        unsettled = false;
        for (int first = 0, last; first + 1 < wall->count; first = last) {
            last = first + 1;
            if (ribs[first].band.cut || ribs[first].band.stretch) {
                continue;
            }
            while (last + 1 < wall->count && (!ribs[last].tangent || wall->degree == 1) &&
                   !ribs[last].band.cut) {
                last++;
            }
            SL_TRY(settle_stretch(&s, first, last, pass));
            unsettled |= !ribs[first].band.stretch;
        }
    }
    sl_arena_rewind(wall->loft->fit->scratch, mark);
    return SL_OK;
}

sl_code sl_wall_loft(sl_wall *wall) {
    const sl_loft *loft = wall->loft;
    sl_arena_mark mark = sl_arena_here(loft->fit->arena);
    bool optional = sl_fit_may_be_ruled(loft->fit);
    if (optional && loft->fit->options->approximate == SL_OFF && sl_wall_bends_disagree(wall)) {
        wall->degree = 1;
    }
    SL_TRY(settle(wall, optional));
    if (wall->degree > 1 && optional && sl_wall_is_mostly_held(wall)) {
        sl_arena_rewind(loft->fit->arena, mark);
        wall->degree = 1;
        for (int i = 0; i < wall->count; i++) {
            wall->ribs[i].tangent = NULL;
            wall->ribs[i].band.stretch = NULL;
        }
        return settle(wall, false);
    }
    return SL_OK;
}

sl_code sl_wall_settle(sl_wall *wall) {
    return settle(wall, false);
}

sl_code sl_wall_hold_middle(sl_wall *around) {
    const sl_fit *fit = around->loft->fit;
    size_t length = sl_curve_length(around->space);
    int middle = around->count / 2;
    settler s;
    SL_TRY(settler_open(around, &s));
    const sl_stretch *stretch =
        sl_stretch_loft(around->ribs, around->count, around->degree, length, fit->scratch);
    if (!stretch) {
        return SL_ERROR_MEMORY;
    }
    if (stretch->degree == 1 || (fit->options->creases && rate(&s, stretch, middle).excess > 1)) {
        return sl_wall_hold(around, middle);
    }
    sl_rib *rib = &around->ribs[middle];
    rib->tangent = sl_wall_new_curve(around);
    if (!rib->tangent) {
        return SL_ERROR_MEMORY;
    }
    sl_stretch_section(stretch, rib->u, 1, length, rib->tangent);
    return SL_OK;
}
