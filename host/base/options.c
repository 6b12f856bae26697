#include "base/options.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/limits.h"

const char *const sl_method_names[] = {"minimal", "park", "piegl", "traditional", NULL};
const char *const sl_caps_names[] = {"flat", "slab", "none", "round", NULL};
const char *const sl_backend_names[] = {"auto", "opencl", "cpu", NULL};
const char *const sl_solver_names[] = {"lapacke", "batched", NULL};
const char *const sl_stage_names[] = {"read", "prepare", "transfer", "kernels", "solve",
                                      "loft", "check",   "write",    NULL};

const char *sl_version(void) {
    return SL_VERSION;
}

int sl_names_find(const char *const *names, const char *name) {
    for (int i = 0; names[i]; i++) {
        if (strcmp(names[i], name) == 0) {
            return i;
        }
    }
    return -1;
}

sl_options sl_options_default(void) {
    return (sl_options){.degree_u = 3,
                        .degree_v = 3,
                        .per = SL_AUTO,
                        .alpha = 1,
                        .beta = 0.2,
                        .exponent = 1,
                        .tolerance = SL_AUTO,
                        .align = true,
                        .creases = true,
                        .stack_memory = (size_t)4 << 30};
}

double sl_options_per(const sl_options *options) {
    if (options->method == SL_METHOD_TRADITIONAL) {
        return 0;
    }
    return options->per == SL_AUTO ? 1 : options->per;
}

static sl_code check_range(const char *name, double value, double least, double most,
                           sl_error *error) {
    if (isfinite(value) && value >= least && value <= most) {
        return SL_OK;
    }
    if (isinf(most)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s is %g, but must be finite and at least %g",
                       name, value, least);
    }
    return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s is %g, but must be from %g to %g", name, value,
                   least, most);
}

sl_code sl_options_check(const sl_options *options, sl_error *error) {
    const struct {
        const char *name;
        double value, least, most;
    } ranges[] = {
        {"method", options->method, 0, SL_METHOD_TRADITIONAL},
        {"degree-u", options->degree_u, 1, SL_MAX_DEGREE_U},
        {"degree-v", options->degree_v, SL_MIN_DEGREE_V, SL_MAX_DEGREE_V},
        {"per", options->per == SL_AUTO ? 0 : options->per, 0, 1},
        {"alpha", options->alpha, 0, INFINITY},
        {"beta", options->beta, 0, INFINITY},
        {"exponent", options->exponent, 0, 1},
        {"tolerance", options->tolerance == SL_AUTO ? 0 : options->tolerance, 0, INFINITY},
        {"approximate", options->approximate, 0, INFINITY},
        {"caps", options->caps, 0, SL_CAPS_ROUND},
        {"backend", options->backend, 0, SL_BACKEND_CPU},
        {"solver", options->solver, 0, SL_SOLVER_BATCHED},
        {"stack-memory", (double)options->stack_memory, 1, INFINITY},
    };
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++) {
        SL_TRY(
            check_range(ranges[i].name, ranges[i].value, ranges[i].least, ranges[i].most, error));
    }
    if (options->alpha == 0 && options->beta == 0) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "alpha and beta cannot both be 0");
    }
    return SL_OK;
}
