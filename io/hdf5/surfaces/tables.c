#include "io/hdf5/surfaces/tables.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/result.h"
#include "io/hdf5/surfaces/faults.h"

static sl_code open_datasets(sl_surfaces_reader *reader, sl_error *error) {
    static const sl_dataset length_giver[SL_DIMENSION_COUNT] = {
        SL_DATASET_STATUS,  SL_DATASET_SIGN,           SL_DATASET_KNOTS_U,
        SL_DATASET_KNOTS_V, SL_DATASET_CONTROL_POINTS, SL_DATASET_POINT_SURFACE};
    bool with_points =
        reader->origin.settings.options.save_parameters &&
        sl_h5_has(&reader->file, sl_dataset_forms[SL_DATASET_POINT_OFFSETS].dataset.path);
    for (sl_dataset table = 0; table < SL_DATASET_COUNT; table++) {
        const sl_dataset_form *form = &sl_dataset_forms[table];
        const char *path = form->dataset.path;
        bool wanted = form->axis == SL_DIMENSION_POINTS
                          ? with_points
                          : !form->optional || sl_h5_has(&reader->file, path);
        if (wanted) {
            SL_TRY(sl_h5_dataset_open(&reader->file, path, &reader->datasets[table], error));
        }
    }
    for (sl_dimension axis = 0; axis < SL_DIMENSION_COUNT; axis++) {
        reader->lengths[axis] = reader->datasets[length_giver[axis]].shape[0];
    }
    if (reader->lengths[SL_DIMENSION_STACKS] > SL_MAX_FILE_STACKS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: it has more than the limit of %d stacks",
                       reader->file.path, SL_MAX_FILE_STACKS);
    }
    return SL_OK;
}

static sl_h5_kind kind_of(sl_h5_type type) {
    if (type == SL_H5_TEXT) {
        return SL_H5_STRING;
    }
    return type == SL_H5_DOUBLE ? SL_H5_REAL : SL_H5_INTEGER;
}

static sl_code check_form(const sl_surfaces_reader *reader, sl_dataset table, sl_error *error) {
    const sl_h5_dataset *dataset = &reader->datasets[table];
    const sl_h5_form *form = &sl_dataset_forms[table].dataset;
    sl_h5_kind kind = kind_of(form->type);
    hsize_t shape[3];
    int rank = sl_h5_form_shape(form, sl_dataset_rows(table, reader->lengths), shape);
    if (dataset->rank != rank || memcmp(dataset->shape, shape, sizeof shape) != 0) {
        return SL_FAIL(
            error, SL_ERROR_INPUT,
            "%s: %s has the wrong shape; it needs %d axes, and %" PRIu64 " rows of %d values",
            reader->file.path, dataset->name, rank, (uint64_t)shape[0], (int)(shape[1] * shape[2]));
    }
    if (dataset->count > 0 && dataset->kind != kind &&
        !(kind == SL_H5_REAL && dataset->kind == SL_H5_INTEGER)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: %s holds the wrong type of values",
                       reader->file.path, dataset->name);
    }
    return SL_OK;
}

static sl_code check_offsets(const sl_surfaces_reader *reader, sl_dataset table, sl_error *error) {
    const sl_dataset_form *form = &sl_dataset_forms[table];
    const int64_t *offsets = reader->held[table];
    uint64_t last = reader->lengths[form->axis];
    bool unbounded = form->into == SL_DIMENSION_POINTS && !reader->datasets[SL_DATASET_POINT_UV].id;
    bool right =
        offsets[0] == 0 && (unbounded || (uint64_t)offsets[last] == reader->lengths[form->into]);
    for (uint64_t i = 0; i < last; i++) {
        right &= offsets[i] <= offsets[i + 1];
    }
    if (!right) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: /%s does not rise from 0 to %" PRIu64,
                       reader->file.path, form->dataset.path, reader->lengths[form->into]);
    }
    return SL_OK;
}

static sl_code hold(sl_surfaces_reader *reader, sl_dataset table, sl_error *error) {
    const sl_h5_dataset *dataset = &reader->datasets[table];
    const sl_h5_form *form = &sl_dataset_forms[table].dataset;
    uint64_t rows = dataset->shape[0];
    void *values = sl_arena_allocate(&reader->arena, rows, sl_h5_form_row_bytes(form));
    reader->held[table] = values;
    if (!values) {
        return SL_FAIL_MEMORY(error);
    }
    if (rows == 0) {
        return SL_OK;
    }
    if (form->type == SL_H5_TEXT) {
        return sl_h5_read_strings(dataset, 0, rows, &reader->arena, (const char **)values, error);
    }
    SL_TRY(sl_h5_read(dataset, 0, rows, sl_h5_number_type(form->type), values, error));
    return sl_dataset_forms[table].into ? check_offsets(reader, table, error) : SL_OK;
}

sl_surface sl_tables_outline(const sl_surfaces_reader *reader, size_t index) {
    const int32_t *degree = SL_HELD(reader, int32_t, DEGREE) + 2 * index;
    const int32_t *shape = SL_HELD(reader, int32_t, SHAPE) + 2 * index;
    sl_surface surface = {.degree_u = degree[0],
                          .degree_v = degree[1],
                          .rows = shape[0],
                          .columns = shape[1],
                          .sign = SL_HELD(reader, int32_t, SIGN)[index]};
    memcpy(surface.end_extension, SL_HELD(reader, double, END_EXTENSION) + 6 * index,
           sizeof surface.end_extension);
    return surface;
}

