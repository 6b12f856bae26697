/* Whether nested sections are steps in one wall, or a solid with a hole.
 *
 * A *run* is a pair of nested figures on each of some successive slices, with a single figure for
 * the two on the slice before. Read as steps, one wall arrives at one figure of each pair and
 * leaves from the other. Read by the even-odd rule, the inner figures are a hole. */
#ifndef SL_CONTOUR_READING_H
#define SL_CONTOUR_READING_H

#include "contour/figure.h"

typedef struct {
    sl_figure *arrives, *leaves;
} sl_pair;

typedef struct {
    int side;       /* the way that it is followed: 1 with the slices, 0 against them */
    sl_pair *pairs; /* has room for one a slice */
    int count;
    bool steps;    /* else a hole */
    bool prisms;   /* as steps, it would be a row of prisms */
    bool tapers;   /* as a hole, one of its walls would change its shape between two pairs */
    bool whole;    /* it ends at a single figure, and not where another wall seems to start */
    bool listed;   /* the order in which the contours were given shows the steps */
    bool doubtful; /* the other reading is about as likely */
} sl_reading;

/* Follows and reads the run that starts at `first`, of which only `arrives` has a match on the
 * slice before. `sampled` says that the slices look cut from a solid, and not designed one by one.
 */
void sl_reading_make(sl_split *split, sl_pair first, bool sampled, sl_reading *reading);

/* Whether two figures of successive slices bound a prism that is too large to be a chance likeness
 * of a few pixels. */
bool sl_reading_is_prism(const sl_split *split, const sl_figure *a, const sl_figure *b);

#endif
