/* Reading a surfaces file. The tables of stacks and surfaces are held and checked from the start;
 * knots, control points and parameters are checked as they are read. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/result.h"
#include "io/hdf5/surfaces/layout.h"

static const double DOMAIN_SLACK = 1e-9;

struct sl_surfaces_reader {
    sl_h5_file file;
    sl_origin origin;
    uint64_t lengths[SL_AXIS_COUNT];
    sl_h5_dataset datasets[SL_TABLE_COUNT]; /* the id is 0 for one that is absent */
    void *held[SL_TABLE_COUNT];
    sl_arena arena;
};

#define HELD(reader, type, table) ((const type *)(reader)->held[SL_TABLE_##table])

static uint64_t span(const int64_t *offsets, size_t index) {
    return (uint64_t)(offsets[index + 1] - offsets[index]);
}

/* ---- Opening ---- */

static sl_code open_datasets(sl_surfaces_reader *reader, sl_error *error) {
    static const sl_table measures[SL_AXIS_COUNT] = {
        SL_TABLE_STATUS,  SL_TABLE_SIGN,           SL_TABLE_KNOTS_U,
        SL_TABLE_KNOTS_V, SL_TABLE_CONTROL_POINTS, SL_TABLE_POINT_SURFACE};
    bool with_points = reader->origin.attributes.options.save_parameters &&
                       sl_h5_has(&reader->file, sl_table_forms[SL_TABLE_POINT_OFFSETS].path);
    for (sl_table table = 0; table < SL_TABLE_COUNT; table++) {
        const sl_table_form *form = &sl_table_forms[table];
        if (form->axis == SL_AXIS_POINTS
                ? with_points
                : !form->optional || sl_h5_has(&reader->file, form->path)) {
            SL_TRY(sl_h5_dataset_open(&reader->file, form->path, &reader->datasets[table], error));
        }
    }
    for (sl_axis axis = 0; axis < SL_AXIS_COUNT; axis++) {
        reader->lengths[axis] = reader->datasets[measures[axis]].shape[0];
    }
    if (reader->lengths[SL_AXIS_STACKS] > SL_MAX_FILE_STACKS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: it has more than the limit of %d stacks",
                       reader->file.path, SL_MAX_FILE_STACKS);
    }
    return SL_OK;
}

static sl_code check_form(const sl_surfaces_reader *reader, sl_table table, sl_error *error) {
    const sl_h5_dataset *dataset = &reader->datasets[table];
    sl_h5_type type = sl_table_forms[table].type;
    sl_h5_kind kind = type == SL_H5_TEXT     ? SL_H5_STRING
                      : type == SL_H5_DOUBLE ? SL_H5_REAL
                                             : SL_H5_INTEGER;
    hsize_t shape[3];
    int rank = sl_table_shape(table, reader->lengths, shape);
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

static sl_code check_offsets(const sl_surfaces_reader *reader, sl_table table, sl_error *error) {
    const sl_table_form *form = &sl_table_forms[table];
    const int64_t *offsets = reader->held[table];
    uint64_t last = reader->lengths[form->axis];
    bool unbounded = form->into == SL_AXIS_POINTS && !reader->datasets[SL_TABLE_POINT_UV].id;
    bool right =
        offsets[0] == 0 && (unbounded || (uint64_t)offsets[last] == reader->lengths[form->into]);
    for (uint64_t i = 0; i < last; i++) {
        right &= offsets[i] <= offsets[i + 1];
    }
    if (!right) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: /%s does not rise from 0 to %" PRIu64,
                       reader->file.path, form->path, reader->lengths[form->into]);
    }
    return SL_OK;
}

static sl_code hold(sl_surfaces_reader *reader, sl_table table, sl_error *error) {
    const sl_h5_dataset *dataset = &reader->datasets[table];
    uint64_t rows = dataset->shape[0];
    void *values = sl_arena_allocate(&reader->arena, rows, sl_table_row_bytes(table));
    reader->held[table] = values;
    if (!values) {
        return SL_FAIL_MEMORY(error);
    }
    if (rows == 0) {
        return SL_OK;
    }
    if (sl_table_forms[table].type == SL_H5_TEXT) {
        return sl_h5_read_strings(dataset, 0, rows, &reader->arena, (const char **)values, error);
    }
    SL_TRY(sl_h5_read(dataset, 0, rows, sl_table_number_type(table), values, error));
    return sl_table_forms[table].into ? check_offsets(reader, table, error) : SL_OK;
}

