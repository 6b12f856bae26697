#include "drawing.h"

static void draw_disorder(void) {
    start_stack();
    add_square(0, 0, 0, 2);
    ADD_POLYGON(2, {2, 2}, {2, -2}, {-2, -2}, {-2, 2});
    add_square(0, 0, 1, 2);
}

static void slices_are_ordered_and_wound_alike(void **state) {
    (void)state;
    draw_disorder();
    const sl_tube *tube = split_into(1, SL_STATUS_FINE);
    assert_true(drawing.tubes.parallel);
    for (int r = 0; r < 3; r++) {
        assert_near(tube->rings[r].centre.z, r, 1e-12);
        assert_near(tube->rings[r].normal.z, 1, 1e-12);
    }
}

static void without_alignment_nothing_moves(void **state) {
    (void)state;
    draw_disorder();
    ADD_POLYGON(3, {0, 0}, {4, 2}, {4, 0}, {0, 2});
    drawing.options.align = false;
    const sl_tube *tube = split_into(1, SL_STATUS_FINE);
    require(tube->ring_count == 4);
    for (int i = 0; i < 16; i++) {
        assert_int_equal(tube->rings[i / 4].sources[i % 4], i);
    }
}

static void open_sections_are_never_closed_or_mended(void **state) {
    (void)state;
    start_stack();
    drawing.options.open = true;
    for (int z = 0; z < 2; z++) {
        ADD_POLYGON(z, {0, 0}, {4, 2}, {4, 0}, {0, 2}, {0, 0});
    }
    assert_int_equal(split_into(1, SL_STATUS_FINE)->rings[1].count, 5);
}

/* Few points on a small grid: they touch, cross, repeat and collapse in every way. */
static void draw_scribbles(uint64_t *seed) {
    start_stack();
    int kind = sl_random_int(seed, 0, 9);
    drawing.options.open = kind == 0;
    drawing.options.align = kind != 1;
    drawing.options.caps = (sl_caps)sl_random_int(seed, 0, 2);
    for (int c = sl_random_int(seed, 1, 7); c > 0; c--) {
        int z = sl_random_int(seed, 0, 3);
        int tilt = kind == 2 ? sl_random_int(seed, -2, 2) : kind == 3;
        int scale = sl_random_int(seed, 1, 3);
        start_contour();
        for (int i = sl_random_int(seed, 0, 8); i > 0; i--) {
            int x = scale * sl_random_int(seed, -2, 2);
            add_point(x, scale * sl_random_int(seed, -2, 2), z + 0.3 * tilt * x);
        }
    }
}

static void scribbles_keep_every_promise(void **state) {
    (void)state;
    const char *asked = getenv("STACKLOFT_SOAK");
    int trials = asked && *asked ? 20000 : 500;
    int split = 0;
    for (int trial = 0; trial < trials; trial++) {
        uint64_t seed = trial;
        draw_scribbles(&seed);
        split += try_split() == SL_OK;
    }
    assert_true(split > 0.8 * trials);
}

/* Nested squares of a few sizes, so that they make steps, holes and copies in every way. */
static void draw_turned_part(uint64_t *seed) {
    start_stack();
    drawing.options.caps = (sl_caps)sl_random_int(seed, 0, 2);
    for (int z = sl_random_int(seed, 2, 6); z > 0; z--) {
        for (int c = sl_random_int(seed, 1, 3); c > 0; c--) {
            add_square(0, 0, z * z, sl_random_int(seed, 1, 4));
        }
    }
}

static void steps_keep_every_promise(void **state) {
    (void)state;
    for (uint64_t trial = 0; trial < 2000; trial++) {
        uint64_t seed = trial;
        draw_turned_part(&seed);
        assert_int_equal(try_split(), SL_OK);
        assert_true(count_left_out() == 0 || drawing.notes.status == SL_STATUS_WARNING);
        const sl_tube *tubes = drawing.tubes.tubes;
        for (const sl_tube *tube = tubes; tube < tubes + drawing.tubes.count; tube++) {
            assert_int_equal(tube->sign, tube->parent < 0 ? 1 : -tubes[tube->parent].sign);
            if (tube->parent >= 0) {
                const sl_tube *around = &tubes[tube->parent];
                int first = tube->first_slice - around->first_slice;
                require(first >= 0 && first + tube->ring_count <= around->ring_count);
                assert_near(around->rings[first].centre.z, tube->rings->centre.z, 1e-9);
            }
        }
    }
}

static void memory_can_run_out_anywhere(void **state) {
    (void)state;
    for (uint64_t trial = 0; trial < 20; trial++) {
        uint64_t seed = trial;
        if (trial < 12) {
            draw_scribbles(&seed);
        } else {
            draw_turned_part(&seed);
        }
        sl_code expected = try_split();
        sl_tubes whole = drawing.tubes;
        drawing.arena.budget = 1;
        assert_int_equal(try_split(), drawn_points() ? SL_ERROR_MEMORY : SL_ERROR_INPUT);
        while (try_split() == SL_ERROR_MEMORY) {
            drawing.arena.budget += 64 + drawing.arena.budget / 40;
        }
        assert_int_equal(try_split(), expected);
        assert_int_equal(drawing.tubes.count, whole.count);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slices_are_ordered_and_wound_alike),
        cmocka_unit_test(without_alignment_nothing_moves),
        cmocka_unit_test(open_sections_are_never_closed_or_mended),
        cmocka_unit_test(scribbles_keep_every_promise),
        cmocka_unit_test(steps_keep_every_promise),
        cmocka_unit_test(memory_can_run_out_anywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
