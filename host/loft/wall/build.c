#include "loft/wall/build.h"

#include "base/error.h"
#include "loft/blend/blend.h"
#include "loft/wall/faults.h"
#include "loft/wall/mend.h"
#include "loft/wall/raise.h"
#include "loft/wall/settle.h"
#include "loft/wall/sheets.h"
#include "loft/wall/tip.h"

typedef struct {
    sl_fit *fit;
    int count;
    sl_wall *walls; /* loft by loft */
    int *firsts;    /* the first wall of each loft */
} building;

static sl_wall *wall_at_end(const building *b, int tube, int end) {
    return &b->walls[b->firsts[tube] + end * (b->fit->lofts[tube].patch_count - 1)];
}

/* How far the free end of the tube around this one goes, if they end together; else infinity. */
static double height_around(const building *b, int tube, int end) {
    const sl_tube *tubes = b->fit->tubes.tubes;
    int parent = tubes[tube].parent;
    if (parent < 0 || wall_at_end(b, parent, end)->ends[end].meets ||
        sl_tube_end_slice(&tubes[parent], end) != sl_tube_end_slice(&tubes[tube], end)) {
        return INFINITY;
    }
    return sl_wall_end_height(wall_at_end(b, parent, end), end);
}

/* Whatever ends inside an end that stops short stops with it. A tube comes after the one around it.
 */
static void shorten_ends(const building *b) {
    for (int k = 0; k < b->fit->tubes.count; k++) {
        for (int end = 0; end < 2; end++) {
            sl_wall *wall = wall_at_end(b, k, end);
            double around = height_around(b, k, end);
            if (sl_wall_end_closes(wall, end) && around < 0.99 * sl_wall_end_height(wall, end)) {
                sl_wall_flatten_end(wall, end);
            }
            sl_wall_end *own = &wall->ends[end];
            double length = sl_vec_length(own->extension);
            double share = own->room > 0 ? own->room : 1;
            if (around < 0.99 * length) {
                share = SL_MIN(share, around / length);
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
        }
        shorten_ends(b);
        for (int k = 0; k < b->count; k++) {
            SL_TRY(sl_wall_settle(&b->walls[k]));
        }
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
    SL_TRY(sl_walls_blend_ends(b.walls, b.count));
    for (int k = 0; k < b.count; k++) {
        SL_TRY(sl_wall_loft(&b.walls[k]));
        SL_TRY(sl_wall_add_shoulders(&b.walls[k]));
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
