#include "loft/wall/build.h"

#include "base/error.h"
#include "loft/wall/faults.h"
#include "loft/wall/mend.h"
#include "loft/wall/raise.h"
#include "loft/wall/reach.h"
#include "loft/wall/settle.h"
#include "loft/wall/sheets.h"

typedef struct {
    sl_fit *fit;
    int count;
    sl_wall *walls; /* loft by loft */
    int *firsts;    /* the first wall of each loft */
} building;

static sl_wall_end *end_of_tube(const building *b, int tube, int end) {
    return &b->walls[b->firsts[tube] + end * (b->fit->lofts[tube].patch_count - 1)].ends[end];
}

/* Whatever ends inside an end that stops short stops with it. A tube comes after the one around it.
 */
static void shorten_ends(const building *b) {
    const sl_tube *tubes = b->fit->tubes.tubes;
    for (int k = 0; k < b->fit->tubes.count; k++) {
        for (int end = 0; end < 2; end++) {
            sl_wall_end *own = end_of_tube(b, k, end);
            double length = sl_vec_length(own->extension);
            double share = own->room > 0 ? own->room : 1;
            int parent = tubes[k].parent;
            if (parent >= 0 && !tubes[parent].meets[end] && length > 0 &&
                sl_tube_end_slice(&tubes[parent], end) == sl_tube_end_slice(&tubes[k], end)) {
                double around = sl_vec_length(end_of_tube(b, parent, end)->extension);
                share = around < 0.99 * length ? SL_MIN(share, around / length) : share;
            }
            if (share < 1) {
                *own = (sl_wall_end){.extension = sl_vec_scale(own->extension, share)};
            }
        }
    }
}

/* Every pass uses up a step of some band or end, and each has only a few, so this ends. */
static sl_code loft_and_mend(const building *b) {
    bool lasting = false;
    for (sl_faults_found found = {.mendable = true}; found.mendable;) {
        for (int k = 0; k < b->count; k++) {
            SL_TRY(sl_wall_mend(&b->walls[k]));
            SL_TRY(sl_wall_settle(&b->walls[k]));
        }
        shorten_ends(b);
        SL_TRY(sl_walls_find_faults(b->walls, b->count, &found));
        lasting |= found.lasting;
    }
    return sl_walls_report_faults(b->walls, b->count, lasting);
}

sl_code sl_fit_build_sheets(sl_fit *fit) {
    building b = {.fit = fit, .firsts = SL_NEW(fit->scratch, int, fit->tubes.count)};
    for (int k = 0; b.firsts && k < fit->tubes.count; k++) {
        b.firsts[k] = b.count;
        b.count += fit->lofts[k].patch_count;
    }
    b.walls = SL_NEW(fit->scratch, sl_wall, b.count);
    if (!b.firsts || !b.walls) {
        return SL_ERROR_MEMORY;
    }
    for (int k = 0; k < fit->tubes.count; k++) {
        SL_TRY(sl_loft_raise_walls(&fit->lofts[k], b.walls + b.firsts[k]));
    }
    SL_TRY(sl_walls_reach_out(b.walls, b.count));
    for (int k = 0; k < b.count; k++) {
        SL_TRY(sl_wall_loft(&b.walls[k]));
    }
    SL_TRY(loft_and_mend(&b));
    int count = 0;
    for (int k = 0; k < b.count; k++) {
        count += sl_wall_count_sheets(&b.walls[k]);
    }
    fit->sheets = SL_NEW(fit->arena, sl_sheet, count);
    if (!fit->sheets) {
        return SL_ERROR_MEMORY;
    }
    for (int k = 0; k < b.count; k++) {
        SL_TRY(sl_wall_add_sheets(&b.walls[k]));
    }
    return SL_OK;
}
