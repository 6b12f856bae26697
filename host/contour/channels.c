#include "contour/channels.h"

#include "contour/ranks.h"

#define SHORTEST 0.01         /* length of a channel, over the size of the contour */
#define WIDEST 0.015          /* its width, over the same */
#define WIDEST_BY_LENGTH 0.15 /* its width, over its length */
#define WIDEST_BY_HOLE 0.25   /* its width, over the hole's 4 area / perimeter */
#define STRAIGHT 1.002        /* the length walked along its sides, over that between their ends */
#define SLIGHT_BEND 0.1       /* the tangents of the angles that bend() tells apart */
#define SHARP_BEND 1.2

enum {
    NEIGHBOURS = 16 /* how many strokes in sorted order are tried as a partner */
};

/* A straight stretch between two corners. */
typedef struct {
    int first, last;
    int partner; /* the stroke on the other side of its channel, or -1 */
    double width;
} stroke;

typedef struct {
    const sl_outline *outline;
    const sl_xy *flat;
    stroke *strokes;
    int count, channels;
    sl_xy *sums; /* twice the area (x) and the length (y) up to each point; NULL until needed */
} search;

/* 0 where the path runs straight on, 2 where it turns by 50 degrees or more, else 1. */
static int bend(sl_xy in, sl_xy out) {
    double along = sl_xy_dot(in, out);
    double across = fabs(sl_xy_cross(in, out));
    return (across > SLIGHT_BEND * along) + (across > SHARP_BEND * along);
}

/* Keeps the strokes that are long enough and have a sharp corner, as a channel has at its mouth. */
static void find_strokes(search *found) {
    const sl_xy *flat = found->flat;
    int n = found->outline->ring.count;
    double shortest = SHORTEST * found->outline->size;
    int start = -1;
    int start_bend = 0;
    sl_xy in = sl_xy_sub(flat[0], flat[n - 1]);
    for (int k = 0, end = n; k < end; k++) {
        int i = k < n ? k : k - n;
        sl_xy out = sl_xy_sub(flat[i + 1], flat[i]);
        int here = bend(in, out);
        in = out;
        if (!here) {
            continue;
        }
        if (start < 0) {
            end = n + k + 1; /* go once round from the first corner */
        } else if (here + start_bend > 2) {
            sl_xy span = sl_xy_sub(flat[i], flat[start]);
            if (sl_xy_dot(span, span) >= shortest * shortest) {
                found->strokes[found->count++] = (stroke){start, i, -1, 0};
            }
        }
        start = i;
        start_bend = here;
    }
}

static sl_code add_up(search *found, sl_arena *arena) {
    int n = found->outline->ring.count;
    sl_xy *sums = found->sums = SL_NEW(arena, sl_xy, n + 1);
    if (!sums) {
        return SL_ERROR_MEMORY;
    }
    sums[0] = (sl_xy){0, 0};
    for (int i = 0; i < n; i++) {
        sums[i + 1] = (sl_xy){sums[i].x + sl_xy_cross(found->flat[i], found->flat[i + 1]),
                              sums[i].y + sl_xy_distance(found->flat[i], found->flat[i + 1])};
    }
    return SL_OK;
}

/* The signed area (x) that the path from `first` to `last` cuts off, and its length (y). */
static sl_xy stretch(const search *found, int first, int last) {
    sl_xy sum = sl_xy_sub(found->sums[last], found->sums[first]);
    sl_xy lap = found->sums[last < first ? found->outline->ring.count : 0];
    return (sl_xy){(sum.x + lap.x + sl_xy_cross(found->flat[last], found->flat[first])) / 2,
                   sum.y + lap.y};
}

/* In a simple contour, a loop that winds as the rest does hangs on a neck of the solid. */
static bool leads_to_hole(const search *found, const stroke *a, const stroke *b, double width) {
    sl_xy one = stretch(found, a->last, b->first);
    sl_xy other = stretch(found, b->last, a->first);
    sl_xy hole = fabs(one.x) < fabs(other.x) ? one : other;
    double straight = sl_xy_distance(found->flat[a->first], found->flat[a->last]) +
                      sl_xy_distance(found->flat[b->first], found->flat[b->last]);
    double walked = stretch(found, a->first, a->last).y + stretch(found, b->first, b->last).y;
    return walked <= STRAIGHT * straight && width <= WIDEST_BY_LENGTH * straight / 2 &&
           width * hole.y < WIDEST_BY_HOLE * 4 * fabs(hole.x) &&
           (found->outline->tangled || (one.x < 0) != (other.x < 0));
}

