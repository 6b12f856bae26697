/* The plane faces of a junction, as pieces of its rims.
 *
 * Where a splice starts, the outline of a ledge changes over to the other rim. The loops that are
 * left may still cross, and regions.h makes faces of them. */
#ifndef SL_MESH_LEDGES_H
#define SL_MESH_LEDGES_H

#include "mesh/splices.h"

/* A piece of a rim, between two ways. */
typedef struct {
    int rim;
    double from, to;
    bool crosses; /* it starts at a crossing with the rim of the piece before it */
} sl_ledge_piece;

typedef struct {
    int first, count; /* pieces */
    int face;         /* the loop that this is a hole of, or -1 */
    double area;
    sl_vec centre, normal; /* it winds anticlockwise about that */
} sl_ledge_loop;

typedef struct {
    int piece_count, loop_count;
    sl_ledge_piece *pieces;
    sl_ledge_loop *loops; /* a face comes before its holes */
} sl_ledges;

/* `within` is that of the splices, and gaps between them that are shorter than `snap` are passed
 * over. False if out of memory. */
bool sl_ledges_find(const sl_trail *trails, int count, const sl_splices *splices, double within,
                    double snap, sl_arena *arena, sl_ledges *ledges);

#endif
