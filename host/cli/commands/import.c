/* stackloft import */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "cli/command.h"
#include "stackloft/import.h"

extern const sl_command sl_command_import;

static const char *const axes_names[] = {"lps", "ras", NULL};
static const char *const gaps_names[] = {"auto", "split", "join", NULL};
static const char *const decimal_names[] = {"auto", "point", "comma", NULL};
static const char decimal_marks[] = {0, '.', ','};

static const char *const tally_names[][2] = {
    [SL_COUNTED_STACKS] = {"stack", "stacks"},
    [SL_COUNTED_CONTOURS] = {"contour", "contours"},
    [SL_COUNTED_POINTS] = {"point", "points"},
    [SL_COUNTED_FILES] = {"file", "files"},
    [SL_COUNTED_FAILURES] = {"file or structure", "files or structures"},
    [SL_COUNTED_POINT_CONTOURS] = {"point", "points"},
    [SL_COUNTED_OPEN_CONTOURS] = {"open contour", "open contours"},
    [SL_COUNTED_EMPTY] = {"empty structure", "empty structures"},
    [SL_COUNTED_UNCHOSEN] = {"structure not chosen", "structures not chosen"},
    [SL_COUNTED_OTHER_DICOM] = {"image or other DICOM file", "images or other DICOM files"},
    [SL_COUNTED_IMAGES] = {"intensity image", "intensity images"},
    [SL_COUNTED_OTHER_FILES] = {"other file", "other files"},
    [SL_COUNTED_REPEATS] = {"path reached twice", "paths reached twice"},
};

static void print_note(void *stream, const char *line) {
    fprintf(stream, "note: %s\n", line);
}

static void print_failure(void *stream, const char *line) {
    fprintf(stream, "  %s\n", line);
}

static void print_tally(const char *before, const sl_importer *importer, sl_import_count what,
                        const char *after) {
    size_t count = sl_importer_count(importer, what);
    fprintf(stderr, "%s%zu %s%s", before, count, tally_names[what][count != 1], after);
}

static void print_summary(const sl_importer *importer, bool written) {
    if (written) {
        print_tally("Imported ", importer, SL_COUNTED_STACKS, " (");
        print_tally("", importer, SL_COUNTED_CONTOURS, ", ");
        print_tally("", importer, SL_COUNTED_POINTS, ") from ");
        print_tally("", importer, SL_COUNTED_FILES, ".\n");
    }
    bool any = false;
    for (size_t t = SL_COUNTED_FAILURES + 1; t < sizeof tally_names / sizeof *tally_names; t++) {
        if (sl_importer_count(importer, (sl_import_count)t)) {
            print_tally(any ? ", " : "Skipped ", importer, (sl_import_count)t, "");
            any = true;
        }
    }
    fputs(any ? ".\n" : "", stderr);
}

/* What the command line says. */
typedef struct {
    const char *const *inputs;
    int input_count;
    const char *output, *columns, *separator, *encoding, *units;
    sl_words patterns;
    int axes, gaps, decimal;
    bool labels, one_stack, allow_external, replace, quiet;
} request;

static sl_code configure(sl_importer *importer, const request *r, sl_error *error) {
    for (int p = 0; p < r->patterns.count; p++) {
        SL_TRY(sl_importer_add_pattern(importer, r->patterns.items[p], error));
    }
    sl_importer_set_labels(importer, r->labels);
    sl_importer_set_one_stack(importer, r->one_stack);
    sl_importer_set_allow_external(importer, r->allow_external);
    SL_TRY(sl_importer_set_axes(importer, (sl_axes)r->axes, error));
    SL_TRY(sl_importer_set_gaps(importer, (sl_gap_policy)r->gaps, error));
    SL_TRY(sl_importer_set_columns(importer, r->columns, error));
    SL_TRY(sl_importer_set_separator(importer, r->separator, error));
    SL_TRY(sl_importer_set_decimal(importer, decimal_marks[r->decimal], error));
    SL_TRY(sl_importer_set_units(importer, r->units, error));
    return sl_importer_set_encoding(importer, r->encoding, error);
}

