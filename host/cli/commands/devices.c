/* stackloft devices */
#include <stdio.h>
#include <stdlib.h>

#include "backend/opencl/survey.h"
#include "base/options.h"
#include "cli/command.h"

extern const sl_command sl_command_devices;

static void print_device(const sl_cl_info *info, int index) {
    printf("%d: %s\n", index, info->name);
    printf("   %s, %u compute units, %.1f GiB%s\n", sl_cl_kind_names[info->kind],
           info->compute_units, (double)info->memory / (1 << 30),
           info->shares_memory ? " shared with the host" : "");
    printf("   %s, driver %s\n", info->platform, info->driver);
    printf("   %s%s\n", info->flaw ? "unusable: " : "usable: it has double precision (fp64)",
           info->flaw ? info->flaw : "");
}

/* `survey` is NULL if there is no device. */
static void print_choice(const sl_cl_survey *survey, sl_backend backend, const char *otherwise) {
    sl_options options = sl_options_default();
    options.backend = backend;
    int order[SL_CL_MAX_DEVICES];
    printf("--backend %-6s ", sl_backend_names[backend]);
    if (survey && sl_cl_survey_rank(survey, &options, order) > 0) {
        printf("takes device %d\n", order[0]);
    } else {
        printf("%s\n", otherwise);
    }
}

static int run(int argc, char **argv) {
    const sl_option options[] = {{0}};
    int operand_count;
    int status = sl_command_parse(&sl_command_devices, options, argc, argv, &operand_count);
    if (status != SL_EXIT_CONTINUE) {
        return status;
    }
    sl_cl_survey *survey;
    sl_error error;
    sl_code code = sl_cl_survey_take(&survey, &error);
    if (code == SL_ERROR_DEVICE) {
        printf("No devices: %s\n", error.text);
    } else if (code != SL_OK) {
        return sl_command_fail(code, &error);
    }
    for (int i = 0; survey && i < survey->count; i++) {
        print_device(&survey->devices[i], i);
    }
    printf("\n");
    print_choice(survey, SL_BACKEND_AUTO, "takes the CPU path, as there is no usable GPU");
    print_choice(survey, SL_BACKEND_OPENCL, "fails, as there is no usable device");
    printf("--backend cpu    takes the CPU path, and needs no device\n");
    free(survey);
    return SL_EXIT_OK;
}

const sl_command sl_command_devices = {
    .name = "devices",
    .summary = "List the OpenCL devices, and say which one each backend takes.",
    .usage = "",
    .example = "stackloft devices",
    .run = run,
};
