/* Splices: the stretches along which two rims of a junction run together, in opposite directions,
 * so that their walls meet with no ledge between them. Knots and parameters play no part. */
#ifndef SL_MESH_SPLICES_H
#define SL_MESH_SPLICES_H

#include "mesh/trail.h"

typedef struct {
    int rims[2];
    int count;
    /* [count], each rising along its rim. ways[0][k] lies on ways[1][count - 1 - k]. */
    double *ways[2];
} sl_splice;

typedef struct {
    int count;
    sl_splice *items;
} sl_splices;

/* A splice starts and ends where the rims are `within` of each other, and in between they stay
 * within twice that. No two overlap. The trails must be within half of it of their curves. False if
 * out of memory. */
bool sl_splices_find(const sl_trail *trails, int count, double within, sl_arena *arena,
                     sl_splices *splices);

static inline double sl_splice_start(const sl_splice *splice, int side) {
    return splice->ways[side][0];
}

static inline double sl_splice_end(const sl_splice *splice, int side) {
    return splice->ways[side][splice->count - 1];
}

static inline double sl_splice_length(const sl_splice *splice, int side) {
    return sl_splice_end(splice, side) - sl_splice_start(splice, side);
}

/* The way on the other side that lies on this `way` of `side`. */
double sl_splice_across(const sl_splice *splice, int side, double way);

/* One place of a splice, on each of its sides. */
typedef struct {
    double ways[2];
} sl_tie;

/* Lists both ends of a splice and all marks of its two rims between them, in the order of side 0.
 * Marks within `margin` of an end are left out, and two that are within `snap` across are one tie.
 * Returns how many there are, which is 0 if out of memory. `trails` and `marks` go by rim. */
int sl_splice_list_ties(const sl_splice *splice, const sl_trail *trails, const sl_samples *marks,
                        double margin, double snap, sl_arena *arena, sl_tie **ties);

#endif
