/* Outlines of the labels of a volume, traced a plane at a time.
 *
 * An outline has a point on each edge that a voxel shares with one of another label, so corners
 * are cut; all its points then move off those edges by the one distance, at most 0.21 voxel, that
 * gives it exactly the area of its voxels. As in marching squares, every point stays between two
 * voxel centres, so the outlines of a label are simple and apart. Voxels that share a face, an edge
 * or a corner are in one part. */
#ifndef SL_IMPORT_TRACER_H
#define SL_IMPORT_TRACER_H

#include "io/import/draft.h"
#include "io/import/volume.h"

typedef struct sl_tracer sl_tracer;

/* The outlines of label n go to drafts[n - 1], which start zeroed. NULL if memory is short. */
sl_tracer *sl_tracer_open(const sl_voxel_frame *grid, sl_draft *drafts, size_t label_count);
void sl_tracer_close(sl_tracer *tracer);

/* Takes the next plane: a label from 1 to the count for each voxel, or 0. NULL is an empty plane.
 * After the last plane the drafts have their parts. */
sl_code sl_tracer_add(sl_tracer *tracer, const int32_t *labels, sl_error *error);

#endif
