/* Disjoint sets of numbers. Each number leads to a lesser one of its set, and the least to itself.
 */
#ifndef SL_SOLID_SETS_H
#define SL_SOLID_SETS_H

#include "base/arena.h"

/* Each number from 0 up to `count` alone. NULL if out of memory. */
static inline int *sl_sets_make(int count, sl_arena *arena) {
    int *sets = SL_NEW(arena, int, count);
    for (int i = 0; sets && i < count; i++) {
        sets[i] = i;
    }
    return sets;
}

/* The least number in the set of `member`. */
static inline int sl_sets_find(int *sets, int member) {
    while (sets[member] != member) {
        sets[member] = sets[sets[member]];
        member = sets[member];
    }
    return member;
}

static inline void sl_sets_unite(int *sets, int a, int b) {
    a = sl_sets_find(sets, a);
    b = sl_sets_find(sets, b);
    if (a < b) {
        sets[b] = a;
    } else {
        sets[a] = b;
    }
}

#endif
