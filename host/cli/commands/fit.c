/* stackloft fit */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/options.h"
#include "batch/run.h"
#include "batch/say.h"
#include "cli/command.h"

static int run(int argc, char **argv);

const sl_command sl_command_fit = {
    .name = "fit",
    .summary = "Fit B-spline surfaces through stacks of contours; resume if it was stopped.",
    .usage = "CONTOURS.h5 -o SURFACES.h5 [OPTIONS]",
    .example = "stackloft fit contours.h5 -o surfaces.h5 --tolerance 0.5 --caps slab",
    .least_operands = 1,
    .most_operands = 1,
    .run = run};

/* The options that are not yet in the form that the request takes. */
typedef struct {
    int method, caps, backend, solver, align, creases, patches, branches, nesting;
    int64_t degree_u, degree_v, threads, batch_points;
    bool has_per, has_approximate, exit_zero;
    const char *tolerance, *corners, *stack_memory, *shard;
} typed;

static int parse(int argc, char **argv, sl_request *request, typed *raw) {
    static const char *const aligns[] = {"auto", "none", NULL};
    static const char *const switches[] = {"on", "off", NULL};
    sl_options *set = &request->settings.options;
    const sl_option options[] = {
        {"output", 'o', "SURFACES.h5",
         "The file to write; " SL_SHARD_MARK " in it becomes the shard's number.", .required = true,
         .text = &request->output},
        {"method", .help = "How the common knots are chosen (default minimal).",
         .choice = &raw->method, .choices = sl_method_names},
        {"degree-u", 0, "N", "Degree across the slices, 1 to 5 (default 3).",
         .integer = &raw->degree_u, .least = 1, .most = SL_MAX_DEGREE_U},
        {"degree-v", 0, "N", "Degree around a contour, 2 to 6 (default 3).",
         .integer = &raw->degree_v, .least = SL_MIN_DEGREE_V, .most = SL_MAX_DEGREE_V},
        {"per", 0, "SHARE", "Freedom of the knots, 0 to 1 (default 1; traditional has none).",
         .given = &raw->has_per, .real = &set->per},
        {"alpha", 0, "WEIGHT", "Weight of stretching (default 1).", .real = &set->alpha},
        {"beta", 0, "WEIGHT", "Weight of bending (default 0.2).", .real = &set->beta},
        {"exponent", 0, "E", "Parameters: 1 chord length (default), 0.5 centripetal, 0 uniform.",
         .real = &set->exponent},
        {"tolerance", 0, "LENGTH|auto|off",
         "How far a row may stray from its polygon (default: the file's, else auto).",
         .given = &request->settings.chose_tolerance, .text = &raw->tolerance},
        {"approximate", 0, "LENGTH", "Fit within this distance of the points, not through them.",
         .given = &raw->has_approximate, .real = &set->approximate},
        {"align",
         .help = "With none, order, direction and start points stay as given (default auto).",
         .choice = &raw->align, .choices = aligns},
        {"open", .help = "The sections are open curves.", .flag = &set->open},
        {"creases",
         .help = "Whether smoothness may give way to stop folds and overshoot (default on).",
         .choice = &raw->creases, .choices = switches},
        {"corners", 0, "auto|off|ANGLE",
         "Which turns of a contour stay sharp; ANGLE is the least, in degrees (default auto).",
         .text = &raw->corners},
        {"patches",
         .help = "Whether a tube may be several surfaces, for a smaller net (default auto).",
         .choice = &raw->patches, .choices = sl_patches_names},
        {"branches", .help = "How tubes part, join and end between two slices (default blend).",
         .choice = &raw->branches, .choices = sl_branches_names},
        {"nesting",
         .help = "With even-odd, a contour inside another is always a hole, never a step "
                 "(default: even-odd for a medical file, else auto).",
         .given = &request->settings.chose_nesting, .choice = &raw->nesting,
         .choices = sl_nesting_names},
        {"caps", .help = "How the ends are closed (default: the file's, else flat).",
         .given = &request->settings.chose_caps, .choice = &raw->caps, .choices = sl_caps_names},
        {"save-parameters", .help = "Record where each input point lies on its surface.",
         .flag = &set->save_parameters},
        {"backend", .help = "With auto (default), an fp64 GPU if there is one, else the CPU path.",
         .choice = &raw->backend, .choices = sl_backend_names},
        {"device", 0, "NUMBER|NAME", "The OpenCL device, as 'stackloft devices' lists it.",
         .text = &set->device},
        {"solver", .help = "How the rows are solved (default lapacke).", .choice = &raw->solver,
         .choices = sl_solver_names},
        {"threads", 0, "N", "Threads that fit (default: the cores, and a few more for OpenCL).",
         .integer = &raw->threads, .least = 1, .most = 4096},
        {"batch-points", 0, "N", "Input points in a batch (default: what suits the device).",
         .integer = &raw->batch_points, .least = 1, .most = INT32_MAX},
        {"stack-memory", 0, "SIZE",
         "What one stack may use before it fails alone, such as 512M (default 4G).",
         .text = &raw->stack_memory},
        {"shard", 0, "I/N|auto", "Fit share I of N, from 0; auto asks Slurm or mpirun.",
         .text = &raw->shard},
        {"allow-external", .help = "Let the input refer to other files.",
         .flag = &request->allow_external},
        {"timings", 0, "FILE.json", "Write where the time went.", .text = &request->timings},
        {"reuse",
         .help = "Keep an existing output that was made from this input with these options.",
         .flag = &request->reuse},
        {"exit-zero", .help = "Exit with 0, not 3, when the result is written but stacks failed.",
         .flag = &raw->exit_zero},
        {"force", .help = "Replace an existing output.", .flag = &request->force},
        {"quiet", 'q', .help = "Print only warnings and errors.", .flag = &request->quiet},
        {0}};
    int count;
    return sl_command_parse(&sl_command_fit, options, argc, argv, &count);
}

