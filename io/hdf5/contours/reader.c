/* What reading contours is for every layout: attributes, names and limits. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/options.h"
#include "io/hdf5/contours.h"
#include "io/hdf5/contours/flat.h"
#include "io/hdf5/contours/matlab.h"
#include "io/hdf5/contours/tree.h"

static sl_code read_tolerance(const sl_h5_file *file, double *tolerance, sl_error *error) {
    char text[64], *end;
    *tolerance = NAN;
    if (!sl_h5_get_text(file->id, "tolerance", text, sizeof text)) {
        sl_h5_get_number(file->id, "tolerance", tolerance);
    } else if (strcmp(text, "auto") == 0 || strcmp(text, "off") == 0) {
        *tolerance = strcmp(text, "auto") == 0 ? SL_AUTO : SL_OFF;
        return SL_OK;
    } else {
        double number = strtod(text, &end);
        *tolerance = end > text && !*end ? number : NAN;
    }
    if (!isfinite(*tolerance) || *tolerance < 0) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: its tolerance attribute is not a length, \"auto\" or \"off\"",
                       file->path);
    }
    return SL_OK;
}

static sl_code read_attributes(const sl_h5_file *file, sl_contours_attributes *attributes,
                               sl_error *error) {
    sl_h5_get_text(file->id, "units", attributes->units, sizeof attributes->units);
    attributes->has_caps = sl_h5_has_attribute(file->id, "caps");
    if (attributes->has_caps) {
        char text[64] = "";
        sl_h5_get_text(file->id, "caps", text, sizeof text);
        int caps = sl_names_find(sl_caps_names, text);
        if (caps < 0) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "%s: its caps attribute is \"%s\", not flat, slab, round or none",
                           file->path, text);
        }
        attributes->caps = (sl_caps)caps;
    }
    attributes->has_tolerance = sl_h5_has_attribute(file->id, "tolerance");
    return attributes->has_tolerance ? read_tolerance(file, &attributes->tolerance, error) : SL_OK;
}

static sl_code open_layout(sl_contours_reader *reader, sl_error *error) {
    const sl_h5_file *file = &reader->file;
    SL_TRY(sl_h5_check_format(file, SL_CONTOURS_FORMAT, SL_CONTOURS_VERSION, error));
    SL_TRY(read_attributes(file, &reader->attributes, error));
    sl_h5_get_text(file->id, "axes", reader->axes, sizeof reader->axes);
    SL_TRY(sl_contours_reserve(reader, 0, error));
    reader->starts[0] = (sl_stack_start){0};
    bool flat = sl_h5_has(file, "contour_offsets") || sl_h5_has(file, "stack_offsets");
    return flat ? sl_contours_flat_open(reader, error) : sl_contours_tree_open(reader, error);
}

sl_code sl_contours_reader_open(const char *path, bool allow_external, sl_contours_reader **reader,
                                sl_error *error) {
    *reader = calloc(1, sizeof **reader);
    if (!*reader) {
        return SL_FAIL_MEMORY(error);
    }
    sl_code code = sl_h5_open(path, allow_external, &(*reader)->file, error);
    code = code == SL_OK ? open_layout(*reader, error) : code;
    if (code != SL_OK) {
        sl_contours_reader_close(*reader);
        *reader = NULL;
    }
    return code;
}

void sl_contours_reader_close(sl_contours_reader *reader) {
    if (!reader) {
        return;
    }
    sl_h5_quiet();
    if (reader->state) {
        reader->close(reader->state);
    }
    sl_h5_dataset_close(&reader->names);
    sl_h5_dataset_close(&reader->doubts);
    sl_h5_dataset_close(&reader->warns);
    sl_h5_close(&reader->file);
    free(reader->starts);
    free(reader);
}

const sl_contours_attributes *sl_contours_reader_attributes(const sl_contours_reader *reader) {
    return &reader->attributes;
}

const char *sl_contours_reader_axes(const sl_contours_reader *reader) {
    return reader->axes;
}

const char *sl_contours_reader_layout(const sl_contours_reader *reader) {
    return reader->layout;
}

size_t sl_contours_reader_count(const sl_contours_reader *reader) {
    return reader->count;
}

uint64_t sl_contours_reader_points_before(const sl_contours_reader *reader, size_t stack) {
    return reader->starts[stack < reader->count ? stack : reader->count].points;
}

uint64_t sl_contours_reader_contours_before(const sl_contours_reader *reader, size_t stack) {
    return reader->starts[stack < reader->count ? stack : reader->count].contours;
}

/* Whether the stack is beyond a limit, and if so which. */
static bool is_beyond_limits(const sl_stack_start *start, sl_error *why) {
    unsigned long long contours = start[1].contours - start->contours;
    unsigned long long points = start[1].points - start->points;
    if (start->oversized >= 0) {
        sl_error_set(why, "contour %lld has more than the limit of %d points",
                     (long long)start->oversized, SL_MAX_CONTOUR_POINTS);
    } else if (contours > SL_MAX_STACK_CONTOURS) {
        sl_error_set(why, "it has %llu contours; the limit is %d", contours, SL_MAX_STACK_CONTOURS);
    } else if (points > SL_MAX_STACK_POINTS) {
        sl_error_set(why, "it has %llu points; the limit is %d", points, SL_MAX_STACK_POINTS);
    } else {
        return false;
    }
    return true;
}