/* The failures are kept for the end, where they are seen. */
static int import(sl_importer *importer, const request *r) {
    sl_error error;
    if (configure(importer, r, &error) != SL_OK) {
        return sl_command_misuse(&sl_command_import, "%s", error.text);
    }
    char *list = NULL;
    size_t length;
    FILE *failures = open_memstream(&list, &length);
    sl_importer_on_note(importer, print_note, stderr);
    sl_importer_on_failure(importer, print_failure, failures ? failures : stderr);
    sl_code code = sl_importer_convert(importer, r->inputs, (size_t)r->input_count, r->output,
                                       r->replace, &error);
    if (!r->quiet) {
        print_summary(importer, code == SL_OK);
    }
    bool partial = sl_importer_count(importer, SL_COUNTED_FAILURES) > 0;
    if (failures && fclose(failures) == 0 && partial) {
        print_tally("Failed to read ", importer, SL_COUNTED_FAILURES, ":\n");
        fputs(list, stderr);
    }
    free(list);
    if (code != SL_OK) {
        return sl_command_fail(code, &error);
    }
    return partial ? SL_EXIT_PARTIAL : SL_EXIT_OK;
}

static int parse(int argc, char **argv, request *r) {
    const sl_option options[] = {
        {"output", 'o', "FILE", "The contours file to write.", true, .text = &r->output},
        {"roi", 0, "PATTERN", "Take only structures named so, such as 'lung*'. May be repeated.",
         .words = &r->patterns},
        {"axes", 0, NULL, "The axes of medical files in the output (default lps, as in DICOM).",
         .choice = &r->axes, axes_names},
        {"gaps", 0, NULL,
         "What to do where a structure skips planes; auto splits it if it is absent.",
         .choice = &r->gaps, gaps_names},
        {"labels", 0, NULL, "Take volumes for labels even if they look like images.",
         .flag = &r->labels},
        {"allow-external", 0, NULL, "Let a .nhdr or .mhd header name data outside its folder.",
         .flag = &r->allow_external},
        {"one-stack", 0, NULL, "Take the tables of a folder as one stack, with a section in each.",
         .flag = &r->one_stack},
        {"columns", 0, "LIST",
         "Columns of tables, by heading or from 1: x=2,y=3,z=4,contour=1,stack=organ.",
         .text = &r->columns},
        {"separator", 0, "CHAR", "The separator of tables: tab, space or a character.",
         .text = &r->separator},
        {"decimal", 0, NULL, "The decimal mark of tables.", .choice = &r->decimal, decimal_names},
        {"encoding", 0, "NAME", "The encoding of tables with no byte-order mark, such as cp1251.",
         .text = &r->encoding},
        {"units", 0, "UNIT", "The unit of tables that state none, such as mm.", .text = &r->units},
        {"force", 0, NULL, "Replace an existing output.", .flag = &r->replace},
        {"quiet", 'q', NULL, "Print only notes and failures.", .flag = &r->quiet},
        {0}};
    return sl_command_parse(&sl_command_import, options, argc, argv, &r->input_count);
}

static int run(int argc, char **argv) {
    request r = {.inputs = (const char *const *)argv,
                 .patterns = {calloc((size_t)argc, sizeof(char *)), 0}};
    sl_importer *importer = NULL;
    int status;
    if (!r.patterns.items || sl_importer_open(&importer, NULL) != SL_OK) {
        status = sl_command_fail(SL_ERROR_MEMORY, &(sl_error){"out of memory"});
    } else if ((status = parse(argc, argv, &r)) == SL_EXIT_CONTINUE) {
        status = import(importer, &r);
    }
    sl_importer_close(importer);
    free(r.patterns.items);
    return status;
}

const sl_command sl_command_import = {
    .name = "import",
    .summary = "Gather DICOM structures, label volumes and point tables into a contours file.",
    .usage = "FILE_OR_FOLDER... -o CONTOURS.h5 [OPTIONS]",
    .example = "stackloft import patients/ -o contours.h5 --roi 'lung*' --roi heart",
    .least_operands = 1,
    .most_operands = INT_MAX,
    .run = run,
};