/* The surface without its knots and control points. */
static sl_surface outline(const sl_surfaces_reader *reader, size_t index) {
    const int32_t *degree = HELD(reader, int32_t, DEGREE) + 2 * index;
    const int32_t *shape = HELD(reader, int32_t, SHAPE) + 2 * index;
    sl_surface surface = {.degree_u = degree[0],
                          .degree_v = degree[1],
                          .rows = shape[0],
                          .columns = shape[1],
                          .sign = HELD(reader, int32_t, SIGN)[index]};
    memcpy(surface.end_extension, HELD(reader, double, END_EXTENSION) + 6 * index,
           sizeof surface.end_extension);
    return surface;
}

static sl_code refuse(const sl_surfaces_reader *reader, size_t stack, const char *part,
                      const char *fault, sl_error *error) {
    return SL_FAIL(error, SL_ERROR_INPUT, "%s: stack %zu '%.200s' is damaged: %s %s",
                   reader->file.path, stack, sl_surfaces_reader_name(reader, stack), part, fault);
}

static sl_code check_stack(const sl_surfaces_reader *reader, size_t stack, sl_error *error) {
    const int64_t *surfaces = HELD(reader, int64_t, SURFACE_OFFSETS);
    int32_t status = HELD(reader, int32_t, STATUS)[stack];
    if (status < SL_STATUS_FINE || status > SL_STATUS_FAILED) {
        return refuse(reader, stack, "its status", "is not 0, 1 or 2", error);
    }
    if (status == SL_STATUS_FAILED && span(surfaces, stack) > 0) {
        return refuse(reader, stack, "it failed,", "yet has surfaces", error);
    }
    for (size_t i = surfaces[stack]; i < (size_t)surfaces[stack + 1]; i++) {
        sl_surface surface = outline(reader, i);
        if (sl_surface_fault(&surface)) {
            return refuse(reader, stack, "a surface", sl_surface_fault(&surface), error);
        }
        if (span(HELD(reader, int64_t, KNOTS_U_OFFSETS), i) != sl_surface_knots_u(&surface) ||
            span(HELD(reader, int64_t, KNOTS_V_OFFSETS), i) != sl_surface_knots_v(&surface) ||
            span(HELD(reader, int64_t, NET_OFFSETS), i) != sl_surface_net(&surface)) {
            return refuse(reader, stack, "a surface",
                          "has offsets that disagree with its shape and degrees", error);
        }
    }
    return SL_OK;
}

