/* An end that is a line, such as that of a cylinder lying on its side.
 *
 * Near it the sections are slivers, in which any ripple along the line makes a loop. A cap there
 * would have an outline that crosses itself, and no CAD system takes that for a face. */
#ifndef SL_MESH_RIDGE_H
#define SL_MESH_RIDGE_H

#include "base/arena.h"
#include "stackloft/core.h"

/* If the section at `u`, in the last span before that end, crosses itself, finds one within a
 * quarter of the span that does not. The sections between that and the end become the affine images
 * of it that are nearest to them, which cannot cross. The surface then has new knots in u and a new
 * net, both in the arena; the old ones are left alone. False if out of memory. */
bool sl_ridge_untangle(sl_surface *surface, int end, double u, sl_arena *arena);

#endif
