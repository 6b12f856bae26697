#include "io/import/mgh.h"

#include "io/import/raster.h"
#include "io/import/source.h"
#include "io/import/voxels.h"

enum {
    HEADER_BYTES = 284,
    PLACED_AT = 28
};

/* The file has these as big-endian numbers, of 32 bits but for `placed`. */
typedef struct {
    double version, size[3], frames, type;
    double placed; /* whether the rest is filled in */
    double spacing[3];
    double directions[3][3]; /* of each axis, in RAS */
    double centre[3];        /* of the voxel at half the size */
} header;

static void read_numbers(char **at, sl_voxel_type type, size_t count, double *values) {
    if (!SL_HOST_IS_BIG_ENDIAN) {
        sl_voxels_swap(*at, type, count);
    }
    sl_voxels_widen(*at, type, (ptrdiff_t)sl_voxel_bytes(type), count, values);
    *at += count * sl_voxel_bytes(type);
}

static sl_code read_header(const char *path, header *h, sl_error *error) {
    gzFile file;
    SL_TRY(sl_source_open(path, &file, error));
    char bytes[HEADER_BYTES];
    sl_code code = sl_source_read(file, bytes, sizeof bytes, NULL, error);
    gzclose(file);
    SL_TRY(code);
    char *at = bytes;
    read_numbers(&at, SL_VOXEL_INT32, 1, &h->version);
    read_numbers(&at, SL_VOXEL_INT32, 3, h->size);
    read_numbers(&at, SL_VOXEL_INT32, 1, &h->frames);
    read_numbers(&at, SL_VOXEL_INT32, 1, &h->type);
    at = bytes + PLACED_AT;
    read_numbers(&at, SL_VOXEL_INT16, 1, &h->placed);
    read_numbers(&at, SL_VOXEL_FLOAT, 3, h->spacing);
    for (int axis = 0; axis < 3; axis++) {
        read_numbers(&at, SL_VOXEL_FLOAT, 3, h->directions[axis]);
    }
    read_numbers(&at, SL_VOXEL_FLOAT, 3, h->centre);
    if (h->version != 1) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it has no header of a FreeSurfer volume");
    }
    return SL_OK;
}

static sl_code find_type(double code, sl_voxel_type *type, sl_error *error) {
    static const struct {
        int code;
        sl_voxel_type type;
    } types[] = {{0, SL_VOXEL_UINT8},
                 {1, SL_VOXEL_INT32},
                 {3, SL_VOXEL_FLOAT},
                 {4, SL_VOXEL_INT16},
                 {10, SL_VOXEL_UINT16}};
    for (size_t t = 0; t < sizeof types / sizeof *types; t++) {
        if (types[t].code == code) {
            *type = types[t].type;
            return SL_OK;
        }
    }
    return SL_FAIL(error, SL_ERROR_INPUT, "its data type %.0f is unknown", code);
}

static sl_code place(const header *h, sl_volume *volume, sl_error *error) {
    static const header coronal = {.spacing = {1, 1, 1},
                                   .directions = {{-1, 0, 0}, {0, 0, -1}, {0, 1, 0}}};
    if (h->placed <= 0) {
        h = &coronal;
        sl_doubt_add(&volume->doubt, true,
                     "it states no geometry, so its voxels are taken as 1 mm in coronal planes");
    }
    sl_voxel_frame *grid = &volume->grid;
    grid->origin = sl_vec_load(h->centre);
    for (int axis = 0; axis < 3; axis++) {
        grid->steps[axis] = sl_vec_scale(sl_vec_load(h->directions[axis]), h->spacing[axis]);
        grid->origin = sl_vec_step(grid->origin, grid->steps[axis], -grid->size[axis] / 2.0);
    }
    sl_voxel_frame_scale(grid, SL_RAS_TO_LPS);
    if (!sl_voxel_frame_is_sound(grid)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its directions are singular or not finite");
    }
    return SL_OK;
}

sl_code sl_mgh_open(const sl_volume_request *request, sl_volume *volume, sl_error *error) {
    header h;
    sl_raster *raster;
    SL_TRY(read_header(request->path, &h, error));
    SL_TRY(sl_volume_set_size(volume, h.size, 1, h.frames, error));
    SL_TRY(place(&h, volume, error));
    SL_TRY(sl_raster_attach(volume, &raster, error));
    SL_TRY(find_type(h.type, &raster->type, error));
    raster->big_endian = true;
    raster->start = (sl_stream_start){.maybe_gzipped = true, .offset = HEADER_BYTES};
    return sl_raster_add_file(raster, request->path, error);
}
