/* Matching two rows by themselves: where the rungs go, and what becomes of the parameters. */
#include <string.h>

#include "check.h"
#include "loft/match/corners.h"
#include "loft/match/match.h"
#include "loft/match/shapes.h"

static sl_arena arena;
static const sl_ring ring = {0};

typedef sl_xy outline(double share, double size);

/* From any start, at height z. */
static sl_row draw(outline *shape, double size, int count, double start, double z) {
    sl_row row = {.ring = &ring, .centre = {0, 0, z}, .forward = {0, 0, 1}, .closed = true};
    require(sl_row_allocate(&row, count, &arena));
    for (int i = 0; i < count; i++) {
        sl_xy point = shape(fmod(start + (double)i / count, 1), size);
        row.points[i] = (sl_vec){point.x, point.y, z};
    }
    for (int i = 0; i < count; i++) {
        row.perimeter += sl_vec_length(sl_row_edge(&row, i));
    }
    sl_parameters(row.points, count, true, 1, row.t);
    return row;
}

static sl_xy circle(double share, double radius) {
    return (sl_xy){radius * cos(2 * SL_PI * share), radius * sin(2 * SL_PI * share)};
}

/* A circle of radius 1 with a narrow bay of some depth, about the angle pi. */
static sl_xy bay(double share, double depth) {
    return circle(share, 1 - depth * exp(-pow((share - 0.5) / 0.015, 2)));
}

/* A rectangle of 4 by 2, turned by an angle, with two points on each side. */
static sl_xy bar(double share, double angle) {
    static const sl_xy points[8] = {{2, 1},   {0, 1},  {-2, 1}, {-2, 0},
                                    {-2, -1}, {0, -1}, {2, -1}, {2, 0}};
    sl_xy p = points[lround(8 * share) % 8];
    return (sl_xy){cos(angle) * p.x - sin(angle) * p.y, sin(angle) * p.x + cos(angle) * p.y};
}

static void match(sl_row rows[2], sl_match_rule rule) {
    bool rough;
    require(sl_rows_mark_corners(rows, 2, (sl_corner_rule){.angle = SL_AUTO, .kinks = true}, &arena,
                                 &rough) == SL_OK);
    require(sl_rows_match((sl_match_run){rows, 2, rule}, NULL, &arena) == SL_OK);
    for (int i = 0; i < rows[1].count; i++) {
        assert_true(rows[1].t[i] >= 0 && rows[1].t[i] < 1 && sl_row_step(&rows[1], i) > 0);
    }
}

static double rung_across(const sl_row rows[2], int i) {
    sl_vec rung = sl_vec_sub(sl_row_point_at(&rows[0], rows[1].t[i]), rows[1].points[i]);
    return hypot(rung.x, rung.y);
}

static void smooth_rows_keep_arc_length(void **state) {
    (void)state;
    sl_row rows[2] = {draw(circle, 1, 90, 0, 0), draw(circle, 1.1, 71, 0.377, 0.2)};
    match(rows, (sl_match_rule){0});
    for (int i = 0; i < rows[1].count; i++) {
        assert_near(sl_row_step(&rows[1], i), 1.0 / 71, 1e-12);
        assert_near(rung_across(rows, i), 0.1, 0.002);
    }
    sl_arena_free(&arena);
}

/* By arc length the bay would shift the rest of the wall by up to half a radius. */
static void a_bay_meets_a_few_points_and_the_wall_stays_put(void **state) {
    (void)state;
    for (int opens = 0; opens < 2; opens++) {
        sl_row rows[2] = {draw(bay, opens ? 0 : 0.6, 800, 0.1, 0),
                          draw(bay, opens ? 0.6 : 0, 777, 0.63, 0.05)};
        match(rows, (sl_match_rule){.may_part = true});
        assert_false(rows[1].parted);
        for (int i = 0; i < rows[1].count; i++) {
            bool in_bay = rows[1].points[i].x < 0 && fabs(rows[1].points[i].y) < 0.3;
            assert_near(rung_across(rows, i), 0, in_bay ? 0.65 : 0.07);
        }
    }
    sl_arena_free(&arena);
}

static void the_papers_parameters_are_only_shifted(void **state) {
    (void)state;
    sl_row rows[2] = {draw(bay, 0, 200, 0, 0), draw(bay, 0.2, 200, 0.3, 0.05)};
    match(rows, (sl_match_rule){.paper = true});
    for (int i = 0; i < rows[1].count; i++) {
        assert_near(sl_row_step(&rows[1], i) * rows[1].perimeter,
                    sl_vec_length(sl_row_edge(&rows[1], i)), 1e-12);
    }
    sl_arena_free(&arena);
}

