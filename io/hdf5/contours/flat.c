#include "io/hdf5/contours/flat.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/vector.h"
#include "io/hdf5/contours/matlab.h"
#include "io/hdf5/contours/points.h"

enum {
    BLOCK = 1 << 13,
    CACHE_BYTES = 1 << 17 /* for metadata: two of the largest heaps of names */
};

/* Offsets, walked from first to last. As doubles they are exact, whatever type the file has. */
typedef struct {
    sl_h5_dataset dataset;
    double first, last, current;
    uint64_t at;
    double block[BLOCK];
} offsets;

typedef struct {
    sl_h5_dataset points, parts, thickness;
    sl_points_form form;
    offsets contours, stacks;
} flat;

static sl_code open_numbers(const sl_h5_file *file, const char *name, sl_h5_dataset *dataset,
                            sl_error *error) {
    SL_TRY(sl_h5_dataset_open(file, name, dataset, error));
    if (!sl_h5_is_vector(dataset) ||
        (dataset->kind != SL_H5_INTEGER && dataset->kind != SL_H5_REAL)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: /%s is %s, not a list of numbers", file->path,
                       name, sl_h5_dataset_summary(dataset).text);
    }
    return SL_OK;
}

/* The length of the next piece. */
static sl_code next_length(offsets *list, uint64_t *length, sl_error *error) {
    const sl_h5_dataset *dataset = &list->dataset;
    if (list->at % BLOCK == 0) {
        SL_TRY(sl_h5_read_vector(dataset, list->at + 1,
                                 SL_MIN(BLOCK, dataset->count - list->at - 1), H5T_NATIVE_DOUBLE,
                                 list->block, error));
    }
    double next = list->block[list->at++ % BLOCK];
    if (!(next >= list->current && next <= list->last) || next != floor(next)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: %s[%llu] is %.17g after %.17g; offsets are whole numbers that never "
                       "fall, up to %.17g",
                       dataset->file->path, dataset->name, (unsigned long long)list->at, next,
                       list->current, list->last);
    }
    *length = (uint64_t)(next - list->current);
    list->current = next;
    return SL_OK;
}

/* They run from 0 to `total`, or as MATLAB counts from 1 to `total` + 1. */
static sl_code open_offsets(const sl_h5_file *file, const char *name, uint64_t total,
                            const char *things, offsets *list, sl_error *error) {
    const sl_h5_dataset *dataset = &list->dataset;
    SL_TRY(open_numbers(file, name, &list->dataset, error));
    if (dataset->count == 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: /%s is empty; it starts with 0", file->path,
                       name);
    }
    SL_TRY(sl_h5_read_vector(dataset, 0, 1, H5T_NATIVE_DOUBLE, &list->first, error));
    SL_TRY(
        sl_h5_read_vector(dataset, dataset->count - 1, 1, H5T_NATIVE_DOUBLE, &list->last, error));
    if ((list->first != 0 && list->first != 1) || list->last - list->first != (double)total) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: /%s runs from %.17g to %.17g, but must run from 0 to the number of "
                       "%s, %llu",
                       file->path, name, list->first, list->last, things,
                       (unsigned long long)total);
    }
    list->current = list->first;
    return SL_OK;
}

static sl_code open_points(const sl_h5_file *file, flat *layout, sl_error *error) {
    SL_TRY(sl_h5_dataset_open(file, "points", &layout->points, error));
    layout->form = sl_points_form_of(&layout->points);
    if (layout->form == SL_POINTS_NONE) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: /points is %s, not numbers [n, 3] or [3, n]",
                       file->path, sl_h5_dataset_summary(&layout->points).text);
    }
    if (layout->form == SL_POINTS_SQUARE) {
        bool matlab = sl_matlab_class_of(&layout->points) != SL_MATLAB_UNMARKED;
        layout->form = matlab ? SL_POINTS_COLUMNS : SL_POINTS_ROWS;
    }
    return SL_OK;
}

static bool is_part(double value) {
    return value >= INT32_MIN && value <= INT32_MAX && value == floor(value);
}

static bool is_thickness(double value) {
    return isnan(value) || (value >= 0 && isfinite(value));
}

