#include "contour/reading.h"

/* On the scale of sl_figure_between(), a figure within these distances of an end is clearly like
 * that end, or could be a copy of it. */
#define CLEARLY (1.0 / 3)
#define CLOSELY 0.2

#define PRISM_SPECKS 10   /* the least area of a prism, in specks */
#define PRISM_SHIFT 0.01  /* the most that its sections are offset, over their radius */
#define SLIGHT_TAPER 0.05 /* a difference of figures that a plain wall may well show */

enum {
    LONG_RUN = 5 /* a cavity on so many slices is not doubted for a chance likeness */
};

/* What speaks for the steps of a run. */
typedef struct {
    sl_figure *before, *after; /* the single figures at its ends; no `after` if the pair goes on */
    bool through;              /* the nearest matches lead from one to the other, by every step */
    bool copied;  /* on that way, each figure is a copy of the one before: the walls are prisms */
    bool cones;   /* or at least a scaled copy */
    bool clear;   /* each is clearly more like the one before than like its partner */
    bool inverts; /* on that way a solid would become a hole, by the even-odd rule */
    bool touches; /* the figures of some pair touch, as those of a cavity would not */
} evidence;

static int contour_of(const sl_figure *figure) {
    return figure->disc->outline->ring.contour;
}

/* Whether `figure` is a copy of `original`, and not of its partner. */
static bool copies(const sl_split *split, const sl_figure *figure, const sl_figure *original,
                   const sl_figure *partner) {
    return figure && sl_figures_same(split, figure, original) &&
           fabs(sl_figure_between(figure, original, partner)) <= CLOSELY;
}

/* Whether `neighbour` is a scaled copy of `figure`, which is more than a few pixels. */
static bool bound_cone(const sl_split *split, const sl_figure *neighbour, const sl_figure *figure) {
    return sl_figures_similar(neighbour, figure) &&
           figure->disc->outline->area >= PRISM_SPECKS * split->speck;
}

static bool is_clearly_like(const sl_figure *figure, const sl_figure *original,
                            const sl_figure *partner) {
    return fabs(sl_figure_between(figure, original, partner)) <= CLEARLY;
}

static void swap(sl_pair *pair) {
    *pair = (sl_pair){pair->leaves, pair->arrives};
}

static bool arrives_inside(sl_pair pair) {
    return pair.arrives->host == pair.leaves;
}

/* Whether both go on as prisms, and so are walls of their own. */
static bool both_go_on(const sl_split *split, sl_pair pair, int side) {
    return copies(split, pair.arrives->next[side], pair.arrives, pair.leaves) &&
           copies(split, pair.leaves->next[side], pair.leaves, pair.arrives);
}

/* Lists the pairs of the run. */
static evidence follow(sl_split *split, sl_pair pair, sl_reading *reading) {
    int side = reading->side;
    evidence found = {.before = pair.arrives->next[!side], .inverts = arrives_inside(pair)};
    found.copied = copies(split, found.before, pair.arrives, pair.leaves);
    found.cones = bound_cone(split, found.before, pair.arrives);
    found.clear = is_clearly_like(found.before, pair.arrives, pair.leaves);
    for (reading->count = 0;;) {
        reading->pairs[reading->count++] = pair;
        found.touches |= arrives_inside(pair) ? pair.arrives->touches : pair.leaves->touches;
        sl_pair next = {pair.leaves->next[side], pair.arrives->next[side]};
        if (!next.arrives) {
            found.after = next.leaves;
            found.cones &= found.after && bound_cone(split, found.after, pair.arrives);
            found.inverts |= found.after && arrives_inside(pair);
            return found;
        }
        found.copied &= copies(split, next.arrives, pair.leaves, pair.arrives);
        found.cones &= bound_cone(split, next.arrives, pair.leaves);
        found.clear &= is_clearly_like(next.arrives, pair.leaves, pair.arrives);
        bool paired = next.leaves && sl_figures_nested(split, next.arrives, next.leaves);
        if (!paired && copies(split, next.leaves, pair.arrives, pair.leaves)) {
            return found; /* both go on, with some other wall between them */
        }
        bool leaves_inside = !arrives_inside(pair);
        found.inverts |= leaves_inside != (paired && arrives_inside(next));
        bool tapers = paired && sl_figures_difference(pair.arrives, next.leaves) > SLIGHT_TAPER;
        reading->tapers |= tapers;
        /* A blind hole, or a step in another wall, may start on the slice after a step. */
        bool unrelated = tapers && found.copied && found.inverts && both_go_on(split, next, side);
        if (!paired || unrelated) {
            found.after = next.arrives;
            found.through = true;
            reading->whole = !unrelated;
            return found;
        }
        pair = next;
    }
}

/* 1 if the contours of the run were given slice after slice, -1 if so but backwards, else 0. */
static int given_way(const sl_reading *reading, const evidence *found) {
    int way = contour_of(found->after) > contour_of(found->before) ? 1 : -1;
    int last = way * contour_of(found->before);
    for (int k = 0; k < reading->count; k++) {
        int a = way * contour_of(reading->pairs[k].arrives);
        int b = way * contour_of(reading->pairs[k].leaves);
        if (SL_MIN(a, b) <= last) {
            return 0;
        }
        last = SL_MAX(a, b);
    }
    return way * contour_of(found->after) > last ? way : 0;
}

