/* stackloft import */
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "cli/command.h"
#include "import/import.h"
#include "io/import/encoding.h"

extern const sl_command sl_command_import;

static const char *const axes_names[] = {"lps", "ras", NULL};
static const char *const gaps_names[] = {"auto", "split", "join", NULL};
static const char *const decimal_names[] = {"auto", "point", "comma", NULL};
static const char decimal_marks[] = {0, '.', ','};

static const char *const tally_names[SL_IMPORT_COUNTS][2] = {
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
    [SL_COUNTED_IMAGES] = {"NIfTI intensity image", "NIfTI intensity images"},
    [SL_COUNTED_OTHER_FILES] = {"other file", "other files"},
    [SL_COUNTED_REPEATS] = {"path reached twice", "paths reached twice"},
};

static void print_note(void *stream, const char *line) {
    fprintf(stream, "note: %s\n", line);
}

static void print_failure(void *stream, const char *line) {
    fprintf(stream, "  %s\n", line);
}

static void print_tally(const char *before, const size_t *tallies, int tally, const char *after) {
    fprintf(stderr, "%s%zu %s%s", before, tallies[tally], tally_names[tally][tallies[tally] != 1],
            after);
}

static void print_summary(const size_t *tallies, bool written) {
    if (written) {
        print_tally("Imported ", tallies, SL_COUNTED_STACKS, " (");
        print_tally("", tallies, SL_COUNTED_CONTOURS, ", ");
        print_tally("", tallies, SL_COUNTED_POINTS, ") from ");
        print_tally("", tallies, SL_COUNTED_FILES, ".\n");
    }
    bool any = false;
    for (int tally = SL_COUNTED_FAILURES + 1; tally < SL_IMPORT_COUNTS; tally++) {
        if (tallies[tally]) {
            print_tally(any ? ", " : "Skipped ", tallies, tally, "");
            any = true;
        }
    }
    fputs(any ? ".\n" : "", stderr);
}

/* The failures are kept for the end, where they are seen. */
static int import(sl_import_options *options, bool quiet) {
    char *list = NULL;
    size_t length;
    FILE *failures = open_memstream(&list, &length);
    options->remarks = (sl_remarks){print_note, stderr};
    options->failures = (sl_remarks){print_failure, failures ? failures : stderr};
    size_t tallies[SL_IMPORT_COUNTS];
    sl_error error;
    sl_code code = sl_import(options, tallies, &error);
    if (!quiet) {
        print_summary(tallies, code == SL_OK);
    }
    if (failures && fclose(failures) == 0 && tallies[SL_COUNTED_FAILURES]) {
        print_tally("Failed to read ", tallies, SL_COUNTED_FAILURES, ":\n");
        fputs(list, stderr);
    }
    free(list);
    return code != SL_OK                  ? sl_command_fail(code, &error)
           : tallies[SL_COUNTED_FAILURES] ? SL_EXIT_PARTIAL
                                          : SL_EXIT_OK;
}

/* 0 for a word that names no separator. */
static char read_separator(const char *word) {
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

static int read_table_options(const char *columns, const char *separator, const char *units,
                              sl_import_options *options) {
    const sl_command *self = &sl_command_import;
    sl_table_options *table = &options->table;
    sl_error error;
    if (columns && sl_column_choice_read(columns, &table->columns, &error) != SL_OK) {
        return sl_command_misuse(self, "%s", error.text);
    }
    if (separator && !(table->separator = read_separator(separator))) {
        return sl_command_misuse(self, "--separator is tab, space or one of ,;:|~^/&, not '%s'",
                                 separator);
    }
    if (units && !(options->unit = sl_unit_find(units))) {
        return sl_command_misuse(self, "--units is one of nm|um|mm|cm|m|in|ft|px, not '%s'", units);
    }
    if (table->encoding && !sl_encoding_is_known(table->encoding)) {
        return sl_command_misuse(self, "--encoding '%s' is not one that 'iconv -l' lists",
                                 table->encoding);
    }
    return SL_EXIT_CONTINUE;
}

static int parse_and_import(int argc, char **argv, sl_words *patterns) {
    sl_import_options o = {.inputs = argv, .patterns = patterns->items};
    const char *columns = NULL, *separator = NULL, *units = NULL;
    int axes = 0, gaps = SL_GAPS_AUTO, decimal = 0;
    bool quiet = false;
    const sl_option options[] = {
        {"output", 'o', "FILE", "The contours file to write.", true, .text = &o.output},
        {"roi", 0, "PATTERN", "Take only structures named so, such as 'lung*'. May be repeated.",
         .words = patterns},
        {"axes", 0, NULL, "The axes of medical files in the output (default lps, as in DICOM).",
         .choice = &axes, axes_names},
        {"gaps", 0, NULL,
         "What to do where a structure skips planes; auto splits it if it is absent.",
         .choice = &gaps, gaps_names},
        {"labels", 0, NULL, "Take NIfTI volumes for labels even if they look like images.",
         .flag = &o.labels},
        {"columns", 0, "LIST",
         "Columns of tables, by heading or from 1: x=2,y=3,z=4,contour=1,stack=organ.",
         .text = &columns},
        {"separator", 0, "CHAR", "The separator of tables: tab, space or a character.",
         .text = &separator},
        {"decimal", 0, NULL, "The decimal mark of tables.", .choice = &decimal, decimal_names},
        {"encoding", 0, "NAME", "The encoding of tables with no byte-order mark, such as cp1251.",
         .text = &o.table.encoding},
        {"units", 0, "UNIT", "The unit of tables that state none, such as mm.", .text = &units},
        {"force", 0, NULL, "Replace an existing output.", .flag = &o.replace},
        {"quiet", 'q', NULL, "Print only notes and failures.", .flag = &quiet},
        {0}};
    int status = sl_command_parse(&sl_command_import, options, argc, argv, &o.input_count);
    status =
        status == SL_EXIT_CONTINUE ? read_table_options(columns, separator, units, &o) : status;
    o.pattern_count = patterns->count;
    o.ras = axes;
    o.gaps = (sl_gap_policy)gaps;
    o.table.decimal = decimal_marks[decimal];
    return status == SL_EXIT_CONTINUE ? import(&o, quiet) : status;
}

static int run(int argc, char **argv) {
    sl_words patterns = {calloc((size_t)argc, sizeof(char *)), 0};
    int status = patterns.items ? parse_and_import(argc, argv, &patterns)
                                : sl_command_fail(SL_ERROR_MEMORY, &(sl_error){"out of memory"});
    free(patterns.items);
    return status;
}

const sl_command sl_command_import = {
    .name = "import",
    .summary = "Gather DICOM structure sets, NIfTI labels and point tables into a contours file.",
    .usage = "FILE_OR_FOLDER... -o CONTOURS.h5 [OPTIONS]",
    .example = "stackloft import patients/ -o contours.h5 --roi 'lung*' --roi heart",
    .least_operands = 1,
    .most_operands = INT_MAX,
    .run = run,
};
