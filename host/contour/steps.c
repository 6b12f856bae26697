#include "contour/steps.h"

#include "contour/reading.h"

#define ADVICE "for a hole, use --nesting even-odd; for steps, add sections between and beside them"

#define MOSTLY_EVEN 0.75 /* the share of their gaps that must be even */
#define EVEN_GAPS 0.02   /* how much the gaps between sampled slices may differ */

enum {
    MOST_FIGURES = 200, /* on a slice with steps or beside it, since all pairs are compared */
    EVEN_SLICES = 5,    /* so many are seldom evenly spaced by chance */
    MANY_SLICES = 40    /* so many are seldom placed one by one */
};

typedef struct {
    sl_split *split;
    sl_slices *slices;
    sl_figures *figures; /* for each slice; none for one with too many */
    bool sampled;
    bool doubted; /* a warning has been given */
    sl_reading reading;
} search;

/* Whether the slices look cut from a solid, and not placed where a design needs them. */
static bool is_sampled(const sl_split *split, const sl_slices *slices) {
    int usual = 0;
    for (int s = 1; s < slices->count; s++) {
        double gap = sl_slices_gap(&slices->items[s - 1], &slices->items[s]);
        usual += fabs(gap - split->spacing) <= EVEN_GAPS * split->spacing;
    }
    return slices->count >= MANY_SLICES ||
           (usual >= EVEN_SLICES - 1 && usual >= MOSTLY_EVEN * (slices->count - 1));
}

static int contour_of(const sl_figure *figure) {
    return figure->disc->outline->ring.contour;
}

static void stop(sl_figure *figure, int side) {
    figure->stops[side] = true;
    figure->next[side] = NULL;
}

/* Marks the steps of a reading, and forgets the matches that they contradict. */
static void mark_steps(const sl_reading *reading) {
    int side = reading->side;
    for (const sl_pair *pair = reading->pairs; pair < reading->pairs + reading->count; pair++) {
        sl_figure *beyond = pair->arrives->next[side];
        if (beyond) {
            beyond->next[!side] = NULL;
        }
        stop(pair->arrives, side);
        stop(pair->leaves, !side);
    }
}

static void warn_of_doubt(search *all, sl_pair pair, bool steps) {
    all->doubted = true;
    int a = contour_of(pair.arrives);
    int b = contour_of(pair.leaves);
    SL_WARN(all->split, SL_CAUSE_ASSUMED, ADVICE, "contours %d and %d were taken %s", SL_MIN(a, b),
            SL_MAX(a, b),
            steps ? "as a step, which is a guess" : "to bound a hole, but may be a step");
}

/* How much speaks for the steps of a reading, from 0 for nothing. */
static int strength(const sl_reading *reading) {
    if (!reading->steps) {
        return reading->doubtful ? 1 : 0;
    }
    if (reading->doubtful) {
        return 2;
    }
    if (reading->listed) {
        return 7;
    }
    if (reading->prisms) {
        return 4 + reading->tapers + reading->whole;
    }
    return 3;
}

static bool may_arrive(sl_split *split, sl_figure *arrives, sl_figure *leaves, int side) {
    const sl_figure *before = arrives->next[!side];
    return before && !arrives->stops[side] &&
           (!sl_split_is_scan(split) || sl_reading_is_prism(split, before, arrives)) &&
           sl_figures_nested(split, arrives, leaves);
}

/* For a figure with no match on the slice behind it: reads it with the partner that makes the best
 * step. False if there is none. */
static bool read_best(search *all, sl_figure *leaves) {
    sl_reading *reading = &all->reading;
    sl_figure *best = NULL;
    int greatest = 0;
    int grooves = 0; /* readings as several steps that cannot be ruled out */
    for (int i = 0; i < leaves->slice->count; i++) {
        sl_figure *arrives = &leaves->slice->items[i];
        if (may_arrive(all->split, arrives, leaves, reading->side)) {
            sl_reading_make(all->split, (sl_pair){arrives, leaves}, all->sampled, reading);
            grooves += reading->count > 1 && (reading->prisms || strength(reading) > 0);
            if (strength(reading) > greatest) {
                greatest = strength(reading);
                best = arrives;
            }
        }
    }
    if (best) {
        sl_reading_make(all->split, (sl_pair){best, leaves}, all->sampled, reading);
        /* A groove around a pipe and one within it can have the very same sections. */
        bool settled = reading->listed || (reading->prisms && reading->tapers);
        reading->doubtful |= grooves > 1 && !settled;
    }
    return best != NULL;
}

