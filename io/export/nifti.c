/* nifti_clib lays out the header. The bytes go through a packer, because the library's own writer
 * needs the whole image in memory, chooses the file's name, and prints. */
#include "io/export/nifti.h"

#include <float.h>
#include <nifti2_io.h>

#include "base/text.h"
#include "io/import/source.h"
#include "io/import/voxels.h"

/* The cosine up to which two steps are square to each other, and the share of a voxel by which
 * single precision may move it. */
static const double square_enough = 1e-4;
static const double harmless_rounding = 0.01;

enum {
    EXTENSION_UNIT = 16 /* bytes: an extension is a multiple of it */
};

typedef union {
    nifti_1_header one;
    nifti_2_header two;
} stored_header;

/* ---- Where the voxels are ---- */

sl_voxel_frame sl_voxel_frame_of_affine(const double affine[12], sl_axes axes) {
    sl_voxel_frame frame = {.origin = {affine[3], affine[7], affine[11]}};
    for (int axis = 0; axis < 3; axis++) {
        frame.steps[axis] = (sl_vec){affine[axis], affine[4 + axis], affine[8 + axis]};
    }
    if (axes == SL_AXES_RAS) {
        sl_voxel_frame_scale(&frame, SL_RAS_TO_LPS);
    }
    return frame;
}

void sl_voxel_frame_affine(const sl_voxel_frame *frame, sl_axes axes, double affine[12]) {
    sl_voxel_frame turned = *frame;
    if (axes == SL_AXES_RAS) {
        sl_voxel_frame_scale(&turned, SL_RAS_TO_LPS);
    }
    for (int column = 0; column < 4; column++) {
        sl_vec own = column < 3 ? turned.steps[column] : turned.origin;
        /* Adding 0 takes the sign off a zero. */
        affine[column] = own.x + 0.0;
        affine[4 + column] = own.y + 0.0;
        affine[8 + column] = own.z + 0.0;
    }
}

sl_nifti_space sl_nifti_space_of(const sl_voxel_frame *frame) {
    sl_nifti_space space = {.qform_code = NIFTI_XFORM_SCANNER_ANAT,
                            .sform_code = NIFTI_XFORM_SCANNER_ANAT,
                            .units = NIFTI_UNITS_MM};
    sl_voxel_frame_affine(frame, SL_AXES_RAS, space.sform);
    nifti_dmat44 matrix = {.m[3][3] = 1};
    memcpy(matrix.m, space.sform, sizeof space.sform);
    nifti_dmat44_to_quatern(matrix, &space.quaternion[0], &space.quaternion[1],
                            &space.quaternion[2], &space.offset[0], &space.offset[1],
                            &space.offset[2], &space.spacing[0], &space.spacing[1],
                            &space.spacing[2], &space.handedness);
    for (int axis = 0; axis < 3; axis++) {
        sl_vec next = frame->steps[(axis + 1) % 3];
        if (fabs(sl_vec_dot(sl_vec_unit(frame->steps[axis]), sl_vec_unit(next))) > square_enough) {
            space.qform_code = NIFTI_XFORM_UNKNOWN;
        }
        double rounding = fmax(FLT_EPSILON / 2 * sl_vec_length(frame->origin), FLT_MIN);
        space.wide |= rounding > harmless_rounding * space.spacing[axis];
    }
    return space;
}

static sl_nifti_space space_of_image(const nifti_image *image) {
    sl_nifti_space space = {.qform_code = image->qform_code,
                            .sform_code = image->sform_code,
                            .units = image->xyz_units,
                            .spacing = {image->dx, image->dy, image->dz},
                            .quaternion = {image->quatern_b, image->quatern_c, image->quatern_d},
                            .offset = {image->qoffset_x, image->qoffset_y, image->qoffset_z},
                            .handedness = image->qfac};
    memcpy(space.sform, image->sto_xyz.m, sizeof space.sform);
    return space;
}

