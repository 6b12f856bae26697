#include "mesh/wall.h"

#include <string.h>

#include "base/error.h"
#include "mesh/samples.h"
#include "mesh/thin.h"
#include "solid/net.h"

/* Shares of the chord error: for each term of sl_samples_choose(), and for thinning. */
static const double sampling_share = 0.125;
static const double thinning_share = 0.7;

/* The grid is evaluated in bands of about this many points, to bound the memory. */
enum {
    BAND_POINTS = 1 << 22,
    LEAST_BAND_ROWS = 8
};

typedef struct {
    const sl_surface *surface;
    const sl_wall_options *options;
    sl_mesh *mesh;
    sl_error *error;
    sl_samples u, v;
    bool pole[2];
    sl_lattice grid;
    sl_rung *rungs;
    int *below, *above; /* [columns]: the vertices of the last two rows */
    int last_strip;     /* its first triangle */
    int row_counts[2];  /* vertices in the first row, and in the last so far */
} builder;

static sl_code evaluate(const builder *b, sl_vec *points) {
    const sl_lattice *grid = &b->grid;
    if (b->options->worker) {
        return sl_worker_evaluate(b->options->worker, b->surface, grid->u, (size_t)grid->rows,
                                  grid->v, (size_t)grid->columns, &points->x, b->error);
    }
    for (int i = 0; i < grid->rows; i++) {
        for (int j = 0; j < grid->columns; j++) {
            *points++ = sl_net_evaluate(b->surface, grid->u[i], grid->v[j]);
        }
    }
    return SL_OK;
}

/* Adds the kept points of a row, moved by `shift`, as the row above. */
static sl_code add_row(builder *b, int row, sl_vec shift, bool pole) {
    int columns = b->grid.columns;
    SL_TRY(sl_mesh_reserve(b->mesh, (size_t)columns, 2 * (size_t)columns, b->error));
    int start = b->mesh->vertex_count;
    int *spare = b->below;
    b->below = b->above;
    b->above = spare;
    for (int j = 0; j < columns; j++) {
        size_t at = (size_t)row * columns + j;
        if (j > 0 && (pole || (j == columns - 1 && !b->options->open))) {
            b->above[j] = b->above[0];
        } else if (b->grid.keep[at]) {
            b->above[j] = sl_mesh_add_vertex(b->mesh, sl_vec_add(b->grid.points[at], shift));
        }
    }
    b->row_counts[1] = b->mesh->vertex_count - start;
    b->row_counts[0] = b->row_counts[0] ? b->row_counts[0] : b->row_counts[1];
    return SL_OK;
}

/* Each triangle starts with its edge along a row, and faces along dS/du x dS/dv. */
static sl_code add_strip(builder *b, int lower, int upper, sl_vec shift, bool pole) {
    SL_TRY(add_row(b, upper, shift, pole));
    b->last_strip = b->mesh->triangle_count;
    int count = sl_lattice_zip(&b->grid, lower, upper, b->rungs);
    for (int k = 1; k < count; k++) {
        sl_rung from = b->rungs[k - 1];
        sl_rung to = b->rungs[k];
        bool on_lower = to.lower > from.lower;
        int first = on_lower ? b->below[to.lower] : b->above[from.upper];
        int second = on_lower ? b->below[from.lower] : b->above[to.upper];
        int apex = on_lower ? b->above[to.upper] : b->below[to.lower];
        if (first != second) {
            sl_mesh_add_triangle(b->mesh, first, second, apex, b->options->index);
        }
    }
    return SL_OK;
}

static sl_code add_band(builder *b, bool first, bool last) {
    const sl_lattice *grid = &b->grid;
    const sl_vec still = {0, 0, 0};
    sl_vec shift = sl_net_extension(b->surface, 0, b->options->open);
    if (first) {
        SL_TRY(add_row(b, 0, shift, b->pole[0]));
        SL_TRY(sl_vec_length(shift) > 0 ? add_strip(b, 0, 0, still, false) : SL_OK);
    }
    int lower = 0;
    for (int row = 1; row < grid->rows; row++) {
        if (grid->keep[(size_t)row * grid->columns]) {
            SL_TRY(add_strip(b, lower, row, still, last && row == grid->rows - 1 && b->pole[1]));
            lower = row;
        }
    }
    shift = sl_net_extension(b->surface, 1, b->options->open);
    return last && sl_vec_length(shift) > 0 ? add_strip(b, lower, lower, shift, false) : SL_OK;
}

/* Where bands meet, and at a pole, every column is kept: there is then nothing to agree on. */
static sl_code build_band(builder *b, int start, int rows, sl_arena *arena) {
    sl_lattice *grid = &b->grid;
    size_t columns = (size_t)b->v.count;
    sl_vec *points = SL_NEW(arena, sl_vec, rows * columns);
    uint8_t *keep = SL_NEW_ZEROED(arena, uint8_t, rows * columns);
    if (!points || !keep) {
        return SL_FAIL_MEMORY(b->error);
    }
    *grid = (sl_lattice){rows, b->v.count, b->u.values + start, b->v.values, points, keep};
    SL_TRY(evaluate(b, points));
    bool first = start == 0;
    bool last = start + rows == b->u.count;
    memset(keep, !first || b->pole[0], columns);
    memset(keep + (rows - 1) * columns, !last || b->pole[1], columns);
    if (!sl_lattice_thin(grid, thinning_share * b->options->chord_error, arena)) {
        return SL_FAIL_MEMORY(b->error);
    }
    return add_band(b, first, last);
}

