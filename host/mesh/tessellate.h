/* One mesh for a fitted stack. */
#ifndef SL_MESH_TESSELLATE_H
#define SL_MESH_TESSELLATE_H

#include "mesh/mesh.h"

/* Zeroed options give an uncapped mesh at the default chord error. */
typedef struct {
    sl_worker *worker;  /* evaluates the surfaces; NULL to do that here, more slowly */
    double chord_error; /* 0 for one that keeps the volume within 0.2% of result->volume */
    bool open;          /* sections are open curves */
    bool capped;        /* ignored for open sections */
    bool single;        /* coordinates must be float32, even where that adds to the chord error */
} sl_tessellation;

/* Fills `mesh`, which the caller frees; it is left empty on failure. A capped mesh is checked to be
 * watertight and faces outward, and no two vertices of any mesh are in one place. */
sl_code sl_tessellate(const sl_result *result, const sl_tessellation *options, sl_mesh *mesh,
                      sl_error *error);

/* By what share a capped mesh misses the result's volume; NaN if the result has none. */
double sl_tessellation_miss(const sl_result *result, const sl_mesh *mesh);

#endif
