/* Evaluating a stored surface. */
#include "base/vector.h"
#include "kernels/bspline.h"
#include "stackloft/core.h"

static int basis_at(const double *knots, int count, int degree, double x, int order,
                    double *values) {
    x = SL_MIN(1, SL_MAX(0, x));
    int span = sl_span(knots, count, degree, x);
    if (degree == 3 && order == 0) { /* which is worth unrolling */
        sl_basis(knots, 3, span, x, 0, values);
    } else {
        sl_basis(knots, degree, span, x, SL_MAX(order, 0), values);
    }
    return span;
}

void sl_surface_evaluate(const sl_surface *surface, double u, double v, int order_u, int order_v,
                         double value[3]) {
    double basis_u[SL_MAX_ORDER] = {0};
    double basis_v[SL_MAX_ORDER] = {0};
    int span_u = basis_at(surface->knots_u, surface->rows, surface->degree_u, u, order_u, basis_u);
    int span_v =
        basis_at(surface->knots_v, surface->columns, surface->degree_v, v, order_v, basis_v);
    sl_tensor_point(surface->control_points, surface->columns, surface->degree_u, span_u, basis_u,
                    surface->degree_v, span_v, basis_v, value);
}