static sl_code build(builder *b, sl_arena *arena) {
    SL_TRY(sl_samples_choose(b->surface, sampling_share * b->options->chord_error, arena, &b->u,
                             &b->v, b->error));
    b->rungs = SL_NEW(arena, sl_rung, 2 * b->v.count);
    b->below = SL_NEW(arena, int, b->v.count);
    b->above = SL_NEW(arena, int, b->v.count);
    if (!b->rungs || !b->below || !b->above) {
        return SL_FAIL_MEMORY(b->error);
    }
    int step = SL_MAX(BAND_POINTS / b->v.count, LEAST_BAND_ROWS);
    for (int start = 0; start < b->u.count - 1; start += step) {
        sl_arena_mark mark = sl_arena_here(arena);
        SL_TRY(build_band(b, start, SL_MIN(step + 1, b->u.count - start), arena));
        sl_arena_rewind(arena, mark);
    }
    return SL_OK;
}

/* The rim of the `count` vertices from `vertex` on, whose triangles start at `triangle`. */
static bool trace_rim(const sl_mesh *mesh, int vertex, int count, int triangle, sl_arena *arena,
                      sl_rim *rim) {
    rim->points = SL_NEW(arena, sl_vec, count);
    rim->vertices = SL_NEW(arena, int, count);
    rim->triangles = SL_NEW(arena, int, count);
    if (!rim->points || !rim->vertices || !rim->triangles) {
        return false;
    }
    rim->centre = mesh->vertices[vertex];
    for (int t = triangle; count > 1 && rim->count < count; t++) {
        const int *corners = mesh->triangles[t].corners;
        int from = corners[1] - vertex;
        if (from >= 0 && from < count) {
            int i = corners[0] - vertex == (from + 1) % count ? from : count - 1 - from;
            rim->points[i] = mesh->vertices[corners[1]];
            rim->vertices[i] = corners[1];
            rim->triangles[i] = t;
            rim->count++;
        }
    }
    sl_rim_measure(rim);
    return true;
}

static double length_of(const sl_surface *surface) {
    double length = sl_vec_length(sl_vec_load(surface->end_extension[0])) +
                    sl_vec_length(sl_vec_load(surface->end_extension[1]));
    for (int i = 1; i < surface->rows; i++) {
        length += sl_vec_distance(sl_net_point(surface, i - 1, 0), sl_net_point(surface, i, 0));
    }
    return length;
}

/* Traces both rims, and measures the signed volume with a cone on each. */
static bool survey(const builder *b, const sl_mesh *before, sl_arena *arena, sl_wall *wall) {
    const sl_mesh *mesh = b->mesh;
    sl_vec apex = mesh->vertices[before->vertex_count];
    wall->volume = sl_mesh_volume(mesh, before->triangle_count, apex);
    for (int end = 0; end < 2; end++) {
        sl_rim *rim = &wall->rims[end];
        *rim = (sl_rim){.id = 2 * b->options->index + end,
                        .line = sl_net_end(b->surface, end) != SL_ROW_LOOP,
                        .length = length_of(b->surface)};
        int count = b->row_counts[end];
        if (!trace_rim(mesh, end ? mesh->vertex_count - count : before->vertex_count, count,
                       end ? b->last_strip : before->triangle_count, arena, rim)) {
            return false;
        }
        wall->volume += rim->area * sl_vec_dot(sl_vec_sub(rim->centre, apex), rim->normal) / 3;
    }
    return true;
}

static void turn_over(sl_mesh *mesh, int first) {
    for (sl_triangle *t = mesh->triangles + first; t < mesh->triangles + mesh->triangle_count;
         t++) {
        *t = (sl_triangle){{t->corners[1], t->corners[0], t->corners[2]}, t->surface};
    }
}

sl_code sl_wall_add(const sl_surface *surface, const sl_wall_options *options, sl_arena *arena,
                    sl_mesh *mesh, sl_wall *wall, sl_error *error) {
    builder b = {.surface = surface, .options = options, .mesh = mesh, .error = error};
    b.pole[0] = sl_net_end(surface, 0) == SL_ROW_POINT;
    b.pole[1] = sl_net_end(surface, 1) == SL_ROW_POINT;
    const sl_mesh before = *mesh;
    sl_arena_mark mark = sl_arena_here(arena);
    SL_TRY(build(&b, arena));
    sl_arena_rewind(arena, mark);
    *wall = (sl_wall){0};
    if (!options->open && !survey(&b, &before, arena, wall)) {
        return SL_FAIL_MEMORY(error);
    }
    wall->reversed = options->open || wall->volume * surface->sign < 0;
    if (wall->reversed) {
        turn_over(mesh, before.triangle_count);
        if (!options->open && !survey(&b, &before, arena, wall)) {
            return SL_FAIL_MEMORY(error);
        }
    }
    wall->volume = fabs(wall->volume);
    return SL_OK;
}
