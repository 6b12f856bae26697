/* A hash table from exact positions to indices. */
#ifndef SL_CONTOUR_LOOKUP_H
#define SL_CONTOUR_LOOKUP_H

#include <stdbool.h>

#include "base/arena.h"
#include "base/vector.h"

typedef struct {
    sl_vec position;
    int index; /* -1 in an empty slot */
} sl_lookup_slot;

typedef struct {
    sl_lookup_slot *slots;
    size_t mask;
} sl_lookup;

/* Makes room for `count` positions. False if memory runs out. */
bool sl_lookup_open(sl_lookup *lookup, int count, sl_arena *arena);

/* The index stored for `position`, or -1. */
int sl_lookup_find(const sl_lookup *lookup, sl_vec position);

/* Stores `index` unless the position has one already, and returns the one that it then has. */
int sl_lookup_add(sl_lookup *lookup, sl_vec position, int index);

#endif
