#include "loft/wall/halves.h"

#include "base/error.h"
#include "loft/wall/hold.h"
#include "loft/wall/nearby.h"

#define BLUR 3.0 /* of the reach: the stretch that moves as one */

/* Evens out the differences of `curve` from `base`, or its values if that is NULL, where the
 * shelter is under 1. */
static sl_code even_out(const sl_wall *wall, const double *along, const double *shelter,
                        double reach, const double *base, double *curve) {
    const sl_curve_space *space = wall->space;
    sl_vec *moves = SL_NEW(wall->loft->fit->scratch, sl_vec, space->spans);
    if (!moves) {
        return SL_ERROR_MEMORY;
    }
    for (int j = 0; j < space->spans; j++) {
        sl_vec from = base ? sl_curve_get(space, base, j) : (sl_vec){0, 0, 0};
        moves[j] = sl_vec_sub(sl_curve_get(space, curve, j), from);
    }
    if (!sl_wall_blur(wall, along, reach, moves)) {
        return SL_ERROR_MEMORY;
    }
    for (int j = 0; j < space->spans; j++) {
        sl_vec even = base ? sl_vec_add(sl_curve_get(space, base, j), moves[j]) : moves[j];
        if (shelter[j] < 1) {
            sl_curve_set(space, curve, j,
                         sl_vec_mix(even, sl_curve_get(space, curve, j), shelter[j]));
        }
    }
    sl_curve_wrap(space, curve);
    return SL_OK;
}

typedef struct {
    int own; /* the index of the row's rib */
    const sl_rib *row;
    sl_rib *half;
    const double *shelter;
} half_band;

/* Holds the row of half band i, and finds the columns that its trouble reaches. */
static sl_code open_half(sl_wall *wall, int i, const bool *trouble, double reach, half_band *h) {
    h->own = wall->ribs[i].kind == SL_RIB_HALFWAY ? i + 1 : i;
    SL_TRY(sl_wall_hold(wall, h->own));
    h->row = &wall->ribs[h->own];
    h->half = &wall->ribs[2 * i + 1 - h->own];
    h->shelter = sl_wall_shelter(wall, h->row->curve, trouble, reach);
    return h->shelter ? SL_OK : SL_ERROR_MEMORY;
}

sl_code sl_half_move_as_one(sl_wall *wall, int i, const bool *trouble, double reach) {
    half_band h;
    SL_TRY(open_half(wall, i, trouble, reach, &h));
    h.half->tangent = NULL;
    sl_wall_touch(wall, h.own);
    SL_TRY(even_out(wall, h.row->curve, h.shelter, BLUR * reach, h.row->curve, h.half->curve));
    return h.row->tangent
               ? even_out(wall, h.row->curve, h.shelter, BLUR * reach, NULL, h.row->tangent)
               : SL_OK;
}

sl_code sl_half_hold_back(sl_wall *wall, int i, const bool *trouble, double reach) {
    const sl_curve_space *space = wall->space;
    half_band h;
    SL_TRY(open_half(wall, i, trouble, reach, &h));
    for (int j = 0; j <= sl_curve_distinct(space); j++) {
        bool is_centre = j == sl_curve_distinct(space);
        int column = is_centre ? sl_curve_columns(space) : j;
        double share = is_centre ? trouble != NULL : h.shelter[j];
        sl_curve_set(space, h.half->curve, column,
                     sl_sheltered(sl_curve_get(space, h.half->curve, column),
                                  sl_curve_get(space, h.row->curve, column), h.half->normal,
                                  share));
        if (h.row->tangent) {
            sl_curve_set(space, h.row->tangent, column,
                         sl_sheltered(sl_curve_get(space, h.row->tangent, column),
                                      (sl_vec){0, 0, 0}, h.half->normal, share));
        }
    }
    sl_curve_wrap(space, h.half->curve);
    if (h.row->tangent) {
        sl_curve_wrap(space, h.row->tangent);
    }
    h.half->tangent = NULL;
    sl_wall_touch(wall, h.own);
    return SL_OK;
}
