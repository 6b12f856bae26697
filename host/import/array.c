/* Label arrays in the caller's memory, as volumes. */
#include "import/intake_volume.h"
#include "io/import/voxels.h"

struct sl_label_array {
    const char *voxels;
    sl_voxel_type type;
    ptrdiff_t strides[3];
    sl_volume volume; /* without a reader */
};

typedef struct {
    const sl_label_array *array;
    double *values;
} reader;

sl_code sl_label_array_open(const void *voxels, sl_voxel_type type, const size_t size[3],
                            sl_label_array **array, sl_error *error) {
    *array = NULL;
    if (!voxels || (unsigned)type > SL_VOXEL_DOUBLE) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "a label array needs voxels and an sl_voxel_type");
    }
    sl_volume volume = {
        .grid.steps = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, .labelled = true, .segmented = true};
    const double counts[] = {(double)size[0], (double)size[1], (double)size[2]};
    sl_error why;
    if (sl_volume_set_size(&volume, counts, 1, 1, &why) != SL_OK) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "the label array: %s", why.text);
    }
    *array = malloc(sizeof **array);
    if (!*array) {
        return SL_FAIL_MEMORY(error);
    }
    ptrdiff_t bytes = (ptrdiff_t)sl_voxel_bytes(type);
    ptrdiff_t row = bytes * volume.grid.size[0];
    **array = (sl_label_array){voxels, type, {bytes, row, row * volume.grid.size[1]}, volume};
    return SL_OK;
}

void sl_label_array_close(sl_label_array *array) {
    if (array) {
        sl_volume_close(&array->volume);
        free(array);
    }
}

void sl_label_array_set_strides(sl_label_array *array, const ptrdiff_t strides[3]) {
    for (int axis = 0; axis < 3; axis++) {
        array->strides[axis] = strides[axis];
    }
}

sl_code sl_label_array_set_affine(sl_label_array *array, const double affine[12], sl_axes axes,
                                  sl_error *error) {
    if ((unsigned)axes > SL_AXES_RAS) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "axes %d is not an sl_axes", (int)axes);
    }
    sl_voxel_frame grid = array->volume.grid;
    for (int axis = 0; axis < 3; axis++) {
        grid.steps[axis] = (sl_vec){affine[axis], affine[4 + axis], affine[8 + axis]};
    }
    grid.origin = (sl_vec){affine[3], affine[7], affine[11]};
    if (axes == SL_AXES_RAS) {
        sl_voxel_frame_scale(&grid, SL_RAS_TO_LPS);
    }
    if (!sl_voxel_frame_is_sound(&grid)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "the affine is singular or not finite");
    }
    array->volume.grid = grid;
    return SL_OK;
}

sl_code sl_label_array_set_name(sl_label_array *array, int64_t label, const char *name,
                                sl_error *error) {
    sl_segment segment = {.layer = 0, .value = label, .number = label};
    return sl_volume_add_segment(&array->volume, segment, name ? name : "", error);
}

static sl_code read_plane(void *state, int64_t plane, const double **values, sl_error *error) {
    (void)error;
    const reader *r = state;
    const sl_label_array *array = r->array;
    const int *size = array->volume.grid.size;
    for (ptrdiff_t j = 0; j < size[1]; j++) {
        const char *row = array->voxels + plane * array->strides[2] + j * array->strides[1];
        sl_voxels_widen(row, array->type, array->strides[0], (size_t)size[0],
                        r->values + j * size[0]);
    }
    *values = r->values;
    return SL_OK;
}

static sl_code take_array(sl_intake *intake, const sl_label_array *array, sl_error *error) {
    sl_volume volume = array->volume;
    reader r = {array, calloc((size_t)volume.grid.size[0] * volume.grid.size[1], sizeof(double))};
    if (!r.values) {
        return SL_FAIL_MEMORY(error);
    }
    volume.read = read_plane;
    volume.state = &r;
    intake->path = "the label array";
    intake->stem = "";
    sl_error why;
    sl_code code = sl_intake_volume(intake, &volume, &why);
    free(r.values);
    return code == SL_OK ? SL_OK : SL_FAIL(error, code, "%s: %s", intake->path, why.text);
}

sl_code sl_importer_read_labels(sl_importer *importer, const sl_label_array *array,
                                sl_contours *contours, sl_error *error) {
    *contours = (sl_contours){0};
    sl_intake intake;
    sl_code code = sl_intake_open(&intake, importer, error);
    if (code == SL_OK) {
        code = take_array(&intake, array, error);
    }
    if (code == SL_OK) {
        sl_intake_finish(&intake, importer);
        code = sl_sink_take(&intake.sink, contours, error);
    }
    sl_intake_close(&intake);
    return code;
}
