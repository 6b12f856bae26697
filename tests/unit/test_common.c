/* The area that two polygons share, against counting the cells of a grid. */
#include "check.h"
#include "contour/common.h"
#include "reference.h"

enum {
    COLUMNS = 12,
    CORNERS = 4 * COLUMNS
};

static sl_arena arena;

static double common(const sl_xy *a, int a_count, const sl_xy *b, int b_count) {
    double effort = 1e9;
    double area = NAN;
    assert_true(sl_common_area(a, a_count, b, b_count, &arena, &effort, &area));
    return area;
}

/* Columns of whole cells that all hold the row from 0 to 1, so many edges of two coincide. */
typedef struct {
    int bottoms[COLUMNS], tops[COLUMNS];
    sl_xy points[CORNERS + 1];
} skyline;

static skyline draw(uint64_t *seed, int lift, double angle, bool clockwise) {
    skyline s;
    sl_xy flat[CORNERS];
    for (int k = 0; k < COLUMNS; k++) {
        s.bottoms[k] = lift - sl_random_int(seed, 0, 4);
        s.tops[k] = lift + sl_random_int(seed, 1, 4);
        for (int end = 0; end < 2; end++) {
            flat[2 * k + end] = (sl_xy){k + end, s.bottoms[k]};
            flat[CORNERS - 1 - 2 * k - end] = (sl_xy){k + end, s.tops[k]};
        }
    }
    int start = sl_random_int(seed, 0, CORNERS - 1);
    for (int i = 0; i <= CORNERS; i++) {
        sl_xy p = flat[(start + (clockwise ? CORNERS - i : i)) % CORNERS];
        s.points[i] = (sl_xy){cos(angle) * p.x - sin(angle) * p.y + 100,
                              sin(angle) * p.x + cos(angle) * p.y - 300};
    }
    return s;
}

static void it_counts_the_shared_cells_however_they_are_turned(void **state) {
    (void)state;
    uint64_t seed = 1;
    int apart = 0;
    for (int trial = 0; trial < 600; trial++) {
        double angle = trial % 2 ? sl_random_real(&seed, 0, 7) : SL_PI / 4 * (trial / 2 % 8);
        skyline a = draw(&seed, 0, angle, trial % 3 == 0);
        skyline b = draw(&seed, sl_random_int(&seed, 0, 8), angle, trial % 5 == 0);
        int cells = 0;
        for (int k = 0; k < COLUMNS; k++) {
            cells += SL_MAX(SL_MIN(a.tops[k], b.tops[k]) - SL_MAX(a.bottoms[k], b.bottoms[k]), 0);
        }
        assert_near(common(a.points, CORNERS, b.points, CORNERS), cells, cells ? 1e-10 : 0);
        apart += cells == 0;
    }
    assert_in_range(apart, 20, 300);
    sl_arena_free(&arena);
}

static void slanted_edges_cross(void **state) {
    (void)state;
    const sl_xy square[] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}};
    const sl_xy diamond[] = {{1.5, 0}, {0, 1.5}, {-1.5, 0}, {0, -1.5}, {1.5, 0}};
    assert_near(common(square, 4, diamond, 4), 3.5, 1e-14);
    assert_near(common(diamond, 4, diamond, 4), 4.5, 1e-14);
    double effort = 12;
    double area = -1;
    assert_false(sl_common_area(square, 4, diamond, 4, &arena, &effort, &area));
    assert_true(area == -1);
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_counts_the_shared_cells_however_they_are_turned),
        cmocka_unit_test(slanted_edges_cross),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