static bool is_half_a_step(const sl_figure *figure) {
    return figure->stops[0] || figure->stops[1];
}

/* Goes through the slices towards `side`. Doubts about holes are only voiced if `warns`. */
static void sweep(search *all, int side, bool warns) {
    int count = all->slices->count;
    all->reading.side = side;
    for (int k = 1; k + 1 < count; k++) {
        const sl_figures *slice = &all->figures[side ? k : count - 1 - k];
        for (sl_figure *figure = slice->items; figure < slice->items + slice->count; figure++) {
            if (figure->next[!side] || is_half_a_step(figure) || !read_best(all, figure)) {
                continue;
            }
            const sl_reading *reading = &all->reading;
            if (reading->steps) {
                mark_steps(reading);
                if (reading->doubtful) {
                    warn_of_doubt(all, reading->pairs[0], true);
                }
            } else if (warns && !all->doubted) { /* a run with two ends is met from both */
                warn_of_doubt(all, reading->pairs[0], false);
            }
        }
    }
}

/* On the first or last slice, a step is an outer figure that goes nowhere, around one that goes on
 * unchanged. `side` is the way into the stack. */
static void find_outermost(const search *all, const sl_figures *slice, int side) {
    sl_split *split = all->split;
    bool strict = all->sampled || sl_split_is_scan(split);
    for (sl_figure *inner = slice->items; inner < slice->items + slice->count; inner++) {
        if (!inner->next[side] || !sl_figures_same(split, inner, inner->next[side]) ||
            (strict && !sl_reading_is_prism(split, inner, inner->next[side]))) {
            continue;
        }
        for (sl_figure *outer = slice->items; outer < slice->items + slice->count; outer++) {
            if (!outer->next[side] && contour_of(outer) != contour_of(inner) &&
                sl_figures_nested(split, outer, inner) && inner->host == outer) {
                stop(outer, side);
                stop(inner, !side);
            }
        }
    }
}

static bool has_step(const sl_figures *slice) {
    for (int i = 0; i < slice->count; i++) {
        if (is_half_a_step(&slice->items[i])) {
            return true;
        }
    }
    return false;
}

static bool goes_on(const sl_figure *figure, int side, bool outermost) {
    if (figure->stops[0] != figure->stops[1]) {
        return !figure->stops[side];
    }
    return outermost || figure->next[side] || !figure->next[!side];
}

/* Whether a figure bounds a hole on one side of its plane. */
static bool is_hole(sl_split *split, sl_figure *figure, int side) {
    sl_figures_find_hosts(split, figure->slice);
    bool parted = has_step(figure->slice);
    bool hole = false;
    for (const sl_figure *host = figure->host; host; host = host->host) {
        if (!parted || goes_on(host, side, false)) {
            hole = !hole;
        }
    }
    return hole;
}

/* A last check of what was read: one wall hardly bounds a solid here and a hole there. */
static void doubt_inverted_walls(search *all) {
    sl_split *split = all->split;
    for (sl_figures *slice = all->figures; slice < all->figures + all->slices->count; slice++) {
        for (sl_figure *figure = slice->items; figure < slice->items + slice->count; figure++) {
            sl_figure *next = figure->next[1];
            if (next && figure->next[0] && is_hole(split, figure, 0) != is_hole(split, figure, 1)) {
                SL_WARN(split, SL_CAUSE_ASSUMED, ADVICE,
                        "contour %d was taken to bound a hole on only one side of its plane",
                        contour_of(figure));
                return;
            }
            if (next && sl_reading_is_prism(split, figure, next) &&
                is_hole(split, figure, 1) != is_hole(split, next, 0)) {
                SL_WARN(split, SL_CAUSE_ASSUMED, ADVICE,
                        "contours %d and %d are alike, but only one was taken to bound a hole",
                        contour_of(figure), contour_of(next));
                return;
            }
        }
    }
}

