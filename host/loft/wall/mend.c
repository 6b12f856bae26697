#include "loft/wall/mend.h"

#include <string.h>

#include "base/error.h"
#include "loft/wall/between.h"
#include "loft/wall/halves.h"
#include "loft/wall/hold.h"
#include "loft/wall/nearby.h"
#include "loft/wall/tip.h"

/* The mends that a band has had when it goes on to the next step. */
enum {
    CALMED = 2,
    LED = CALMED + 2,
    CALMED_WHOLLY = CALMED + 2, /* of a band that may not be cut, or that folds */
    EVENED = 2,                 /* these two are of a half, which starts again from 0 */
    HELD_BACK = EVENED + 5,
    MOST_LOWERINGS = 2 /* of a tip or a ridge */
};

#define EDGES 1.0  /* how far a first mend reaches beyond the trouble, in the row's mean edges */
#define RUNGS 0.25 /* and in the rungs there */

static bool is_half(const sl_wall *wall, int i) {
    return wall->ribs[i].kind == SL_RIB_HALFWAY || wall->ribs[i + 1].kind == SL_RIB_HALFWAY;
}

static bool may_cut(const sl_wall *wall, int i) {
    return wall->loft->fit->options->align && !wall->ribs[i].row->ring->pole &&
           !wall->ribs[i + 1].row->ring->pole;
}

bool sl_band_can_mend(const sl_wall *wall, int i, int fault) {
    const sl_options *options = wall->loft->fit->options;
    const sl_rib *rib = &wall->ribs[i];
    if (sl_band_is_tip(wall, i)) {
        return true;
    }
    if (!options->creases || rib[0].row->crossed || rib[1].row->crossed) {
        return false;
    }
    if (is_half(wall, i)) {
        return rib->band.mends < HELD_BACK;
    }
    if (fault != SL_FAULT_FOLD && may_cut(wall, i)) {
        return true;
    }
    return wall->degree > 1 && rib->band.mends < CALMED_WHOLLY;
}

/* How far beyond the trouble of band i a mend reaches, at its first try. */
static double first_reach(const sl_wall *wall, int i) {
    const sl_rib *rib = &wall->ribs[i];
    double reach = EDGES * rib->row->perimeter / rib->row->count;
    for (int j = 0; rib->band.trouble && j < wall->space->spans; j++) {
        if (rib->band.trouble[j]) {
            sl_vec rung = sl_vec_sub(sl_curve_get(wall->space, rib[1].curve, j + 1),
                                     sl_curve_get(wall->space, rib[0].curve, j + 1));
            rung = sl_vec_step(rung, rib->normal, -sl_vec_dot(rung, rib->normal));
            reach = SL_MAX(reach, RUNGS * sl_vec_length(rung));
        }
    }
    return reach;
}

static sl_code calm_rib(sl_wall *wall, int k, const bool *trouble, double reach) {
    const sl_curve_space *space = wall->space;
    SL_TRY(sl_wall_hold(wall, k));
    const sl_rib *rib = &wall->ribs[k];
    if (!rib->tangent) {
        return SL_OK;
    }
    const double *shelter = sl_wall_shelter(wall, rib->curve, trouble, reach);
    if (!shelter) {
        return SL_ERROR_MEMORY;
    }
    sl_vec centre = sl_curve_get(space, rib->tangent, sl_curve_columns(space));
    for (int j = 0; j < sl_curve_distinct(space); j++) {
        sl_vec tangent = sl_curve_get(space, rib->tangent, j);
        sl_curve_set(space, rib->tangent, j,
                     sl_sheltered(tangent, centre, rib->normal, shelter[j]));
    }
    sl_curve_wrap(space, rib->tangent);
    sl_wall_touch(wall, k);
    return SL_OK;
}

/* Where both ribs' offsets have no tangent, the band passes through the ruled one's sections. */
static sl_code calm(sl_wall *wall, int i, const bool *trouble, double reach) {
    SL_TRY(calm_rib(wall, i, trouble, reach));
    return calm_rib(wall, i + 1, trouble, reach);
}

/* Short tangents bring a band nearer to the ruled one, which runs backwards only if its ribs do. */
static sl_code tighten(sl_wall *wall, int i) {
    for (int k = i; k <= i + 1; k++) {
        SL_TRY(sl_wall_hold(wall, k));
        if (wall->ribs[k].tangent && wall->ribs[i].band.mends > 0) {
            sl_curve_scale(wall->ribs[k].tangent, 0.4, sl_curve_length(wall->space));
        }
        sl_wall_touch(wall, k);
    }
    return SL_OK;
}

static sl_code cut(sl_wall *wall, int i, int faults, const bool *trouble, double reach) {
    sl_rib halves[2];
    for (int k = 0; k < 2; k++) {
        SL_TRY(sl_wall_hold(wall, i + k));
        SL_TRY(sl_band_middle(wall, i, SL_RIB_HALFWAY, &halves[k]));
    }
    halves[1].row = wall->ribs[i + 1].row;
    sl_wall_insert(wall, i + 1, halves[0])->band.cut = true;
    sl_wall_insert(wall, i + 2, halves[1])->band.mends = trouble ? 0 : HELD_BACK;
    wall->ribs[i].band.mends = wall->ribs[i + 2].band.mends;
    for (int k = i; k <= i + 2; k += 2) {
        SL_TRY(faults == SL_FAULT_SELF ? sl_half_move_as_one(wall, k, trouble, reach)
                                       : sl_half_hold_back(wall, k, trouble, reach));
    }
    return SL_OK;
}

