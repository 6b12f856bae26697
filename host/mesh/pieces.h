/* Which solid each stretch of a hole lies in. Parameters in u are those of bands.h. */
#ifndef SL_MESH_PIECES_H
#define SL_MESH_PIECES_H

#include "base/arena.h"
#include "stackloft/core.h"

typedef struct {
    int surface;
    double from, to;
    int solid;     /* the piece that it is a hole of, or itself */
    bool reversed; /* dS/dv x dS/du points out of the material */
} sl_brep_piece;

/* First each solid tube whole, then the holes, cut where they pass from one solid to the next.
 * Unless `capped`, no tube is cut and each is its own solid. */
sl_code sl_pieces_find(const sl_result *result, bool open, bool capped, sl_arena *arena,
                       sl_brep_piece **pieces, int *count, sl_error *error);

#endif
