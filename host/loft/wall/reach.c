/* Halfway between two slices, the mean of their signed distances is zero on a shape that is valid
 * whatever their topology. Each control point of an end moves along its normal until it is on that
 * shape, or nearly halfway to the next wall of its own slice. So the end keeps its topology, and
 * the caps on both sides leave only a narrow ledge where that changes. */
#include "loft/wall/reach.h"

#include <stdlib.h>

#include "base/error.h"
#include "loft/wall/field.h"

enum {
    MOST_SMOOTHINGS = 40
};

#define OF_CLEARANCE 0.42   /* how much of the way to the next wall a point may move */
#define FREE_CLEARANCE 0.25 /* and on a free end, which so tapers to half its size */
#define NORMAL_REACH                                                                               \
    1.0 /* of a point's move: the stretch to each side that its normal is taken from */
#define LEAST_APPROACH                                                                             \
    0.3 /* of a move: the least by which the slice beyond is taken to come nearer */
#define LEAST_ADVANCE 0.15 /* of an edge's length, that it must keep in its old direction */

typedef struct {
    sl_wall *wall;
    int end;
    int gap; /* the number of the slice after it */
} meeting;

/* The control polygon of an end, and how far its points move. */
typedef struct {
    const sl_curve_space *space;
    sl_xy *points, *moves;
    double *edges; /* lengths */
} front;

static int compare_meetings(const void *one, const void *other) {
    const meeting *a = one;
    const meeting *b = other;
    if (a->gap != b->gap) {
        return a->gap < b->gap ? -1 : 1;
    }
    return a->wall != b->wall ? (a->wall > b->wall) - (a->wall < b->wall) : a->end - b->end;
}

static sl_rib *rib_of(const meeting *m) {
    return &m->wall->ribs[m->end ? m->wall->count - 1 : 0];
}

/* The unit normal, to the right, of the chord from `reach` before point j to as far after it. */
static sl_xy normal_at(const front *f, int j, double reach) {
    int ends[2] = {j, j};
    for (int way = 0; way < 2; way++) {
        double length = 0;
        for (int k = 0; k == 0 || (length < reach && 8 * k < f->space->spans && k < 64); k++) {
            int next = sl_curve_step(f->space, ends[way], way ? 1 : -1);
            length += f->edges[way ? ends[way] : next];
            ends[way] = next;
        }
    }
    sl_xy chord = sl_xy_sub(f->points[ends[1]], f->points[ends[0]]);
    double length = sqrt(sl_xy_dot(chord, chord)) + DBL_MIN;
    return (sl_xy){chord.y / length, -chord.x / length};
}

/* `fields` are those of the end's own slice and of the one beyond. Returns the move of point j. */
static sl_xy find_move(const front *f, int j, int sign, double freedom,
                       const sl_field *const fields[2], int *hint) {
    sl_xy point = f->points[j];
    double beyond = sl_field_distance(fields[1], point, hint);
    double run = fabs(beyond) / 2;
    bool inwards = beyond > 0;
    sl_xy unit = normal_at(f, j, NORMAL_REACH * run);
    double way = inwards ? -sign : sign;
    unit = (sl_xy){way * unit.x, way * unit.y};
    /* The slice beyond comes nearer more slowly if its outline lies askew. */
    double left =
        sl_field_distance(fields[1], (sl_xy){point.x + run * unit.x, point.y + run * unit.y}, hint);
    double approach = run > 0 ? (fabs(beyond) - (inwards ? left : -left)) / run : 1;
    run = fabs(beyond) / (1 + SL_MAX(approach, LEAST_APPROACH));
    run = freedom * sl_field_clearance(fields[0], point, unit, inwards, run / freedom);
    return (sl_xy){run * unit.x, run * unit.y};
}

static bool advances(const front *f, int j) {
    int next = sl_curve_step(f->space, j, 1);
    sl_xy edge = sl_xy_sub(f->points[next], f->points[j]);
    return sl_xy_dot(sl_xy_sub(f->moves[next], f->moves[j]), edge) >=
           (LEAST_ADVANCE - 1) * f->edges[j] * f->edges[j];
}

/* Where points would overtake each other, their moves are evened out, since a stretch that moves as
 * one cannot loop. */
