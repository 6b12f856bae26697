#include "contour/ranks.h"

#include <stdlib.h>

#include "contour/split.h"

static int compare(const void *first, const void *second) {
    const sl_rank *a = first;
    const sl_rank *b = second;
    return a->key != b->key ? SL_COMPARE(a->key, b->key) : SL_COMPARE(a->index, b->index);
}

void sl_ranks_sort(sl_rank *ranks, int count) {
    for (int i = 1; i < count; i++) {
        if (compare(&ranks[i - 1], &ranks[i]) > 0) {
            qsort(ranks, count, sizeof *ranks, compare);
            return;
        }
    }
}

double sl_ranks_median(sl_rank *ranks, int count) {
    sl_ranks_sort(ranks, count);
    return count ? ranks[(count - 1) / 2].key : 0;
}
