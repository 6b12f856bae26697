/* Teem, the format's own library, is not used: it loads whole arrays, opens whatever file a header
 * names, and keeps its errors in global state. */
#include "io/import/nrrd.h"

#include <string.h>

#include "io/import/detached.h"
#include "io/import/nrrd_axes.h"
#include "io/import/slicer.h"
#include "io/import/voxels.h"

static const char data_keys[] = "data file|datafile";

/* Fields are "key: value". A writer's own pairs are "key:=value", and go to `pairs`. The header
 * ends at an empty line, or where a list of data files begins. */
static sl_code read_header(sl_fields *fields, sl_fields *pairs, sl_error *error) {
    const char *line;
    SL_TRY(sl_fields_read_line(fields, &line, error));
    if (!line || strncmp(line, "NRRD00", strlen("NRRD00")) != 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it has no header of a NRRD volume");
    }
    for (int number = 2;; number++) {
        SL_TRY(sl_fields_read_line(fields, &line, error));
        if (!line || !*line) {
            return SL_OK;
        }
        const char *colon = strchr(line, ':');
        const char *pair = strstr(line, ":=");
        if (*line == '#') {
            continue;
        }
        if (!colon) {
            return SL_FAIL(error, SL_ERROR_INPUT, "line %d of its header is not a field", number);
        }
        if (pair && (pair == colon || colon[1] != ' ')) {
            SL_TRY(sl_fields_add(pairs, line, pair, 2, error));
            continue;
        }
        SL_TRY(sl_fields_add(fields, line, colon, 1, error));
        sl_header_field last = fields->list.items[fields->list.count - 1];
        if (sl_fields_match(last.key, data_keys) && sl_detached_is_list(last.value)) {
            return SL_OK;
        }
    }
}

static sl_code read_type(const sl_fields *fields, sl_voxel_type *type, sl_error *error) {
    static const char *const names[] = {
        [SL_VOXEL_UINT8] = "uchar|unsigned char|uint8|uint8_t",
        [SL_VOXEL_INT8] = "signed char|int8|int8_t",
        [SL_VOXEL_UINT16] = "ushort|unsigned short|unsigned short int|uint16|uint16_t",
        [SL_VOXEL_INT16] = "short|short int|signed short|signed short int|int16|int16_t",
        [SL_VOXEL_UINT32] = "uint|unsigned int|uint32|uint32_t",
        [SL_VOXEL_INT32] = "int|signed int|int32|int32_t",
        [SL_VOXEL_UINT64] = "ulonglong|unsigned long long|unsigned long long int|uint64|uint64_t",
        [SL_VOXEL_INT64] =
            "longlong|long long|long long int|signed long long|signed long long int|int64|int64_t",
        [SL_VOXEL_FLOAT] = "float",
        [SL_VOXEL_DOUBLE] = "double"};
    const char *name = sl_fields_get(fields, "type");
    for (size_t t = 0; t < sizeof names / sizeof *names; t++) {
        if (sl_fields_match(name, names[t])) {
            *type = (sl_voxel_type)t;
            return SL_OK;
        }
    }
    return SL_FAIL(error, SL_ERROR_INPUT, "its type '%.40s' is not a kind of number",
                   name ? name : "");
}

static sl_code read_encoding(const sl_fields *fields, sl_raster *raster, sl_error *error) {
    const char *encoding = sl_fields_get(fields, "encoding");
    if (sl_fields_match(encoding, "gzip|gz")) {
        raster->start.packing = SL_PACKING_DEFLATE;
    } else if (sl_fields_match(encoding, "bzip2|bz2")) {
        raster->start.packing = SL_PACKING_BZIP2;
    } else if (sl_fields_match(encoding, "ascii|text|txt")) {
        raster->spelling = SL_SPELLING_DECIMAL;
    } else if (sl_fields_match(encoding, "hex")) {
        raster->spelling = SL_SPELLING_HEX;
    } else if (!sl_fields_match(encoding, "raw")) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "its encoding '%.40s' is not read; save it as raw or gzip",
                       encoding ? encoding : "");
    }
    const char *endian = sl_fields_get(fields, "endian");
    raster->big_endian = sl_fields_match(endian, "big");
    if (sl_voxel_bytes(raster->type) > 1 && raster->spelling != SL_SPELLING_DECIMAL &&
        !sl_fields_match(endian, "big|little")) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it needs 'endian: little' or 'endian: big'");
    }
    return SL_OK;
}

static sl_code find_data(const sl_volume_request *request, sl_fields *fields, sl_raster *raster,
                         sl_error *error) {
    sl_stream_start *start = &raster->start;
    SL_TRY(sl_fields_integer(fields, "line skip|lineskip", 0, INT32_MAX, &start->lines, error));
    SL_TRY(sl_fields_integer(fields, "byte skip|byteskip", -1, INT32_MAX, &start->skip, error));
    raster->at_end = start->skip < 0;
    if (raster->at_end &&
        (start->packing != SL_PACKING_NONE || raster->spelling != SL_SPELLING_BINARY)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "a byte skip of -1 is read only with raw data; give the number of bytes");
    }
    const char *name = sl_fields_get(fields, data_keys);
    if (name) {
        return sl_detached_add(request, fields, name, raster, error);
    }
    start->maybe_gzipped = true;
    start->offset = fields->offset;
    return sl_raster_add_file(raster, request->path, error);
}

static sl_code describe(const sl_volume_request *request, sl_fields *fields, sl_fields *pairs,
                        sl_volume *volume, sl_error *error) {
    sl_raster *raster;
    SL_TRY(read_header(fields, pairs, error));
    SL_TRY(sl_nrrd_axes_read(fields, volume, error));
    SL_TRY(sl_slicer_read(pairs, volume, error));
    SL_TRY(sl_raster_attach(volume, &raster, error));
    SL_TRY(read_type(fields, &raster->type, error));
    SL_TRY(read_encoding(fields, raster, error));
    return find_data(request, fields, raster, error);
}

sl_code sl_nrrd_open(const sl_volume_request *request, sl_volume *volume, sl_error *error) {
    sl_fields fields, pairs = {0};
    SL_TRY(sl_fields_open(request->path, &fields, error));
    sl_code code = describe(request, &fields, &pairs, volume, error);
    sl_fields_close(&pairs);
    sl_fields_close(&fields);
    return code;
}
