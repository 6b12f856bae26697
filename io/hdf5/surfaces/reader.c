/* Reading one stack of a surfaces file. Knots, control points and parameters are checked as they
 * are read. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/result.h"
#include "io/hdf5/surfaces/tables.h"
#include "solid/build.h"

static const double DOMAIN_SLACK = 1e-9; /* how far rounding may take a knot or a parameter */

/* Reads the rows of `table` that entry `index` of `offsets` covers. */
static sl_code read_span(const sl_surfaces_reader *reader, sl_dataset table, sl_dataset offsets,
                         size_t index, void *values, sl_error *error) {
    const int64_t *at = reader->held[offsets];
    return sl_h5_read(&reader->datasets[table], at[index], sl_tables_span(at, index),
                      sl_h5_number_type(sl_dataset_forms[table].dataset.type), values, error);
}

static bool all_finite(const double *values, size_t count) {
    size_t finite = 0;
    for (size_t i = 0; i < count; i++) {
        finite += fabs(values[i]) < INFINITY;
    }
    return finite == count;
}

/* They never fall, have [0, 1] for their domain, and leave no basis function empty. */
static bool valid_knots(const double *knots, int count, int degree) {
    bool valid = all_finite(knots, count + degree + 1) && fabs(knots[degree]) <= DOMAIN_SLACK &&
                 fabs(knots[count] - 1) <= DOMAIN_SLACK;
    for (int i = 0; i < count + degree; i++) {
        valid &= knots[i] <= knots[i + 1] && (i >= count || knots[i] < knots[i + degree + 1]);
    }
    return valid;
}

static sl_code read_surface(const sl_surfaces_reader *reader, size_t stack, size_t index,
                            sl_surface *to, sl_error *error) {
    if (!sl_surface_allocate(to)) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(read_span(reader, SL_DATASET_KNOTS_U, SL_DATASET_KNOTS_U_OFFSETS, index, to->knots_u,
                     error));
    SL_TRY(read_span(reader, SL_DATASET_KNOTS_V, SL_DATASET_KNOTS_V_OFFSETS, index, to->knots_v,
                     error));
    SL_TRY(read_span(reader, SL_DATASET_CONTROL_POINTS, SL_DATASET_NET_OFFSETS, index,
                     to->control_points, error));
    if (!valid_knots(to->knots_u, to->rows, to->degree_u) ||
        !valid_knots(to->knots_v, to->columns, to->degree_v)) {
        return sl_tables_refuse(reader, stack, "a surface",
                                "has knots that do not rise over [0, 1]", error);
    }
    if (!all_finite(to->control_points, 3 * sl_surface_net(to))) {
        return sl_tables_refuse(reader, stack, "a surface",
                                "has a control point that is not finite", error);
    }
    return SL_OK;
}

static bool in_domain(double parameter) {
    return parameter >= -DOMAIN_SLACK && parameter <= 1 + DOMAIN_SLACK;
}

static sl_code read_points(const sl_surfaces_reader *reader, size_t stack, sl_result *result,
                           sl_error *error) {
    int32_t *on = result->point_surface = calloc(result->point_count, sizeof *on);
    double *uv = result->point_uv = calloc(result->point_count, 2 * sizeof *uv);
    if (!on || !uv) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(read_span(reader, SL_DATASET_POINT_SURFACE, SL_DATASET_POINT_OFFSETS, stack, on, error));
    SL_TRY(read_span(reader, SL_DATASET_POINT_UV, SL_DATASET_POINT_OFFSETS, stack, uv, error));
    const int64_t *own = SL_HELD(reader, int64_t, SURFACE_OFFSETS) + stack;
    for (size_t i = 0; i < result->point_count; i++) {
        if (on[i] == -1) {
            continue;
        }
        if (on[i] < own[0] || on[i] >= own[1] || !in_domain(uv[2 * i]) ||
            !in_domain(uv[2 * i + 1])) {
            return sl_tables_refuse(reader, stack, "a point", "is placed off its surfaces", error);
        }
        on[i] -= (int32_t)own[0];
    }
    return SL_OK;
}

