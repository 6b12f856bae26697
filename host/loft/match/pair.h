/* A closed row that is being matched with the one before. */
#ifndef SL_LOFT_MATCH_PAIR_H
#define SL_LOFT_MATCH_PAIR_H

#include "loft/match/trace.h"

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

enum {
    SL_MATCH_MOST_SAMPLES = 8192
};

typedef struct {
    sl_row *row;
    sl_match_rule rule;
    sl_arena *arena;
    sl_flat_row flats[2]; /* the row before, and this one */
    sl_trace coarse[2];   /* about their centres */
    const sl_vec *axes;   /* of this one */
    sl_xy offset;         /* of this one's centre, across the tube */
    double gap;
    const double *shares; /* [count]: the parameters that this one would have by itself */
} sl_row_pair;

/* The step at which the two are compared. `length` is the row's in its pose. */
double sl_row_pair_step(const sl_row_pair *p, double length);

/* Sets slips[trace->count] to how far a rung from each sample of the row may slip along the wall,
 * in steps. */
void sl_row_pair_slips(const sl_row_pair *p, const sl_trace *trace, double step, float *slips);

#endif
