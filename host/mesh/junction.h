/* Closing the ends of walls that lie in one plane, in a boundary representation.
 *
 * Along a splice two walls share an edge. Everywhere else a rim borders a plane face: a ledge, or
 * the cap of an end that meets no other. */
#ifndef SL_MESH_JUNCTION_H
#define SL_MESH_JUNCTION_H

#include "mesh/arcs.h"

/* Gives each of the ends its hem, adds the plane faces, and unites the shells of the walls that are
 * joined. False if out of memory. */
bool sl_junction_close(const sl_junction *junction, sl_brep *brep, sl_arena *arena,
                       sl_arena *scratch);

#endif