sl_code sl_nifti_space_read(const char *path, sl_nifti_space *space, sl_error *error) {
    gzFile file;
    SL_TRY(sl_source_open(path, &file, error));
    stored_header raw = {.two = {0}};
    size_t count;
    sl_code code = sl_source_read(file, &raw, sizeof raw, &count, error);
    gzclose(file);
    SL_TRY(code);
    bool two = NIFTI_VERSION(raw.two) == 2;
    nifti_image *image =
        two ? nifti_convert_n2hdr2nim(raw.two, NULL) : nifti_convert_n1hdr2nim(raw.one, NULL);
    if (!image) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its header is not valid");
    }
    bool wide = space->wide;
    *space = space_of_image(image);
    space->wide = wide && two;
    nifti_image_free(image);
    return SL_OK;
}

/* ---- The header ---- */

static int datatype_of(sl_voxel_type type) {
    if (type == SL_VOXEL_FLOAT) {
        return DT_FLOAT32;
    }
    return type == SL_VOXEL_UINT16 ? DT_UINT16 : DT_UINT8;
}

static nifti_image image_of(const sl_nifti_content *content) {
    const sl_nifti_space *space = content->space;
    nifti_image image = {.ndim = 3,
                         .nx = content->size[0],
                         .ny = content->size[1],
                         .nz = content->size[2],
                         .nt = 1,
                         .nu = 1,
                         .nv = 1,
                         .nw = 1,
                         .dx = space->spacing[0],
                         .dy = space->spacing[1],
                         .dz = space->spacing[2],
                         .dt = 1,
                         .du = 1,
                         .dv = 1,
                         .dw = 1,
                         .datatype = datatype_of(content->type),
                         .nbyper = (int)sl_voxel_bytes(content->type),
                         .scl_slope = 1,
                         .intent_code =
                             content->label_count ? NIFTI_INTENT_LABEL : NIFTI_INTENT_NONE,
                         .xyz_units = space->units,
                         .qform_code = space->qform_code,
                         .quatern_b = space->quaternion[0],
                         .quatern_c = space->quaternion[1],
                         .quatern_d = space->quaternion[2],
                         .qoffset_x = space->offset[0],
                         .qoffset_y = space->offset[1],
                         .qoffset_z = space->offset[2],
                         .qfac = space->handedness,
                         .sform_code = space->sform_code,
                         .nifti_type = NIFTI_FTYPE_NIFTI1_1};
    memcpy(image.sto_xyz.m, space->sform, sizeof space->sform);
    snprintf(image.descrip, sizeof image.descrip, "%s", content->description);
    sl_text_make_printable(image.descrip);
    return image;
}

/* Returns its size. */
static size_t make_header(const sl_nifti_content *content, size_t extension_bytes,
                          stored_header *header) {
    nifti_image image = image_of(content);
    bool two = content->space->wide || SL_MAX(SL_MAX(image.nx, image.ny), image.nz) > INT16_MAX;
    size_t size = two ? sizeof header->two : sizeof header->one;
    image.iname_offset = (int64_t)(size + sizeof(nifti1_extender) + extension_bytes);
    if (two) {
        image.nifti_type = NIFTI_FTYPE_NIFTI2_1;
        nifti_convert_nim2n2hdr(&image, &header->two);
        memcpy(header->two.magic, "n+2\0\r\n\032\n", sizeof header->two.magic);
        header->two.pixdim[0] = image.qfac < 0 ? -1 : 1;
    } else {
        nifti_convert_nim2n1hdr(&image, &header->one);
        header->one.pixdim[0] = image.qfac < 0 ? -1 : 1;
    }
    return size;
}

/* ---- The names of labels ---- */

