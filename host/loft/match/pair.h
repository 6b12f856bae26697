/* A closed row that is being matched with the one before. */
#ifndef SL_LOFT_MATCH_PAIR_H
#define SL_LOFT_MATCH_PAIR_H

#include "loft/match/flat.h"

typedef struct {
    /* The paper's parameters are kept, but for their start, wherever that makes no section between
     * two rows cross itself and parts no corners. */
    bool paper;
    bool rough;       /* the rows are; so their short edges may have more than their share of the
                         parameter */
    bool may_part;    /* a row whose ruled band would cross itself is marked as parted, and starts
                         afresh */
    double tolerance; /* the stated one, under which detail need not be matched; or 0 */
} sl_match_rule;

typedef struct {
    sl_row *row;
    sl_match_rule rule;
    sl_arena *arena;
    sl_vec before_axes[2];
    sl_vec axes[2];       /* of this one */
    sl_flat_row flats[2]; /* the row before, and this one */
} sl_row_pair;

/* The state before the first pair of a run of rows. */
sl_row_pair sl_row_pair_start(sl_row *first, sl_match_rule rule, sl_arena *arena);

/* Moves on to the next row, and leaves the flats unmade. */
void sl_row_pair_advance(sl_row_pair *p);

/* The step at which the two are compared. `length` is the row's in its pose. */
double sl_row_pair_step(const sl_row_pair *p, double length);

#endif
