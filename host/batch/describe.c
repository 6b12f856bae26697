#include "batch/describe.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/options.h"
#include "base/vector.h"
#include "batch/tally.h"
#include "io/file/json.h"
#include "io/hdf5/contours.h"
#include "io/hdf5/surfaces.h"

enum {
    NAMED_A_CAUSE = 5
};

/* ---- Named values, as lines or as members of an object ---- */

static void show(const sl_description *out, const char *name, const char *value, bool is_text) {
    if (!out->json) {
        if (*value) {
            sl_say(out->stream, "%-19s %s", name, value);
        }
        return;
    }
    fprintf(out->stream, ",\n  \"%s\": %s", name, is_text ? "" : value);
    if (is_text) {
        sl_json_text(out->stream, value);
    }
}

static void show_count(const sl_description *out, const char *name, uint64_t count) {
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, count);
    show(out, name, text, false);
}

static void begin(const sl_description *out, const char *format, int version) {
    if (out->json) {
        fprintf(out->stream, "{\n  \"format\": \"%s\"", format);
    } else {
        show(out, "format", format, true);
    }
    show_count(out, "version", version);
}

static void end(const sl_description *out) {
    fputs(out->json ? "\n}\n" : "", out->stream);
}

/* ---- Contours ---- */

static void show_contours(const sl_description *out, const sl_contours_reader *reader) {
    size_t count = sl_contours_reader_count(reader), empty = 0;
    uint64_t most_contours = 0, most_points = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t contours = sl_contours_reader_contours_before(reader, i + 1) -
                            sl_contours_reader_contours_before(reader, i);
        uint64_t points = sl_contours_reader_points_before(reader, i + 1) -
                          sl_contours_reader_points_before(reader, i);
        most_contours = SL_MAX(most_contours, contours);
        most_points = SL_MAX(most_points, points);
        empty += points == 0;
    }
    const sl_contours_attributes *stated = sl_contours_reader_attributes(reader);
    begin(out, SL_CONTOURS_FORMAT, SL_CONTOURS_VERSION);
    show(out, "layout", sl_contours_reader_layout(reader), true);
    show(out, "units", stated->units, true);
    if (stated->has_tolerance) {
        char length[32];
        bool is_word = stated->tolerance <= 0;
        snprintf(length, sizeof length, "%.15g", stated->tolerance);
        show(out, "tolerance", !is_word ? length : stated->tolerance < 0 ? "auto" : "off", is_word);
    }
    if (stated->has_caps) {
        show(out, "caps", sl_caps_names[stated->caps], true);
    }
    show_count(out, "stacks", count);
    show_count(out, "contours", sl_contours_reader_contours_before(reader, count));
    show_count(out, "points", sl_contours_reader_points_before(reader, count));
    show_count(out, "empty_stacks", empty);
    show_count(out, "most_stack_contours", most_contours);
    show_count(out, "most_stack_points", most_points);
    end(out);
}

/* ---- Surfaces ---- */

static sl_code list_group(const sl_description *out, sl_surfaces_reader *reader, sl_status status,
                          int group, size_t count, sl_error *error) {
    size_t wanted = out->all ? count : SL_MIN(count, NAMED_A_CAUSE);
    sl_say(out->stream, "%s, %s: %zu", sl_status_words[status], sl_cause_name((sl_cause)group),
           count);
    for (size_t stack = 0, listed = 0; listed < wanted; stack++) {
        sl_result result;
        SL_TRY(sl_surfaces_reader_read(reader, stack, false, &result, error));
        if (result.status == status && sl_tally_in_group(&result, group)) {
            sl_say(out->stream, "  stack %zu '%s': %s", stack,
                   sl_surfaces_reader_name(reader, stack), result.message ? result.message : "");
            listed++;
        }
        sl_result_free(&result);
    }
    if (wanted < count) {
        sl_say(out->stream, "  and %zu more; --all lists them", count - wanted);
    }
    return SL_OK;
}

static sl_code list_by_cause(const sl_description *out, sl_surfaces_reader *reader,
                             const sl_tally *tally, sl_error *error) {
    for (sl_status status = SL_STATUS_FAILED; status > SL_STATUS_FINE; status--) {
        for (int group = 0; group < SL_CAUSE_GROUPS; group++) {
            size_t count = tally->with_cause[status][group];
            if (count) {
                fputc('\n', out->stream);
                SL_TRY(list_group(out, reader, status, group, count, error));
            }
        }
    }
    return SL_OK;
}

