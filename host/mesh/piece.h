/* A tube, from one end to the other. Parameters in u are those of solid/cross_section.h. */
#ifndef SL_MESH_PIECE_H
#define SL_MESH_PIECE_H

#include "solid/cross_section.h"
#include "solid/solid.h"

typedef struct {
    int surface;
    double u;
    int junction; /* in whose plane it lies, or -1 */
} sl_piece_end;

typedef struct {
    sl_piece_end ends[2]; /* it runs from the one to the other through joined surfaces */
    bool closed;          /* into a loop, so that it has no ends after all */
    bool hole;
    bool reversed; /* dS/dv x dS/du points out of the material */
    double girth;  /* the area of its largest section */
} sl_piece;

/* The tube of the `count` surfaces in `chain`. The only failure is SL_ERROR_MEMORY. */
sl_code sl_piece_make(const sl_solid *solid, const int *chain, int count, sl_arena *arena,
                      sl_piece *piece);

/* The u that lies inside an end by this share of the span there. */
double sl_piece_inside(const sl_surface *surfaces, const sl_piece *piece, int end, double share);

#endif
