#include "io/export/dicom_grid.h"

#include "io/import/attributes.h"
#include "io/import/seg_frames.h"

enum {
    NUMBER_OF_FRAMES = 0x00280008,
    ROWS = 0x00280010,
    COLUMNS = 0x00280011,
    PER_FRAME_GROUPS = 0x52009230
};

/* How far a frame may lie from its place on the grid, as a share of the spacing. */
static const double most_misplaced = 0.1;

/* The import has found the spacing. The step is taken from the outermost frames, since it may lean,
 * and a rounded spacing would add up. */
static sl_code make_even(const sl_seg_frame *frames, size_t count, sl_voxel_frame *grid,
                         sl_error *error) {
    const sl_seg_frame *last = &frames[count - 1];
    double spacing = sl_vec_length(grid->steps[2]);
    double steps = round((last->height - frames->height) / spacing);
    if (!(steps < SL_MOST_PLANES)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its frames span %.0f planes", steps + 1);
    }
    if (steps > 0) {
        grid->steps[2] = sl_vec_scale(sl_vec_sub(last->corner, frames->corner), 1 / steps);
        spacing = (last->height - frames->height) / steps;
    }
    grid->size[2] = (int)steps + 1;
    grid->corners = NULL;
    for (const sl_seg_frame *frame = frames; frame <= last; frame++) {
        int plane = (int)round((frame->height - frames->height) / spacing);
        double miss = sl_vec_distance(frame->corner, sl_voxel_frame_corner(grid, plane));
        if (miss > most_misplaced * spacing) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "its slices are uneven, which NIfTI cannot hold: the one at %.6g mm is "
                           "%.3g mm off a grid of %.3g mm",
                           frame->height, miss, spacing);
        }
    }
    return SL_OK;
}

/* `frames` are lowest first. */
static sl_code stack_frames(const sl_seg_frame *frames, size_t count, sl_voxel_frame *grid,
                            sl_error *error) {
    sl_seg_pile pile = {.frames = frames, .count = count};
    SL_TRY(sl_seg_frames_finest(frames, count, &pile.finest, error));
    sl_seg_planes planes = {0};
    sl_volume volume = {0};
    sl_code code = sl_seg_frames_stack(&pile, &planes, &volume, error);
    free(planes.corners.items);
    free(planes.starts.items);
    SL_TRY(code);
    *grid = volume.grid;
    return make_even(frames, count, grid, error);
}

static int by_height(const void *first, const void *second) {
    const sl_seg_frame *a = first;
    const sl_seg_frame *b = second;
    return (a->height > b->height) - (a->height < b->height);
}

static sl_code read_frames(sl_dicom_item *root, sl_voxel_frame *grid, sl_error *error) {
    size_t count = 0;
    for (SL_DICOM_EACH(item, root, PER_FRAME_GROUPS)) {
        count++;
    }
    count = SL_MAX(count, 1);
    if ((double)count < sl_attribute_number(root, NUMBER_OF_FRAMES)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it does not say where each of its frames lies");
    }
    sl_seg_frame *frames = calloc(count, sizeof *frames);
    if (!frames) {
        return SL_FAIL_MEMORY(error);
    }
    sl_code code = sl_seg_frames_read(root, false, frames, count, error);
    if (code == SL_OK) {
        qsort(frames, count, sizeof *frames, by_height);
        code = stack_frames(frames, count, grid, error);
    }
    free(frames);
    grid->size[0] = (int)sl_dicom_integer(root, COLUMNS, 0);
    grid->size[1] = (int)sl_dicom_integer(root, ROWS, 0);
    return code;
}

sl_code sl_dicom_grid_read(const char *path, sl_voxel_frame *grid, sl_error *error) {
    sl_dicom *file;
    SL_TRY(sl_dicom_open(path, &file, error));
    sl_code code;
    if (!file) {
        code = SL_FAIL(error, SL_ERROR_INPUT,
                       "it is a DICOM image; convert its series to NIfTI, as dcm2niix does");
    } else if (!sl_dicom_is_segmentation(file)) {
        code = SL_FAIL(error, SL_ERROR_INPUT,
                       "a structure set has no grid; give the scan that it was drawn on");
    } else {
        code = read_frames(sl_dicom_root(file), grid, error);
    }
    sl_dicom_close(file);
    return code;
}
