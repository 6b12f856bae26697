/* A tube as a chain of clamped surfaces without creases, which is the form that CAD systems take.
 * Parameters in u are those of solid/cross_section.h. */
#ifndef SL_MESH_BANDS_H
#define SL_MESH_BANDS_H

#include "base/arena.h"
#include "base/vector.h"
#include "stackloft/core.h"

/* A list of surfaces in an arena, empty when zeroed. */
typedef struct {
    int count, room;
    sl_surface *items;
} sl_bands;

/* A new last item, for the caller to fill; NULL if out of memory. */
sl_surface *sl_bands_extend(sl_bands *bands, sl_arena *arena);

/* The same shape as `surface` from u = `from` to `to`, both within its knots, as one band. The
 * knots in u keep their values. False if out of memory, as for the next functions. */
bool sl_band_cut(const sl_surface *surface, double from, double to, sl_arena *arena,
                 sl_surface *band);

/* That end row of a band, as a surface of one column whose u is the band's v. It is no copy. */
sl_surface sl_band_end_row(const sl_surface *band, int end);

/* Adds any range of a surface, parted at creases, at 0 and 1, and into short bands. */
bool sl_bands_add(sl_bands *bands, const sl_surface *surface, double from, double to,
                  sl_arena *arena);

/* Closes an end with a cone. */
bool sl_bands_add_cone(sl_bands *bands, int end, sl_vec apex, sl_arena *arena);

/* Parts the last band, so that its end of this share of a span is a band of its own. */
bool sl_bands_part_last(sl_bands *bands, double share, sl_arena *arena);

#endif
