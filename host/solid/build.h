/* Making a solid from its surfaces. */
#ifndef SL_SOLID_BUILD_H
#define SL_SOLID_BUILD_H

#include "solid/solid.h"

/* A surface, and what the fit knows of its place. Surfaces are named by their records' indices. */
typedef struct {
    sl_surface surface;
    /* The surface, perhaps itself, whose end u = 0 is joined to this one's end u = 1; or -1.
     * Joined ends have no extension. */
    int next;
    /* For a hole, the solid around its end u = 0. With -1 that is found from the shapes. */
    int parent;
    /* Ends that have the same number, from 0 up, form one junction; -1 for an end that is not known
     * to meet another. Ends that lie over each other in one plane form a junction in any case, as
     * at a shoulder, or where a hole opens through a cap. */
    int junctions[2];
    /* The points to which the caps were drawn when the volume was measured, before the ends'
     * extensions, in the input's coordinates. */
    sl_vec apexes[2];
} sl_surface_record;

/* Gives its surfaces and topology to a solid that has only its settings and the rest of its result.
 * `normal` is that of the slices, or zero. On success the solid owns the knots and nets of the
 * records; the only failure is SL_ERROR_MEMORY, which leaves all as it was. */
sl_code sl_solid_build(sl_solid *solid, const sl_surface_record *records, int count, sl_vec normal);

/* Finds the topology of a solid that has all else, from the shapes of its surfaces. It is for
 * results that come without one. The only failure is SL_ERROR_MEMORY. */
sl_code sl_solid_guess(sl_solid *solid);

#endif
