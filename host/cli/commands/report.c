/* stackloft report */
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/text.h"
#include "cli/command.h"
#include "report/report.h"

extern const sl_command sl_command_report;

static void print_outcome(const char *path, const sl_report_outcome *outcome) {
    char name[1024];
    snprintf(name, sizeof name, "%s", path);
    sl_text_make_printable(name);
    fprintf(stderr, "Wrote %s (%.1f MB): %zu stack%s, %zu in the 3D view", name,
            (double)outcome->bytes / 1e6, outcome->stacks, outcome->stacks == 1 ? "" : "s",
            outcome->drawn);
    if (outcome->over_budget) {
        fprintf(stderr, "; %zu more did not fit in --budget", outcome->over_budget);
    }
    fputc('\n', stderr);
}

static int run_with(sl_words *names, int argc, char **argv) {
    sl_report_request request = {.names = names->items};
    int64_t worst = 24;
    int64_t budget = 8;
    bool quiet = false;
    const sl_option options[] = {
        {"output", 'o', "REPORT.html", "The page to write.", true, .text = &request.output},
        {"contours", 0, "CONTOURS.h5", "The file that was fitted, to draw its contours too.",
         .text = &request.contours},
        {"stack", 0, "NAME",
         "Put this stack in the 3D view; '~3' is the one of index 3. May be repeated.",
         .words = names},
        {"worst", 0, "N", "Put the N worst stacks in the 3D view as well (default 24).",
         .integer = &worst, .most = SL_MAX_FILE_STACKS},
        {"budget", 0, "MB", "Add none of the worst beyond this much geometry (default 8).",
         .integer = &budget, .least = 1, .most = 2000},
        {"allow-external", 0, NULL, "Let the contours file take its data from other files.",
         .flag = &request.allow_external},
        {"force", 0, NULL, "Replace an existing output.", .flag = &request.replace},
        {"quiet", 'q', NULL, "Print only errors.", .flag = &quiet},
        {0},
    };
    int operands;
    int status = sl_command_parse(&sl_command_report, options, argc, argv, &operands);
    if (status != SL_EXIT_CONTINUE) {
        return status;
    }
    request.surfaces = argv[0];
    request.name_count = names->count;
    request.worst = (size_t)worst;
    request.budget = (size_t)budget * 1000000;
    sl_report_outcome outcome;
    sl_error error;
    sl_code code = sl_report_make(&request, &outcome, &error);
    if (code != SL_OK) {
        return sl_command_fail(code, &error);
    }
    if (!quiet) {
        print_outcome(request.output, &outcome);
    }
    return SL_EXIT_OK;
}

static int run(int argc, char **argv) {
    sl_error error;
    sl_words names = {.items = calloc((size_t)argc, sizeof *names.items)};
    int status = names.items ? run_with(&names, argc, argv)
                             : sl_command_fail(SL_FAIL_MEMORY(&error), &error);
    free((void *)names.items);
    return status;
}

const sl_command sl_command_report = {
    .name = "report",
    .summary = "Write an HTML page with the totals, warnings, plots and a 3D view.",
    .usage = "SURFACES.h5 -o REPORT.html [OPTIONS]",
    .example =
        "stackloft report surfaces.h5 -o report.html --contours contours.h5 --stack phantom/Kidney",
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
