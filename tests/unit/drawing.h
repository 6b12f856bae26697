/* Drawing a stack contour by contour, and splitting it with the promises of tubes.h checked. */
#ifndef SL_TESTS_DRAWING_H
#define SL_TESTS_DRAWING_H

#include <string.h>

#include "base/random.h"
#include "check.h"
#include "contour/plane.h"
#include "contour/tubes.h"

enum {
    MOST_POINTS = 250000,
    MOST_CONTOURS = 25000
};

static struct {
    sl_vec points[MOST_POINTS];
    int64_t offsets[MOST_CONTOURS + 1];
    sl_stack stack;
    sl_options options;
    bool even_odd;
    sl_arena arena;
    sl_tubes tubes;
    sl_notes notes;
} drawing;

static inline void start_stack(void) {
    drawing.stack = (sl_stack){.offsets = drawing.offsets, .points = &drawing.points->x};
    drawing.options = sl_options_default();
    drawing.even_odd = false;
    drawing.arena.budget = 0;
}

static inline int drawn_points(void) {
    return (int)drawing.offsets[drawing.stack.contour_count];
}

/* For a lone slice 1 thick, so that the volume is the area. */
static inline void start_slice(void) {
    start_stack();
    drawing.stack.slice_thickness = 1;
}

/* Of a stack of one contour. */
static inline void rotate_start(void) {
    sl_vec first = drawing.points[0];
    memmove(drawing.points, drawing.points + 1, (drawn_points() - 1) * sizeof first);
    drawing.points[drawn_points() - 1] = first;
}

static inline void start_contour(void) {
    require(drawing.stack.contour_count < MOST_CONTOURS);
    drawing.offsets[drawing.stack.contour_count + 1] = drawn_points();
    drawing.stack.contour_count++;
}

static inline void add_point(double x, double y, double z) {
    require(drawn_points() < MOST_POINTS);
    drawing.points[drawing.offsets[drawing.stack.contour_count]++] = (sl_vec){x, y, z};
}

static inline void add_polygon(const sl_xy *corners, size_t count, double z) {
    start_contour();
    for (size_t i = 0; i < count; i++) {
        add_point(corners[i].x, corners[i].y, z);
    }
}

#define ADD_POLYGON(z, ...)                                                                        \
    add_polygon((const sl_xy[]){__VA_ARGS__},                                                      \
                sizeof((const sl_xy[]){__VA_ARGS__}) / sizeof(sl_xy), z)

/* Its area is 4 half^2. */
static inline void add_square(double x, double y, double z, double half) {
    ADD_POLYGON(z, {x - half, y - half}, {x + half, y - half}, {x + half, y + half},
                {x - half, y + half});
}

static inline void add_circle(double x, double z, double radius) {
    start_contour();
    for (int i = 0; i < 48; i++) {
        add_point(x + radius * cos(i * SL_PI / 24), radius * sin(i * SL_PI / 24), z);
    }
}

static inline double ring_area(const sl_ring *ring) {
    double area = 0;
    for (int i = 2; i < ring->count; i++) {
        area += sl_vec_dot(sl_vec_cross(sl_vec_sub(ring->points[i - 1], ring->points[0]),
                                        sl_vec_sub(ring->points[i], ring->points[0])),
                           ring->normal);
    }
    return area / 2;
}

static inline void check_tube(const sl_tube *tube) {
    assert_true(tube->sign == 1 || tube->sign == -1);
    double drawn_out = sl_vec_length(tube->extension[0]) + sl_vec_length(tube->extension[1]);
    assert_true(isfinite(drawn_out));
    assert_true(tube->ring_count > 1 || (drawn_out > 0 && !tube->rings->pole));
    for (int r = 0; r < tube->ring_count; r++) {
        const sl_ring *ring = &tube->rings[r];
        assert_near(sl_vec_length(ring->normal), 1, 1e-9);
        assert_true(!ring->pole || r == 0 || r == tube->ring_count - 1);
        if (!ring->pole && !drawing.options.open && drawing.options.align) {
            assert_true(ring_area(ring) > 0);
        }
        for (int i = 0; i < ring->count; i++) {
            assert_true(i == 0 || sl_vec_distance(ring->points[i - 1], ring->points[i]) > 0);
            if (ring->sources[i] >= 0) {
                assert_int_equal(drawing.tubes.twins[ring->sources[i]], ring->sources[i]);
                double moved = sl_vec_distance(ring->points[i], drawing.points[ring->sources[i]]);
                assert_true(moved <= (r == tube->ring_count - 1 ? drawing.tubes.merged : 0));
            }
        }
    }
}

static inline int count_left_out(void) {
    int count = 0;
    for (int i = 0; i < drawn_points(); i++) {
        int twin = drawing.tubes.twins[i];
        count += twin < 0;
        assert_true(twin < 0 || sl_vec_distance(drawing.points[i], drawing.points[twin]) <=
                                    drawing.tubes.merged);
    }
    return count;
}

static inline bool noted(sl_cause cause, const char *words) {
    return (drawing.notes.causes >> cause & 1) &&
           (strstr(drawing.notes.text, words) || strstr(drawing.notes.asides, words));
}

static inline sl_code try_split(void) {
    sl_arena_reset(&drawing.arena);
    drawing.notes = (sl_notes){0};
    sl_code code = sl_tubes_split(&drawing.stack, &drawing.options, drawing.even_odd,
                                  &drawing.arena, &drawing.tubes, &drawing.notes);
    assert_int_equal(code == SL_ERROR_INPUT, drawing.notes.status == SL_STATUS_FAILED);
    if (code == SL_OK) {
        for (int t = 0; t < drawing.tubes.count; t++) {
            check_tube(&drawing.tubes.tubes[t]);
        }
        assert_int_equal(count_left_out() > 0, noted(SL_CAUSE_LEFT_OUT, "on no surface"));
    }
    return code;
}

static inline const sl_tube *split_into(int count, sl_status status) {
    require(try_split() == SL_OK);
    if (drawing.tubes.count != count || drawing.notes.status != status) {
        fail_msg("%d tubes, status %d: %s", drawing.tubes.count, drawing.notes.status,
                 drawing.notes.text);
    }
    return drawing.tubes.tubes;
}

/* Of the tubes of a stack along z, with area linear between the rings. */
static inline double split_volume(void) {
    double volume = 0;
    for (int t = 0; t < drawing.tubes.count; t++) {
        const sl_tube *tube = &drawing.tubes.tubes[t];
        for (int r = 0, last = tube->ring_count - 1; r <= last; r++) {
            const sl_ring *ring = &tube->rings[r];
            double below = r ? (ring->centre.z - ring[-1].centre.z) / 2 : tube->extension[0].z;
            double above =
                r < last ? (ring[1].centre.z - ring->centre.z) / 2 : tube->extension[1].z;
            volume += tube->sign * ring_area(ring) * (fabs(below) + fabs(above));
        }
    }
    return volume;
}

#endif
