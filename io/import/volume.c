#include "io/import/volume.h"

#include <string.h>

static const double farthest = 1e30; /* as for the coordinates of a contours file */

bool sl_voxel_frame_is_sound(const sl_voxel_frame *grid) {
    const sl_vec *steps = grid->steps;
    double reach = sl_vec_length(grid->origin);
    for (int axis = 0; axis < 3; axis++) {
        reach += sl_vec_length(steps[axis]);
    }
    sl_vec across = sl_vec_cross(sl_vec_unit(steps[0]), sl_vec_unit(steps[1]));
    return reach < farthest && fabs(sl_vec_dot(across, sl_vec_unit(steps[2]))) > 1e-6;
}

static sl_vec scaled(sl_vec v, sl_vec factors) {
    return (sl_vec){v.x * factors.x, v.y * factors.y, v.z * factors.z};
}

void sl_voxel_frame_scale(sl_voxel_frame *grid, sl_vec factors) {
    grid->origin = scaled(grid->origin, factors);
    for (int axis = 0; axis < 3; axis++) {
        grid->steps[axis] = scaled(grid->steps[axis], factors);
    }
}

static bool is_count(double value) {
    return value >= 1 && value == floor(value);
}

sl_code sl_volume_set_size(sl_volume *volume, const double size[3], double interleaved, double runs,
                           sl_error *error) {
    if (!is_count(size[0]) || !is_count(size[1]) || !is_count(size[2]) || !is_count(interleaved) ||
        !is_count(runs)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its dimensions are not valid");
    }
    double voxels = size[0] * size[1] * interleaved;
    double planes = size[2] * runs;
    if (voxels > SL_MOST_PLANE_VOXELS || planes > SL_MOST_PLANES) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it declares %.0f planes of %.0f voxels; the limits are %d and %d", planes,
                       voxels, SL_MOST_PLANES, SL_MOST_PLANE_VOXELS);
    }
    if (interleaved > SL_MOST_INTERLEAVED) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it declares %.0f values a voxel; the limit is %d",
                       interleaved, SL_MOST_INTERLEAVED);
    }
    for (int axis = 0; axis < 3; axis++) {
        volume->grid.size[axis] = (int)size[axis];
    }
    volume->interleaved = (int64_t)interleaved;
    volume->layers = (int64_t)(interleaved * runs);
    return SL_OK;
}

void sl_volume_assume_thickness(sl_volume *volume) {
    sl_vec *steps = volume->grid.steps;
    steps[2] = sl_vec_unit(sl_vec_cross(steps[0], steps[1]));
    sl_doubt_add(&volume->doubt, true, "it is one plane of no stated thickness, taken as 1 mm");
}

sl_code sl_volume_add_segment(sl_volume *volume, sl_segment segment, const char *name,
                              sl_error *error) {
    segment.name = strndup(name, SL_MOST_NAME_BYTES);
    if (!segment.name || !SL_LIST_ADD(volume->segments, segment)) {
        free(segment.name);
        return SL_FAIL_MEMORY(error);
    }
    return SL_OK;
}

void sl_volume_close(sl_volume *volume) {
    if (volume->state) {
        volume->close(volume->state);
    }
    for (size_t s = 0; s < volume->segments.count; s++) {
        free(volume->segments.items[s].name);
    }
    free(volume->segments.items);
    *volume = (sl_volume){0};
}
