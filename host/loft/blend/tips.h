/* Choosing how a free end closes. */
#ifndef SL_LOFT_BLEND_TIPS_H
#define SL_LOFT_BLEND_TIPS_H

#include "loft/blend/closure.h"
#include "loft/blend/layers.h"
#include "loft/wall/wall.h"

/* An end of a wall that is drawn out. */
typedef struct {
    sl_wall *wall;
    int end;
    int gap;                            /* the number of the slice after it */
    int root;                           /* the outermost of the tubes that end together with it */
    const sl_slice_rows *const *slices; /* of the whole stack */
} sl_ending;

/* Whether the end's last row can shrink onto its centre without sweeping much else. */
bool sl_ending_is_starlike(const sl_ending *ending);

/* Closes one end on a point, wherever its own slices say or guess that it ends. */
sl_code sl_ending_close(const sl_ending *ending);

/* Decides on the free ends of one root, which comes first. They get tips, or stay flat, or are to
 * close on a `ridge`, whose height is otherwise 0. With `needs_evidence` they stay flat
 * unless their slices say that they close. */
sl_code sl_endings_close(const sl_ending *endings, int count, bool needs_evidence,
                         sl_closure *ridge);

#endif