static void like_corners_meet_exactly_on_a_turned_section(void **state) {
    (void)state;
    for (int degrees = -75; degrees <= 75; degrees += 15) {
        double angle = degrees * SL_PI / 180;
        sl_row rows[2] = {draw(bar, 0, 8, 0, 0), draw(bar, angle, 8, 0.375, 10)};
        match(rows, (sl_match_rule){0});
        int corners = 0;
        for (int i = 0; i < 8; i++) {
            if (rows[1].marks[i] & SL_MARK_CORNER) {
                int partner = sl_row_edge_at(&rows[0], rows[1].t[i]);
                assert_true(rows[0].t[partner] == rows[1].t[i] && rows[0].marks[partner]);
                assert_near(rung_across(rows, i), 2 * sqrt(5) * fabs(sin(angle / 2)), 1e-9);
                corners++;
            }
        }
        assert_int_equal(corners, 4);
    }
    sl_arena_free(&arena);
}

enum {
    RUN_ROWS = 4,
    RUN_POINTS = 150
};

static sl_match_run draw_run(sl_row rows[RUN_ROWS]) {
    for (int r = 0; r < RUN_ROWS; r++) {
        rows[r] = draw(bay, 0.1 * r, RUN_POINTS, 0.37 * r, 0.1 * r);
    }
    return (sl_match_run){rows, RUN_ROWS, {.rough = true}};
}

/* Ahead of time, each row still starts at its first point. A device that drops a pair leaves 0. */
static void ends_may_be_found_ahead_or_be_lost(void **state) {
    (void)state;
    sl_row alone[RUN_ROWS];
    require(sl_rows_match(draw_run(alone), NULL, &arena) == SL_OK);
    for (int lost = 0; lost < 2; lost++) {
        sl_row rows[RUN_ROWS];
        sl_match_run run = draw_run(rows);
        assert_int_equal(sl_match_run_sure_points(run), (RUN_ROWS - 1) * RUN_POINTS);
        sl_rung_ends *found = SL_NEW_ZEROED(&arena, sl_rung_ends, (RUN_ROWS - 1) * RUN_POINTS);
        require(found);
        sl_row_pair p = sl_row_pair_start(rows, run.rule, &arena);
        for (int r = 1; !lost && r < RUN_ROWS; r++) {
            sl_row_pair_advance(&p);
            require(sl_flat_row_make(p.row - 1, p.before_axes, &arena, &p.flats[0]) &&
                    sl_flat_row_make(p.row, p.axes, &arena, &p.flats[1]));
            const sl_rung_ends *ends = sl_row_pair_find_ends(&p);
            require(ends);
            memcpy(found + (r - 1) * RUN_POINTS, ends, RUN_POINTS * sizeof *ends);
        }
        require(sl_rows_match(run, found, &arena) == SL_OK);
        for (int k = 0; k < 100; k++) {
            sl_vec point = sl_row_point_at(&rows[RUN_ROWS - 1], k / 100.0);
            sl_vec expected = sl_row_point_at(&alone[RUN_ROWS - 1], k / 100.0);
            assert_near(sl_vec_distance(point, expected), 0, lost ? 0 : 0.1);
        }
    }
    sl_arena_free(&arena);
}

static void turns_are_right_at_every_angle(void **state) {
    (void)state;
    sl_vec points[3] = {{-1e-4, 0, 0}};
    const sl_row row = {.forward = {0, 0, 1}, .count = 3, .points = points};
    for (int tenths = -1799; tenths < 1800; tenths++) {
        double angle = tenths * SL_PI / 1800;
        points[2] = (sl_vec){3e-7 * cos(angle), 3e-7 * sin(angle), 0};
        assert_near(sl_row_turn(&row, 1), angle, 4e-7 * fabs(angle));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ends_may_be_found_ahead_or_be_lost),
        cmocka_unit_test(turns_are_right_at_every_angle),
        cmocka_unit_test(smooth_rows_keep_arc_length),
        cmocka_unit_test(a_bay_meets_a_few_points_and_the_wall_stays_put),
        cmocka_unit_test(the_papers_parameters_are_only_shifted),
        cmocka_unit_test(like_corners_meet_exactly_on_a_turned_section),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