static sl_code open_checked(sl_surfaces_reader *reader, const char *path, sl_error *error) {
    SL_TRY(sl_h5_open(path, false, &reader->file, error));
    SL_TRY(sl_h5_check_format(&reader->file, SL_SURFACES_FORMAT, SL_SURFACES_VERSION, error));
    SL_TRY(sl_origin_read(&reader->file, &reader->origin, error));
    SL_TRY(open_datasets(reader, error));
    for (sl_table table = 0; table < SL_TABLE_COUNT; table++) {
        SL_TRY(reader->datasets[table].id ? check_form(reader, table, error) : SL_OK);
    }
    for (sl_table table = 0; table < SL_TABLE_COUNT; table++) {
        if (reader->datasets[table].id && sl_table_forms[table].axis <= SL_AXIS_SURFACES) {
            SL_TRY(hold(reader, table, error));
        }
    }
    for (size_t stack = 0; stack < reader->lengths[SL_AXIS_STACKS]; stack++) {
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
    for (sl_table table = 0; table < SL_TABLE_COUNT; table++) {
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
    return &reader->origin.attributes;
}

size_t sl_surfaces_reader_count(const sl_surfaces_reader *reader) {
    return reader->lengths[SL_AXIS_STACKS];
}

const char *sl_surfaces_reader_name(const sl_surfaces_reader *reader, size_t stack) {
    return stack < reader->lengths[SL_AXIS_STACKS] ? HELD(reader, char *, NAME)[stack] : NULL;
}

/* ---- Reading a stack ---- */

/* Reads the rows of `table` that entry `index` of `offsets` covers. */
static sl_code read_span(const sl_surfaces_reader *reader, sl_table table, sl_table offsets,
                         size_t index, void *values, sl_error *error) {
    const int64_t *at = reader->held[offsets];
    return sl_h5_read(&reader->datasets[table], at[index], span(at, index),
                      sl_table_number_type(table), values, error);
}

static bool all_finite(const double *values, size_t count) {
    size_t finite = 0;
    for (size_t i = 0; i < count; i++) {
        finite += fabs(values[i]) < INFINITY;
    }
    return finite == count;
}

static bool valid_knots(const double *knots, int count, int degree) {
    bool valid = all_finite(knots, count + degree + 1) && fabs(knots[degree]) <= DOMAIN_SLACK &&
                 fabs(knots[count] - 1) <= DOMAIN_SLACK;
    for (int i = 0; i < count + degree; i++) {
        valid &= knots[i] <= knots[i + 1] && (i >= count || knots[i] < knots[i + degree + 1]);
    }
    return valid;
}

static sl_code read_surface(const sl_surfaces_reader *reader, size_t stack, size_t index,
                            sl_surface *to, sl_error *error) {
    if (!sl_surface_allocate(to)) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(
        read_span(reader, SL_TABLE_KNOTS_U, SL_TABLE_KNOTS_U_OFFSETS, index, to->knots_u, error));
    SL_TRY(
        read_span(reader, SL_TABLE_KNOTS_V, SL_TABLE_KNOTS_V_OFFSETS, index, to->knots_v, error));
    SL_TRY(read_span(reader, SL_TABLE_CONTROL_POINTS, SL_TABLE_NET_OFFSETS, index,
                     to->control_points, error));
    if (!valid_knots(to->knots_u, to->rows, to->degree_u) ||
        !valid_knots(to->knots_v, to->columns, to->degree_v)) {
        return refuse(reader, stack, "a surface", "has knots that do not rise over [0, 1]", error);
    }
    if (!all_finite(to->control_points, 3 * sl_surface_net(to))) {
        return refuse(reader, stack, "a surface", "has a control point that is not finite", error);
    }
    return SL_OK;
}

static sl_code read_points(const sl_surfaces_reader *reader, size_t stack, sl_result *result,
                           sl_error *error) {
    int32_t *on = result->point_surface = calloc(result->point_count, sizeof *on);
    double *uv = result->point_uv = calloc(result->point_count, 2 * sizeof *uv);
    if (!on || !uv) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(read_span(reader, SL_TABLE_POINT_SURFACE, SL_TABLE_POINT_OFFSETS, stack, on, error));
    SL_TRY(read_span(reader, SL_TABLE_POINT_UV, SL_TABLE_POINT_OFFSETS, stack, uv, error));
    const int64_t *own = HELD(reader, int64_t, SURFACE_OFFSETS) + stack;
    for (size_t i = 0; i < result->point_count; i++) {
        if (on[i] == -1) {
            continue;
        }
        if (on[i] < own[0] || on[i] >= own[1] || !(fabs(uv[2 * i] - 0.5) <= 0.5 + DOMAIN_SLACK) ||
            !(fabs(uv[2 * i + 1] - 0.5) <= 0.5 + DOMAIN_SLACK)) {
            return refuse(reader, stack, "a point", "is placed off its surfaces", error);
        }
        on[i] -= (int32_t)own[0];
    }
    return SL_OK;
}

static sl_code read_stack(const sl_surfaces_reader *reader, size_t stack, bool geometry,
                          sl_result *result, sl_error *error) {
    const int64_t *surfaces = HELD(reader, int64_t, SURFACE_OFFSETS);
    const int64_t *points = HELD(reader, int64_t, POINT_OFFSETS);
    const uint32_t *causes = HELD(reader, uint32_t, CAUSES);
    const char *message = HELD(reader, char *, MESSAGE)[stack];
    size_t count = span(surfaces, stack);
    *result = (sl_result){.status = (sl_status)HELD(reader, int32_t, STATUS)[stack],
                          .causes = causes ? causes[stack] : 0,
                          .message = *message ? strdup(message) : NULL,
                          .surface_count = count,
                          .surfaces = count ? calloc(count, sizeof(sl_surface)) : NULL,
                          .volume = HELD(reader, double, VOLUME)[stack],
                          .area = HELD(reader, double, AREA)[stack],
                          .residual = HELD(reader, double, RESIDUAL)[stack],
                          .stray = HELD(reader, double, STRAY)[stack],
                          .point_count = points ? span(points, stack) : 0};
    memcpy(result->centroid, HELD(reader, double, CENTROID) + 3 * stack, sizeof result->centroid);
    if ((*message && !result->message) || (count && !result->surfaces)) {
        return SL_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        result->surfaces[i] = outline(reader, surfaces[stack] + i);
        if (geometry) {
            SL_TRY(read_surface(reader, stack, surfaces[stack] + i, &result->surfaces[i], error));
        }
    }
    bool placed = count > 0 && result->point_count > 0 && reader->datasets[SL_TABLE_POINT_UV].id;
    return geometry && placed ? read_points(reader, stack, result, error) : SL_OK;
}

sl_code sl_surfaces_reader_read(sl_surfaces_reader *reader, size_t stack, bool geometry,
                                sl_result *result, sl_error *error) {
    *result = (sl_result){0};
    if (stack >= reader->lengths[SL_AXIS_STACKS]) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s: it has no stack %zu", reader->file.path,
                       stack);
    }
    sl_code code = read_stack(reader, stack, geometry, result, error);
    if (code != SL_OK) {
        sl_result_free(result);
    }
    return code;
}
