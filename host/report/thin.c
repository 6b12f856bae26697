#include "report/thin.h"

#include "base/result.h"
#include "base/vector.h"

enum {
    LEAST_ROWS = 2,
    LEAST_COLUMNS = 9
};

/* Shrinks a grid to `share` of its points. The longer side gives way first. */
static void shrink(double share, double *rows, double *columns) {
    double size = *rows * *columns * share;
    double *shorter = *rows < *columns ? rows : columns;
    double *longer = *rows < *columns ? columns : rows;
    *shorter = fmin(*shorter, sqrt(size));
    *longer = size / *shorter;
}

/* Clamped knots of degree 1 for `count` points, spread as the `old_count` control points were. */
static void spread_knots(const double *old, int old_count, int degree, double *knots, int count) {
    const double *domain = old + degree;
    int spans = old_count - degree;
    for (int i = 0; i < count; i++) {
        double place = (double)i * spans / (count - 1);
        int span = SL_MIN((int)place, spans - 1);
        knots[i + 1] = domain[span] + (place - span) * (domain[span + 1] - domain[span]);
    }
    knots[0] = knots[1];
    knots[count + 1] = knots[count];
}

static bool resample(sl_surface *surface, double share) {
    double rows = surface->rows;
    double columns = surface->columns;
    shrink(share, &rows, &columns);
    sl_surface grid = *surface;
    grid.degree_u = grid.degree_v = 1;
    grid.rows = SL_MAX((int)rows, LEAST_ROWS);
    grid.columns = SL_MAX((int)columns, LEAST_COLUMNS);
    if (!sl_surface_allocate(&grid)) {
        sl_surface_free(&grid);
        return false;
    }
    spread_knots(surface->knots_u, surface->rows, surface->degree_u, grid.knots_u, grid.rows);
    spread_knots(surface->knots_v, surface->columns, surface->degree_v, grid.knots_v, grid.columns);
    for (int i = 0; i < grid.rows; i++) {
        for (int j = 0; j < grid.columns; j++) {
            sl_surface_evaluate(surface, grid.knots_u[i + 1], grid.knots_v[j + 1], 0, 0,
                                grid.control_points + 3 * (i * grid.columns + j));
        }
    }
    sl_surface_free(surface);
    *surface = grid;
    return true;
}

static void choose_strides(const sl_stack *stack, size_t most, sl_page_shape *shape) {
    double contours = (double)stack->contour_count;
    double points = (double)stack->offsets[stack->contour_count];
    if (points > (double)most) {
        double rows = contours;
        double columns = points / contours;
        shrink((double)most / points, &rows, &columns);
        shape->contour_stride = (size_t)ceil(contours / rows);
        shape->point_stride = (size_t)ceil(points / (double)(shape->contour_stride * most));
    }
}

bool sl_thin_shape(sl_result *result, const sl_stack *stack, size_t most, sl_page_shape *shape) {
    double net = 0;
    for (size_t i = 0; i < result->surface_count; i++) {
        net += (double)result->surfaces[i].rows * result->surfaces[i].columns;
    }
    *shape = (sl_page_shape){.surfaces = result->surfaces,
                             .surface_count = result->surface_count,
                             .sampled = net > (double)most,
                             .stack = stack,
                             .contour_stride = 1,
                             .point_stride = 1};
    if (stack && stack->contour_count) {
        choose_strides(stack, most, shape);
    }
    for (size_t i = 0; shape->sampled && i < result->surface_count; i++) {
        if (!resample(&result->surfaces[i], (double)most / net)) {
            return false;
        }
    }
    return true;
}
