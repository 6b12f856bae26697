/* What the stages of sl_tubes_split() share. Their words, in the order in which things are made:
 *
 *   contour  a list of points in the input. The word is used for nothing else.
 *   ring     a polygon in space, with the source of each point (tubes.h). Tubes are made of rings.
 *   outline  a ring with its measures, before it has a tube (outline.h). Mending a contour can give
 *            several.
 *   station  an outline reduced to a centre and a plane, to order a tube that turns (station.h).
 *   slice    the outlines that share a plane (slices.h).
 *   series   successive slices, between which tubes may run (series.h).
 *   disc     the area within a simple outline, in the coordinates of its slice (layer.h).
 *   layer    the discs of a slice, with their nesting and their links to the next (layer.h).
 *   figure   a disc reduced to a few numbers, to tell steps from holes (figure.h). */
#ifndef SL_CONTOUR_SPLIT_H
#define SL_CONTOUR_SPLIT_H

#include "base/error.h"
#include "contour/tubes.h"

/* The share of what a contour encloses that a mend may change without a warning. */
#define SL_NOTABLE 0.02

typedef struct {
    const sl_stack *stack;
    const sl_options *options;
    bool even_odd;
    sl_arena *arena;
    sl_notes *notes;
    sl_tubes *tubes;
    double noise;   /* how far rounding may have moved a point off its plane */
    double spacing; /* the median gap between slices; 0 if there is none */
    double speck;   /* an area too small to matter: a pixel or two */
    bool altered;   /* some contour was taken apart or dropped */
    int slight_mends,
        first_mended; /* how many mends changed little, and the contour of the first */
    /* For each input point: its copy in a contour that may close a ring, or -1. NULL if none has.
     */
    int *repeats;
    /* What may still be spent on comparing contours with each other, in box comparisons or their
     * worth. It is linear in the points, and counting keeps the result the same on any machine. */
    double effort;
    int denials;    /* how often the effort did not suffice */
    bool estimated; /* an overlap was guessed, for that reason or because GEOS failed */
    struct GEOSContextHandle_HS *geos; /* NULL until it is needed */
} sl_split;

/* Takes `cost` from the effort, unless there is not that much left. */
static inline bool sl_split_afford(sl_split *split, double cost) {
    if (cost > split->effort) {
        split->denials++;
        split->estimated = true;
        return false;
    }
    split->effort -= cost;
    return true;
}

/* Slices that stand for slabs come from a scan, where only the plainest step is believed. */
static inline bool sl_split_is_scan(const sl_split *split) {
    return split->options->caps == SL_CAPS_SLAB || split->options->caps == SL_CAPS_ROUND;
}

/* Whether it takes a person to decide about `change` of an area of `whole`. */
static inline bool sl_split_notable(const sl_split *split, double change, double whole) {
    return change > SL_NOTABLE * whole && change > split->speck;
}

/* Counts a mend that needs no warning. One remark at the end covers them all. */
static inline void sl_split_count_mend(sl_split *split, int contour) {
    if (split->slight_mends == 0) {
        split->first_mended = contour;
    }
    split->slight_mends++;
}

#define SL_WARN(split, cause, advice, ...) sl_notes_warn((split)->notes, cause, advice, __VA_ARGS__)

/* Fails the stack, and has the value SL_ERROR_INPUT. */
#define SL_REFUSE(split, cause, ...)                                                               \
    (sl_notes_add((split)->notes, SL_STATUS_FAILED, cause, __VA_ARGS__), SL_ERROR_INPUT)

/* -1, 0 or 1, for qsort(). */
#define SL_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#endif
