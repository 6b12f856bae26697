/* Which solid tubes become one body: those that meet at a junction whose rims do not cross, since
 * plane faces between the rims can then join them. */
#ifndef SL_MESH_BODIES_H
#define SL_MESH_BODIES_H

#include "mesh/piece.h"
#include "solid/around.h"

/* Sets the body of each solid among the whole tubes pieces[count]. piece_of[surface_count] leads
 * from surfaces to those. No body touches itself at a junction whose rims cross. The only failure
 * is SL_ERROR_MEMORY. */
sl_code sl_bodies_find(sl_piece *pieces, int count, const int *piece_of, sl_around *around);

#endif