static bool is_flag(double value) {
    return value == 0 || value == 1;
}

/* An optional dataset of one number for each of some things. */
typedef struct {
    const char *name, *things;
    bool (*accepts)(double value);
    const char *accepted; /* the same, in words */
} extra;

static const extra PARTS = {"contour_parts", "contours", is_part, "a 32-bit whole number"};
static const extra THICKNESS = {"slice_thickness", "stacks", is_thickness, "a length"};
static const extra WARNS = {"doubt_warns", "stacks", is_flag, "0 or 1"};

/* All values are checked now, so that a bad one cannot end a run half way. */
static sl_code open_extra(const sl_h5_file *file, const extra *kind, uint64_t count,
                          sl_h5_dataset *dataset, sl_error *error) {
    if (!sl_h5_has(file, kind->name)) {
        return SL_OK;
    }
    SL_TRY(open_numbers(file, kind->name, dataset, error));
    if (dataset->count != count) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: %s has %llu values for %llu %s", file->path,
                       dataset->name, (unsigned long long)dataset->count, (unsigned long long)count,
                       kind->things);
    }
    double block[BLOCK];
    for (uint64_t i = 0; i < count; i++) {
        if (i % BLOCK == 0) {
            SL_TRY(sl_h5_read_vector(dataset, i, SL_MIN(BLOCK, count - i), H5T_NATIVE_DOUBLE, block,
                                     error));
        }
        if (!kind->accepts(block[i % BLOCK])) {
            return SL_FAIL(error, SL_ERROR_INPUT, "%s: %s[%llu] is %g, not %s", file->path,
                           dataset->name, (unsigned long long)i, block[i % BLOCK], kind->accepted);
        }
    }
    return SL_OK;
}

static sl_code open_doubts(sl_contours_reader *reader, sl_error *error) {
    const sl_h5_file *file = &reader->file;
    if (!sl_h5_has(file, "doubts")) {
        return SL_OK;
    }
    SL_TRY(sl_h5_dataset_open(file, "doubts", &reader->doubts, error));
    if (reader->count > 0 && sl_matlab_text_count(&reader->doubts) != (int64_t)reader->count) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: /doubts is %s, not a string for each of %zu stacks", file->path,
                       sl_h5_dataset_summary(&reader->doubts).text, reader->count);
    }
    return open_extra(file, &WARNS, reader->count, &reader->warns, error);
}

static sl_code add_stacks(sl_contours_reader *reader, flat *layout, sl_error *error) {
    uint64_t count = layout->stacks.dataset.count - 1, contours, points;
    if (count > SL_MAX_FILE_STACKS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: it has %llu stacks; the limit is %d",
                       reader->file.path, (unsigned long long)count, SL_MAX_FILE_STACKS);
    }
    SL_TRY(sl_contours_reserve(reader, count, error));
    for (uint64_t s = 0; s < count; s++) {
        SL_TRY(sl_contours_add_stack(reader, error));
        SL_TRY(next_length(&layout->stacks, &contours, error));
        for (uint64_t c = 0; c < contours; c++) {
            SL_TRY(next_length(&layout->contours, &points, error));
            sl_contours_add_contour(reader, points);
        }
    }
    return SL_OK;
}

static sl_code read_parts(const flat *layout, const sl_stack_start *starts, size_t count,
                          sl_stack *stacks, sl_arena *arena, sl_error *error) {
    uint64_t first = starts->contours, total = starts[count].contours - first;
    int32_t *parts = SL_NEW(arena, int32_t, total);
    if (!parts) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_h5_read_vector(&layout->parts, first, total, H5T_NATIVE_INT32, parts, error));
    for (size_t s = 0; s < count; s++) {
        stacks[s].parts = parts + (starts[s].contours - first);
    }
    return SL_OK;
}

static sl_code read_thickness(const flat *layout, size_t first, size_t count, sl_stack *stacks,
                              sl_arena *arena, sl_error *error) {
    double *values = SL_NEW(arena, double, count);
    if (!values) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_h5_read_vector(&layout->thickness, first, count, H5T_NATIVE_DOUBLE, values, error));
    for (size_t s = 0; s < count; s++) {
        stacks[s].slice_thickness = isnan(values[s]) ? 0 : values[s];
    }
    return SL_OK;
}

