#include "io/export/dicom_grid.h"

#include <stdio.h>
#include <string.h>

#include "io/import/attributes.h"

enum {
    MODALITY = 0x00080060,
    SLICE_THICKNESS = 0x00180050,
    SERIES = 0x0020000E,
    IMAGE_POSITION = 0x00200032,
    IMAGE_ORIENTATION = 0x00200037,
    NUMBER_OF_FRAMES = 0x00280008,
    ROWS = 0x00280010,
    COLUMNS = 0x00280011,
    PIXEL_SPACING = 0x00280030,
    GRID_FRAME_OFFSETS = 0x3004000C,
    SHARED_GROUPS = 0x52009229,
    PER_FRAME_GROUPS = 0x52009230
};

/* How far a frame may lie from its place on the grid, as a share of the spacing. */
static const double most_misplaced = 0.1;

/* ---- The frames of a file ---- */

static sl_vec normal_of(const sl_seg_frame *frame) {
    return sl_vec_unit(sl_vec_cross(frame->steps[0], frame->steps[1]));
}

static sl_code add_frame(sl_dicom_grid *grid, sl_seg_frame frame, sl_error *error) {
    frame.index = grid->frames.count;
    return SL_LIST_ADD(grid->frames, frame) ? SL_OK : SL_FAIL_MEMORY(error);
}

/* Those that functional groups describe. */
static sl_code add_described(sl_dicom_grid *grid, sl_dicom_item *root, sl_error *error) {
    SL_TRY(add_frame(grid, (sl_seg_frame){0}, error));
    sl_dicom_item *item = sl_dicom_next(root, PER_FRAME_GROUPS, NULL);
    while (item && (item = sl_dicom_next(root, PER_FRAME_GROUPS, item))) {
        SL_TRY(add_frame(grid, (sl_seg_frame){0}, error));
    }
    return sl_seg_frames_read(root, false, grid->frames.items, grid->frames.count, error);
}

/* One slice, or the planes of a dose. Their offsets count from the first, whatever that is. */
static sl_code add_plain(sl_dicom_grid *grid, sl_dicom_item *root, sl_error *error) {
    double position[3], directions[6], spacings[2];
    if (!sl_attribute_numbers(root, IMAGE_POSITION, 3, position) ||
        !sl_attribute_numbers(root, IMAGE_ORIENTATION, 6, directions) ||
        !sl_attribute_numbers(root, PIXEL_SPACING, 2, spacings)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it has no position, orientation or pixel spacing in the patient");
    }
    /* The first direction runs along a row, but the first spacing lies between rows. */
    const sl_seg_frame first = {.corner = sl_vec_load(position),
                                .steps = {sl_vec_scale(sl_vec_load(directions), spacings[1]),
                                          sl_vec_scale(sl_vec_load(directions + 3), spacings[0])},
                                .thickness = fabs(sl_attribute_number(root, SLICE_THICKNESS))};
    SL_TRY(add_frame(grid, first, error));
    sl_dicom_value offsets = sl_dicom_get(root, GRID_FRAME_OFFSETS);
    double start, offset;
    bool has_offsets = sl_attribute_take_number(&offsets, &start);
    while (has_offsets && sl_attribute_take_number(&offsets, &offset)) {
        sl_seg_frame frame = first;
        frame.corner = sl_vec_step(first.corner, normal_of(&first), offset - start);
        SL_TRY(add_frame(grid, frame, error));
    }
    return SL_OK;
}

/* Refuses a slice of another series, unless one was chosen: then `*belongs` is false. */
static sl_code check_series(sl_dicom_grid *grid, sl_dicom_item *root, bool *belongs,
                            sl_error *error) {
    char series[sizeof grid->series];
    sl_dicom_value value = sl_dicom_get(root, SERIES);
    snprintf(series, sizeof series, "%.*s", (int)SL_MIN(value.length, sizeof series), value.bytes);
    int columns = (int)sl_dicom_integer(root, COLUMNS, 0);
    int rows = (int)sl_dicom_integer(root, ROWS, 0);
    if (grid->frames.count == 0) {
        memcpy(grid->series, series, sizeof series);
        grid->columns = columns;
        grid->rows = rows;
    }
    *belongs = strcmp(series, grid->series) == 0;
    if (!*belongs && !grid->chosen) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it is of a second series; give one file of the series that you mean");
    }
    if (*belongs && (columns != grid->columns || rows != grid->rows)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it differs in size from the other slices");
    }
    return SL_OK;
}

