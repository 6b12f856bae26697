/* Writing the flat layout. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/options.h"
#include "io/hdf5/contours.h"
#include "io/hdf5/h5_writer.h"

struct sl_contours_writer {
    sl_output output;
    sl_h5_writer *file;
    sl_h5_column *points, *contour_offsets, *stack_offsets, *names;
    sl_h5_column *parts, *thickness, *sources, *doubts, *warns; /* NULL until a stack has them */
    int64_t point_count, contour_count, stack_count;
};

static sl_h5_column *add_column(sl_h5_writer *file, const char *name, sl_h5_type type, int width) {
    return sl_h5_column_add(file, (sl_h5_form){name, type, width, 0}, SL_H5_GROWING);
}

static sl_code start(sl_contours_writer *writer, const char *path, bool replace, sl_error *error) {
    SL_TRY(sl_output_open(path, replace, &writer->output, error));
    SL_TRY(sl_h5_writer_create(&writer->output, 0, &writer->file, error));
    sl_h5_writer *file = writer->file;
    writer->points = add_column(file, "points", SL_H5_DOUBLE, 3);
    writer->contour_offsets = add_column(file, "contour_offsets", SL_H5_INT64, 0);
    writer->stack_offsets = add_column(file, "stack_offsets", SL_H5_INT64, 0);
    writer->names = add_column(file, "names", SL_H5_TEXT, 0);
    sl_h5_append(writer->contour_offsets, NULL, 1);
    sl_h5_append(writer->stack_offsets, NULL, 1);
    sl_h5_set_text(file, "format", SL_CONTOURS_FORMAT);
    sl_h5_set_integer(file, "version", SL_CONTOURS_VERSION);
    return sl_h5_writer_status(file, error);
}

sl_code sl_contours_writer_open(const char *path, bool replace, sl_contours_writer **writer,
                                sl_error *error) {
    *writer = calloc(1, sizeof **writer);
    sl_code code = *writer ? start(*writer, path, replace, error) : SL_FAIL_MEMORY(error);
    if (code != SL_OK) {
        sl_contours_writer_close(*writer);
        *writer = NULL;
    }
    return code;
}

/* An optional dataset appears with the first stack that has it, and is zero for all others. */
static void append_optional(sl_h5_writer *file, sl_h5_column **column, const char *name,
                            sl_h5_type type, int64_t rows_before, const void *rows, size_t count) {
    if (rows && !*column) {
        *column = add_column(file, name, type, 0);
        sl_h5_append(*column, NULL, rows_before);
    }
    sl_h5_append(*column, rows, count);
}

static sl_code check_offsets(const sl_contours_writer *writer, const sl_stack *stack,
                             const char *name, sl_error *error) {
    for (size_t c = 0; c < stack->contour_count; c++) {
        if (stack->offsets[0] != 0 || stack->offsets[c + 1] < stack->offsets[c]) {
            return SL_FAIL(error, SL_ERROR_ARGUMENT,
                           "%s: stack '%s', contour %zu: offsets must start at 0 and never fall",
                           writer->output.path, name, c);
        }
    }
    return SL_OK;
}

static void append_provenance(sl_contours_writer *writer, const sl_provenance *provenance) {
    static const int32_t yes = 1;
    append_optional(writer->file, &writer->sources, "sources", SL_H5_TEXT, writer->stack_count,
                    provenance->source ? (const void *)&provenance->source : NULL, 1);
    append_optional(writer->file, &writer->doubts, "doubts", SL_H5_TEXT, writer->stack_count,
                    provenance->doubt ? (const void *)&provenance->doubt : NULL, 1);
    append_optional(writer->file, &writer->warns, "doubt_warns", SL_H5_INT32, writer->stack_count,
                    provenance->warns ? &yes : NULL, 1);
}

sl_code sl_contours_writer_add_from(sl_contours_writer *writer, const sl_stack *stack,
                                    const sl_provenance *provenance, sl_error *error) {
    char index[24];
    snprintf(index, sizeof index, "%lld", (long long)writer->stack_count);
    const char *name = stack->name ? stack->name : index;
    SL_TRY(check_offsets(writer, stack, name, error));
    int64_t end = writer->point_count;
    for (size_t c = 0; c < stack->contour_count; c++) {
        end = writer->point_count + stack->offsets[c + 1];
        sl_h5_append(writer->contour_offsets, &end, 1);
    }
    sl_h5_append(writer->points, stack->points, end - writer->point_count);
    sl_h5_append(writer->names, (const void *)&name, 1);
    append_optional(writer->file, &writer->parts, "contour_parts", SL_H5_INT32,
                    writer->contour_count, stack->parts, stack->contour_count);
    append_optional(writer->file, &writer->thickness, "slice_thickness", SL_H5_DOUBLE,
                    writer->stack_count,
                    stack->slice_thickness != 0 ? &stack->slice_thickness : NULL, 1);
    append_provenance(writer, provenance);
    writer->point_count = end;
    writer->contour_count += (int64_t)stack->contour_count;
    writer->stack_count++;
    sl_h5_append(writer->stack_offsets, &writer->contour_count, 1);
    return sl_h5_writer_status(writer->file, error);
}

sl_code sl_contours_writer_add(sl_contours_writer *writer, const sl_stack *stack, sl_error *error) {
    return sl_contours_writer_add_from(writer, stack, &(sl_provenance){0}, error);
}

sl_code sl_contours_writer_add_all(sl_contours_writer *writer, const sl_contours *contours,
                                   sl_error *error) {
    for (size_t s = 0; s < contours->count; s++) {
        const char *source = sl_contours_source(contours, s);
        sl_provenance provenance = {.source = *source ? source : NULL};
        provenance.warns = sl_contours_doubt(contours, s, &provenance.doubt);
        SL_TRY(sl_contours_writer_add_from(writer, &contours->stacks[s], &provenance, error));
    }
    return SL_OK;
}

sl_code sl_contours_writer_set_axes(sl_contours_writer *writer, const char *axes, sl_error *error) {
    if (*axes) {
        sl_h5_set_text(writer->file, "axes", axes);
    }
    return sl_h5_writer_status(writer->file, error);
}

sl_code sl_contours_writer_finish(sl_contours_writer *writer,
                                  const sl_contours_attributes *attributes, sl_error *error) {
    sl_contours_attributes given = attributes ? *attributes : (sl_contours_attributes){0};
    given.units[sizeof given.units - 1] = 0;
    if (given.has_caps && (unsigned)given.caps > SL_CAPS_ROUND) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "caps %d is not an sl_caps", (int)given.caps);
    }
    if (given.has_tolerance && given.tolerance != SL_AUTO &&
        !(given.tolerance >= 0 && isfinite(given.tolerance))) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "tolerance %g is not a length, SL_AUTO or SL_OFF",
                       given.tolerance);
    }
    if (*given.units) {
        sl_h5_set_text(writer->file, "units", given.units);
    }
    if (given.has_tolerance && given.tolerance > 0) {
        sl_h5_set_real(writer->file, "tolerance", given.tolerance);
    } else if (given.has_tolerance) {
        sl_h5_set_text(writer->file, "tolerance", given.tolerance == SL_OFF ? "off" : "auto");
    }
    if (given.has_caps) {
        sl_h5_set_text(writer->file, "caps", sl_caps_names[given.caps]);
    }
    SL_TRY(sl_h5_writer_finish(writer->file, error));
    return sl_output_finish(&writer->output, error);
}

void sl_contours_writer_close(sl_contours_writer *writer) {
    if (writer) {
        sl_h5_writer_close(writer->file);
        sl_output_close(&writer->output);
        free(writer);
    }
}
