/* A map from 64-bit keys to numbers. */
#ifndef SL_IMPORT_KEYS_H
#define SL_IMPORT_KEYS_H

#include <stddef.h>
#include <stdint.h>

/* A zeroed map is empty. Its owner frees `slots`. */
typedef struct {
    struct sl_keys_slot *slots;
    size_t count, capacity;
} sl_keys;

/* A key for `bytes`. Pass one key as the `seed` of the next to cover several pieces. */
uint64_t sl_keys_hash(uint64_t seed, const void *bytes, size_t length);

/* The number under `key`, or 0 if there is none. */
size_t sl_keys_get(const sl_keys *keys, uint64_t key);

/* Where the number under `key` is kept until the next call; it starts at 0. NULL if memory is
 * short. */
size_t *sl_keys_at(sl_keys *keys, uint64_t key);

#endif