static void print_json_causes(FILE *stream, const sl_tally *tally) {
    for (int status = SL_STATUS_WARNING; status < SL_STATUS_COUNT; status++) {
        fprintf(stream, "%s\"%s\": {", status == SL_STATUS_WARNING ? ",\n  \"causes\": {" : "}, ",
                sl_status_words[status]);
        for (int group = 0, listed = 0; group < SL_CAUSE_GROUPS; group++) {
            if (tally->with_cause[status][group]) {
                fprintf(stream, "%s\"%s\": %zu", listed++ ? ", " : "",
                        sl_cause_name((sl_cause)group), tally->with_cause[status][group]);
            }
        }
    }
    fputs("}}", stream);
}

static void print_json_problem(FILE *stream, size_t stack, const char *name,
                               const sl_result *result) {
    fprintf(stream, "{\"stack\": %zu, \"name\": ", stack);
    sl_json_text(stream, name);
    fprintf(stream, ", \"status\": %d, \"causes\": [", (int)result->status);
    for (int group = 0, listed = 0; group < SL_CAUSE_GROUPS; group++) {
        if (sl_tally_in_group(result, group)) {
            fprintf(stream, "%s\"%s\"", listed++ ? ", " : "", sl_cause_name((sl_cause)group));
        }
    }
    fputs("], \"message\": ", stream);
    sl_json_text(stream, result->message ? result->message : "");
    fputc('}', stream);
}

static sl_code print_json_problems(FILE *stream, sl_surfaces_reader *reader, sl_error *error) {
    size_t listed = 0;
    fputs(",\n  \"problems\": [", stream);
    for (size_t stack = 0; stack < sl_surfaces_reader_count(reader); stack++) {
        sl_result result;
        SL_TRY(sl_surfaces_reader_read(reader, stack, false, &result, error));
        if (result.status != SL_STATUS_FINE) {
            fputs(listed++ ? ",\n    " : "\n    ", stream);
            print_json_problem(stream, stack, sl_surfaces_reader_name(reader, stack), &result);
        }
        sl_result_free(&result);
    }
    fputs(listed ? "\n  ]" : "]", stream);
    return SL_OK;
}

static sl_code show_surfaces(const sl_description *out, sl_surfaces_reader *reader,
                             sl_error *error) {
    sl_tally tally = {0};
    SL_TRY(sl_tally_add_file(&tally, reader, error));
    begin(out, SL_SURFACES_FORMAT, SL_SURFACES_VERSION);
    sl_attribute each;
    for (size_t i = 0; sl_origin_attribute(sl_surfaces_reader_origin(reader), i, &each); i++) {
        show(out, each.name, each.text, each.kind == SL_VALUE_TEXT);
    }
    show_count(out, "points", tally.points);
    show_count(out, "surfaces", tally.surfaces);
    show_count(out, "control_points", tally.control_points);
    show_count(out, "stacks", tally.stacks);
    for (int status = 0; status < SL_STATUS_COUNT; status++) {
        show_count(out, sl_status_words[status], tally.with_status[status]);
    }
    if (!out->json) {
        return list_by_cause(out, reader, &tally, error);
    }
    print_json_causes(out->stream, &tally);
    SL_TRY(print_json_problems(out->stream, reader, error));
    end(out);
    return SL_OK;
}

sl_code sl_describe(const char *path, const sl_description *wanted, sl_error *error) {
    if (access(path, F_OK) != 0 && sl_journal_exists(path)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: is not finished; if its run has stopped, the same command goes on",
                       path);
    }
    if (!sl_is_surfaces_file(path)) {
        sl_contours_reader *contours;
        SL_TRY(sl_contours_reader_open(path, wanted->allow_external, &contours, error));
        show_contours(wanted, contours);
        sl_contours_reader_close(contours);
        return SL_OK;
    }
    sl_surfaces_reader *surfaces;
    SL_TRY(sl_surfaces_reader_open(path, &surfaces, error));
    sl_code code = show_surfaces(wanted, surfaces, error);
    sl_surfaces_reader_close(surfaces);
    return code;
}
