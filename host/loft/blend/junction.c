#include "loft/blend/junction.h"

#include "base/error.h"
#include "loft/blend/advance.h"
#include "loft/blend/prune.h"
#include "loft/blend/spokes.h"
#include "loft/blend/weld.h"

/* What the discs of a gap may take, in boxes. A gap that needs more keeps its steps. */
#define EFFORT_A_GAP 1e7
#define EFFORT_AN_EDGE 2000

static sl_front **front_slot(const sl_junction *j, const sl_loft *loft, int side) {
    return &j->front_of[2 * (loft - j->fit->lofts) + side];
}

/* A row that is no front is only in the way. */
static sl_field_ring *obstacle(const sl_junction *j, const sl_slice_rows *item) {
    sl_field_ring *ring = SL_NEW(j->fit->scratch, sl_field_ring, 1);
    sl_xy *points = SL_NEW(j->fit->scratch, sl_xy, item->row->count);
    if (!ring || !points) {
        return NULL;
    }
    for (int i = 0; i < item->row->count; i++) {
        points[i] = sl_plane_project(&j->plane, item->row->points[i]);
    }
    *ring =
        (sl_field_ring){item->row->count, points, item->loft->tube->sign, SL_ANY_GROUP, NULL, 0};
    return ring;
}

static sl_code make_field(const sl_junction *j, int side, sl_field *field) {
    int slice = j->gap - 1 + side;
    bool has_fronts = false;
    for (int k = 0; k < j->count; k++) {
        has_fronts |= j->fronts[k].end != side;
    }
    const sl_slice_rows *list = has_fronts ? j->slices[slice] : NULL;
    int count = 0;
    for (const sl_slice_rows *item = list; item; item = item->next) {
        count++;
    }
    sl_field_ring **rings = SL_NEW(j->fit->scratch, sl_field_ring *, count);
    count = 0;
    for (const sl_slice_rows *item = list; rings && item; item = item->next) {
        sl_front *front = *front_slot(j, item->loft, side);
        rings[count] = front ? &front->ring : obstacle(j, item);
        if (!rings[count++]) {
            return SL_ERROR_MEMORY;
        }
    }
    return rings && sl_field_make(field, rings, count, j->fit->scratch) ? SL_OK : SL_ERROR_MEMORY;
}

static void draw_out_halfway(const sl_junction *j, const sl_ending *e) {
    const sl_row *row = sl_wall_end_rib(e->wall, e->end)->row;
    sl_vec way = sl_vec_sub(j->fit->slices[j->gap - 1 + e->end].centre, row->centre);
    e->wall->ends[e->end] = (sl_wall_end){
        .meets = true, .extension = sl_vec_scale(row->forward, sl_vec_dot(way, row->forward) / 2)};
}

/* Ends meet if they lie in the same tube that goes on. Free ends are a group by themselves. */
sl_code sl_junction_add(sl_junction *j, const sl_ending *e, sl_closure ridge) {
    const sl_tubes *tubes = &j->fit->tubes;
    const sl_tube *root = &tubes->tubes[e->root];
    int group = ridge.height > 0 ? 1 + tubes->count + 2 * e->root + e->end : 1 + root->parent;
    sl_front *front = &j->fronts[j->count++];
    if (ridge.height == 0) {
        draw_out_halfway(j, e);
    }
    SL_TRY(sl_front_trace(front, e->wall, e->end, group, &j->plane));
    front->outermost_sign = root->sign;
    if (ridge.height > 0) {
        front->reach = ridge.height;
        e->wall->ends[e->end].roundness = ridge.roundness;
    }
    *front_slot(j, e->wall->loft, !e->end) = front;
    return SL_OK;
}

/* Whether a front shrinks to nothing by itself, as a hole does that ends beside a junction. */
static bool vanishes(const sl_front *front) {
    for (int k = 0; k < front->spoke_count; k++) {
        if (!front->spokes[k].inner || !front->spokes[k].left) {
            return false;
        }
    }
    return true;
}

/* Such a front needs no spokes if it can have a tip. One that was free is so again, since half the
 * gap is more than half a slice where slices are missing. */
static sl_code close_if_vanishing(const sl_junction *j, sl_front *front) {
    sl_wall *wall = front->wall;
    const sl_tube *tube = wall->loft->tube;
    sl_ending alone = {.wall = wall, .end = front->end, .gap = j->gap, .slices = j->slices};
    if (!front->spoke_count || !wall->ends[front->end].meets || !vanishes(front) ||
        !sl_ending_is_starlike(&alone)) {
        return SL_OK;
    }
    if (!tube->meets[front->end] && sl_tube_end_slice(tube, front->end) + front->end == j->gap) {
        wall->ends[front->end] =
            (sl_wall_end){.extension = sl_loft_extension(wall->loft, front->end)};
    }
    front->spoke_count = 0;
    return sl_ending_close(&alone);
}

sl_code sl_junction_move(sl_junction *j) {
    sl_field fields[2];
    SL_TRY(make_field(j, 0, &fields[0]));
    SL_TRY(make_field(j, 1, &fields[1]));
    double effort = EFFORT_A_GAP + EFFORT_AN_EDGE * (double)(fields[0].count + fields[1].count);
    SL_TRY(sl_fronts_find_spokes(j->fronts, j->count, fields, effort));
    for (sl_front *front = j->fronts; front < j->fronts + j->count; front++) {
        *front_slot(j, front->wall->loft, !front->end) = NULL;
        SL_TRY(close_if_vanishing(j, front));
        SL_TRY(sl_front_prune(front));
    }
    for (const sl_front *front = j->fronts; front < j->fronts + j->count; front++) {
        SL_TRY(front->spoke_count ? sl_front_advance(front, &j->plane) : SL_OK);
    }
    return sl_fronts_weld(j->fronts, j->count, &j->plane);
}
