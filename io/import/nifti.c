/* nifti_clib interprets the header. The bytes come through zlib, because the library's own reader
 * loads whole images, pads short ones with zeros, prints, and may open a file of a similar name. */
#include "io/import/nifti.h"

#include <nifti2_io.h>

#include "io/import/detached.h"
#include "io/import/legend.h"
#include "io/import/source.h"
#include "io/import/voxels.h"

enum {
    MOST_EXTENSION_BYTES = 1 << 24
};

typedef struct {
    gzFile stream;
    nifti_image *image;
    bool swapped;
    bool paired;   /* the voxels are in an .img file */
    bool spaced;   /* the header gives the size of a voxel */
    int64_t start; /* of the voxels */
} header;

typedef union {
    nifti_1_header one;
    nifti_2_header two;
} stored_header;

static bool find_type(int datatype, sl_voxel_type *type) {
    static const int codes[] = {
        [SL_VOXEL_UINT8] = DT_UINT8,   [SL_VOXEL_INT8] = DT_INT8,     [SL_VOXEL_UINT16] = DT_UINT16,
        [SL_VOXEL_INT16] = DT_INT16,   [SL_VOXEL_UINT32] = DT_UINT32, [SL_VOXEL_INT32] = DT_INT32,
        [SL_VOXEL_UINT64] = DT_UINT64, [SL_VOXEL_INT64] = DT_INT64,   [SL_VOXEL_FLOAT] = DT_FLOAT32,
        [SL_VOXEL_DOUBLE] = DT_FLOAT64};
    for (size_t t = 0; t < sizeof codes / sizeof *codes; t++) {
        if (codes[t] == datatype) {
            *type = (sl_voxel_type)t;
            return true;
        }
    }
    return false;
}

/* The library prints when it refuses a header, so what it would refuse is caught first. */
static sl_code check_shape(const int64_t dim[8], int datatype, sl_volume *volume, sl_error *error) {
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
    return sl_volume_set_size(volume, sizes, 1, sizes[3], error);
}

static sl_code read_header(const char *path, header *h, sl_volume *volume, sl_error *error) {
    stored_header raw;
    SL_TRY(sl_source_read(h->stream, &raw, sizeof raw.one, NULL, error));
    bool two = memcmp(raw.two.magic, "n+2", 4) == 0 || memcmp(raw.two.magic, "ni2", 4) == 0;
    int size = two ? sizeof raw.two : sizeof raw.one;
    SL_TRY(sl_source_read(h->stream, &raw.one + 1, (size_t)size - sizeof raw.one, NULL, error));
    const char *magic = two ? raw.two.magic : raw.one.magic;
    bool analyze = !two && memcmp(magic, "n+1", 4) != 0 && memcmp(magic, "ni1", 4) != 0;
    h->paired = analyze || magic[1] == 'i';
    h->swapped = raw.one.sizeof_hdr != size;
    if (h->swapped) {
        swap_nifti_header(&raw, analyze ? 0 : 1 + two);
    }
    if (raw.one.sizeof_hdr != size ||
        (analyze && !sl_source_ends_with(path, sl_source_without_gz(path), ".hdr"))) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it has no header of a NIfTI or Analyze volume");
    }
    int64_t dim[8];
    h->spaced = true;
    for (int d = 0; d < 8; d++) {
        dim[d] = two ? raw.two.dim[d] : raw.one.dim[d];
        double spacing = two ? raw.two.pixdim[d] : raw.one.pixdim[d];
        h->spaced &= d < 1 || d > 3 || (isfinite(spacing) && spacing != 0);
    }
    SL_TRY(check_shape(dim, two ? raw.two.datatype : raw.one.datatype, volume, error));
    double start = two ? (double)raw.two.vox_offset : raw.one.vox_offset;
    if (!(start >= 0 && start <= INT32_MAX)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "the offset of its voxels is not valid");
    }
    h->start = h->paired ? (int64_t)start : SL_MAX((int64_t)start, size + 4);
    nifti_set_debug_level(0);
    h->image =
        two ? nifti_convert_n2hdr2nim(raw.two, NULL) : nifti_convert_n1hdr2nim(raw.one, NULL);
    return h->image ? SL_OK : SL_FAIL(error, SL_ERROR_INPUT, "its header is not valid");
}

