#include <limits.h>

#include "base/random.h"
#include "check.h"
#include "contour/boxes.h"

static sl_rect random_box(uint64_t *seed) {
    sl_xy at = {sl_random_int(seed, 0, 20), sl_random_int(seed, 0, 20)};
    return sl_rect_widen((sl_rect){at, at}, sl_random_int(seed, 0, 3));
}

static void searches_match_a_scan_as_boxes_come_and_go(void **state) {
    (void)state;
    sl_arena arena = {0};
    uint64_t seed = 2;
    for (int count = 1; count < 70; count++) {
        sl_rect_tree boxes;
        require(sl_rect_tree_open(&boxes, count, &arena));
        for (int change = 0; change < 3 * count; change++) {
            sl_rect_tree_set(&boxes, sl_random_int(&seed, 0, count - 1),
                             change % 4 ? random_box(&seed) : SL_RECT_EMPTY);
            sl_rect wanted = random_box(&seed);
            int from = sl_random_int(&seed, 0, count);
            int first = from;
            while (first < count && !sl_rect_meets(boxes.leaves[first], wanted)) {
                first++;
            }
            assert_int_equal(sl_rect_tree_next(&boxes, wanted, from),
                             first < count ? first : INT_MAX);
        }
    }
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(searches_match_a_scan_as_boxes_come_and_go),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
