/* nifti_clib interprets the header. The bytes come through zlib, because the library's own reader
 * loads whole images, pads short ones with zeros, prints, and may open a file of a similar name. */
#include "io/import/nifti.h"

#include <nifti2_io.h>

#include "base/error.h"
#include "io/import/source.h"

enum {
    MOST_PLANE_VOXELS = 1 << 26,
    MOST_PLANES = 1 << 24,
    MOST_EXTENSION_BYTES = 1 << 24,
    BUFFER_BYTES = 1 << 17
};

struct sl_nifti {
    gzFile stream;
    nifti_image *image;
    bool swapped;
    int64_t start, plane, planes;
    size_t voxels; /* of a plane */
    char *raw, *label_table;
    double *values;
};

typedef union {
    nifti_1_header one;
    nifti_2_header two;
} any_header;

/* The library prints when it refuses a header, so what it would refuse is caught first. */
static sl_code check_shape(const int64_t dim[8], int datatype, sl_nifti_header *header,
                           sl_error *error) {
    int bytes;
    int swap;
    nifti_datatype_sizes(datatype, &bytes, &swap);
    if (!bytes) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its data type %d is unknown", datatype);
    }
    double sizes[4] = {1, 1, 1, 1};
    bool valid = dim[0] >= 1 && dim[0] <= 7;
    for (int d = 1; valid && d <= dim[0]; d++) {
        valid = dim[d] >= 1;
        sizes[SL_MIN(d - 1, 3)] *= (double)dim[d];
    }
    if (!valid) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its dimensions are not valid");
    }
    if (sizes[0] * sizes[1] > MOST_PLANE_VOXELS || sizes[2] * sizes[3] > MOST_PLANES) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it declares %.0f planes of %.0f voxels; the limits are %d and %d",
                       sizes[2] * sizes[3], sizes[0] * sizes[1], MOST_PLANES, MOST_PLANE_VOXELS);
    }
    header->grid = (sl_voxel_frame){.size = {(int)sizes[0], (int)sizes[1], (int)sizes[2]}};
    header->volumes = (int64_t)sizes[3];
    header->scalar =
        bytes <= 8 && datatype != DT_COMPLEX64 && datatype != DT_RGB24 && datatype != DT_RGBA32;
    return SL_OK;
}

static sl_code read_header(sl_nifti *file, sl_nifti_header *header, sl_error *error) {
    any_header raw;
    SL_TRY(sl_source_read(file->stream, &raw, sizeof raw.one, NULL, error));
    bool two = memcmp(raw.two.magic, "n+2", 4) == 0;
    int size = two ? sizeof raw.two : sizeof raw.one;
    SL_TRY(sl_source_read(file->stream, &raw.one + 1, (size_t)size - sizeof raw.one, NULL, error));
    file->swapped = raw.one.sizeof_hdr != size;
    if (file->swapped) {
        swap_nifti_header(&raw, 1 + two);
    }
    if (raw.one.sizeof_hdr != size || (!two && memcmp(raw.one.magic, "n+1", 4) != 0)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it has no header of a single-file NIfTI volume");
    }
    int64_t dim[8];
    for (int d = 0; d < 8; d++) {
        dim[d] = two ? raw.two.dim[d] : raw.one.dim[d];
    }
    SL_TRY(check_shape(dim, two ? raw.two.datatype : raw.one.datatype, header, error));
    double start = two ? (double)raw.two.vox_offset : raw.one.vox_offset;
    if (!(start >= 0 && start <= INT32_MAX)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "the offset of its voxels is not valid");
    }
    file->start = SL_MAX((int64_t)start, size + 4);
    nifti_set_debug_level(0);
    file->image =
        two ? nifti_convert_n2hdr2nim(raw.two, NULL) : nifti_convert_n1hdr2nim(raw.one, NULL);
    return file->image ? SL_OK : SL_FAIL(error, SL_ERROR_INPUT, "its header is not valid");
}

static bool place_grid(const nifti_dmat44 *matrix, int units, sl_voxel_frame *grid) {
    double scale = units == NIFTI_UNITS_METER ? 1000 : units == NIFTI_UNITS_MICRON ? 1e-3 : 1;
    for (int c = 0; c < 4; c++) {
        sl_vec column = {matrix->m[0][c], matrix->m[1][c], matrix->m[2][c]};
        *(c < 3 ? &grid->steps[c] : &grid->origin) = sl_vec_scale(column, scale);
    }
    sl_vec across = sl_vec_cross(sl_vec_unit(grid->steps[0]), sl_vec_unit(grid->steps[1]));
    return fabs(sl_vec_dot(across, sl_vec_unit(grid->steps[2]))) > 1e-6 &&
           isfinite(sl_vec_length(grid->origin));
}

