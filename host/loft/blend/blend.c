#include "loft/blend/blend.h"

#include <stdlib.h>

#include "base/error.h"
#include "loft/blend/advance.h"
#include "loft/blend/prune.h"
#include "loft/blend/spokes.h"
#include "loft/blend/tips.h"
#include "loft/blend/weld.h"

/* What the discs of a gap may take, in boxes. A gap that needs more keeps its steps. */
#define EFFORT_A_GAP 1e7
#define EFFORT_AN_EDGE 2000

/* The ends in one gap that move to a medial axis. */
typedef struct {
    sl_fit *fit;
    const sl_slice_rows **slices;
    sl_front **front_of; /* [2 tubes]: on the slices before and after the gap; else NULL */
    int *met_in; /* [1 + tubes]: the last gap in which ends met in the open, and in each tube */
    int gap;
    sl_plane plane;
    int count;
    sl_front *fronts;
} junction;

static sl_front **front_slot(const junction *j, const sl_loft *loft, int side) {
    return &j->front_of[2 * (loft - j->fit->lofts) + side];
}

/* A row that is no front is only in the way. */
static sl_field_ring *obstacle(const junction *j, const sl_slice_rows *item) {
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

static sl_code make_field(const junction *j, int side, sl_field *field) {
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

static void draw_out_halfway(const junction *j, const sl_ending *e) {
    const sl_row *row = sl_wall_end_rib(e->wall, e->end)->row;
    sl_vec way = sl_vec_sub(j->fit->slices[j->gap - 1 + e->end].centre, row->centre);
    e->wall->ends[e->end] = (sl_wall_end){
        .meets = true, .extension = sl_vec_scale(row->forward, sl_vec_dot(way, row->forward) / 2)};
}

/* Ends meet if they lie in the same tube that goes on. Free ends are a group by themselves. */
static sl_code add_front(junction *j, const sl_ending *e, sl_closure ridge) {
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

static sl_code move_fronts(junction *j) {
    sl_field fields[2];
    SL_TRY(make_field(j, 0, &fields[0]));
    SL_TRY(make_field(j, 1, &fields[1]));
    double effort = EFFORT_A_GAP + EFFORT_AN_EDGE * (double)(fields[0].count + fields[1].count);
    SL_TRY(sl_fronts_find_spokes(j->fronts, j->count, fields, effort));
    for (sl_front *front = j->fronts; front < j->fronts + j->count; front++) {
        *front_slot(j, front->wall->loft, !front->end) = NULL;
        if (!front->spoke_count) {
            continue;
        }
        sl_ending alone = {
            .wall = front->wall, .end = front->end, .gap = j->gap, .slices = j->slices};
        if (front->wall->ends[front->end].meets && vanishes(front) &&
            sl_ending_is_starlike(&alone)) {
            front->spoke_count = 0;
            SL_TRY(sl_ending_close(&alone));
        } else {
            SL_TRY(sl_front_prune(front));
        }
    }
    for (const sl_front *front = j->fronts; front < j->fronts + j->count; front++) {
        SL_TRY(front->spoke_count ? sl_front_advance(front, &j->plane) : SL_OK);
    }
    return sl_fronts_weld(j->fronts, j->count, &j->plane);
}

/* `endings` are those of one root, which comes first. */
static sl_code take_root(junction *j, const sl_ending *endings, int count) {
    const sl_fit *fit = j->fit;
    bool may_move = fit->tubes.parallel && fit->options->align && fit->options->creases;
    sl_closure ridge = {0};
    if (!may_move && endings->wall->ends[endings->end].meets) {
        return SL_OK;
    }
    if (!may_move || j->met_in[1 + fit->tubes.tubes[endings->root].parent] != j->gap ||
        j->gap == 0) {
        SL_TRY(sl_endings_close(endings, count, !sl_fit_gap_is_inner(fit, j->gap), &ridge));
        may_move &= ridge.height > 0;
    }
    for (int k = 0; may_move && k < count; k++) {
        SL_TRY(add_front(j, &endings[k], ridge));
    }
    return SL_OK;
}

static sl_code blend_gap(junction *j, const sl_ending *endings, int count) {
    sl_arena_mark mark = sl_arena_here(j->fit->scratch);
    j->gap = endings->gap;
    j->plane = sl_plane_across((sl_vec){0, 0, 0}, endings->wall->ribs->normal);
    j->count = 0;
    j->fronts = SL_NEW(j->fit->scratch, sl_front, count);
    if (!j->fronts) {
        return SL_ERROR_MEMORY;
    }
    for (const sl_ending *e = endings; e < endings + count; e++) {
        if (e->wall->ends[e->end].meets) {
            j->met_in[1 + j->fit->tubes.tubes[e->root].parent] = j->gap;
        }
    }
    for (int first = 0, next = 0; first < count; first = next) {
        while (next < count && endings[next].root == endings[first].root &&
               endings[next].end == endings[first].end) {
            next++;
        }
        SL_TRY(take_root(j, endings + first, next - first));
    }
    SL_TRY(j->count ? move_fronts(j) : SL_OK);
    sl_arena_rewind(j->fit->scratch, mark);
    return SL_OK;
}

/* Whether a tube ends on a slice, or is parted beyond it. */
static bool stops_at(const sl_loft *loft, int slice, int end) {
    int after = slice + end - loft->tube->first_slice;
    return after <= 0 || after >= loft->row_count || loft->rows[after].parted;
}

static sl_ending ending_of(sl_wall *wall, int end) {
    const sl_fit *fit = wall->loft->fit;
    const sl_tube *tubes = fit->tubes.tubes;
    int slice = (int)sl_wall_end_rib(wall, end)->level;
    int root = (int)(wall->loft - fit->lofts);
    while (tubes[root].parent >= 0 && stops_at(&fit->lofts[tubes[root].parent], slice, end)) {
        root = tubes[root].parent;
    }
    return (sl_ending){wall, end, slice + end, root, NULL};
}

static bool is_asked_for(const sl_fit *fit, int gap) {
    if (!sl_fit_gap_is_inner(fit, gap)) {
        return fit->options->caps == SL_CAPS_ROUND;
    }
    return fit->settings->branches == SL_BRANCHES_BLEND && fit->options->align &&
           fit->options->creases;
}

/* A tube comes after the one around it, and so do its walls. */
static int compare_endings(const void *one, const void *other) {
    const sl_ending *a = one;
    const sl_ending *b = other;
    const int differences[] = {a->gap - b->gap, a->end - b->end, a->root - b->root};
    for (int k = 0; k < 3; k++) {
        if (differences[k]) {
            return differences[k];
        }
    }
    return (a->wall > b->wall) - (a->wall < b->wall);
}

/* Nothing is known to be valid beside a row that crosses itself, so its gap is left alone. */
static bool is_sound(const sl_ending *endings, int count) {
    for (int k = 0; k < count; k++) {
        if (sl_wall_end_rib(endings[k].wall, endings[k].end)->row->crossed) {
            return false;
        }
    }
    return true;
}

sl_code sl_walls_blend_ends(sl_wall *walls, int count) {
    sl_fit *fit = walls->loft->fit;
    sl_ending *endings = SL_NEW(fit->scratch, sl_ending, 2 * count);
    int total = 0;
    for (int k = 0; endings && k < 2 * count && !fit->options->open; k++) {
        sl_wall *wall = &walls[k / 2];
        endings[total] = ending_of(wall, k % 2);
        total += sl_vec_length(wall->ends[k % 2].extension) > 0 &&
                 !sl_wall_end_rib(wall, k % 2)->row->ring->pole &&
                 is_asked_for(fit, endings[total].gap);
    }
    if (!total) {
        return endings ? SL_OK : SL_ERROR_MEMORY;
    }
    qsort(endings, (size_t)total, sizeof *endings, compare_endings);
    junction j = {.fit = fit,
                  .slices = sl_fit_list_rows(fit),
                  .met_in = SL_NEW_ZEROED(fit->scratch, int, 1 + fit->tubes.count),
                  .front_of = SL_NEW_ZEROED(fit->scratch, sl_front *, 2 * fit->tubes.count)};
    if (!j.slices || !j.met_in || !j.front_of) {
        return SL_ERROR_MEMORY;
    }
    for (int k = 0; k < total; k++) {
        endings[k].slices = j.slices;
    }
    for (int first = 0, next = 0; first < total; first = next) {
        while (next < total && endings[next].gap == endings[first].gap) {
            next++;
        }
        if (is_sound(endings + first, next - first)) {
            SL_TRY(blend_gap(&j, endings + first, next - first));
        }
    }
    return SL_OK;
}
