/* Sorting things by a number without moving them. */
#ifndef SL_CONTOUR_RANKS_H
#define SL_CONTOUR_RANKS_H

typedef struct {
    double key;
    int index;
} sl_rank;

/* By key and then by index, so that the result does not depend on the C library. */
void sl_ranks_sort(sl_rank *ranks, int count);

/* The lower median of the keys; 0 for none. Sorts them. */
double sl_ranks_median(sl_rank *ranks, int count);

#endif
