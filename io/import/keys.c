#include "io/import/keys.h"

#include <stdbool.h>
#include <stdlib.h>

#include "base/random.h"

struct sl_keys_slot {
    uint64_t key;
    size_t value; /* 0 in a free slot */
};

uint64_t sl_keys_hash(uint64_t seed, const void *bytes, size_t length) {
    uint64_t hash = sl_random_next(&seed);
    for (size_t i = 0; i < length; i++) {
        hash ^= ((const unsigned char *)bytes)[i];
        hash = sl_random_next(&hash);
    }
    return hash;
}

static struct sl_keys_slot *find(const sl_keys *keys, uint64_t key) {
    uint64_t state = key;
    size_t mask = keys->capacity - 1;
    size_t at = sl_random_next(&state) & mask;
    while (keys->slots[at].value && keys->slots[at].key != key) {
        at = (at + 1) & mask;
    }
    return &keys->slots[at];
}

static bool grow(sl_keys *keys) {
    sl_keys grown = {.count = keys->count, .capacity = keys->capacity ? 2 * keys->capacity : 16};
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (!grown.slots) {
        return false;
    }
    for (size_t i = 0; i < keys->capacity; i++) {
        if (keys->slots[i].value) {
            *find(&grown, keys->slots[i].key) = keys->slots[i];
        }
    }
    free(keys->slots);
    *keys = grown;
    return true;
}

size_t sl_keys_get(const sl_keys *keys, uint64_t key) {
    return keys->capacity ? find(keys, key)->value : 0;
}

size_t *sl_keys_at(sl_keys *keys, uint64_t key) {
    if (4 * keys->count >= 3 * keys->capacity && !grow(keys)) {
        return NULL;
    }
    struct sl_keys_slot *slot = find(keys, key);
    keys->count += !slot->value;
    slot->key = key;
    return &slot->value;
}