/* `grid` in the place that the matrix gives it. */
static sl_voxel_frame placed(sl_voxel_frame grid, const nifti_dmat44 *matrix, int units) {
    sl_vec *columns[] = {&grid.steps[0], &grid.steps[1], &grid.steps[2], &grid.origin};
    for (int c = 0; c < 4; c++) {
        *columns[c] = (sl_vec){matrix->m[0][c], matrix->m[1][c], matrix->m[2][c]};
    }
    double millimetres = 1;
    if (units == NIFTI_UNITS_METER) {
        millimetres = 1000;
    } else if (units == NIFTI_UNITS_MICRON) {
        millimetres = 1e-3;
    }
    sl_voxel_frame_scale(&grid, sl_vec_scale(SL_RAS_TO_LPS, millimetres));
    return grid;
}

static double voxel_volume(const sl_voxel_frame *grid) {
    return fabs(sl_vec_dot(sl_vec_cross(grid->steps[0], grid->steps[1]), grid->steps[2]));
}

/* The outer corner of the grid that the bits of `which` choose. */
static sl_vec outer_corner(const sl_voxel_frame *grid, int which) {
    sl_vec point = grid->origin;
    for (int axis = 0; axis < 3; axis++) {
        double index = (which >> axis & 1) * grid->size[axis] - 0.5;
        point = sl_vec_step(point, grid->steps[axis], index);
    }
    return point;
}

static void compare_forms(const sl_voxel_frame *sform, const sl_voxel_frame *qform,
                          sl_doubt *doubt) {
    double apart = 0;
    for (int which = 0; which < 8; which++) {
        apart =
            fmax(apart, sl_vec_distance(outer_corner(sform, which), outer_corner(qform, which)));
    }
    /* A quaternion in single precision gives a half turn only to about a thousandth. */
    double rounding = 2e-3 * sl_vec_distance(outer_corner(sform, 0), outer_corner(sform, 7));
    double ratio = voxel_volume(qform) / voxel_volume(sform);
    if (fabs(ratio - 1) > SL_DOUBT_SHARE) {
        sl_doubt_add(doubt, true,
                     "its sform and qform disagree; the sform is used, and the qform would give "
                     "%.3g times the volume",
                     ratio);
    } else if (apart > rounding) {
        sl_doubt_add(doubt, false,
                     "its sform and qform disagree by up to %.3g mm; the sform is used", apart);
    }
}

static sl_code place(const header *h, sl_volume *volume, sl_error *error) {
    const nifti_image *image = h->image;
    sl_voxel_frame sform = placed(volume->grid, &image->sto_xyz, image->xyz_units);
    sl_voxel_frame qform = placed(volume->grid, &image->qto_xyz, image->xyz_units);
    bool has_sform = image->sform_code > 0;
    bool has_qform = image->qform_code > 0;
    if (has_sform && sl_voxel_frame_is_sound(&sform)) {
        volume->grid = sform;
        if (has_qform && h->spaced && sl_voxel_frame_is_sound(&qform)) {
            compare_forms(&sform, &qform, &volume->doubt);
        }
        return SL_OK;
    }
    if ((has_sform && !has_qform) || !sl_voxel_frame_is_sound(&qform)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its sform or qform is singular or not finite");
    }
    volume->grid = qform; /* without a code, it holds the size of a voxel alone */
    if (has_sform) {
        sl_doubt_add(&volume->doubt, false, "its sform is singular, so the qform is used");
    } else if (!has_qform) {
        sl_doubt_add(&volume->doubt, false,
                     "it has neither sform nor qform, so its place and its left and right are "
                     "unknown; its axes are taken as RAS from the origin");
    }
    if (!h->spaced) {
        sl_doubt_add(&volume->doubt, true, "a side of its voxels is not stated, and is taken as 1");
    }
    return SL_OK;
}

