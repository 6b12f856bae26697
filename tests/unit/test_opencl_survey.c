/* The order in which devices are tried. */
#include "backend/opencl/survey.h"
#include "check.h"

static const sl_cl_survey machine = {
    .count = 6,
    .devices = {{.name = "pthread", .platform = "Portable", .kind = SL_CL_CPU},
                {.name = "Iris", .kind = SL_CL_INTEGRATED_GPU},
                {.name = "RTX 4090", .kind = SL_CL_GPU},
                {.name = "Arc", .kind = SL_CL_GPU, .flaw = "no fp64"},
                {.name = "RTX 4090", .kind = SL_CL_GPU},
                {.name = "Card", .kind = SL_CL_ACCELERATOR}},
};

/* The indices in order, a digit each. */
static const char *ranked(sl_backend backend, const char *device, size_t turn) {
    static char digits[SL_CL_MAX_DEVICES + 1];
    sl_options options = {.backend = backend, .device = device, .device_turn = turn};
    int order[SL_CL_MAX_DEVICES];
    int count = sl_cl_survey_rank(&machine, &options, order);
    for (int i = 0; i < count; i++) {
        digits[i] = (char)('0' + order[i]);
    }
    digits[count] = '\0';
    return digits;
}

static void the_best_kind_comes_first(void **state) {
    (void)state;
    assert_string_equal(ranked(SL_BACKEND_AUTO, NULL, 0), "241");
    assert_string_equal(ranked(SL_BACKEND_OPENCL, NULL, 0), "24150");
}

static void turns_go_round_the_equally_good(void **state) {
    (void)state;
    assert_string_equal(ranked(SL_BACKEND_AUTO, NULL, 1), "421");
    assert_string_equal(ranked(SL_BACKEND_AUTO, NULL, 2), "241");
    assert_string_equal(ranked(SL_BACKEND_AUTO, NULL, SIZE_MAX), "421");
    assert_string_equal(ranked(SL_BACKEND_AUTO, "rtx", 1), "42");
}

static void a_device_is_named_by_index_name_or_platform(void **state) {
    (void)state;
    assert_string_equal(ranked(SL_BACKEND_AUTO, "0", 1), "0");
    assert_string_equal(ranked(SL_BACKEND_AUTO, "4", 0), "4");
    assert_string_equal(ranked(SL_BACKEND_AUTO, "4090", 0), "24");
    assert_string_equal(ranked(SL_BACKEND_AUTO, "portable", 0), "0");
    assert_string_equal(ranked(SL_BACKEND_OPENCL, "9", 0), "");
    assert_string_equal(ranked(SL_BACKEND_OPENCL, "Arc", 0), "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_best_kind_comes_first),
        cmocka_unit_test(turns_go_round_the_equally_good),
        cmocka_unit_test(a_device_is_named_by_index_name_or_platform),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