static sl_code add_object(sl_dicom_grid *grid, sl_dicom_item *root, sl_error *error) {
    bool described = sl_dicom_has(root, SHARED_GROUPS) || sl_dicom_has(root, PER_FRAME_GROUPS);
    bool whole = described || sl_attribute_contains(root, MODALITY, "RTDOSE");
    if (grid->gathering && (whole || !sl_dicom_has(root, IMAGE_POSITION))) {
        return SL_OK;
    }
    if (sl_attribute_contains(root, MODALITY, "RTSTRUCT")) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "a structure set has no grid; give the scan that it was drawn on");
    }
    bool belongs;
    SL_TRY(check_series(grid, root, &belongs, error));
    if (!belongs) {
        return SL_OK;
    }
    size_t before = grid->frames.count;
    grid->whole = whole;
    grid->sparse = sl_attribute_contains(root, MODALITY, "SEG");
    SL_TRY(described ? add_described(grid, root, error) : add_plain(grid, root, error));
    if ((double)(grid->frames.count - before) < sl_attribute_number(root, NUMBER_OF_FRAMES)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it does not say where each of its frames lies");
    }
    return SL_OK;
}

sl_code sl_dicom_grid_add(sl_dicom_grid *grid, const char *path, sl_error *error) {
    sl_dicom *file;
    SL_TRY(sl_dicom_open_head(path, &file, error));
    sl_code code = add_object(grid, sl_dicom_root(file), error);
    sl_dicom_close(file);
    return code;
}

/* ---- The grid of the frames ---- */

/* The step is taken from the outermost frames, since it may lean. The planes are counted gap by
 * gap, since a rounded spacing would add up. */
static sl_code make_even(const sl_seg_frame *frames, size_t count, double spacing,
                         sl_voxel_frame *grid, sl_error *error) {
    const sl_seg_frame *last = &frames[count - 1];
    double steps = 0;
    for (const sl_seg_frame *frame = frames; frame < last; frame++) {
        steps += round((frame[1].height - frame->height) / spacing);
    }
    if (!(steps < SL_MOST_PLANES)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its frames span %.0f planes", steps + 1);
    }
    grid->origin = frames->corner;
    grid->steps[0] = frames->steps[0];
    grid->steps[1] = frames->steps[1];
    grid->steps[2] = sl_vec_scale(normal_of(frames), spacing);
    grid->size[2] = (int)steps + 1;
    if (steps > 0) {
        grid->steps[2] = sl_vec_scale(sl_vec_sub(last->corner, frames->corner), 1 / steps);
        spacing = (last->height - frames->height) / steps;
    }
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

/* The import checks that the frames are alike, and knows how far apart sparse ones may be. */
static sl_code find_spacing(const sl_dicom_grid *grid, double *spacing, sl_error *error) {
    sl_seg_pile pile = {.frames = grid->frames.items, .count = grid->frames.count};
    SL_TRY(sl_seg_frames_finest(pile.frames, pile.count, &pile.finest, error));
    sl_seg_planes planes = {0};
    sl_volume volume = {0};
    sl_code code = sl_seg_frames_stack(&pile, &planes, &volume, error);
    free(planes.corners.items);
    free(planes.starts.items);
    bool by_gaps = !grid->sparse && isfinite(pile.finest);
    *spacing = by_gaps ? pile.finest : sl_vec_length(volume.grid.steps[2]);
    return code;
}

static int by_height(const void *first, const void *second) {
    const sl_seg_frame *a = first;
    const sl_seg_frame *b = second;
    if (a->height != b->height) {
        return a->height > b->height ? 1 : -1;
    }
    return (a->index > b->index) - (a->index < b->index);
}

sl_code sl_dicom_grid_finish(sl_dicom_grid *grid, sl_voxel_frame *frame, sl_error *error) {
    sl_seg_frame *frames = grid->frames.items;
    size_t count = grid->frames.count;
    if (count == 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it holds no slice of a DICOM scan");
    }
    for (size_t f = 0; f < count; f++) {
        sl_voxel_frame own = {.origin = frames[f].corner,
                              .steps = {frames[f].steps[0], frames[f].steps[1], normal_of(frames)}};
        if (!sl_voxel_frame_is_sound(&own)) {
            return SL_FAIL(error, SL_ERROR_INPUT, "its slices are singular, or not parallel");
        }
        frames[f].height = sl_vec_dot(frames[f].corner, normal_of(frames));
    }
    qsort(frames, count, sizeof *frames, by_height);
    double spacing;
    SL_TRY(find_spacing(grid, &spacing, error));
    *frame = (sl_voxel_frame){.size = {grid->columns, grid->rows}};
    return make_even(frames, count, spacing, frame, error);
}

void sl_dicom_grid_clear(sl_dicom_grid *grid) {
    free(grid->frames.items);
    *grid = (sl_dicom_grid){0};
}