/* The label table that Connectome Workbench and TotalSegmentator embed. */
static sl_code read_extension(gzFile stream, size_t size, sl_volume *volume, sl_error *error) {
    char *content = calloc(size + 1, 1);
    if (!content) {
        return SL_FAIL_MEMORY(error);
    }
    size_t count;
    sl_code code = sl_source_read(stream, content, size, &count, error);
    const char *xml = strstr(content, "<LabelTable");
    sl_legend_entry entry;
    while (code == SL_OK && xml && sl_legend_next(&xml, &entry)) {
        sl_segment segment = {.layer = SL_ANY, .value = entry.value, .number = entry.value};
        code = sl_volume_add_segment(volume, segment, entry.name, error);
    }
    free(content);
    return code;
}

/* Extensions are optional, so one that makes no sense only ends the search. */
static sl_code read_extensions(const header *h, sl_volume *volume, sl_error *error) {
    char extender[4] = {0};
    size_t count;
    SL_TRY(sl_source_read(h->stream, extender, sizeof extender, &count, error));
    int64_t end = h->paired ? MOST_EXTENSION_BYTES : h->start;
    while (extender[0] && !volume->segments.count && gztell(h->stream) + 8 <= end) {
        int32_t size_and_code[2] = {0};
        SL_TRY(sl_source_read(h->stream, size_and_code, 8, &count, error));
        if (h->swapped) {
            nifti_swap_4bytes(2, size_and_code);
        }
        int64_t size = (int64_t)size_and_code[0] - 8;
        if (size < 0 || size > MOST_EXTENSION_BYTES || gztell(h->stream) + size > end) {
            break;
        }
        SL_TRY(read_extension(h->stream, (size_t)size, volume, error));
    }
    return SL_OK;
}

/* The header has no say in the name of its .img file, so that may be a link to anywhere. */
static sl_code add_image_file(const sl_volume_request *request, sl_raster *raster,
                              sl_error *error) {
    static const char *const endings[] = {".img", ".img.gz", ".IMG", ".IMG.GZ", NULL};
    char *path = sl_detached_sibling(request->path, endings);
    if (!path) {
        return SL_FAIL(error, SL_ERROR_INPUT, "the .img file with its voxels is not beside it");
    }
    raster->detached = true;
    raster->start.maybe_gzipped = path[sl_source_without_gz(path)] != 0;
    sl_code code = request->claim(request->context, path, error);
    if (code == SL_OK) {
        code = sl_raster_add_file(raster, path, error);
    }
    free(path);
    return code;
}

static sl_code describe(const sl_volume_request *request, header *h, sl_volume *volume,
                        sl_error *error) {
    SL_TRY(read_header(request->path, h, volume, error));
    SL_TRY(place(h, volume, error));
    SL_TRY(read_extensions(h, volume, error));
    const nifti_image *image = h->image;
    sl_raster *raster;
    SL_TRY(sl_raster_attach(volume, &raster, error));
    volume->coloured = !find_type(image->datatype, &raster->type);
    volume->labelled =
        image->intent_code == NIFTI_INTENT_LABEL || image->intent_code == NIFTI_INTENT_NEURONAME;
    raster->big_endian = h->swapped != SL_HOST_IS_BIG_ENDIAN;
    if (image->scl_slope != 1 || image->scl_inter != 0) {
        raster->slope = image->scl_slope;
        raster->intercept = image->scl_inter;
        volume->quantum = raster->type < SL_VOXEL_FLOAT ? fabs(raster->slope) : 0;
    }
    raster->start = (sl_stream_start){.maybe_gzipped = true, .offset = h->start};
    return h->paired ? add_image_file(request, raster, error)
                     : sl_raster_add_file(raster, request->path, error);
}

sl_code sl_nifti_open(const sl_volume_request *request, sl_volume *volume, sl_error *error) {
    header h = {0};
    SL_TRY(sl_source_open(request->path, &h.stream, error));
    sl_code code = describe(request, &h, volume, error);
    nifti_image_free(h.image);
    gzclose(h.stream);
    return code;
}