sl_code sl_tables_refuse(const sl_surfaces_reader *reader, size_t stack, const char *part,
                         const char *fault, sl_error *error) {
    return SL_FAIL(error, SL_ERROR_INPUT, "%s: stack %zu '%.200s' is damaged: %s %s",
                   reader->file.path, stack, sl_surfaces_reader_name(reader, stack), part, fault);
}

static sl_code check_stack(const sl_surfaces_reader *reader, size_t stack, sl_error *error) {
    const int64_t *surfaces = SL_HELD(reader, int64_t, SURFACE_OFFSETS);
    int32_t status = SL_HELD(reader, int32_t, STATUS)[stack];
    if (status < SL_STATUS_FINE || status > SL_STATUS_FAILED) {
        return sl_tables_refuse(reader, stack, "its status", "is not 0, 1 or 2", error);
    }
    if (status == SL_STATUS_FAILED && sl_tables_span(surfaces, stack) > 0) {
        return sl_tables_refuse(reader, stack, "it failed,", "yet has surfaces", error);
    }
    for (size_t i = surfaces[stack]; i < (size_t)surfaces[stack + 1]; i++) {
        sl_surface surface = sl_tables_outline(reader, i);
        if (sl_surface_fault(&surface)) {
            return sl_tables_refuse(reader, stack, "a surface", sl_surface_fault(&surface), error);
        }
        if (sl_tables_span(SL_HELD(reader, int64_t, KNOTS_U_OFFSETS), i) !=
                sl_surface_knots_u(&surface) ||
            sl_tables_span(SL_HELD(reader, int64_t, KNOTS_V_OFFSETS), i) !=
                sl_surface_knots_v(&surface) ||
            sl_tables_span(SL_HELD(reader, int64_t, NET_OFFSETS), i) != sl_surface_net(&surface)) {
            return sl_tables_refuse(reader, stack, "a surface",
                                    "has offsets that disagree with its shape and degrees", error);
        }
    }
    return SL_OK;
}

static sl_code open_checked(sl_surfaces_reader *reader, const char *path, sl_error *error) {
    SL_TRY(sl_h5_open(path, false, &reader->file, error));
    SL_TRY(sl_h5_check_format(&reader->file, SL_SURFACES_FORMAT, SL_SURFACES_VERSION, error));
    SL_TRY(sl_origin_read(&reader->file, &reader->origin, error));
    reader->attributes.options = reader->origin.settings.options;
    memcpy(reader->attributes.units, reader->origin.settings.units,
           sizeof reader->attributes.units);
    memcpy(reader->attributes.device, reader->origin.device, sizeof reader->attributes.device);
    SL_TRY(open_datasets(reader, error));
    for (sl_dataset table = 0; table < SL_DATASET_COUNT; table++) {
        SL_TRY(reader->datasets[table].id ? check_form(reader, table, error) : SL_OK);
    }
    for (sl_dataset table = 0; table < SL_DATASET_COUNT; table++) {
        if (reader->datasets[table].id && sl_dataset_forms[table].axis <= SL_DIMENSION_SURFACES) {
            SL_TRY(hold(reader, table, error));
        }
    }
    for (size_t stack = 0; stack < reader->lengths[SL_DIMENSION_STACKS]; stack++) {
        SL_TRY(check_stack(reader, stack, error));
    }
    return SL_OK;
}

sl_code sl_surfaces_reader_open(const char *path, sl_surfaces_reader **reader, sl_error *error) {
    *reader = calloc(1, sizeof **reader);
    sl_code code = *reader ? open_checked(*reader, path, error) : SL_FAIL_MEMORY(error);
    if (code != SL_OK) {
        sl_surfaces_reader_close(*reader);
        *reader = NULL;
    }
    return code;
}

void sl_surfaces_reader_close(sl_surfaces_reader *reader) {
    if (!reader) {
        return;
    }
    for (sl_dataset table = 0; table < SL_DATASET_COUNT; table++) {
        sl_h5_dataset_close(&reader->datasets[table]);
    }
    sl_h5_close(&reader->file);
    sl_arena_free(&reader->arena);
    free(reader);
}

const sl_origin *sl_surfaces_reader_origin(const sl_surfaces_reader *reader) {
    return &reader->origin;
}

const sl_surfaces_attributes *sl_surfaces_reader_attributes(const sl_surfaces_reader *reader) {
    return &reader->attributes;
}

const sl_settings *sl_surfaces_reader_settings(const sl_surfaces_reader *reader) {
    return &reader->origin.settings;
}

size_t sl_surfaces_reader_count(const sl_surfaces_reader *reader) {
    return reader->lengths[SL_DIMENSION_STACKS];
}

const char *sl_surfaces_reader_name(const sl_surfaces_reader *reader, size_t stack) {
    return stack < reader->lengths[SL_DIMENSION_STACKS] ? SL_HELD(reader, char *, NAME)[stack]
                                                        : NULL;
}
