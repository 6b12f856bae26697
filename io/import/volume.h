/* A volume of labels from any source, read a plane at a time. */
#ifndef SL_IMPORT_VOLUME_H
#define SL_IMPORT_VOLUME_H

#include "base/vector.h"
#include "io/import/doubt.h"
#include "io/import/list.h"
#include "stackloft/import.h"

enum {
    SL_MOST_PLANE_VOXELS = 1 << 26,
    SL_MOST_PLANES = 1 << 24,
    SL_MOST_INTERLEAVED = 1 << 12,
    SL_MOST_NAME_BYTES = 1024
};

/* Where voxels are: the centre of (i, j, k) is origin + i steps[0] + j steps[1] + k steps[2]. */
typedef struct {
    int size[3];
    sl_vec origin, steps[3];
    const sl_vec *corners; /* the centre of (0, 0, k) for each k, if planes are uneven; or NULL */
} sl_voxel_frame;

static inline sl_vec sl_voxel_frame_corner(const sl_voxel_frame *grid, int k) {
    return grid->corners ? grid->corners[k] : sl_vec_step(grid->origin, grid->steps[2], k);
}

/* Whether it is finite, and its voxels have a volume. */
bool sl_voxel_frame_is_sound(const sl_voxel_frame *grid);

/* Multiplies each coordinate by its factor, which changes the unit or the axes. */
void sl_voxel_frame_scale(sl_voxel_frame *grid, sl_vec factors);
#define SL_RAS_TO_LPS ((sl_vec){-1, -1, 1})

/* A label that the source names. */
typedef struct {
    int64_t layer, value; /* either may be SL_ANY */
    int64_t number;       /* by which users know it */
    char *name;           /* may be empty */
} sl_segment;

#define SL_ANY INT64_MIN

/* A zeroed volume may be closed. It has `layers` arrays on one grid: times, or segments that
 * overlap. Each run of `interleaved` layers comes together, one plane of each in turn. */
typedef struct {
    sl_voxel_frame grid; /* in LPS millimetres */
    int64_t layers, interleaved;
    double quantum;     /* the step between the values that can be stored, if scaled; else 0 */
    bool coloured;      /* its voxels are colours or complex numbers, which cannot be read */
    bool labelled;      /* the source says that the values are labels */
    bool zero_is_label; /* only NaN is the background */
    bool segmented;     /* a segment's name is enough for its stack, without layer and value */
    SL_LIST(sl_segment) segments;
    sl_doubt doubt; /* of all its stacks; complete once every plane has been read */

    /* The values of a plane, i running fastest; NULL if all are background. They last until the
     * next call. Planes are asked for in order, from 0 to the last, and then perhaps again. */
    sl_code (*read)(void *state, int64_t plane, const double **values, sl_error *error);
    void (*close)(void *state);
    void *state;
} sl_volume;

/* Sets the size and the layers from counts that a header declares, or refuses them. There are
 * `interleaved` times `runs` layers. */
sl_code sl_volume_set_size(sl_volume *volume, const double size[3], double interleaved, double runs,
                           sl_error *error);

/* Completes a grid of one plane whose thickness is not stated, with a doubt. */
void sl_volume_assume_thickness(sl_volume *volume);

/* Adds a segment with a copy of its name. */
sl_code sl_volume_add_segment(sl_volume *volume, sl_segment segment, const char *name,
                              sl_error *error);

void sl_volume_close(sl_volume *volume);

/* What the reader of a volume's file is given. */
typedef struct {
    const char *path;
    bool allow_external; /* its header may name data outside its own folder */
    /* Is told of each other file that holds its voxels, and may refuse it. */
    sl_code (*claim)(void *context, const char *path, sl_error *error);
    void *context;
} sl_volume_request;

/* The volume must be closed even after a failure. */
typedef sl_code sl_volume_opener(const sl_volume_request *request, sl_volume *volume,
                                 sl_error *error);

#endif
