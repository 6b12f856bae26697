#include "check.h"

#include "report/rank.h"

static sl_standing rank_of(size_t index, sl_status status, uint32_t causes, double stray,
                           double area) {
    sl_result result = {
        .status = status, .causes = causes, .residual = NAN, .stray = stray, .area = area};
    return sl_standing_make(index, &result);
}

static void check_order(sl_standing *ranks, const size_t *expected, size_t count) {
    sl_standing_sort(ranks, count);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(ranks[i].index, expected[i]);
    }
}

static void errors_count_against_size(void **state) {
    (void)state;
    sl_standing ranks[] = {
        rank_of(0, SL_STATUS_FINE, 0, NAN, NAN), rank_of(1, SL_STATUS_FINE, 0, 2, 10000),
        rank_of(2, SL_STATUS_FINE, 0, 1, 100), rank_of(3, SL_STATUS_WARNING, 0, 0, 1),
        rank_of(4, SL_STATUS_FAILED, 0, NAN, NAN)};
    check_order(ranks, (size_t[]){4, 3, 2, 1, 0}, 5);
}

static void a_common_cause_hides_no_other(void **state) {
    (void)state;
    const uint32_t fold = 1U << SL_CAUSE_FOLD;
    const uint32_t stray = 1U << SL_CAUSE_STRAY;
    sl_standing ranks[] = {
        rank_of(0, SL_STATUS_FAILED, 1, NAN, NAN),  rank_of(1, SL_STATUS_FAILED, 1, NAN, NAN),
        rank_of(2, SL_STATUS_WARNING, stray, 5, 1), rank_of(3, SL_STATUS_WARNING, stray, 9, 1),
        rank_of(4, SL_STATUS_WARNING, fold, 1, 1),  rank_of(5, SL_STATUS_FINE, 2, 20, 1)};
    check_order(ranks, (size_t[]){0, 3, 4, 5, 1, 2}, 6);
}

static void those_asked_for_come_first_as_asked(void **state) {
    (void)state;
    sl_standing ranks[] = {rank_of(0, SL_STATUS_FAILED, 1, NAN, NAN),
                           rank_of(1, SL_STATUS_FINE, 0, 9, 1),
                           rank_of(2, SL_STATUS_FINE, 0, 1, 1)};
    ranks[1].asked = 2;
    ranks[2].asked = 1;
    check_order(ranks, (size_t[]){2, 1, 0}, 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_count_against_size),
        cmocka_unit_test(a_common_cause_hides_no_other),
        cmocka_unit_test(those_asked_for_come_first_as_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