static void write_label(FILE *stream, const sl_nifti_label *label) {
    /* Steps that no fraction fits keep the colours of neighbouring labels apart. */
    fprintf(stream,
            "<Label Key=\"%d\" Red=\"0.%02d\" Green=\"0.%02d\" Blue=\"0.%02d\" Alpha=\"1\">",
            label->value, 20 + label->value * 61 % 79, 20 + label->value * 23 % 73,
            20 + label->value * 41 % 71);
    for (const char *at = label->name; *at; at++) {
        if (*at == '&') {
            fputs("&amp;", stream);
        } else if (*at == '<') {
            fputs("&lt;", stream);
        } else if (*at == '>') {
            fputs("&gt;", stream);
        } else {
            fputc(*at, stream);
        }
    }
    fputs("</Label>\n", stream);
}

/* The table of Connectome Workbench, as a whole extension in a new block. NULL if out of memory. */
static char *make_label_table(const sl_nifti_content *content, size_t *size) {
    char *bytes = NULL;
    FILE *stream = open_memstream(&bytes, size);
    if (!stream) {
        return NULL;
    }
    int32_t size_and_code[2] = {0, NIFTI_ECODE_CARET};
    fwrite(size_and_code, sizeof size_and_code, 1, stream);
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<CaretExtension><VolumeInformation Index=\"0\"><LabelTable>\n",
          stream);
    for (size_t n = 0; n < content->label_count; n++) {
        write_label(stream, &content->labels[n]);
    }
    fputs("</LabelTable><VolumeType>Label</VolumeType></VolumeInformation></CaretExtension>\n",
          stream);
    while (!ferror(stream) && ftell(stream) % EXTENSION_UNIT != 0) {
        fputc('\n', stream);
    }
    bool failed = ferror(stream);
    if (fclose(stream) != 0 || failed) {
        free(bytes);
        return NULL;
    }
    size_and_code[0] = (int32_t)*size;
    memcpy(bytes, size_and_code, sizeof size_and_code);
    return bytes;
}

/* ---- The file ---- */

sl_code sl_nifti_writer_open(const char *path, bool replace, const sl_nifti_content *content,
                             sl_nifti_writer *writer, sl_error *error) {
    const int *size = content->size;
    *writer = (sl_nifti_writer){.voxel_bytes = sl_voxel_bytes(content->type),
                                .total = (uint64_t)size[0] * size[1] * size[2]};
    SL_TRY(sl_output_open(path, replace, &writer->output, error));
    writer->packer = sl_packer_open(writer->output.stream, path[sl_source_without_gz(path)] != 0);
    if (!writer->packer) {
        return SL_FAIL_MEMORY(error);
    }
    size_t table_bytes = 0;
    char *table = NULL;
    if (content->label_count) {
        table = make_label_table(content, &table_bytes);
        if (!table) {
            return SL_FAIL_MEMORY(error);
        }
    }
    stored_header header;
    size_t header_bytes = make_header(content, table_bytes, &header);
    const nifti1_extender extender = {{table ? 1 : 0}};
    sl_packer_write(writer->packer, &header, header_bytes);
    sl_packer_write(writer->packer, &extender, sizeof extender);
    sl_packer_write(writer->packer, table, table_bytes);
    free(table);
    return SL_OK;
}

static bool is_zero(const char *bytes, size_t count) {
    return count == 0 || (!bytes[0] && memcmp(bytes, bytes + 1, count - 1) == 0);
}

void sl_nifti_writer_put(sl_nifti_writer *writer, uint64_t first, const void *voxels,
                         size_t count) {
    if (is_zero(voxels, count * writer->voxel_bytes)) {
        return;
    }
    sl_packer_write_zeros(writer->packer, (first - writer->done) * writer->voxel_bytes);
    sl_packer_write(writer->packer, voxels, count * writer->voxel_bytes);
    writer->done = first + count;
}

sl_code sl_nifti_writer_finish(sl_nifti_writer *writer, sl_error *error) {
    sl_packer_write_zeros(writer->packer, (writer->total - writer->done) * writer->voxel_bytes);
    sl_packer_finish(writer->packer);
    return sl_output_finish(&writer->output, error);
}

void sl_nifti_writer_close(sl_nifti_writer *writer) {
    sl_packer_close(writer->packer);
    sl_output_close(&writer->output);
}
