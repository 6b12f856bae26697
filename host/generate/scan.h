/* Cutting a solid into slices of pixels, and tracing their outlines. */
#ifndef SL_GENERATE_SCAN_H
#define SL_GENERATE_SCAN_H

#include "base/arena.h"
#include "generate/anatomy.h"
#include "stackloft/core.h"

/* Where an outline passes between a pixel inside and one outside. */
typedef enum {
    SL_SCAN_CENTRES, /* at the inner one, to 0.1 mm, as in older planning systems; such an outline
                        touches itself wherever the solid is one pixel wide */
    SL_SCAN_SIDES,   /* halfway, as round a mask */
    SL_SCAN_SMOOTH   /* where the skin is */
} sl_scan_style;

/* Sets the contours of a stack, with `slices` of them or 0 for the solid's own spacing. Collinear
 * points and specks are left out. It stops once the stack is over the limit of points. False if
 * memory runs out. */
bool sl_scan_stack(const sl_anatomy *solid, sl_scan_style style, int slices, sl_arena *arena,
                   sl_stack *stack);

#endif