/* Extensions are optional, so one that makes no sense only ends the search. */
static sl_code find_label_table(sl_nifti *file, sl_error *error) {
    char extender[4];
    SL_TRY(sl_source_read(file->stream, extender, sizeof extender, NULL, error));
    while (extender[0] && !file->label_table && gztell(file->stream) + 8 <= file->start) {
        int32_t size_and_code[2];
        SL_TRY(sl_source_read(file->stream, size_and_code, 8, NULL, error));
        if (file->swapped) {
            nifti_swap_4bytes(2, size_and_code);
        }
        int64_t size = (int64_t)size_and_code[0] - 8;
        if (size < 0 || size > MOST_EXTENSION_BYTES || gztell(file->stream) + size > file->start) {
            break;
        }
        if (!(file->label_table = calloc((size_t)size + 1, 1))) {
            return SL_FAIL_MEMORY(error);
        }
        SL_TRY(sl_source_read(file->stream, file->label_table, (size_t)size, NULL, error));
        if (!strstr(file->label_table, "<LabelTable")) {
            free(file->label_table);
            file->label_table = NULL;
        }
    }
    return SL_OK;
}

sl_code sl_nifti_open(const char *path, sl_nifti **file, sl_nifti_header *header, sl_error *error) {
    sl_nifti *f = *file = calloc(1, sizeof *f);
    if (!f) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_source_open(path, &f->stream, error));
    gzbuffer(f->stream, BUFFER_BYTES);
    SL_TRY(read_header(f, header, error));
    const nifti_image *image = f->image;
    header->oriented = image->sform_code > 0 || image->qform_code > 0;
    header->labelled =
        image->intent_code == NIFTI_INTENT_LABEL || image->intent_code == NIFTI_INTENT_NEURONAME;
    if (!(image->sform_code > 0 && place_grid(&image->sto_xyz, image->xyz_units, &header->grid)) &&
        !((image->qform_code > 0 || !header->oriented) &&
          place_grid(&image->qto_xyz, image->xyz_units, &header->grid))) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its sform or qform is singular or not finite");
    }
    SL_TRY(find_label_table(f, error));
    f->voxels = (size_t)header->grid.size[0] * (size_t)header->grid.size[1];
    f->planes = header->grid.size[2] * header->volumes;
    f->raw = malloc(f->voxels * (size_t)image->nbyper);
    f->values = malloc(f->voxels * sizeof *f->values);
    return f->raw && f->values ? SL_OK : SL_FAIL_MEMORY(error);
}

void sl_nifti_close(sl_nifti *file) {
    if (file) {
        gzclose(file->stream);
        nifti_image_free(file->image);
        free(file->raw);
        free(file->values);
        free(file->label_table);
        free(file);
    }
}

static void widen(sl_nifti *file) {
    double slope = file->image->scl_slope != 0 ? file->image->scl_slope : 1;
    double intercept = file->image->scl_slope != 0 ? file->image->scl_inter : 0;
#define WIDEN(code, type)                                                                          \
    case code:                                                                                     \
        for (size_t i = 0; i < file->voxels; i++) {                                                \
            file->values[i] = (double)((const type *)file->raw)[i] * slope + intercept;            \
        }                                                                                          \
        break
    switch (file->image->datatype) {
        WIDEN(DT_UINT8, uint8_t);
        WIDEN(DT_INT8, int8_t);
        WIDEN(DT_UINT16, uint16_t);
        WIDEN(DT_INT16, int16_t);
        WIDEN(DT_UINT32, uint32_t);
        WIDEN(DT_INT32, int32_t);
        WIDEN(DT_UINT64, uint64_t);
        WIDEN(DT_INT64, int64_t);
        WIDEN(DT_FLOAT32, float);
        WIDEN(DT_FLOAT64, double);
    }
#undef WIDEN
}

sl_code sl_nifti_read(sl_nifti *file, const double **values, sl_error *error) {
    const nifti_image *image = file->image;
    size_t size = file->voxels * (size_t)image->nbyper;
    if (file->plane == 0 && gzseek(file->stream, file->start, SEEK_SET) < 0) {
        return SL_FAIL(error, SL_ERROR_IO, "cannot go to its voxels");
    }
    SL_TRY(sl_source_read(file->stream, file->raw, size, NULL, error));
    file->plane = (file->plane + 1) % file->planes;
    if (file->plane == 0) {
        char rest[4096]; /* gzip's checksum comes after the data */
        size_t count;
        SL_TRY(sl_source_read(file->stream, rest, sizeof rest, &count, error));
    }
    bool shifted = image->scl_slope != 0 && image->scl_inter != 0;
    if (!shifted && !file->raw[0] && memcmp(file->raw, file->raw + 1, size - 1) == 0) {
        *values = NULL;
        return SL_OK;
    }
    if (file->swapped && image->swapsize > 1) {
        nifti_swap_Nbytes((int64_t)file->voxels, image->swapsize, file->raw);
    }
    widen(file);
    *values = file->values;
    return SL_OK;
}

const char *sl_nifti_label_table(const sl_nifti *file) {
    return file->label_table ? file->label_table : "";
}
