/* Closing the ends of walls that lie in one plane, in a boundary representation.
 *
 * Along a splice two walls share an edge. Everywhere else a rim borders a plane face: a ledge, or
 * the cap of an end that meets no other. */
#ifndef SL_MESH_JUNCTION_H
#define SL_MESH_JUNCTION_H

#include "mesh/sew.h"

typedef struct {
    sl_sewn_wall *walls; /* all of the solid's */
    int *shells;         /* sets of those */
    int count;
    const int *ends; /* as 2 * wall + end */
    /* How near rims must be to be spliced. The second is taken if that splices much more. */
    double withins[2];
    double speck; /* the area of a tangle that is not worth a word */
} sl_junction;

/* Gives each of the ends its hem, adds the plane faces, and unites the shells of the walls that are
 * joined. False if out of memory. */
bool sl_junction_close(const sl_junction *junction, sl_brep *brep, sl_arena *arena,
                       sl_arena *scratch);

#endif
