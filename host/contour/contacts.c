#include "contour/contacts.h"

#include "base/dispatch.h"
#include "contour/sweep.h"

enum {
    EFFORT_AN_EDGE = 64, /* box comparisons, beyond which the sweep is quicker */
    MOST_HALVINGS = 64   /* of two runs, whose lengths are ints */
};

/* The ways that an edge heads. */
enum {
    RIGHT = 1,
    LEFT = 2,
    UP = 4,
    DOWN = 8
};

/* Edges `first` up to `end`, along which neither x nor y turns back. Such a run cannot meet
 * itself, and its two ends span its box. */
typedef struct {
    int first, end;
} run;

SL_DISPATCHED bool sl_contacts_ruled_out(const sl_xy *points, int count) {
    int64_t forward = 0;
    int64_t turns = 0;
    for (int i = 0; i < count; i++) {
        forward += sl_xy_cross(points[i], points[i + 1]) > 0;
        turns += (points[i].y < 0) & (points[i + 1].y >= 0);
    }
    return forward == count && turns == 1;
}

/* Run r starts at starts[r]. Returns their number. */
static int find_runs(const sl_xy *points, int count, int *starts) {
    int runs = 1;
    unsigned seen = 0;
    starts[0] = 0;
    for (int i = 0; i < count; i++) {
        sl_xy a = points[i];
        sl_xy b = points[i + 1];
        unsigned heading =
            (b.x > a.x) * RIGHT | (b.x < a.x) * LEFT | (b.y > a.y) * UP | (b.y < a.y) * DOWN;
        seen |= heading;
        bool turned =
            (seen & (RIGHT | LEFT)) == (RIGHT | LEFT) || (seen & (UP | DOWN)) == (UP | DOWN);
        if (turned) {
            starts[runs++] = i;
            seen = heading;
        }
    }
    starts[runs] = count;
    return runs;
}

/* Whether x or y passes straight through the joint of two runs, so that they meet only there. */
static bool part_at_once(const sl_xy *points, run a, run b) {
    sl_xy joint = points[a.end];
    sl_xy back = sl_xy_sub(points[a.first], joint);
    sl_xy on = sl_xy_sub(points[b.end], joint);
    sl_xy before = points[a.end - 1];
    sl_xy after = points[b.first + 1];
    return (back.x * on.x < 0 && (before.x != joint.x || after.x != joint.x)) ||
           (back.y * on.y < 0 && (before.y != joint.y || after.y != joint.y));
}

/* Halves the longer run until the boxes part or single edges remain. Returns the work done. */
static int compare_runs(const sl_xy *points, int count, run a, run b, sl_contacts *contacts) {
    run pending[MOST_HALVINGS][2];
    int waiting = 0;
    for (int work = 1;; work++) {
        bool near = sl_rect_meets(sl_rect_of(points[a.first], points[a.end]),
                                  sl_rect_of(points[b.first], points[b.end]));
        run *longer = a.end - a.first > b.end - b.first ? &a : &b;
        if (near && longer->end - longer->first > 1) {
            int middle = (longer->first + longer->end) / 2;
            pending[waiting][0] = a;
            pending[waiting][1] = b;
            pending[waiting][longer == &a ? 0 : 1].first = middle; /* the second half waits */
            waiting++;
            longer->end = middle;
            continue;
        }
        if (near && sl_contacts_between(points, count, a.first, b.first)) {
            *contacts = (sl_contacts){contacts->count + 1, {a.first, b.first}, false};
        }
        if (waiting == 0) {
            return work;
        }
        waiting--;
        a = pending[waiting][0];
        b = pending[waiting][1];
    }
}

sl_code sl_contacts_find(const sl_xy *points, int count, int most, int64_t effort, sl_arena *arena,
                         sl_contacts *contacts) {
    *contacts = (sl_contacts){0};
    sl_arena_mark mark = sl_arena_here(arena);
    int *starts = SL_NEW(arena, int, count + 2);
    int runs = starts ? find_runs(points, count, starts) : 0;
    sl_rect_tree boxes;
    if (!starts || !sl_rect_tree_open(&boxes, runs, arena)) {
        return SL_ERROR_MEMORY;
    }
    for (int r = 0; r < runs; r++) {
        boxes.leaves[r] = sl_rect_of(points[starts[r]], points[starts[r + 1]]);
    }
    sl_rect_tree_refit(&boxes);
    for (int r = 0; r + 1 < runs && contacts->count < most && !contacts->crowded; r++) {
        run a = {starts[r], starts[r + 1]};
        int from = part_at_once(points, a, (run){a.end, starts[r + 2]}) ? r + 2 : r + 1;
        for (int s = sl_rect_tree_next(&boxes, boxes.leaves[r], from); s < runs;
             s = sl_rect_tree_next(&boxes, boxes.leaves[r], s + 1)) {
            boxes.work += compare_runs(points, count, a, (run){starts[s], starts[s + 1]}, contacts);
        }
        contacts->crowded = boxes.work > effort;
    }
    sl_arena_rewind(arena, mark);
    return SL_OK;
}

sl_code sl_contacts_first(const sl_xy *points, int count, sl_arena *arena, sl_contacts *contacts) {
    sl_code code =
        sl_contacts_find(points, count, 1, EFFORT_AN_EDGE * (int64_t)count, arena, contacts);
    if (code == SL_OK && contacts->crowded && !contacts->count) {
        return sl_sweep_polygon(points, count, arena, contacts);
    }
    return code;
}