/* Appends the half of slice `s` that faces `side`. Beyond the first or last slice it has no
 * thickness, unless slices are slabs. */
static sl_code add_half(const search *all, int s, int side, sl_slices *parted) {
    sl_split *split = all->split;
    const sl_figures *slice = &all->figures[s];
    bool outermost = s == (side ? all->slices->count - 1 : 0);
    bool flat = outermost && !sl_split_is_scan(split);
    sl_slice half = all->slices->items[s];
    half.outlines = (sl_outlines){0};
    half.steps = side && parted->count > 0;
    for (const sl_figure *figure = slice->items; figure < slice->items + slice->count; figure++) {
        if (flat && figure->stops[!side]) {
            SL_WARN(split, SL_CAUSE_ASSUMED,
                    "draw it on a second plane, or for a hole use --nesting even-odd",
                    "contour %d was taken as a step of no thickness, and is left out",
                    contour_of(figure));
        } else if (!flat && goes_on(figure, side, outermost)) {
            SL_TRY(sl_outlines_push_copy(&half.outlines, figure->disc->outline, split->arena));
        }
    }
    if (!flat) {
        parted->items[parted->count++] = half;
    }
    split->altered = true;
    return SL_OK;
}

static sl_code part_slices(const search *all) {
    sl_slices *slices = all->slices;
    sl_slices parted = {SL_NEW(all->split->arena, sl_slice, 2 * slices->count), 0};
    if (!parted.items) {
        return SL_ERROR_MEMORY;
    }
    for (int s = 0; s < slices->count; s++) {
        if (has_step(&all->figures[s])) {
            SL_TRY(add_half(all, s, 0, &parted));
            SL_TRY(add_half(all, s, 1, &parted));
        } else {
            parted.items[parted.count++] = slices->items[s];
        }
    }
    *slices = parted;
    return SL_OK;
}

static sl_code match_slices(search *all, sl_layer *layers) {
    sl_arena *arena = all->split->arena;
    for (int s = 0; s < all->slices->count; s++) {
        const sl_outlines *outlines = &all->slices->items[s].outlines;
        sl_outlines few = outlines->count <= MOST_FIGURES ? *outlines : (sl_outlines){0};
        SL_TRY(sl_layer_fill(&layers[s], &few, arena));
        SL_TRY(sl_figures_open(&all->figures[s], &layers[s], arena));
        if (s > 0) {
            SL_TRY(sl_figures_match(&all->figures[s - 1], &all->figures[s], arena));
        }
    }
    return SL_OK;
}

/* A step adds an outline to its slice. */
static bool counts_differ(const sl_slices *slices) {
    for (int s = 1; s < slices->count; s++) {
        if (slices->items[s].outlines.count != slices->items[0].outlines.count) {
            return true;
        }
    }
    return false;
}

sl_code sl_steps_part(sl_split *split, sl_layer *layers, sl_slices *slices) {
    if (!counts_differ(slices)) {
        return SL_OK;
    }
    int count = slices->count;
    search all = {.split = split,
                  .slices = slices,
                  .figures = SL_NEW(split->arena, sl_figures, count),
                  .sampled = is_sampled(split, slices),
                  .reading.pairs = SL_NEW(split->arena, sl_pair, count)};
    if (!all.figures || !all.reading.pairs) {
        return SL_ERROR_MEMORY;
    }
    SL_TRY(match_slices(&all, layers));
    /* A step that is only found from the far end can settle a doubt. */
    sweep(&all, 1, false);
    sweep(&all, 0, true);
    sweep(&all, 1, true);
    if (!slices->items[count - 1].closes) {
        find_outermost(&all, &all.figures[0], 1);
        find_outermost(&all, &all.figures[count - 1], 0);
    }
    if (!all.doubted && !all.sampled && !sl_split_is_scan(split)) {
        doubt_inverted_walls(&all);
    }
    return part_slices(&all);
}