/* Makes the file's offsets relative to the stack. They were checked on opening, but the file may
 * have been rewritten since. */
static bool rebase(const int64_t *stored, int64_t base, const sl_stack_start *start, int64_t *own) {
    size_t contours = start[1].contours - start->contours;
    for (size_t c = 0; c <= contours; c++) {
        own[c] = (int64_t)((uint64_t)stored[c] - (uint64_t)base - start->points);
        if (c == 0 ? own[c] != 0 : own[c] < own[c - 1]) {
            return false;
        }
    }
    return (uint64_t)own[contours] == start[1].points - start->points;
}

static sl_code read_flat(sl_contours_reader *reader, size_t first, size_t count, sl_stack *stacks,
                         sl_arena *arena, sl_error *error) {
    const flat *layout = reader->state;
    const sl_stack_start *starts = reader->starts + first;
    uint64_t contours = starts[count].contours - starts->contours;
    uint64_t total = starts[count].points - starts->points;
    int64_t *stored = SL_NEW(arena, int64_t, contours + 1);
    int64_t *own = SL_NEW(arena, int64_t, contours + count);
    double *points = SL_NEW(arena, double, 3 * total);
    if (!stored || !own || !points) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_h5_read_vector(&layout->contours.dataset, starts->contours, contours + 1,
                             H5T_NATIVE_INT64, stored, error));
    SL_TRY(sl_points_read(&layout->points, layout->form, starts->points, total, points, error));
    for (size_t s = 0; s < count; s++) {
        size_t before = starts[s].contours - starts->contours;
        stacks[s].contour_count = starts[s + 1].contours - starts[s].contours;
        stacks[s].offsets = own + before + s;
        stacks[s].points = points + 3 * (starts[s].points - starts->points);
        if (!rebase(stored + before, (int64_t)layout->contours.first, &starts[s],
                    own + before + s)) {
            return SL_FAIL(error, SL_ERROR_INPUT, "%s: it changed while it was being read",
                           reader->file.path);
        }
    }
    if (layout->parts.id > 0) {
        SL_TRY(read_parts(layout, starts, count, stacks, arena, error));
    }
    return layout->thickness.id > 0 ? read_thickness(layout, first, count, stacks, arena, error)
                                    : SL_OK;
}

static void close_flat(void *state) {
    flat *layout = state;
    sl_h5_dataset_close(&layout->points);
    sl_h5_dataset_close(&layout->parts);
    sl_h5_dataset_close(&layout->thickness);
    sl_h5_dataset_close(&layout->contours.dataset);
    sl_h5_dataset_close(&layout->stacks.dataset);
    free(layout);
}

sl_code sl_contours_flat_open(sl_contours_reader *reader, sl_error *error) {
    const sl_h5_file *file = &reader->file;
    flat *layout = calloc(1, sizeof *layout);
    if (!layout) {
        return SL_FAIL_MEMORY(error);
    }
    reader->layout = "flat";
    reader->state = layout;
    reader->read = read_flat;
    reader->close = close_flat;
    sl_h5_fix_cache(file->id, CACHE_BYTES);
    SL_TRY(open_points(file, layout, error));
    SL_TRY(open_offsets(file, "contour_offsets", sl_points_count(&layout->points, layout->form),
                        "points", &layout->contours, error));
    uint64_t contours = layout->contours.dataset.count - 1;
    SL_TRY(open_offsets(file, "stack_offsets", contours, "contours", &layout->stacks, error));
    SL_TRY(add_stacks(reader, layout, error));
    sl_h5_dataset_close(&layout->stacks.dataset); /* with the chunks that it has cached */
    SL_TRY(open_extra(file, &PARTS, contours, &layout->parts, error));
    SL_TRY(open_extra(file, &THICKNESS, reader->count, &layout->thickness, error));
    SL_TRY(open_doubts(reader, error));
    return sl_h5_has(file, "names") ? sl_contours_open_names(reader, error) : SL_OK;
}
