/* What a probe and a cut are made of. */
#ifndef SL_VOXEL_PROBE_H
#define SL_VOXEL_PROBE_H

#include "io/import/list.h"
#include "stackloft/probe.h"
#include "voxel/boundary.h"
#include "voxel/layers.h"

/* The share of a probe's accuracy that is left for thinning its curves. The mesh has the rest. */
#define SL_THINNING_SHARE 0.3

struct sl_probe {
    sl_mesh mesh; /* with its ends lifted by `hair` */
    sl_box box;
    double accuracy, hair;
    sl_error no_inside; /* why it has none, or "" */
    sl_caps caps;
    sl_vec normal;      /* of the solid's slices; zero if they are not parallel */
    double drawn_slice; /* the height of one of them along that */

    /* From the first sl_probe_contains() on: the box as `side` planes of as many columns. */
    int side;
    sl_layer_columns *layers;
    sl_arena arena;
};

struct sl_cut {
    sl_stack stack; /* a view of the lists */
    SL_LIST(sl_vec) points;
    SL_LIST(int64_t) offsets;
    SL_LIST(int32_t) parts;
    SL_LIST(bool) closed;
    sl_caps caps;
};

#endif
