/* Surfaces made by hand, for the tests of meshes and solids. */
#ifndef SL_TESTS_MESH_SHAPES_H
#define SL_TESTS_MESH_SHAPES_H

#include "base/random.h"
#include "base/result.h"
#include "base/vector.h"
#include "check.h"
#include "solid/build.h"

/* A result with room for `room` surfaces and none yet; its measures are unknown. */
static inline sl_result shapes_start(size_t room) {
    sl_result result = sl_result_empty(0);
    result.surfaces = calloc(room, sizeof(sl_surface));
    require(result.surfaces);
    return result;
}

/* Takes over the result, and finds its topology. */
static inline sl_solid shapes_solid(sl_result *result, sl_caps caps) {
    sl_options options = sl_options_default();
    options.caps = caps;
    sl_solid solid = {.result = *result, .settings = sl_settings_make(&options)};
    *result = (sl_result){0};
    require(sl_solid_guess(&solid) == SL_OK);
    return solid;
}

/* Adds a solid with even knots, periodic in v with `around` distinct columns. */
static inline sl_surface *shapes_add(sl_result *result, int degree_u, int degree_v, int rows,
                                     int around) {
    sl_surface *surface = &result->surfaces[result->surface_count++];
    *surface = (sl_surface){degree_u, degree_v, rows, around + degree_v, .sign = 1};
    require(sl_surface_allocate(surface));
    for (int i = 0; i <= rows + degree_u; i++) {
        surface->knots_u[i] = fmin(1, fmax(0, (double)(i - degree_u) / (rows - degree_u)));
    }
    for (int j = 0; j <= around + 2 * degree_v; j++) {
        surface->knots_v[j] = (double)(j - degree_v) / around;
    }
    return surface;
}

/* Sets a control point and its wrapped twin. */
static inline void shapes_set(const sl_surface *surface, int row, int column, sl_vec point) {
    for (; column < surface->columns; column += surface->columns - surface->degree_v) {
        sl_vec_store(point, surface->control_points + 3 * (row * surface->columns + column));
    }
}

static inline void shapes_set_circle(const sl_surface *surface, int row, sl_vec centre,
                                     double radius) {
    int around = surface->columns - surface->degree_v;
    for (int j = 0; j < around; j++) {
        double angle = 2 * SL_PI * j / around;
        shapes_set(surface, row, j,
                   sl_vec_step(centre, (sl_vec){cos(angle), sin(angle), 0}, radius));
    }
}

/* Its radius is 0.3% less than `radius`, as the control points lie on the circle. */
static inline sl_surface *shapes_add_cylinder(sl_result *result, double x, double radius,
                                              double bottom, double top, int sign) {
    sl_surface *surface = shapes_add(result, 1, 3, 2, 48);
    shapes_set_circle(surface, 0, (sl_vec){x, 0, bottom}, radius);
    shapes_set_circle(surface, 1, (sl_vec){x, 0, top}, radius);
    surface->sign = sign;
    return surface;
}

/* A twisted, bumpy tube of about size 2, with very uneven knots in v and perhaps a crease. */
static inline sl_surface *shapes_add_rough(sl_result *result, uint64_t *seed) {
    int p = sl_random_int(seed, 1, 5);
    int q = sl_random_int(seed, 2, 6);
    int around = sl_random_int(seed, 8, 30);
    sl_surface *surface = shapes_add(result, p, q, 2 * p + sl_random_int(seed, 1, 4), around);
    bool creased = sl_random_int(seed, 0, 1);
    for (int i = 1; creased && i < p; i++) {
        surface->knots_u[p + 1 + i] = surface->knots_u[p + 1];
    }
    double *knots = surface->knots_v + q;
    for (int j = 1; j < around; j++) {
        knots[j] = fmax(knots[j - 1] + 1e-6, knots[j] - sl_random_real(seed, 0, 3) / around);
    }
    for (int j = 1; j <= q; j++) {
        knots[-j] = knots[around - j] - 1;
        knots[around + j] = knots[j] + 1;
    }
    for (int i = 0; i < surface->rows; i++) {
        for (int j = 0; j < around; j++) {
            double angle = 2 * SL_PI * j / around + 0.2 * i;
            double radius = sl_random_real(seed, 0.7, 1);
            shapes_set(surface, i, j, (sl_vec){radius * cos(angle), radius * sin(angle), 0.2 * i});
        }
    }
    return surface;
}

/* A prism on a scribble whose points lie on a lattice, so that much of it coincides. */
static inline void shapes_add_scribble(sl_result *result, uint64_t *seed) {
    int around = sl_random_int(seed, 5, 12);
    sl_surface *prism = shapes_add(result, 1, 2, 2, around);
    prism->sign = sl_random_int(seed, 0, 2) ? 1 : -1;
    int level = sl_random_int(seed, 0, 1);
    for (int j = 0; j < around; j++) {
        sl_vec point = {sl_random_int(seed, 0, 4), sl_random_int(seed, 0, 4), level};
        shapes_set(prism, 0, j, point);
        shapes_set(prism, 1, j, sl_vec_add(point, (sl_vec){0, 0, 1}));
    }
}

#endif
