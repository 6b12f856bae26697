#include "mesh/lattice.h"

#include "base/dispatch.h"
#include "base/error.h"
#include "kernels/bspline.h"
#include "mesh/kinks.h"
#include "solid/net.h"

/* Of 10 degrees: the least turn at which a mesh keeps an edge. */
static const double edge_cosine = 0.985;

typedef struct {
    int span;
    double values[SL_MAX_ORDER];
} basis;

int sl_nearest_index(const double *values, int count, double x) {
    int before = sl_bisect(values, count, x);
    return before + (before + 1 < count && values[before + 1] - x < x - values[before]);
}

static basis *bases_at(const double *knots, int count, int degree, const double *places,
                       int place_count, sl_arena *arena) {
    basis *bases = SL_NEW_ZEROED(arena, basis, place_count);
    for (int i = 0; bases && i < place_count; i++) {
        bases[i].span = sl_span(knots, count, degree, places[i]);
        sl_basis(knots, degree, bases[i].span, places[i], 0, bases[i].values);
    }
    return bases;
}

/* The sums are those of a device, so that both give the same bits. Cubics are worth unrolling. */
SL_DISPATCHED static void evaluate_row(const sl_surface *surface, const basis *across,
                                       const basis *around, int count, sl_vec *points) {
    bool cubic = surface->degree_u == 3 && surface->degree_v == 3;
    for (int j = 0; j < count; j++) {
        double point[3];
        if (cubic) {
            sl_tensor_point(surface->control_points, surface->columns, 3, across->span,
                            across->values, 3, around[j].span, around[j].values, point);
        } else {
            sl_tensor_point(surface->control_points, surface->columns, surface->degree_u,
                            across->span, across->values, surface->degree_v, around[j].span,
                            around[j].values, point);
        }
        points[j] = sl_vec_load(point);
    }
}

static bool section_turns(const sl_surface *surface, const basis *across, int column) {
    sl_vec points[3] = {{0, 0, 0}};
    for (int k = 0; k < 3; k++) {
        for (int a = 0; a <= surface->degree_u; a++) {
            sl_vec control = sl_net_point(surface, across->span + a, column - 1 + k);
            points[k] = sl_vec_step(points[k], control, across->values[a]);
        }
    }
    return sl_turns(points, edge_cosine);
}

static void keep_corners(const sl_lattice *grid, const sl_surface *surface, const basis *across) {
    for (int c = 1; c < surface->columns - 1; c++) {
        if (sl_may_kink(surface->knots_v, surface->columns, surface->degree_v, c)) {
            int column = sl_nearest_index(grid->v, grid->columns, surface->knots_v[c + 1]);
            for (int i = 0; column > 0 && i < grid->rows; i++) {
                sl_lattice_keep(grid, i)[column] |= section_turns(surface, &across[i], c);
            }
        }
    }
}

static bool is_crease(const sl_surface *surface, int row) {
    for (int j = 0; j < surface->columns; j++) {
        const sl_vec points[3] = {sl_net_point(surface, row - 1, j), sl_net_point(surface, row, j),
                                  sl_net_point(surface, row + 1, j)};
        if (sl_turns(points, edge_cosine)) {
            return true;
        }
    }
    return false;
}

static void keep_creases(const sl_lattice *grid, const sl_surface *surface) {
    for (int r = 1; r < surface->rows - 1; r++) {
        if (sl_may_kink(surface->knots_u, surface->rows, surface->degree_u, r)) {
            int row = sl_nearest_index(grid->u, grid->rows, surface->knots_u[r + 1]);
            sl_lattice_keep(grid, row)[0] |= is_crease(surface, r);
        }
    }
}

sl_code sl_lattice_fill(sl_lattice *grid, const sl_surface *surface, sl_worker *worker,
                        sl_arena *arena, sl_error *error) {
    size_t columns = (size_t)grid->columns;
    grid->points = SL_NEW(arena, sl_vec, grid->rows * columns);
    grid->keep = SL_NEW_ZEROED(arena, uint8_t, grid->rows * columns);
    const basis *across =
        bases_at(surface->knots_u, surface->rows, surface->degree_u, grid->u, grid->rows, arena);
    const basis *around = bases_at(surface->knots_v, surface->columns, surface->degree_v, grid->v,
                                   grid->columns, arena);
    if (!grid->points || !grid->keep || !across || !around) {
        return SL_FAIL_MEMORY(error);
    }
    keep_corners(grid, surface, across);
    keep_creases(grid, surface);
    if (worker) {
        return sl_worker_evaluate(worker, surface, grid->u, (size_t)grid->rows, grid->v, columns,
                                  &grid->points->x, error);
    }
    for (int i = 0; i < grid->rows; i++) {
        evaluate_row(surface, &across[i], around, grid->columns, grid->points + i * columns);
    }
    return SL_OK;
}
