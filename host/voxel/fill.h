/* Running the kernel `voxels` over a block of voxels. */
#ifndef SL_VOXEL_FILL_H
#define SL_VOXEL_FILL_H

#include "mesh/mesh.h"
#include "stackloft/voxels.h"

static inline size_t sl_fill_bytes(sl_fill fill) {
    return fill == SL_FILL_FRACTION ? sizeof(float) : sizeof(uint8_t);
}

typedef struct {
    const sl_mesh *mesh; /* closed, and in cells: voxel (i, j, k) is the unit cube from there */
    int size[3];
    sl_fill fill;
    /* Is given each plane in order, as [size[1], size[0]], which lasts for the call. */
    void (*take)(void *context, int plane, const void *voxels);
    void *context;
} sl_filling;

/* `worker` may be NULL. What its device fails at, or has no room for, is done on the CPU path. */
sl_code sl_filling_run(const sl_filling *filling, sl_worker *worker, sl_error *error);

/* The volume of the mesh within the block from the origin to `size`. */
double sl_volume_within(const sl_mesh *mesh, const int size[3]);

#endif
