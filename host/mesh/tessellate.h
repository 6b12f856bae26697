/* One mesh for a solid. */
#ifndef SL_MESH_TESSELLATE_H
#define SL_MESH_TESSELLATE_H

#include "mesh/mesh.h"

/* The last two are as in sl_solid_mesh(). */
typedef struct {
    sl_worker *worker; /* evaluates the surfaces; NULL to do that here */
    double chord_error;
    bool single;
} sl_tessellation;

/* Fills `mesh`, which the caller clears; it is left empty on failure. A capped mesh is checked to
 * be watertight and faces outward, and no two vertices of any mesh are in one place. */
sl_code sl_tessellate(const sl_solid *solid, const sl_tessellation *options, sl_mesh *mesh,
                      sl_error *error);

/* By what share a capped mesh misses the result's volume; NaN if the result has none. */
double sl_tessellation_miss(const sl_result *result, const sl_mesh *mesh);

#endif
