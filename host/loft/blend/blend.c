#include "loft/blend/blend.h"

#include <stdlib.h>

#include "base/error.h"
#include "loft/blend/junction.h"

/* `endings` are those of one root, which comes first. Free ends take part in a junction beside
 * them, since its walls may come their way. */
static sl_code take_root(sl_junction *j, const sl_ending *endings, int count,
                         bool beside_junction) {
    const sl_fit *fit = j->fit;
    bool may_move = fit->tubes.parallel && fit->options->align && fit->options->creases;
    bool meets = endings->wall->ends[endings->end].meets || (may_move && beside_junction);
    sl_closure ridge = {0};
    if (!meets) {
        SL_TRY(sl_endings_close(endings, count, !sl_fit_gap_is_inner(fit, j->gap), &ridge));
    }
    for (int k = 0; may_move && (meets || ridge.height > 0) && k < count; k++) {
        SL_TRY(sl_junction_add(j, &endings[k], ridge));
    }
    return SL_OK;
}

/* `met_in` has one more than the last gap in which ends met: in the open, and then inside each
 * tube. */
static sl_code blend_gap(sl_junction *j, int *met_in, const sl_ending *endings, int count) {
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
            met_in[1 + j->fit->tubes.tubes[e->root].parent] = 1 + j->gap;
        }
    }
    for (int first = 0, next = 0; first < count; first = next) {
        while (next < count && endings[next].root == endings[first].root &&
               endings[next].end == endings[first].end) {
            next++;
        }
        int around = j->fit->tubes.tubes[endings[first].root].parent;
        SL_TRY(take_root(j, endings + first, next - first, met_in[1 + around] == 1 + j->gap));
    }
    SL_TRY(j->count ? sl_junction_move(j) : SL_OK);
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
    sl_junction j = {.fit = fit,
                     .slices = sl_fit_list_rows(fit),
                     .front_of = SL_NEW_ZEROED(fit->scratch, sl_front *, 2 * fit->tubes.count)};
    int *met_in = SL_NEW_ZEROED(fit->scratch, int, 1 + fit->tubes.count);
    if (!j.slices || !met_in || !j.front_of) {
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
            SL_TRY(blend_gap(&j, met_in, endings + first, next - first));
        }
    }
    return SL_OK;
}
