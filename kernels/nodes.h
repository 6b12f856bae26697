/* The basis and its derivative at the Gauss nodes of every span, for all sections of a surface to
 * share. A task is one space. */
#ifndef SL_KERNELS_NODES_H
#define SL_KERNELS_NODES_H

#include "kernels/gauss.h"
#include "kernels/space.h"

/* The table is [nodes, 2, degree + 1, stride]: the values, then the derivatives times the node's
 * weight in v. Both are 0 past the last span. */
typedef struct {
    sl_space space;
    sl_offset table;
    int nodes, unused;
} sl_nodes;

SL_INLINE SL_GLOBAL double *sl_nodes_table(sl_team team, sl_nodes nodes, int degree, int node,
                                           int order) {
    return SL_AT(double, team, nodes.table) +
           (sl_offset)(2 * node + order) * (degree + 1) * nodes.space.stride;
}

SL_INLINE void sl_kernel_nodes(sl_team team, int degree) {
    sl_nodes task = *SL_TASK(const sl_nodes, team);
    for (int node = 0; node < task.nodes; node++) {
        SL_GLOBAL double *values_out = sl_nodes_table(team, task, degree, node, 0);
        SL_GLOBAL double *slopes_out = sl_nodes_table(team, task, degree, node, 1);
        SL_TEAM_FOR (span, team, task.space.stride) {
            double values[SL_MAX_ORDER] = {0};
            double slopes[SL_MAX_ORDER] = {0};
            if (span < task.space.spans) {
                SL_GLOBAL const double *piece = sl_piece(team, task.space, degree, span);
                sl_piece_basis(piece, degree, sl_gauss_node(task.nodes, node), 0, values);
                sl_piece_basis(piece, degree, sl_gauss_node(task.nodes, node), 1, slopes);
            }
            SL_UNROLL
            for (int i = 0; i <= degree; i++) {
                sl_offset at = (sl_offset)i * task.space.stride + span;
                values_out[at] = values[i];
                slopes_out[at] = slopes[i] * sl_gauss_weight(task.nodes, node);
            }
        }
    }
}

#endif
