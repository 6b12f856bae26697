/* stackloft export: meshes, STEP solids, masks, contours, or a table of measures. */
#include <ctype.h>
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

/* ---- Reading the options ---- */

/* What was typed, where the request does not hold it as it is. */
typedef struct {
    int format;
    bool has_chord_error;
    const char *spacing, *axis;
    double normal[3];
} typed;

static int misuse(const char *text) {
    return sl_command_misuse(&sl_command_export, "%s", text);
}

/* Reads up to three numbers, and returns their count, or 0. The separator is the same throughout,
 * so that a decimal comma is never taken for one: "1,5x2" is refused. */
static int read_numbers(const char *text, double numbers[3]) {
    static const char *const separators[] = {"x", "X", "\u00d7", ";", ","};
    const char *separator = " ";
    for (size_t s = sizeof separators / sizeof *separators; s-- > 0;) {
        if (strstr(text, separators[s])) {
            separator = separators[s];
        }
    }
    for (int count = 0; count < 3; count++) {
        text += strspn(text, " \t");
        const char *next = strstr(text, separator);
        size_t length = next ? (size_t)(next - text) : strlen(text);
        while (length > 0 && isspace((unsigned char)text[length - 1])) {
            length--;
        }
        char word[64];
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        if (length >= sizeof word || !sl_command_real(word, &numbers[count])) {
            return 0;
        }
        if (!text[length + strspn(text + length, " \t\r\n")]) {
            return count + 1;
        }
        text = next + strlen(separator);
    }
    return 0;
}

static int read_spacing(const char *text, sl_export_request *request) {
    double *spacing = request->spacing;
    bool for_voxels = request->format == SL_FORMAT_NIFTI;
    int count = read_numbers(text, spacing);
    if (count == 1) {
        spacing[1] = spacing[2] = spacing[0];
    }
    if ((count == 1 || (count == 3 && for_voxels)) && spacing[0] > 0 && spacing[1] > 0 &&
        spacing[2] > 0) {
        return SL_EXIT_CONTINUE;
    }
    return sl_command_misuse(&sl_command_export,
                             "--spacing needs a length above 0, with a decimal point and no unit, "
                             "such as 0.5%s; not '%s'",
                             for_voxels ? ", or three such as 0.5,0.5,2" : "", text);
}

static int read_axis(const char *text, double normal[3]) {
    static const char *const names[] = {"x", "y", "z"};
    for (int axis = 0; axis < 3; axis++) {
        if (strcasecmp(text, names[axis]) == 0) {
            normal[axis] = 1;
            return SL_EXIT_CONTINUE;
        }
    }
    if (read_numbers(text, normal) == 3 && (normal[0] != 0 || normal[1] != 0 || normal[2] != 0)) {
        return SL_EXIT_CONTINUE;
    }
    return sl_command_misuse(&sl_command_export,
                             "--axis is x, y, z or a direction such as 0,1,1; not '%s'", text);
}

/* Each of the next three returns SL_EXIT_CONTINUE if the options go together. */

static int settle_format(sl_export_request *request, const typed *options) {
    int format = options->format < 0 ? sl_format_of_path(request->output) : options->format;
    /* An output that is named like a mesh or a STEP file can hold only one stack. */
    if (format < 0 || (options->format < 0 && format <= SL_FORMAT_STEP && !request->stack)) {
        return misuse("--format is required: stl, ply, obj, vtkhdf, step, csv, nifti or contours");
    }
    request->format = (sl_format)format;
    if (options->has_chord_error && request->chord_error <= 0) {
        return misuse("--chord-error must be more than 0");
    }
    if (request->device && request->backend == SL_BACKEND_CPU) {
        return misuse("--device is for OpenCL, not for --backend cpu");
    }
    return SL_EXIT_CONTINUE;
}

