#include "contour/lookup.h"

#include <string.h>

#include "base/random.h"

bool sl_lookup_open(sl_lookup *lookup, int count, sl_arena *arena) {
    size_t size = 16;
    while (size < 2 * (size_t)count) {
        size *= 2;
    }
    *lookup = (sl_lookup){SL_NEW(arena, sl_lookup_slot, size), size - 1};
    for (size_t i = 0; lookup->slots && i < size; i++) {
        lookup->slots[i].index = -1;
    }
    return lookup->slots != NULL;
}

static sl_lookup_slot *slot_of(const sl_lookup *lookup, sl_vec p) {
    const double coordinates[3] = {p.x + 0.0, p.y + 0.0, p.z + 0.0}; /* -0 becomes 0 */
    uint64_t bits[3];
    memcpy(bits, coordinates, sizeof bits);
    uint64_t hash = 0;
    for (int k = 0; k < 3; k++) {
        bits[k] ^= hash;
        hash = sl_random_next(&bits[k]);
    }
    for (;; hash++) {
        sl_lookup_slot *slot = &lookup->slots[hash & lookup->mask];
        if (slot->index < 0 ||
            (slot->position.x == p.x && slot->position.y == p.y && slot->position.z == p.z)) {
            return slot;
        }
    }
}

int sl_lookup_find(const sl_lookup *lookup, sl_vec position) {
    return slot_of(lookup, position)->index;
}

int sl_lookup_add(sl_lookup *lookup, sl_vec position, int index) {
    sl_lookup_slot *slot = slot_of(lookup, position);
    if (slot->index < 0) {
        *slot = (sl_lookup_slot){position, index};
    }
    return slot->index;
}
