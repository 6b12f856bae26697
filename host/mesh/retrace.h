/* Following an edge that is a piece of one rim in the parameter of the rim that is spliced to it.
 */
#ifndef SL_MESH_RETRACE_H
#define SL_MESH_RETRACE_H

#include "mesh/brep.h"
#include "mesh/splices.h"

/* A part of a splice. */
typedef struct {
    const sl_splice *splice;
    const sl_trail *trails[2]; /* of its sides */
    double ways[2];            /* between which it lies on side 0 */
    double v[2][2];            /* of each side, at its two ends; those of side 0 rise */
} sl_spliced_arc;

/* Gives the trace its points: few, but enough for side 1 to keep pace with side 0 to `within`.
 * `*gap` gets how far the sides are apart by that trace. False if out of memory. */
bool sl_retrace(const sl_spliced_arc *arc, double within, sl_arena *arena, sl_brep_trace *trace,
                double *gap);

#endif