static int check_placing(const sl_export_request *request, const typed *options) {
    bool voxels = request->format == SL_FORMAT_NIFTI;
    bool contours = request->format == SL_FORMAT_CONTOURS;
    if (!voxels && !contours && (request->like || options->spacing || request->axes)) {
        return misuse("--like, --spacing and --axes are for --format nifti or contours");
    }
    if ((voxels || contours) && !request->like == !options->spacing) {
        return sl_command_misuse(&sl_command_export,
                                 "--format %s needs either --like IMAGE or --spacing LENGTH",
                                 sl_format_names[request->format]);
    }
    if (request->fraction && !voxels) {
        return misuse("--fraction is for --format nifti");
    }
    if (options->axis && (!contours || request->like)) {
        return misuse("--axis is for --format contours with --spacing");
    }
    if (options->has_chord_error && voxels) {
        return misuse("--chord-error is not for --format nifti, which follows the voxels' size");
    }
    return SL_EXIT_CONTINUE;
}

static int settle(sl_export_request *request, typed *options) {
    int status = settle_format(request, options);
    if (status == SL_EXIT_CONTINUE) {
        status = check_placing(request, options);
    }
    if (status == SL_EXIT_CONTINUE && options->spacing) {
        status = read_spacing(options->spacing, request);
    }
    if (status == SL_EXIT_CONTINUE && options->axis) {
        request->normal = options->normal;
        status = read_axis(options->axis, options->normal);
    }
    return status;
}

static int run(int argc, char **argv) {
    bool quiet = false;
    static const char *const axes_names[] = {"lps", "ras", NULL};
    static const char *const stored_axes[] = {"LPS", "RAS"};
    typed given = {.format = -1};
    int axes = -1;
    int units = -1;
    int backend = SL_BACKEND_AUTO;
    int64_t threads = 0;
    sl_export_request request = {.say = say, .context = &quiet};
    const sl_option options[] = {
        {"output", 'o', "PATH",
         "A folder for one file a stack; the file, with --stack or for csv, contours or a label "
         "map.",
         .required = true, .text = &request.output},
        {"format", .help = "What to write. The extension of a single file can say it instead.",
         .choice = &given.format, .choices = sl_format_names},
        {"stack", 0, "NAME", "Export only this stack; '~3' is the one of index 3.",
         .text = &request.stack},
        {"chord-error", 0, "LENGTH",
         "How far a mesh or contour may be from the surface (default: keep the volume within "
         "0.2%).",
         .given = &given.has_chord_error, .real = &request.chord_error},
        {"like", 0, "IMAGE", "Take the voxels or the planes of this image.", .text = &request.like},
        {"spacing", 0, "LENGTH", "Or space them by this length; for voxels also X,Y,Z.",
         .text = &given.spacing},
        {"fraction", .help = "Write the share of each voxel that is inside, not a mask.",
         .flag = &request.fraction},
        {"axis", 0, "x|y|z|X,Y,Z", "Cut contours across this axis (default: as the slices lie).",
         .text = &given.axis},
        {"axes", .help = "How the coordinates lie in the patient (default: the file's).",
         .choice = &axes, .choices = axes_names},
        {"units", .help = "What the coordinates are in (default: the file's).", .choice = &units,
         .choices = sl_step_units},
        {"backend", .help = "Where meshes and voxels are evaluated (default auto).",
         .choice = &backend, .choices = sl_backend_names},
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
    request.axes = axes < 0 ? NULL : stored_axes[axes];
    request.backend = (sl_backend)backend;
    request.threads = (size_t)threads;
    if (status == SL_EXIT_CONTINUE) {
        status = settle(&request, &given);
    }
    return status == SL_EXIT_CONTINUE ? carry_out(&request, quiet) : status;
}

const sl_command sl_command_export = {
    .name = "export",
    .summary = "Write surfaces as meshes, STEP solids, masks or contours, or their measures.",
    .usage = "SURFACES.h5 --format FORMAT -o PATH [OPTIONS]",
    .example = "stackloft export surfaces.h5 --format stl -o meshes",
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
