/* Solids like those of a scan, in millimetres: rounded limbs with a noisy skin. */
#ifndef SL_GENERATE_ANATOMY_H
#define SL_GENERATE_ANATOMY_H

#include <stdint.h>

#include "base/box.h"

enum {
    SL_MOST_LIMBS = 63
};

/* A rod with round ends, whose radius changes evenly along it. */
typedef struct {
    sl_vec ends[2];
    double radii[2];
} sl_limb;

/* Random hills and hollows of about `height`, one to each `cell`. */
typedef struct {
    double height;
    sl_vec cell;
} sl_noise;

typedef struct {
    uint64_t seed;
    int count;
    sl_limb limbs[SL_MOST_LIMBS];
    sl_noise lumps, jitter;
    /* Within this ball, winding clefts of up to `cleft_width` run through the solid. */
    sl_vec cleft_centre;
    double cleft_reach, cleft_width;
    double pixel, spacing; /* that it is scanned with */
} sl_anatomy;

/* A large organ with a jagged skin, whose bays come and go from slice to slice as at a lung's root.
 */
sl_anatomy sl_anatomy_rough(uint64_t *random);

/* A tree of vessels that forks three to five times. */
sl_anatomy sl_anatomy_tree(uint64_t *random);

/* A few lobes that have grown together, with some cavities, on a coarse grid. */
sl_anatomy sl_anatomy_lobes(uint64_t *random);

/* The box of the limbs, without their noise. */
sl_box sl_anatomy_box(const sl_anatomy *solid);

/* The farthest that the noise can move the skin. */
static inline double sl_anatomy_play(const sl_anatomy *solid) {
    return solid->lumps.height + solid->jitter.height;
}

/* Sets depths[rows, columns] to about how far inside each pixel's centre is. The first of those is
 * at `corner`. */
void sl_anatomy_scan(const sl_anatomy *solid, sl_vec corner, int columns, int rows, float *depths);

#endif
