/* What the steps of sl_tubes_split() share. */
#ifndef SL_CONTOUR_SPLIT_H
#define SL_CONTOUR_SPLIT_H

#include "base/error.h"
#include "contour/tubes.h"

typedef struct {
    const sl_stack *stack;
    const sl_options *options;
    sl_arena *arena;
    sl_notes *notes;
    sl_tubes *tubes;
    double noise;   /* how far rounding may have moved a point off its plane */
    double spacing; /* the median gap between slices; 0 if there is none */
    bool altered;   /* some contour was taken apart or dropped */
    /* For each input point: it only serves to draw a keyhole's channel. NULL until one does. */
    bool *in_channel;
    /* What may still be spent on comparing contours with each other, in box comparisons or their
     * worth. It is linear in the points, and counting keeps the result the same on any machine. */
    double effort;
    int denials;    /* how often the effort did not suffice */
    bool estimated; /* an overlap was guessed, for that reason or because GEOS failed */
    struct GEOSContextHandle_HS *geos; /* NULL until it is needed */
} sl_split;

/* Takes `cost` from the effort, unless there is not that much left. */
static inline bool sl_split_afford(sl_split *split, double cost) {
    bool enough = cost <= split->effort;
    split->effort -= enough ? cost : 0;
    split->denials += !enough;
    split->estimated |= !enough;
    return enough;
}

#define SL_WARN(split, cause, ...)                                                                 \
    sl_notes_add((split)->notes, SL_STATUS_WARNING, cause, __VA_ARGS__)

/* Fails the stack, and has the value SL_ERROR_INPUT. */
#define SL_REFUSE(split, cause, ...)                                                               \
    (sl_notes_add((split)->notes, SL_STATUS_FAILED, cause, __VA_ARGS__), SL_ERROR_INPUT)

/* -1, 0 or 1, for qsort(). */
#define SL_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#endif
