#include "io/import/metaimage.h"

#include <string.h>

#include "io/import/detached.h"
#include "io/import/fields.h"
#include "io/import/units.h"

enum {
    MOST_AXES = 10
};

static const char matrix_keys[] = "TransformMatrix|Rotation|Orientation";

/* The header ends with its ElementDataFile. */
static sl_code read_header(sl_fields *fields, sl_error *error) {
    for (;;) {
        const char *line;
        SL_TRY(sl_fields_read_line(fields, &line, error));
        if (!line) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "it has no ElementDataFile, so it is cut short or is no MetaImage");
        }
        const char *separator = strpbrk(line, "=:");
        if (!separator) {
            continue;
        }
        SL_TRY(sl_fields_add(fields, line, separator, 1, error));
        sl_header_field last = fields->list.items[fields->list.count - 1];
        if (sl_fields_match(last.key, "ObjectType") && !sl_fields_match(last.value, "Image")) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "it is a MetaIO %.40s, which is not read; save it as a label image",
                           last.value);
        }
        if (sl_fields_match(last.key, "ElementDataFile")) {
            return SL_OK;
        }
    }
}

static sl_code read_size(const sl_fields *fields, int axes, sl_volume *volume, sl_error *error) {
    double size[MOST_AXES] = {0, 0, 1};
    double channels = 1;
    double runs = 1;
    SL_TRY(sl_fields_numbers(fields, "DimSize", axes, size, error));
    SL_TRY(sl_fields_numbers(fields, "ElementNumberOfChannels", 1, &channels, error));
    for (int axis = 3; axis < axes; axis++) {
        runs *= fmax(floor(size[axis]), 0);
    }
    return sl_volume_set_size(volume, size, channels, runs, error);
}

static sl_vec first_three(const double *values, int count) {
    return (sl_vec){values[0], values[1], count > 2 ? values[2] : 0};
}

/* Each row of the matrix is the direction of one axis, in LPS. */
static sl_code place(const sl_fields *fields, int axes, sl_volume *volume, sl_error *error) {
    double matrix[MOST_AXES * MOST_AXES] = {0};
    double origin[MOST_AXES] = {0};
    double spacing[MOST_AXES] = {1, 1, 1};
    for (int axis = 0; axis < axes; axis++) {
        matrix[axis * axes + axis] = 1;
    }
    const char *spacing_key =
        sl_fields_get(fields, "ElementSpacing") ? "ElementSpacing" : "ElementSize";
    SL_TRY(sl_fields_numbers(fields, matrix_keys, axes * axes, matrix, error));
    SL_TRY(sl_fields_numbers(fields, "Offset|Position|Origin", axes, origin, error));
    SL_TRY(sl_fields_numbers(fields, spacing_key, axes, spacing, error));
    sl_voxel_frame *grid = &volume->grid;
    grid->origin = first_three(origin, axes);
    for (int axis = 0; axis < SL_MIN(axes, 3); axis++) {
        const double *row = matrix + (ptrdiff_t)axis * axes;
        grid->steps[axis] = sl_vec_scale(first_three(row, axes), spacing[axis]);
    }
    const char *units = sl_fields_get(fields, "DistanceUnits");
    const sl_unit *unit = units ? sl_unit_find(units) : NULL;
    if (unit && unit->millimetres > 0) {
        sl_voxel_frame_scale(grid, sl_vec_scale((sl_vec){1, 1, 1}, unit->millimetres));
    }
    if (axes == 2) {
        sl_volume_assume_thickness(volume);
    }
    if (!sl_fields_get(fields, spacing_key)) {
        sl_doubt_add(&volume->doubt, true, "it states no spacing, so its voxels are taken as 1 mm");
    }
    const char *anatomy = sl_fields_get(fields, "AnatomicalOrientation");
    if (anatomy && !sl_fields_get(fields, matrix_keys) && !strchr(anatomy, '?') &&
        !sl_fields_match(anatomy, "RAI")) {
        sl_doubt_add(&volume->doubt, false,
                     "it has no TransformMatrix, so its axes are taken as LPS, as ITK does, "
                     "despite its AnatomicalOrientation");
    }
    if (!sl_voxel_frame_is_sound(grid)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its matrix or spacing is singular or not finite");
    }
    return SL_OK;
}