static void keep_order(const front *f) {
    int count = f->space->spans;
    bool changed = true;
    for (int round = 0; changed && round < MOST_SMOOTHINGS; round++) {
        changed = false;
        for (int k = 0; k < count; k++) {
            int j = round % 2 ? count - 1 - k : k;
            if (advances(f, j)) {
                continue;
            }
            sl_xy *a = &f->moves[j];
            sl_xy *b = &f->moves[sl_curve_step(f->space, j, 1)];
            sl_xy mean = {(a->x + b->x) / 2, (a->y + b->y) / 2};
            *a = *b = mean;
            changed = true;
        }
    }
}

static sl_code reach_out(const meeting *m, const sl_plane *plane, const sl_field *const fields[2]) {
    sl_wall *wall = m->wall;
    const sl_curve_space *space = wall->space;
    sl_arena *scratch = wall->loft->fit->scratch;
    const sl_rib *rib = rib_of(m);
    int count = space->spans;
    front f = {space, SL_NEW(scratch, sl_xy, count), SL_NEW(scratch, sl_xy, count),
               SL_NEW(scratch, double, count)};
    sl_rib half = {.kind = SL_RIB_HALFWAY,
                   .row = rib->row,
                   .level = rib->level + (m->end ? 0.5 : -0.5),
                   .normal = rib->normal,
                   .curve = sl_wall_new_curve(wall)};
    if (!f.points || !f.moves || !f.edges || !half.curve) {
        return SL_ERROR_MEMORY;
    }
    for (int j = 0; j < count; j++) {
        f.points[j] = sl_plane_project(plane, sl_curve_get(space, rib->curve, j));
    }
    for (int j = 0; j < count; j++) {
        f.edges[j] = sl_xy_distance(f.points[j], f.points[sl_curve_step(space, j, 1)]);
    }
    for (int j = 0, hint = 0; j < count; j++) {
        f.moves[j] =
            find_move(&f, j, wall->loft->tube->sign,
                      wall->ends[m->end].meets ? OF_CLEARANCE : FREE_CLEARANCE, fields, &hint);
    }
    keep_order(&f);
    sl_vec extension = wall->ends[m->end].extension;
    sl_vec mean = {0, 0, 0};
    double width = 0;
    for (int j = 0; j < count; j++) {
        sl_vec move = sl_vec_add(sl_plane_lift(plane, f.moves[j]), extension);
        sl_curve_set(space, half.curve, j, sl_vec_add(sl_curve_get(space, rib->curve, j), move));
        mean = sl_vec_step(mean, move, 1.0 / count);
        width += sl_vec_length(move) / count;
    }
    sl_curve_wrap(space, half.curve);
    sl_curve_set(space, half.curve, sl_curve_columns(space),
                 sl_vec_add(sl_rib_centre(wall, rib), mean));
    half.u = m->end ? rib->u + width : rib->u - width;
    wall->ends[m->end].extension = (sl_vec){0, 0, 0};
    sl_wall_insert(wall, m->end ? wall->count : 0, half);
    return SL_OK;
}

/* The rows of each slice, as linked lists. */
typedef struct slice_row {
    const sl_row *row;
    int sign;
    const struct slice_row *next;
} slice_row;

static const slice_row **list_rows(const sl_fit *fit) {
    const slice_row **lists = SL_NEW_ZEROED(fit->scratch, const slice_row *, fit->slice_count);
    for (const sl_loft *loft = fit->lofts; lists && loft < fit->lofts + fit->tubes.count; loft++) {
        slice_row *items = SL_NEW(fit->scratch, slice_row, loft->row_count);
        if (!items) {
            return NULL;
        }
        for (int r = 0; r < loft->row_count; r++) {
            const slice_row **list = &lists[loft->tube->first_slice + r];
            items[r] = (slice_row){&loft->rows[r], loft->tube->sign, *list};
            *list = loft->rows[r].ring->pole ? *list : &items[r];
        }
    }
    return lists;
}