/* Band i crosses itself. Its trouble is kept, since a later step will need it. */
static sl_code lead(sl_wall *wall, int i, const bool *trouble, double reach) {
    sl_rib middle;
    SL_TRY(sl_band_middle(wall, i, SL_RIB_BETWEEN, &middle));
    const double *shelter = sl_wall_shelter(wall, middle.curve, trouble, reach);
    if (!shelter) {
        return SL_ERROR_MEMORY;
    }
    sl_rib_smooth(wall, shelter, &middle);
    sl_wall_insert(wall, i + 1, middle)->band.mends = wall->ribs[i].band.mends;
    SL_TRY(sl_wall_hold(wall, i + 1));
    SL_TRY(calm(wall, i, trouble, reach));
    return calm(wall, i + 1, trouble, reach);
}

/* Takes the rib in between out again, and leaves all the trouble of its bands to band i. */
static void stop_leading(sl_wall *wall, int i) {
    sl_band *band = &wall->ribs[i].band;
    const sl_band *second = &wall->ribs[i + 1].band;
    band->faults |= second->faults;
    for (int j = 0; j < wall->space->spans; j++) {
        band->trouble[j] |= second->trouble && second->trouble[j];
    }
    sl_wall_remove(wall, i + 1);
}

static sl_code take_step(sl_wall *wall, int i) {
    sl_band *band = &wall->ribs[i].band;
    int faults = band->faults;
    const bool *trouble = faults & (SL_FAULT_PINCH | SL_FAULT_FOLD) ? NULL : band->trouble;
    double reach = first_reach(wall, i);
    band->faults = 0;
    if (is_half(wall, i)) {
        band->mends = trouble ? band->mends + 1 : HELD_BACK;
        for (int end = 0; end < 2 && band->mends == HELD_BACK; end++) {
            if (i == end * (wall->count - 2) && wall->ribs[i + end].kind == SL_RIB_HALFWAY) {
                sl_wall_flatten_end(wall, end);
                return SL_OK;
            }
        }
        if (band->mends <= EVENED && faults == SL_FAULT_SELF) {
            return sl_half_move_as_one(wall, i, trouble, ldexp(reach, band->mends - 1));
        }
        reach = ldexp(reach, SL_MAX(band->mends - EVENED - 1, 0));
        return sl_half_hold_back(wall, i, band->mends < HELD_BACK ? trouble : NULL, reach);
    }
    if (faults == SL_FAULT_FOLD) {
        SL_TRY(tighten(wall, i));
        band->mends++;
        return SL_OK;
    }
    if (wall->degree == 1) {
        band->mends = SL_MAX(band->mends, CALMED);
    }
    int mends = band->mends++;
    if (mends < CALMED || !may_cut(wall, i)) {
        return calm(wall, i, mends < CALMED ? trouble : NULL, mends ? 3 * reach : reach);
    }
    if (mends < LED && faults == SL_FAULT_SELF) {
        return lead(wall, i, trouble, mends > CALMED ? 2.5 * reach : reach);
    }
    return cut(wall, i, faults, trouble, reach);
}

/* A tip or a ridge is lowered if it hits something, and at last gives way to a flat end. A ridge
 * that crosses itself is first mended as any half band is. */
static sl_code mend_closing_end(sl_wall *wall, int end) {
    int outermost = end ? wall->count - 2 : 0;
    int step = end ? -1 : 1;
    int row = end ? wall->count - 1 : 0;
    int faults = 0;
    for (; wall->ribs[row].kind != SL_RIB_ROW; row += step) {
        faults |= wall->ribs[row - end].band.faults;
    }
    sl_band *band = &wall->ribs[outermost].band;
    bool is_tip = sl_band_is_tip(wall, outermost);
    if (!faults || (!is_tip && faults == SL_FAULT_SELF)) {
        return SL_OK;
    }
    for (int i = outermost; i != row - end; i += step) {
        wall->ribs[i].band.faults = 0;
    }
    if (faults & SL_FAULT_OTHER && wall->ends[end].lowerings < MOST_LOWERINGS) {
        sl_wall_lower_end(wall, end, 0.5);
        return SL_OK;
    }
    if (is_tip && wall->degree > 1 && band->mends++ == 0) {
        return calm_rib(wall, row, NULL, 0);
    }
    sl_wall_flatten_end(wall, end);
    return SL_OK;
}

sl_code sl_wall_mend(sl_wall *wall) {
    sl_arena *scratch = wall->loft->fit->scratch;
    for (int end = 0; end < 2; end++) {
        SL_TRY(sl_wall_end_closes(wall, end) ? mend_closing_end(wall, end) : SL_OK);
    }
    /* From the last, so that new ribs move none that is yet to come. */
    for (int i = wall->count - 2; i >= 0; i--) {
        const sl_rib *rib = &wall->ribs[i];
        if (rib->kind == SL_RIB_BETWEEN) {
            continue;
        }
        if (rib[1].kind == SL_RIB_BETWEEN && (rib[0].band.faults || rib[1].band.faults)) {
            stop_leading(wall, i);
        }
        bool *trouble = rib->band.trouble;
        if (rib->band.faults) {
            sl_arena_mark mark = sl_arena_here(scratch);
            SL_TRY(take_step(wall, i));
            sl_arena_rewind(scratch, mark);
        }
        if (trouble && (i + 1 == wall->count || rib[1].kind != SL_RIB_BETWEEN)) {
            memset(trouble, 0, (size_t)wall->space->spans * sizeof(bool));
        }
    }
    return SL_OK;
}