static sl_code read_type(const sl_fields *fields, sl_voxel_type *type, sl_error *error) {
    static const char *const names[] = {
        [SL_VOXEL_UINT8] = "MET_UCHAR|MET_UCHAR_ARRAY",
        [SL_VOXEL_INT8] = "MET_CHAR|MET_CHAR_ARRAY",
        [SL_VOXEL_UINT16] = "MET_USHORT|MET_USHORT_ARRAY",
        [SL_VOXEL_INT16] = "MET_SHORT|MET_SHORT_ARRAY",
        [SL_VOXEL_UINT32] = "MET_UINT|MET_UINT_ARRAY|MET_ULONG|MET_ULONG_ARRAY",
        [SL_VOXEL_INT32] = "MET_INT|MET_INT_ARRAY|MET_LONG|MET_LONG_ARRAY",
        [SL_VOXEL_UINT64] = "MET_ULONG_LONG|MET_ULONG_LONG_ARRAY",
        [SL_VOXEL_INT64] = "MET_LONG_LONG|MET_LONG_LONG_ARRAY",
        [SL_VOXEL_FLOAT] = "MET_FLOAT|MET_FLOAT_ARRAY",
        [SL_VOXEL_DOUBLE] = "MET_DOUBLE|MET_DOUBLE_ARRAY"};
    const char *name = sl_fields_get(fields, "ElementType");
    for (size_t t = 0; t < sizeof names / sizeof *names; t++) {
        if (sl_fields_match(name, names[t])) {
            *type = (sl_voxel_type)t;
            return SL_OK;
        }
    }
    return SL_FAIL(error, SL_ERROR_INPUT, "its ElementType '%.40s' is unknown", name ? name : "");
}

static bool is_true(const sl_fields *fields, const char *keys, bool otherwise) {
    const char *value = sl_fields_get(fields, keys);
    return value ? sl_fields_match(value, "true|t|1") : otherwise;
}

static sl_code find_data(const sl_volume_request *request, sl_fields *fields, sl_raster *raster,
                         sl_error *error) {
    bool packed = is_true(fields, "CompressedData", false);
    int64_t header_size = 0;
    SL_TRY(sl_fields_integer(fields, "HeaderSize", -1, INT32_MAX, &header_size, error));
    raster->big_endian = is_true(fields, "BinaryDataByteOrderMSB|ElementByteOrderMSB", false);
    raster->spelling =
        is_true(fields, "BinaryData", true) ? SL_SPELLING_BINARY : SL_SPELLING_DECIMAL;
    raster->at_end = header_size < 0 && !packed && raster->spelling == SL_SPELLING_BINARY;
    raster->start = (sl_stream_start){.offset = SL_MAX(header_size, 0),
                                      .packing = packed ? SL_PACKING_DEFLATE : SL_PACKING_NONE};
    const char *name = sl_fields_get(fields, "ElementDataFile");
    if (sl_fields_match(name, "LOCAL")) {
        raster->start.maybe_gzipped = true;
        raster->start.offset = SL_MAX(header_size, fields->offset);
        return sl_raster_add_file(raster, request->path, error);
    }
    return sl_detached_add(request, fields, name, raster, error);
}

static sl_code describe(const sl_volume_request *request, sl_fields *fields, sl_volume *volume,
                        sl_error *error) {
    SL_TRY(read_header(fields, error));
    int64_t axes = 0;
    SL_TRY(sl_fields_integer(fields, "NDims", 2, MOST_AXES, &axes, error));
    if (!axes) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it has no NDims");
    }
    SL_TRY(read_size(fields, (int)axes, volume, error));
    SL_TRY(place(fields, (int)axes, volume, error));
    sl_raster *raster;
    SL_TRY(sl_raster_attach(volume, &raster, error));
    SL_TRY(read_type(fields, &raster->type, error));
    return find_data(request, fields, raster, error);
}

sl_code sl_metaimage_open(const sl_volume_request *request, sl_volume *volume, sl_error *error) {
    sl_fields fields;
    SL_TRY(sl_fields_open(request->path, &fields, error));
    sl_code code = describe(request, &fields, volume, error);
    sl_fields_close(&fields);
    return code;
}
