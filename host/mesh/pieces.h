/* The tubes of a solid, with each hole cut where it passes from one body to the next. Parameters in
 * u are those of solid/cross_section.h. */
#ifndef SL_MESH_PIECES_H
#define SL_MESH_PIECES_H

#include "mesh/piece.h"

/* First each solid tube whole, then the holes. Without caps no tube is cut, and each is a body of
 * its own. The pieces are in the arena. */
sl_code sl_pieces_find(const sl_solid *solid, sl_arena *arena, sl_piece **pieces, int *count,
                       sl_error *error);

#endif
