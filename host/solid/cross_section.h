/* The curve of a surface at one u, as a polygon with a plane.
 *
 * Here u runs on through the extensions: -1 to 0 is the first, and 1 to 2 the second. */
#ifndef SL_SOLID_CROSS_SECTION_H
#define SL_SOLID_CROSS_SECTION_H

#include "base/arena.h"
#include "base/vector.h"
#include "stackloft/core.h"

typedef struct {
    int count;
    sl_vec *points;

    /* From sl_cross_section_measure(). */
    sl_vec centre; /* of the enclosed area, at the mean height of the points */
    sl_vec normal; /* unit, or zero if it has no area; the points wind anticlockwise about it */
    double area;
    double warp; /* how far the points stray from the plane */
} sl_cross_section;

/* How far the extensions have moved the end row, at `u`. */
sl_vec sl_extended_shift(const sl_surface *surface, double u);
sl_vec sl_extended_point(const sl_surface *surface, double u, double v);

/* Takes at least one point in every span, into the arena, and measures them. */
sl_code sl_cross_section_make(const sl_surface *surface, double u, sl_arena *arena,
                              sl_cross_section *section);

/* The same with enough points to tell whether it crosses itself or another. */
sl_code sl_cross_section_make_fine(const sl_surface *surface, double u, sl_arena *arena,
                                   sl_cross_section *section);

void sl_cross_section_measure(sl_cross_section *section);

/* The one of the greatest area. */
const sl_cross_section *sl_cross_section_largest(const sl_cross_section *sections, int count);

/* How far the points of `section` come from the plane of `plane`. */
double sl_cross_section_distance(const sl_cross_section *section, const sl_cross_section *plane);

/* Whether the point lies inside, as seen along the normal. */
bool sl_cross_section_encloses(const sl_cross_section *section, sl_vec point);

#endif