static bool is_in_order(sl_pair pair, int way) {
    return way * contour_of(pair.arrives) < way * contour_of(pair.leaves);
}

/* If the contours were given slice after slice, turns each pair so that the wall passes through
 * them in that order, and returns true. */
static bool follow_given_order(sl_reading *reading, const evidence *found) {
    int way = given_way(reading, found);
    for (int k = 0; k < reading->count && way; k++) {
        if (!is_in_order(reading->pairs[k], way)) {
            swap(&reading->pairs[k]);
        }
    }
    return way != 0;
}

/* Whether the wall passes through the contours in the given order as it is. */
static bool is_listed(const sl_reading *reading, const evidence *found) {
    int way = given_way(reading, found);
    for (int k = 0; k < reading->count; k++) {
        if (!is_in_order(reading->pairs[k], way)) {
            return false;
        }
    }
    return true;
}

static bool steps_both_ways(const sl_reading *reading) {
    for (int k = 1; k < reading->count; k++) {
        if (arrives_inside(reading->pairs[k]) != arrives_inside(reading->pairs[0])) {
            return true;
        }
    }
    return false;
}

/* Whether a figure on the next slice is near enough to say anything about `outer`. */
static bool bears_on(const sl_figure *figure, const sl_figure *outer) {
    return figure->slice->count == 1 || sl_rect_meets(figure->disc->box, outer->disc->box);
}

/* One pair: is each of its neighbours more like the inner or the outer figure? */
static void read_pair(const sl_split *split, const evidence *found, bool sampled,
                      sl_reading *reading) {
    sl_pair *pair = reading->pairs;
    if (arrives_inside(*pair)) {
        swap(pair);
    }
    const sl_figure *outer = pair->arrives;
    const sl_figure *inner = pair->leaves;
    if (!bears_on(found->before, outer) || !bears_on(found->after, outer)) {
        return;
    }
    double before = sl_figure_between(found->before, inner, outer);
    double after = sl_figure_between(found->after, inner, outer);
    double least = fmin(before, after);
    if (least >= (sampled ? 0.5 : 1 - CLEARLY)) {
        return;
    }
    bool inner_before = copies(split, found->before, inner, outer);
    bool inner_after = copies(split, found->after, inner, outer);
    if (inner_before != inner_after) {
        reading->steps = true;
        if (inner_before) {
            swap(pair);
        }
        return;
    }
    if (after > before) {
        swap(pair);
    }
    reading->steps = least < 0.5 && !inner_before;
    reading->doubtful = least > CLEARLY || fmax(before, after) < 1 - CLEARLY;
    if (reading->doubtful) {
        follow_given_order(reading, found);
    }
}

/* Several pairs. A groove in a shaft and a sealed cavity can have the very same sections. */
static void read_run(const evidence *found, bool sampled, sl_reading *reading) {
    if (sampled && !reading->prisms && !(found->inverts && reading->count < LONG_RUN)) {
        return;
    }
    bool plain = reading->prisms && (found->inverts || reading->tapers || found->touches);
    bool likely = found->through && found->inverts && (found->clear || is_listed(reading, found));
    if (plain || likely) {
        reading->listed = is_listed(reading, found) && steps_both_ways(reading);
        reading->steps = true;
        return;
    }
    /* Nobody lists a hole now before its solid and now after it. */
    reading->listed = follow_given_order(reading, found) && steps_both_ways(reading);
    if (reading->listed) {
        reading->steps = true;
    } else if (found->inverts) {
        reading->steps = found->through;
        reading->doubtful = true;
    } else {
        reading->doubtful =
            !sampled && found->through && (reading->prisms || reading->count < LONG_RUN);
    }
}

bool sl_reading_is_prism(const sl_split *split, const sl_figure *a, const sl_figure *b) {
    return sl_figures_same(split, a, b) && a->disc->outline->area >= PRISM_SPECKS * split->speck &&
           sl_xy_distance(a->centre, b->centre) <= PRISM_SHIFT * a->radius + split->noise;
}

void sl_reading_make(sl_split *split, sl_pair first, bool sampled, sl_reading *reading) {
    *reading = (sl_reading){.side = reading->side, .pairs = reading->pairs};
    evidence found = follow(split, first, reading);
    for (int k = 0; k < reading->count; k++) {
        if (contour_of(reading->pairs[k].arrives) == contour_of(reading->pairs[k].leaves)) {
            return; /* a keyhole */
        }
    }
    reading->prisms = found.through && found.copied;
    if (sl_split_is_scan(split)) {
        reading->steps =
            reading->prisms && found.inverts &&
            sl_reading_is_prism(split, found.after, reading->pairs[reading->count - 1].leaves);
    } else if (sampled && !found.cones) {
        return; /* a free form, whose holes come and go */
    } else if (!found.after) {
        /* A cup, or a step with a hole in the last slice. */
        reading->doubtful = !sampled && reading->count == 2 && found.copied && found.inverts;
    } else if (reading->count == 1) {
        read_pair(split, &found, sampled, reading);
    } else {
        read_run(&found, sampled, reading);
    }
}
