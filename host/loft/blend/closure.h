/* Where a free end closes, by its last slices.
 *
 * Near a smooth tip or ridge, the square of a section's thickness falls to zero linearly in height.
 * For an ellipsoid, a cone or a lying cylinder it is exactly quadratic, so three slices tell. */
#ifndef SL_LOFT_BLEND_CLOSURE_H
#define SL_LOFT_BLEND_CLOSURE_H

#include <stdbool.h>

enum {
    SL_CLOSURE_SLICES = 4
};

#define SL_HIGHEST_CLOSURE 0.97 /* of the gap, so that it stays clear of the next slice */

/* The last sections of a tube, from its end backwards. */
typedef struct {
    int count;
    double depths[SL_CLOSURE_SLICES]; /* behind the last, which has 0 */
    double radii[SL_CLOSURE_SLICES];  /* half the thickness */
} sl_taper;

typedef struct {
    bool evident;     /* the slices say that it closes; if not, the rest is a guess */
    double height;    /* beyond the last slice */
    double roundness; /* 0 for a cone, 1 for a paraboloid, 2 for half an ellipsoid */
} sl_closure;

/* The radius that the last two or three sections lead to at a height, or 0. */
double sl_taper_radius_at(const sl_taper *taper, double height);

/* The end lies within `gap` of the last slice. The guess has the volume of half that gap's slab. */
sl_closure sl_taper_closure(const sl_taper *taper, double gap, bool rough);

#endif
