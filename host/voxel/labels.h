/* Adding to a label map in two steps, so that threads can make the masks side by side. */
#ifndef SL_VOXEL_LABELS_H
#define SL_VOXEL_LABELS_H

#include "voxel/voxelize.h"

/* A zeroed stencil may be cleared. */
typedef struct {
    sl_placed_solid placed; /* without its mesh */
    uint8_t *voxels;        /* of its window */
    size_t bytes;
} sl_stencil;

/* Clear it even after a failure. */
sl_code sl_stencil_make(const sl_solid *solid, sl_worker *worker, const sl_voxel_grid *grid,
                        sl_stencil *stencil, sl_error *error);
void sl_stencil_clear(sl_stencil *stencil);

/* As sl_label_map_add(), with a stencil for the map's grid. */
sl_code sl_label_map_paint(sl_label_map *map, const sl_stencil *stencil, uint16_t label,
                           const char *name, sl_error *warning, sl_error *error);

#endif