static bool make_field(const slice_row *list, const sl_plane *plane, sl_arena *arena,
                       sl_field *field) {
    int edges = 0;
    for (const slice_row *item = list; item; item = item->next) {
        edges += item->row->count;
    }
    if (!sl_field_open(field, edges, arena)) {
        return false;
    }
    for (const slice_row *item = list; item; item = item->next) {
        sl_field_add(field, plane, item->row, item->sign);
    }
    sl_field_close(field);
    return true;
}

/* A corner is drawn, and stays as it is drawn. A shoulder has no way to go. */
static bool wants_to_reach(const meeting *m, const bool *nested) {
    const sl_wall_end *end = &m->wall->ends[m->end];
    const sl_row *row = rib_of(m)->row;
    const sl_fit *fit = m->wall->loft->fit;
    if (sl_vec_length(end->extension) == 0 || row->ring->pole || row->crossed) {
        return false;
    }
    if (end->meets) {
        return fit->rough || !sl_row_has_mark(row, SL_MARK_CORNER);
    }
    return fit->rough && !nested[2 * (m->wall->loft - fit->lofts) + m->end];
}

/* Whether each end of each tube is also that of the tube around it, or of one inside it. */
static const bool *find_nested_ends(const sl_fit *fit) {
    const sl_tube *tubes = fit->tubes.tubes;
    bool *nested = SL_NEW_ZEROED(fit->scratch, bool, 2 * fit->tubes.count);
    for (int k = 0; nested && k < 2 * fit->tubes.count; k++) {
        const sl_tube *tube = &tubes[k / 2];
        int end = k % 2;
        if (tube->parent >= 0 &&
            sl_tube_end_slice(tube, end) == sl_tube_end_slice(&tubes[tube->parent], end)) {
            nested[k] = nested[2 * tube->parent + end] = true;
        }
    }
    return nested;
}

void sl_wall_withdraw(sl_wall *wall, int end) {
    int half = end ? wall->count - 1 : 0;
    const sl_rib *row = &wall->ribs[end ? half - 1 : 1];
    sl_vec way = sl_vec_sub(sl_rib_centre(wall, &wall->ribs[half]), sl_rib_centre(wall, row));
    wall->ends[end] =
        (sl_wall_end){.extension = sl_vec_scale(row->normal, sl_vec_dot(way, row->normal))};
    sl_wall_remove(wall, half);
}

sl_code sl_walls_reach_out(sl_wall *walls, int count) {
    const sl_fit *fit = walls->loft->fit;
    if (!fit->rough || !fit->crowded || !fit->tubes.parallel || !fit->options->creases ||
        !fit->options->align || fit->options->open) {
        return SL_OK;
    }
    meeting *meetings = SL_NEW(fit->scratch, meeting, 2 * count);
    const slice_row **lists = list_rows(fit);
    const bool *nested = find_nested_ends(fit);
    if (!meetings || !lists || !nested) {
        return SL_ERROR_MEMORY;
    }
    int total = 0;
    for (int k = 0; k < 2 * count; k++) {
        meeting *m = &meetings[total];
        *m = (meeting){&walls[k / 2], k % 2, 0};
        m->gap = (int)rib_of(m)->level + m->end;
        total += wants_to_reach(m, nested) && m->gap > 0 && m->gap < fit->slice_count &&
                 lists[m->gap - 1] && lists[m->gap];
    }
    qsort(meetings, (size_t)total, sizeof *meetings, compare_meetings);
    sl_arena_mark mark = sl_arena_here(fit->scratch);
    sl_field fields[2];
    for (int k = 0; k < total; k++) {
        const meeting *m = &meetings[k];
        sl_plane plane = sl_plane_across((sl_vec){0, 0, 0}, fit->slices[m->gap].normal);
        if (k == 0 || m->gap != m[-1].gap) {
            sl_arena_rewind(fit->scratch, mark);
            if (!make_field(lists[m->gap - 1], &plane, fit->scratch, &fields[0]) ||
                !make_field(lists[m->gap], &plane, fit->scratch, &fields[1])) {
                return SL_ERROR_MEMORY;
            }
        }
        SL_TRY(reach_out(m, &plane, (const sl_field *[]){&fields[!m->end], &fields[m->end]}));
    }
    sl_arena_rewind(fit->scratch, mark);
    return SL_OK;
}
