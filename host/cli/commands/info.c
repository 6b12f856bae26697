/* stackloft info */
#include <signal.h>

#include "batch/describe.h"
#include "cli/command.h"

static int run(int argc, char **argv);

const sl_command sl_command_info = {
    .name = "info",
    .summary = "Describe a contours or surfaces file, with warnings and failures by cause.",
    .usage = "FILE.h5 [OPTIONS]",
    .example = "stackloft info surfaces.h5 --json",
    .least_operands = 1,
    .most_operands = 1,
    .run = run};

static int run(int argc, char **argv) {
    sl_description wanted = {.stream = stdout};
    const sl_option options[] = {
        {"json", .help = "Print one JSON object, which lists every warning and failure.",
         .flag = &wanted.json},
        {"all", .help = "Name every warned or failed stack, not the first few of each cause.",
         .flag = &wanted.all},
        {"allow-external", .help = "Let a contours file refer to other files.",
         .flag = &wanted.allow_external},
        {0}};
    int count;
    int status = sl_command_parse(&sl_command_info, options, argc, argv, &count);
    if (status != SL_EXIT_CONTINUE) {
        return status;
    }
    signal(SIGPIPE, SIG_DFL); /* so that `| head` ends it without a complaint */
    sl_error error;
    sl_code code = sl_describe(argv[0], &wanted, &error);
    return code == SL_OK ? SL_EXIT_OK : sl_command_fail(code, &error);
}
