#include "loft/match/parting.h"

#include "base/error.h"
#include "contour/contacts.h"

#define LEAST_LOOP 0.1 /* in steps of the fine match; the points of a section are no closer */

typedef struct {
    sl_xy ends[2];
} rung;

sl_code sl_row_pair_crosses(const sl_row_pair *p, bool *crosses) {
    double step = sl_row_pair_step(p, p->row->perimeter);
    *crosses = false;
    const sl_row *rows[2] = {p->flats[0].row, p->row};
    int count = rows[0]->count + rows[1]->count;
    rung *rungs = SL_NEW(p->arena, rung, count);
    sl_xy *section = SL_NEW(p->arena, sl_xy, count + 1);
    if (!rungs || !section) {
        return SL_ERROR_MEMORY;
    }
    sl_flat_row flats[2] = {p->flats[0]};
    if (!sl_flat_row_make(p->row, p->axes, p->arena, &flats[1])) {
        return SL_ERROR_MEMORY;
    }
    int next[2] = {0, 0};
    for (int k = 0; k < count; k++) {
        int side = next[0] == rows[0]->count ||
                   (next[1] < rows[1]->count && rows[1]->t[next[1]] < rows[0]->t[next[0]]);
        rungs[k].ends[side] = flats[side].points[next[side]];
        rungs[k].ends[!side] = sl_flat_row_point(&flats[!side], rows[side]->t[next[side]++]);
    }
    for (int quarter = 1; quarter < 4 && !*crosses; quarter++) {
        int kept = 0;
        sl_xy last = {INFINITY, 0};
        for (int k = 0; k < count; k++) {
            sl_xy way = sl_xy_sub(rungs[k].ends[1], rungs[k].ends[0]);
            section[kept] = (sl_xy){rungs[k].ends[0].x + way.x * quarter / 4,
                                    rungs[k].ends[0].y + way.y * quarter / 4};
            sl_xy move = sl_xy_sub(section[kept], last);
            if (sl_xy_dot(move, move) > LEAST_LOOP * step * LEAST_LOOP * step) {
                last = section[kept++];
            }
        }
        kept -= sl_xy_distance(section[kept - 1], section[0]) < LEAST_LOOP * step / 2;
        section[kept] = section[0];
        sl_contacts contacts = {0};
        SL_TRY(kept > 3 ? sl_contacts_first(section, kept, p->arena, &contacts) : SL_OK);
        *crosses = contacts.count > 0;
    }
    return SL_OK;
}