static sl_code read_stack(const sl_surfaces_reader *reader, size_t stack, bool geometry,
                          sl_result *result, sl_error *error) {
    const int64_t *surfaces = SL_HELD(reader, int64_t, SURFACE_OFFSETS);
    const int64_t *points = SL_HELD(reader, int64_t, POINT_OFFSETS);
    const uint32_t *causes = SL_HELD(reader, uint32_t, CAUSES);
    const char *message = SL_HELD(reader, char *, MESSAGE)[stack];
    size_t count = sl_tables_span(surfaces, stack);
    *result = (sl_result){.status = (sl_status)SL_HELD(reader, int32_t, STATUS)[stack],
                          .causes = causes ? causes[stack] : 0,
                          .message = *message ? strdup(message) : NULL,
                          .surface_count = count,
                          .surfaces = count ? calloc(count, sizeof(sl_surface)) : NULL,
                          .volume = SL_HELD(reader, double, VOLUME)[stack],
                          .area = SL_HELD(reader, double, AREA)[stack],
                          .residual = SL_HELD(reader, double, RESIDUAL)[stack],
                          .stray = SL_HELD(reader, double, STRAY)[stack],
                          .point_count = points ? sl_tables_span(points, stack) : 0};
    memcpy(result->centroid, SL_HELD(reader, double, CENTROID) + 3 * stack,
           sizeof result->centroid);
    if ((*message && !result->message) || (count && !result->surfaces)) {
        return SL_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        result->surfaces[i] = sl_tables_outline(reader, surfaces[stack] + i);
        if (geometry) {
            SL_TRY(read_surface(reader, stack, surfaces[stack] + i, &result->surfaces[i], error));
        }
    }
    bool placed = count > 0 && result->point_count > 0 && reader->datasets[SL_DATASET_POINT_UV].id;
    return geometry && placed ? read_points(reader, stack, result, error) : SL_OK;
}

sl_code sl_surfaces_reader_read(sl_surfaces_reader *reader, size_t stack, bool geometry,
                                sl_result *result, sl_error *error) {
    *result = (sl_result){0};
    if (stack >= reader->lengths[SL_DIMENSION_STACKS]) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s: it has no stack %zu", reader->file.path,
                       stack);
    }
    sl_code code = read_stack(reader, stack, geometry, result, error);
    if (code != SL_OK) {
        sl_result_free(result);
    }
    return code;
}

/* ---- Solids ---- */

static bool has_topology(const sl_surfaces_reader *reader) {
    for (sl_dataset table = SL_DATASET_NORMAL; table <= SL_DATASET_PARENT; table++) {
        if (!reader->held[table]) {
            return false;
        }
    }
    return true;
}

static sl_links links_at(const sl_surfaces_reader *reader, size_t index) {
    sl_links links = {.parent = SL_HELD(reader, int32_t, PARENT)[index]};
    for (size_t end = 0, at = 2 * index; end < 2; end++, at++) {
        links.ends[end] = (sl_end){(sl_end_kind)SL_HELD(reader, int32_t, END_KIND)[at],
                                   SL_HELD(reader, int32_t, END_LINK)[at],
                                   sl_vec_load(SL_HELD(reader, double, END_APEX) + 3 * at)};
    }
    return links;
}

static sl_code read_topology(const sl_surfaces_reader *reader, size_t stack, sl_solid *solid,
                             sl_error *error) {
    size_t count = solid->result.surface_count;
    if (count == 0 || !has_topology(reader)) {
        return sl_solid_guess(solid) == SL_OK ? SL_OK : SL_FAIL_MEMORY(error);
    }
    solid->topology = (sl_topology){calloc(count, sizeof(sl_links)),
                                    sl_vec_load(SL_HELD(reader, double, NORMAL) + 3 * stack)};
    if (!solid->topology.links) {
        return SL_FAIL_MEMORY(error);
    }
    size_t first = (size_t)SL_HELD(reader, int64_t, SURFACE_OFFSETS)[stack];
    for (size_t i = 0; i < count; i++) {
        solid->topology.links[i] = links_at(reader, first + i);
    }
    const char *fault = sl_solid_links_fault(solid);
    return fault ? sl_tables_refuse(reader, stack, "a surface", fault, error) : SL_OK;
}

sl_code sl_surfaces_reader_read_solid(sl_surfaces_reader *reader, size_t stack, sl_solid **solid,
                                      sl_error *error) {
    *solid = NULL;
    sl_solid *made = calloc(1, sizeof *made);
    if (!made) {
        return SL_FAIL_MEMORY(error);
    }
    made->settings = reader->origin.settings;
    sl_code code = sl_surfaces_reader_read(reader, stack, true, &made->result, error);
    if (code == SL_OK) {
        code = read_topology(reader, stack, made, error);
    }
    if (code == SL_OK) {
        *solid = made;
    } else {
        sl_solid_free(made);
    }
    return code;
}
