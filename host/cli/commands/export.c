/* stackloft export: meshes, STEP solids, or a table of measures. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/options.h"
#include "batch/export.h"
#include "cli/command.h"
#include "io/export/step.h"

enum {
    MOST_THREADS = 4096
};

extern const sl_command sl_command_export;

static void say(const char *line, bool matters, void *quiet) {
    if (matters || !*(const bool *)quiet) {
        fprintf(stderr, "%s\n", line);
    }
}

static int format_by_extension(const char *path) {
    const char *dot = strrchr(path, '.');
    for (int format = 0; dot && sl_format_names[format]; format++) {
        if (strcasecmp(dot + 1, sl_format_names[format]) == 0) {
            return format;
        }
    }
    return dot && strcasecmp(dot, ".stp") == 0 ? SL_FORMAT_STEP : -1;
}

static int carry_out(const sl_export_request *request, bool quiet) {
    sl_export_totals totals;
    sl_error error;
    sl_code code = sl_export_run(request, &totals, &error);
    if (code != SL_OK) {
        return sl_command_fail(code, &error);
    }
    if (!quiet || totals.skipped) {
        fprintf(stderr, "%zu stack%s exported (%zu %s), %zu skipped\n", totals.written,
                totals.written == 1 ? "" : "s", totals.warned,
                request->format == SL_FORMAT_CSV ? "warned or failed" : "with a warning",
                totals.skipped);
    }
    return !totals.skipped ? SL_EXIT_OK : totals.written ? SL_EXIT_PARTIAL : SL_EXIT_NO_RESULT;
}

/* Settles the format, and returns SL_EXIT_CONTINUE if the options go together. */
static int check(sl_export_request *request, int format, bool has_chord_error) {
    if (format < 0) {
        format = format_by_extension(request->output);
        if (format < 0 || (format != SL_FORMAT_CSV && !request->stack)) {
            return sl_command_misuse(&sl_command_export,
                                     "--format is required: stl, ply, obj, vtkhdf, step or csv");
        }
    }
    request->format = (sl_format)format;
    if (has_chord_error && request->chord_error <= 0) {
        return sl_command_misuse(&sl_command_export, "--chord-error must be more than 0");
    }
    if (request->device && request->backend == SL_BACKEND_CPU) {
        return sl_command_misuse(&sl_command_export,
                                 "--device is for OpenCL, not for --backend cpu");
    }
    return SL_EXIT_CONTINUE;
}

static int run(int argc, char **argv) {
    bool quiet = false;
    bool has_chord_error = false;
    int format = -1;
    int units = -1;
    int backend = SL_BACKEND_AUTO;
    int64_t threads = 0;
    sl_export_request request = {.say = say, .context = &quiet};
    const sl_option options[] = {
        {"output", 'o', "PATH", "A folder for one file a stack; the file, with --stack or for csv.",
         .required = true, .text = &request.output},
        {"format", .help = "What to write. The extension of a single file can say it instead.",
         .choice = &format, .choices = sl_format_names},
        {"stack", 0, "NAME", "Export only this stack; '~3' is the one of index 3.",
         .text = &request.stack},
        {"chord-error", 0, "LENGTH",
         "How far a mesh may be from the surface (default: keep the volume within 0.2%).",
         .given = &has_chord_error, .real = &request.chord_error},
        {"units", .help = "What the coordinates are in; nothing is scaled (default: the file's).",
         .choice = &units, .choices = sl_step_units},
        {"backend", .help = "Where meshes are evaluated (default auto).", .choice = &backend,
         .choices = sl_backend_names},
        {"device", 0, "NUMBER|NAME", "The OpenCL device, as 'stackloft devices' lists it.",
         .text = &request.device},
        {"threads", 0, "N", "Threads that make files (default: all allowed cores).",
         .integer = &threads, .least = 1, .most = MOST_THREADS},
        {"force", .help = "Replace existing files.", .flag = &request.replace},
        {"quiet", 'q', .help = "Print only warnings and skipped stacks.", .flag = &quiet},
        {0}};
    int operands;
    int status = sl_command_parse(&sl_command_export, options, argc, argv, &operands);
    request.input = argv[0];
    request.units = units < 0 ? NULL : sl_step_units[units];
    request.backend = (sl_backend)backend;
    request.threads = (size_t)threads;
    status = status == SL_EXIT_CONTINUE ? check(&request, format, has_chord_error) : status;
    return status == SL_EXIT_CONTINUE ? carry_out(&request, quiet) : status;
}

const sl_command sl_command_export = {
    .name = "export",
    .summary = "Write surfaces as meshes or STEP solids, or their measures as a table.",
    .usage = "SURFACES.h5 --format FORMAT -o PATH [OPTIONS]",
    .example = "stackloft export surfaces.h5 --format stl -o meshes",
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
