/* Points of a stored surface on a grid of parameters. A task is one value of u. */
#ifndef SL_KERNELS_GRID_H
#define SL_KERNELS_GRID_H

#include "kernels/bspline.h"

typedef struct {
    sl_offset knots_u, knots_v, net; /* as in sl_surface */
    sl_offset v;                     /* [count] */
    sl_offset points;                /* out: [count, 3] */
    double u;
    int degree_u, degree_v, rows, columns, count, unused;
} sl_grid_task;

/* A stored surface has degrees of its own, whatever the kernels were built for. */
SL_ROUTINE void sl_kernel_grid(sl_team team, int degree) {
    (void)degree;
    sl_grid_task task = *SL_TASK(const sl_grid_task, team);
    SL_GLOBAL const double *knots_u = SL_AT(const double, team, task.knots_u);
    SL_GLOBAL const double *knots_v = SL_AT(const double, team, task.knots_v);
    double basis_u[SL_MAX_ORDER];
    int span_u = sl_span(knots_u, task.rows, task.degree_u, task.u);
    sl_basis(knots_u, task.degree_u, span_u, task.u, 0, basis_u);
    SL_TEAM_FOR (i, team, task.count) {
        double v = SL_AT(const double, team, task.v)[i];
        double basis_v[SL_MAX_ORDER];
        double point[3];
        int span_v = sl_span(knots_v, task.columns, task.degree_v, v);
        sl_basis(knots_v, task.degree_v, span_v, v, 0, basis_v);
        sl_tensor_point(SL_AT(const double, team, task.net), task.columns, task.degree_u, span_u,
                        basis_u, task.degree_v, span_v, basis_v, point);
        for (int c = 0; c < 3; c++) {
            SL_AT(double, team, task.points)[3 * i + c] = point[c];
        }
    }
}

#endif
