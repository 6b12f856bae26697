/* The bands of a wall as faces side by side, and the rows between the bands as chains of arcs. */
#ifndef SL_MESH_FACES_H
#define SL_MESH_FACES_H

#include "mesh/bands.h"

typedef struct {
    int band_count;
    /* [band_count]: each band from v = 0 to 1, parted at its corners. A closed band has two faces
     * at least, since CAD systems are slow and unsure on a face that meets itself. */
    sl_bands *bands;
    /* [band_count + 1]: arcs that end wherever a face beside them does. An arc is held as a surface
     * of one column, whose u is the bands' v. The last row of a loop is left empty. */
    sl_bands *rows;
} sl_faces;

/* `open` is for sections that are open curves, and `loop` for a last band that leads back to the
 * first. False if out of memory. */
bool sl_faces_make(const sl_bands *bands, bool open, bool loop, sl_arena *arena, sl_faces *faces);

#endif