/* Reads each run of stacks between refused ones in one piece. */
static sl_code read_stacks(sl_contours_reader *reader, size_t first, sl_contours *contours,
                           sl_error *error) {
    static const int64_t no_offsets[1];
    static const double no_points[3];
    sl_contours_storage *storage = contours->storage;
    for (size_t s = 0, run = 0; s <= contours->count; s++) {
        sl_error why;
        if (s < contours->count && !is_beyond_limits(&reader->starts[first + s], &why)) {
            continue;
        }
        if (s > run) {
            SL_TRY(reader->read(reader, first + run, s - run, contours->stacks + run,
                                &storage->arena, error));
        }
        if (s < contours->count) {
            contours->stacks[s] = (sl_stack){.offsets = no_offsets, .points = no_points};
            contours->refusals[s] = sl_h5_utf8(why.text, SIZE_MAX, &storage->arena);
            SL_TRY(contours->refusals[s] ? SL_OK : SL_FAIL_MEMORY(error));
        }
        run = s + 1;
    }
    return SL_OK;
}

static sl_code read_names(const sl_contours_reader *reader, size_t first, sl_contours *contours,
                          sl_error *error) {
    sl_contours_storage *storage = contours->storage;
    sl_arena *arena = &storage->arena;
    const char **names = SL_NEW_ZEROED(arena, const char *, contours->count);
    if (!names) {
        return SL_FAIL_MEMORY(error);
    }
    if (reader->names.id > 0 && contours->count > 0) {
        SL_TRY(sl_matlab_read_texts(&reader->names, first, contours->count, arena, names, error));
    }
    for (size_t s = 0; s < contours->count; s++) {
        if (!names[s] || !*names[s]) {
            char index[SL_INDEX_BYTES];
            snprintf(index, sizeof index, "%zu", first + s);
            const char *own = reader->name ? reader->name(reader, first + s) : "";
            names[s] = sl_h5_utf8(*own ? own : index, SIZE_MAX, arena);
        }
        contours->stacks[s].name = names[s];
        SL_TRY(names[s] ? SL_OK : SL_FAIL_MEMORY(error));
    }
    return SL_OK;
}

static sl_code read_doubts(const sl_contours_reader *reader, size_t first, sl_contours *contours,
                           sl_error *error) {
    size_t count = contours->count;
    if (reader->doubts.id <= 0 || count == 0) {
        return SL_OK;
    }
    sl_contours_storage *storage = contours->storage;
    const char **texts = SL_NEW_ZEROED(&storage->arena, const char *, count);
    int32_t *warns = SL_NEW_ZEROED(&storage->arena, int32_t, count);
    if (!texts || !warns) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_matlab_read_texts(&reader->doubts, first, count, &storage->arena, texts, error));
    if (reader->warns.id > 0) {
        SL_TRY(sl_h5_read_vector(&reader->warns, first, count, H5T_NATIVE_INT32, warns, error));
    }
    for (size_t s = 0; s < count; s++) {
        if (texts[s] && *texts[s]) {
            storage->provenances[s] = (sl_provenance){.doubt = texts[s], .warns = warns[s] != 0};
        }
    }
    return SL_OK;
}

static sl_code fill(sl_contours_reader *reader, size_t first, size_t count, sl_contours *contours,
                    sl_error *error) {
    SL_TRY(sl_contours_allocate(count, contours, error));
    SL_TRY(read_stacks(reader, first, contours, error));
    SL_TRY(read_names(reader, first, contours, error));
    return read_doubts(reader, first, contours, error);
}

sl_code sl_contours_reader_read(sl_contours_reader *reader, size_t first, size_t count,
                                sl_contours *contours, sl_error *error) {
    *contours = (sl_contours){0};
    if (first > reader->count || count > reader->count - first) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s: it has %zu stacks, not %zu from %zu on",
                       reader->file.path, reader->count, count, first);
    }
    sl_h5_quiet();
    sl_code code = fill(reader, first, count, contours, error);
    if (code != SL_OK) {
        sl_contours_free(contours);
    }
    return code;
}