/* Pairs the stroke of ranks[0] with the nearest of those that follow, within `limit`. */
static sl_code pair(search *found, const sl_rank *ranks, int count, double limit, sl_arena *arena) {
    stroke *a = &found->strokes[ranks[0].index];
    for (int k = 1; k < SL_MIN(count, NEIGHBOURS) && ranks[k].key - ranks[0].key <= limit; k++) {
        const stroke *b = &found->strokes[ranks[k].index];
        double width = fmax(sl_xy_distance(found->flat[a->first], found->flat[b->last]),
                            sl_xy_distance(found->flat[a->last], found->flat[b->first]));
        if (width > limit || b->partner >= 0) {
            continue;
        }
        if (!found->sums) {
            SL_TRY(add_up(found, arena));
        }
        if (leads_to_hole(found, a, b, width)) {
            a->partner = ranks[k].index;
            limit = a->width = width;
        }
    }
    if (a->partner >= 0) {
        found->strokes[a->partner].partner = ranks[0].index;
        found->channels++;
    }
    return SL_OK;
}

static sl_code find_channels(sl_split *split, search *found) {
    found->strokes = SL_NEW(split->arena, stroke, found->outline->ring.count + 1);
    if (!found->strokes || !found->flat) {
        return SL_ERROR_MEMORY;
    }
    find_strokes(found);
    sl_rank *ranks = SL_NEW(split->arena, sl_rank, found->count);
    if (!ranks) {
        return SL_ERROR_MEMORY;
    }
    const sl_xy slant = {0.4135, 0.2811}; /* half of a unit vector that no grid lies along */
    for (int s = 0; s < found->count; s++) {
        ranks[s] = (sl_rank){sl_xy_dot(found->flat[found->strokes[s].first], slant) +
                                 sl_xy_dot(found->flat[found->strokes[s].last], slant),
                             s};
    }
    sl_ranks_sort(ranks, found->count);
    double limit = WIDEST * found->outline->size;
    if (split->options->tolerance > 0) {
        limit = fmin(limit, split->options->tolerance);
    }
    for (int r = 0; r < found->count; r++) {
        if (found->strokes[ranks[r].index].partner < 0) {
            SL_TRY(pair(found, ranks + r, found->count - r, limit, split->arena));
        }
    }
    return SL_OK;
}

sl_code sl_channels_detect(sl_split *split, sl_outline *outline, const sl_xy *flat) {
    sl_arena_mark mark = sl_arena_here(split->arena);
    search found = {.outline = outline, .flat = flat};
    SL_TRY(find_channels(split, &found));
    outline->channelled = found.channels > 0;
    sl_arena_rewind(split->arena, mark);
    return SL_OK;
}

/* Follows `next` around each of its cycles, and spends it. */
static sl_code trace_loops(sl_split *split, const sl_ring *ring, int *next, sl_outlines *loops) {
    sl_ring room;
    if (!sl_ring_open(&room, ring->count, ring->contour, split->arena)) {
        return SL_ERROR_MEMORY;
    }
    for (int start = 0; start < ring->count; start++) {
        sl_ring loop = room;
        for (int i = start; next[i] >= 0;) {
            sl_ring_append(&loop, ring->points[i], ring->sources[i]);
            int after = next[i];
            next[i] = -1;
            i = after;
        }
        room.points += loop.count;
        room.sources += loop.count;
        if (loop.count > 2) {
            sl_outline outline = sl_outline_of(split, loop);
            SL_TRY(sl_outlines_push(loops, &outline, split->arena));
        }
    }
    return SL_OK;
}

sl_code sl_channels_close(sl_split *split, const sl_outline *outline, sl_outlines *loops,
                          double *widest) {
    const sl_ring *ring = &outline->ring;
    search found = {.outline = outline, .flat = sl_outline_flatten(outline, split->arena)};
    SL_TRY(find_channels(split, &found));
    int *next = SL_NEW(split->arena, int, ring->count);
    if (!next) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < ring->count; i++) {
        next[i] = (i + 1) % ring->count;
    }
    for (const stroke *side = found.strokes; side < found.strokes + found.count; side++) {
        if (side->partner >= 0) {
            *widest = fmax(*widest, side->width);
            for (int i = side->first; i != side->last; i = (i + 1) % ring->count) {
                next[i] = -1;
            }
            next[side->first] = found.strokes[side->partner].last;
        }
    }
    return trace_loops(split, ring, next, loops);
}
