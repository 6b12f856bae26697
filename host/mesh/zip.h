/* The triangles between two kept rows of a lattice, and how far they are from its points. */
#ifndef SL_MESH_ZIP_H
#define SL_MESH_ZIP_H

#include "mesh/distance.h"
#include "mesh/lattice.h"

/* An edge between two rows, by its column in each. */
typedef struct {
    int lower, upper;
} sl_rung;

typedef struct {
    const sl_lattice *grid;
    int lower, upper;
    int sources[2]; /* the rows whose marks the two follow: a pole follows the other row */
    double *along;  /* [columns]: the way along both rows, which stands in for the uneven v */
    int rung_count;
    sl_rung *rungs; /* from the first column to the last; each and the next bound a triangle */
    int *cursors;   /* [rows]: the first column that no triangle has claimed */
} sl_zip;

/* False if out of memory. */
bool sl_zip_allocate(sl_zip *strip, const sl_lattice *grid, sl_arena *arena);

/* Takes the strip to two rows, which may be the same. */
void sl_zip_place(sl_zip *strip, int lower, int upper);

/* Lists the rungs between the columns that are kept by now. */
void sl_zip_join(sl_zip *strip);

typedef struct {
    double distance; /* squared */
    int row, column; /* -1 for none */
} sl_zip_miss;

/* The point over the triangle that ends at rung k which is furthest from the strip, if its squared
 * distance is above `limit`. Its own edge along a row is tried only `with_edge`. After each
 * joining, k must rise from call to call. */
sl_zip_miss sl_zip_worst_miss(const sl_zip *strip, int k, bool with_edge, double limit);

#endif
