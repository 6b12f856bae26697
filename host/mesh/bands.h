/* A tube as a chain of smooth, clamped surfaces, which is the form that CAD systems take.
 *
 * Here u runs on through the extensions: -1 to 0 is the first, and 1 to 2 the second. */
#ifndef SL_MESH_BANDS_H
#define SL_MESH_BANDS_H

#include "base/arena.h"
#include "base/vector.h"
#include "stackloft/core.h"

enum {
    SL_MOST_ARCS = 64
};

typedef struct {
    int count;
    sl_surface *items; /* in the arena; the last row of each is the first of the next */

    /* From sl_bands_add_arcs(): the rows at which bands start and end, each as a chain of clamped
     * curves. A curve is held as a surface of one column, whose u is the bands' v. */
    int arc_count;
    sl_surface *arcs; /* [count + 1, arc_count] */
} sl_bands;

sl_vec sl_bands_point(const sl_surface *surface, double u, double v);

/* The same shape as `surface` from u = `from` to `to`, both within its knots, as one band. The
 * knots in u keep their values. False if out of memory, as for the next functions. */
bool sl_band_cut(const sl_surface *surface, double from, double to, sl_arena *arena,
                 sl_surface *band);

/* The same for any range, parted at creases, at 0 and 1, and into short bands. */
bool sl_bands_cut(const sl_surface *surface, double from, double to, sl_arena *arena,
                  sl_bands *bands);

/* Closes an end with a cone. */
bool sl_bands_add_cone(sl_bands *bands, int end, sl_vec apex, sl_arena *arena);

/* Makes a small band of the end of the last. OpenCASCADE integrates a face along its edge at the
 * greater u, which at a pole cannot be parted into arcs. */
bool sl_bands_part_tip(sl_bands *bands, sl_arena *arena);

bool sl_bands_add_arcs(sl_bands *bands, sl_arena *arena);

#endif
