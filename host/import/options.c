#include "import/options.h"

#include <string.h>

#include "io/import/encoding.h"

sl_code sl_importer_open(sl_importer **importer, sl_error *error) {
    *importer = calloc(1, sizeof **importer);
    return *importer ? SL_OK : SL_FAIL_MEMORY(error);
}

void sl_importer_close(sl_importer *importer) {
    if (!importer) {
        return;
    }
    for (size_t p = 0; p < importer->patterns.count; p++) {
        free(importer->patterns.items[p]);
    }
    free(importer->patterns.items);
    free(importer->columns);
    free(importer->encoding);
    free(importer);
}

sl_code sl_importer_add_pattern(sl_importer *importer, const char *pattern, sl_error *error) {
    if (!pattern) {
        while (importer->patterns.count) {
            free(importer->patterns.items[--importer->patterns.count]);
        }
        return SL_OK;
    }
    char *copy = strdup(pattern);
    if (!copy || !SL_LIST_ADD(importer->patterns, copy)) {
        free(copy);
        return SL_FAIL_MEMORY(error);
    }
    return SL_OK;
}

sl_code sl_importer_set_axes(sl_importer *importer, sl_axes axes, sl_error *error) {
    if ((unsigned)axes > SL_AXES_RAS) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "axes %d is not an sl_axes", (int)axes);
    }
    importer->axes = axes;
    return SL_OK;
}

sl_code sl_importer_set_gaps(sl_importer *importer, sl_gap_policy gaps, sl_error *error) {
    if ((unsigned)gaps > SL_GAPS_JOIN) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "gaps %d is not an sl_gap_policy", (int)gaps);
    }
    importer->gaps = gaps;
    return SL_OK;
}

void sl_importer_set_labels(sl_importer *importer, bool labels) {
    importer->labels = labels;
}

void sl_importer_set_one_stack(sl_importer *importer, bool one_stack) {
    importer->one_stack = one_stack;
}

void sl_importer_set_allow_external(sl_importer *importer, bool allow_external) {
    importer->allow_external = allow_external;
}

sl_code sl_importer_set_columns(sl_importer *importer, const char *columns, sl_error *error) {
    sl_column_choice choice = {0};
    char *copy = NULL;
    if (columns && !(copy = strdup(columns))) {
        return SL_FAIL_MEMORY(error);
    }
    if (copy && sl_column_choice_read(copy, &choice, error) != SL_OK) {
        free(copy);
        return SL_ERROR_ARGUMENT;
    }
    free(importer->columns);
    importer->columns = copy;
    importer->table.columns = choice;
    return SL_OK;
}

/* 0 for a word that names no separator. */
static char find_separator(const char *word) {
    static const struct {
        const char *word;
        char separator;
    } names[] = {{"tab", '\t'}, {"\\t", '\t'}, {"space", ' '}, {"comma", ','}, {"semicolon", ';'}};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strcmp(word, names[i].word) == 0) {
            return names[i].separator;
        }
    }
    return (char)(strlen(word) == 1 && strchr("\t ,;:|~^/&", *word) ? *word : 0);
}

sl_code sl_importer_set_separator(sl_importer *importer, const char *separator, sl_error *error) {
    char found = find_separator(separator ? separator : "");
    if (separator && !found) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "--separator is tab, space or one of ,;:|~^/&, not '%s'", separator);
    }
    importer->table.separator = found;
    return SL_OK;
}

sl_code sl_importer_set_decimal(sl_importer *importer, char mark, sl_error *error) {
    if (mark && mark != '.' && mark != ',') {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "the decimal mark is '.' or ',', not '%c'", mark);
    }
    importer->table.decimal = mark;
    return SL_OK;
}

sl_code sl_importer_set_encoding(sl_importer *importer, const char *encoding, sl_error *error) {
    if (encoding && !sl_encoding_is_known(encoding)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "--encoding '%s' is not one that 'iconv -l' lists",
                       encoding);
    }
    char *copy = NULL;
    if (encoding && !(copy = strdup(encoding))) {
        return SL_FAIL_MEMORY(error);
    }
    free(importer->encoding);
    importer->table.encoding = importer->encoding = copy;
    return SL_OK;
}

sl_code sl_importer_set_units(sl_importer *importer, const char *units, sl_error *error) {
    const sl_unit *unit = units ? sl_unit_find(units) : NULL;
    if (units && !unit) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "--units is one of nm|um|mm|cm|m|in|ft|px, not '%s'", units);
    }
    importer->unit = unit;
    return SL_OK;
}

void sl_importer_on_note(sl_importer *importer, sl_import_listener listener, void *context) {
    importer->remarks = (sl_remarks){listener, context};
}

void sl_importer_on_failure(sl_importer *importer, sl_import_listener listener, void *context) {
    importer->failures = (sl_remarks){listener, context};
}

void sl_importer_on_file(sl_importer *importer, bool (*proceed)(void *context, const char *path),
                         void *context) {
    importer->proceed = proceed;
    importer->proceed_context = context;
}

const sl_contours_attributes *sl_importer_attributes(const sl_importer *importer) {
    return &importer->attributes;
}

const char *sl_importer_axes(const sl_importer *importer) {
    if (!importer->medical) {
        return "";
    }
    return importer->axes == SL_AXES_RAS ? "RAS" : "LPS";
}

size_t sl_importer_count(const sl_importer *importer, sl_import_count what) {
    return (unsigned)what < SL_IMPORT_COUNTS ? importer->tallies[what] : 0;
}