/* Bytes, or K, M, G or T of them in powers of 1024; "B" or "iB" may follow. */
static bool read_size(const char *text, size_t *size) {
    static const char prefixes[] = "KMGT";
    char *unit;
    double bytes = strtod(text, &unit);
    const char *prefix = *unit ? strchr(prefixes, toupper((unsigned char)*unit)) : NULL;
    if (prefix) {
        bytes = ldexp(bytes, 10 * (int)(prefix - prefixes + 1));
        unit += strcasecmp(unit + 1, "iB") == 0 ? 2 : 1;
    }
    bool valid = (!*unit || strcasecmp(unit, "B") == 0) && bytes >= 1 && bytes <= 0x1p53;
    *size = valid ? (size_t)bytes : 0;
    return valid;
}

/* A number above 0, "auto" or "off". */
static bool read_amount(const char *text, double *amount) {
    bool is_auto = strcmp(text, "auto") == 0;
    *amount = is_auto ? SL_AUTO : SL_OFF;
    return is_auto || strcmp(text, "off") == 0 || (sl_command_real(text, amount) && *amount > 0);
}

static sl_code read_values(const typed *raw, sl_settings *settings, sl_error *error) {
    sl_options *options = &settings->options;
    settings->patches = (sl_patches)raw->patches;
    settings->branches = (sl_branches)raw->branches;
    settings->nesting = (sl_nesting)raw->nesting;
    options->method = (sl_method)raw->method;
    options->caps = (sl_caps)raw->caps;
    options->backend = (sl_backend)raw->backend;
    options->solver = (sl_solver)raw->solver;
    options->align = raw->align == 0;
    options->creases = raw->creases == 0;
    options->degree_u = (int)raw->degree_u;
    options->degree_v = (int)raw->degree_v;
    if (raw->tolerance && !read_amount(raw->tolerance, &options->tolerance)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "--tolerance is a length above 0, auto or off, not '%s'", raw->tolerance);
    }
    if (raw->corners &&
        (!read_amount(raw->corners, &settings->corners) || settings->corners >= 180)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "--corners is an angle above 0 and below 180, auto or off, not '%s'",
                       raw->corners);
    }
    if (raw->stack_memory && !read_size(raw->stack_memory, &options->stack_memory)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "--stack-memory is a size such as 512M, not '%s'",
                       raw->stack_memory);
    }
    if (raw->has_per && options->per < 0) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "--per is from 0 to 1, not %g", options->per);
    }
    if (raw->has_approximate && options->approximate <= 0) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "--approximate is a length above 0, not %g",
                       options->approximate);
    }
    if (options->device && options->backend == SL_BACKEND_CPU) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "--device is for OpenCL, not for --backend cpu");
    }
    return sl_settings_check(settings, error);
}

static sl_code complete(const typed *raw, sl_request *request, sl_error *error) {
    request->threads = (size_t)raw->threads;
    request->batch_points = (size_t)raw->batch_points;
    if (!raw->shard && strstr(request->output, SL_SHARD_MARK)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, SL_SHARD_MARK " in the output needs --shard");
    }
    SL_TRY(sl_shard_parse(raw->shard, &request->shard, error));
    return read_values(raw, &request->settings, error);
}

/* With I/N the user names each part. With auto, one command line serves every task. */
static void warn_of_shared_name(const typed *raw, const sl_request *request) {
    const sl_shard *shard = &request->shard;
    if (raw->shard && strcmp(raw->shard, "auto") == 0 &&
        !sl_shard_owns_name(shard, request->output)) {
        sl_say(stderr,
               "stackloft: warning: %s will hold only a part of the stacks, shard %d/%d, and the "
               "other "
               "tasks may be given the same name; put " SL_SHARD_MARK " in it, and merge the parts",
               request->output, shard->index, shard->count);
    }
}

static int run(int argc, char **argv) {
    const sl_options usual = sl_options_default();
    sl_request request = {.settings = sl_settings_make(&usual)};
    typed raw = {.degree_u = usual.degree_u, .degree_v = usual.degree_v};
    sl_error error;
    int status = parse(argc, argv, &request, &raw);
    if (status != SL_EXIT_CONTINUE) {
        return status;
    }
    if (complete(&raw, &request, &error) != SL_OK) {
        return sl_command_misuse(&sl_command_fit, "%s", error.text);
    }
    warn_of_shared_name(&raw, &request);
    char *output = sl_shard_name(request.output, request.shard.index);
    char *timings = request.timings ? sl_shard_name(request.timings, request.shard.index) : NULL;
    bool named = output && (timings || !request.timings);
    request.input = argv[0];
    request.output = output;
    request.timings = timings;
    sl_tally tally = {0};
    sl_code code = named ? sl_run_fit(&request, &tally, &error) : SL_FAIL_MEMORY(&error);
    free(output);
    free(timings);
    if (code != SL_OK) {
        return sl_command_fail(code, &error);
    }
    return tally.with_status[SL_STATUS_FAILED] && !raw.exit_zero ? SL_EXIT_PARTIAL : SL_EXIT_OK;
}
