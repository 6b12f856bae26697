/* stackloft merge */
#include <limits.h>

#include "batch/merge.h"
#include "cli/command.h"

static int run(int argc, char **argv);

const sl_command sl_command_merge = {
    .name = "merge",
    .summary = "Join the shards of a run into one surfaces file, in the input's order.",
    .usage = "SHARD.h5... -o SURFACES.h5 [OPTIONS]",
    .example = "stackloft merge shard-*.h5 -o surfaces.h5",
    .least_operands = 1,
    .most_operands = INT_MAX,
    .run = run};

static int run(int argc, char **argv) {
    const char *output = NULL;
    bool force = false, quiet = false, exit_zero = false;
    const sl_option options[] = {
        {"output", 'o', "SURFACES.h5", "The file to write.", .required = true, .text = &output},
        {"exit-zero", .help = "Exit with 0, not 3, when the result is written but stacks failed.",
         .flag = &exit_zero},
        {"force", .help = "Replace an existing output.", .flag = &force},
        {"quiet", 'q', .help = "Print no summary.", .flag = &quiet},
        {0}};
    int count;
    int status = sl_command_parse(&sl_command_merge, options, argc, argv, &count);
    if (status != SL_EXIT_CONTINUE) {
        return status;
    }
    sl_tally tally = {0};
    sl_error error;
    sl_code code = sl_merge(argv, (size_t)count, output, force, &tally, &error);
    if (code != SL_OK) {
        return sl_command_fail(code, &error);
    }
    if (!quiet) {
        sl_tally_print(&tally, stderr);
        sl_say(stderr, "wrote %s from %d shard%s", output, count, sl_plural((size_t)count));
    }
    return tally.with_status[SL_STATUS_FAILED] && !exit_zero ? SL_EXIT_PARTIAL : SL_EXIT_OK;
}
