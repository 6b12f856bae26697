/* A seeded generator (SplitMix64) that gives the same numbers on every machine. */
#ifndef SL_BASE_RANDOM_H
#define SL_BASE_RANDOM_H

#include <stdint.h>

static inline uint64_t sl_random_next(uint64_t *state) {
    uint64_t bits = *state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

/* Uniform in [low, high). */
static inline double sl_random_real(uint64_t *state, double low, double high) {
    return low + (high - low) * ((double)(sl_random_next(state) >> 11) * 0x1p-53);
}

/* From low to high inclusive. */
static inline int sl_random_int(uint64_t *state, int low, int high) {
    return low + (int)(sl_random_next(state) % (uint64_t)(high - low + 1));
}

#endif
