/* Checks on sections of a lofted surface: whether one crosses itself, and whether it lies behind
 * the one before. A task is some sections. */
#ifndef SL_KERNELS_SECTIONS_H
#define SL_KERNELS_SECTIONS_H

#include "kernels/loft.h"
#include "kernels/nodes.h"
#include "kernels/polygon.h"

/* Midway between rows a section must also be simple when drawn coarsely, with this many corners. */
#define SL_COARSE_CORNERS 400

enum {
    SL_TEST_CROSSING = 1,
    SL_TEST_COARSE = 2,
    SL_TEST_FOLD = 4
};

typedef struct {
    sl_blend section;
    sl_blend advance;  /* the section less the one before */
    double axes[3][3]; /* two across the tube, and one along it */
    double centre[2];  /* a point likely to see the whole section, on the first two axes */
    double least_loop; /* as in sl_polygon */
    int tests, unused;
} sl_section;

typedef struct {
    double crossing[2]; /* about the two v at which it crosses itself, or -1 */
    double fold;        /* the farthest that it lies behind, or 0 */
} sl_section_verdict;

typedef struct {
    sl_nodes nodes;
    sl_offset net;
    sl_offset sections; /* sl_section [count] */
    sl_offset scratch;  /* [sl_sections_scratch()] */
    sl_offset verdicts; /* out: sl_section_verdict [count] */

    int count, unused;
} sl_sections_task;

SL_INLINE int sl_sections_corners(sl_nodes nodes) {
    int fine = nodes.nodes * nodes.space.stride;
    return (fine > SL_COARSE_CORNERS ? fine : SL_COARSE_CORNERS) + SL_MOST_LANES;
}

SL_INLINE sl_offset sl_sections_scratch(sl_nodes nodes) {
    int corners = sl_sections_corners(nodes);
    return (sl_offset)2 * nodes.space.stride + (sl_offset)2 * corners +
           (sl_offset)4 * sl_polygon_boxes(corners);
}

SL_INLINE void sl_blend_point(const sl_blend *blend, SL_GLOBAL const double *net, int stride,
                              sl_lanes *point) {
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        point[c] = sl_blend_at(blend, net + c * stride, 3 * stride);
    }
}

SL_INLINE sl_lanes sl_along(const sl_lanes *point, const double *axis) {
    return point[0] * axis[0] + point[1] * axis[1] + point[2] * axis[2];
}

/* Whether the control polygon (x, y) turns once round the origin, never backwards. No line through
 * the origin then cuts it, nor therefore the curve, more than twice: the curve is simple. */
SL_INLINE bool sl_is_star(sl_team team, SL_GLOBAL const double *x, SL_GLOBAL const double *y,
                          int edges) {
    int forward = 0;
    int passes = 0;
    SL_TEAM_FOR (j, team, edges) {
        forward += x[j] * y[j + 1] > y[j] * x[j + 1];
        passes += (y[j] < 0) != (y[j + 1] < 0);
    }
    double turning = sl_team_sum(team, forward);
    double cuts = sl_team_sum(team, passes);
    return turning == edges && cuts == 2;
}

/* The polygon through the curve (x, y) at the Gauss nodes, or at even steps of v. */
SL_INLINE void sl_section_trace(sl_team team, sl_nodes nodes, int degree, SL_GLOBAL const double *x,
                                SL_GLOBAL const double *y, bool coarse, sl_polygon polygon) {
    if (coarse) {
        SL_TEAM_FOR (i, team, polygon.count) {
            double values[SL_MAX_ORDER];
            int span = sl_space_basis(team, nodes.space, degree, (double)i / polygon.count, values);
            polygon.x[i] = sl_combine(values, degree, x + span);
            polygon.y[i] = sl_combine(values, degree, y + span);
        }
    }
    for (int node = 0; !coarse && node < nodes.nodes; node++) {
        SL_GLOBAL const double *table = sl_nodes_table(team, nodes, degree, node, 0);
        SL_LANES_FOR (j, team, nodes.space.spans) {
            sl_lanes sum_x = SL_SPREAD(0.0);
            sl_lanes sum_y = SL_SPREAD(0.0);
            SL_UNROLL
            for (int i = 0; i <= degree; i++) {
                sl_lanes value = SL_LOAD(table + (sl_offset)i * nodes.space.stride + j);
                sum_x += value * SL_LOAD(x + j + i);
                sum_y += value * SL_LOAD(y + j + i);
            }
            double each[2][SL_LANES];
            SL_STORE(sum_x, each[0]);
            SL_STORE(sum_y, each[1]);
            for (int lane = 0; lane < SL_LANES; lane++) {
                polygon.x[(j + lane) * nodes.nodes + node] = each[0][lane];
                polygon.y[(j + lane) * nodes.nodes + node] = each[1][lane];
            }
        }
    }
    sl_team_sync();
    if (team.member == 0) {
        polygon.x[polygon.count] = polygon.x[0];
        polygon.y[polygon.count] = polygon.y[0];
    }
}

SL_INLINE void sl_section_crossing(sl_team team, const sl_sections_task *task,
                                   const sl_section *section, int degree, double *crossing) {
    sl_space space = task->nodes.space;
    SL_GLOBAL double *x = SL_AT(double, team, task->scratch);
    SL_GLOBAL double *y = x + space.stride;
    SL_LANES_FOR (j, team, space.stride) {
        sl_lanes point[3];
        sl_blend_point(&section->section, SL_AT(const double, team, task->net) + j, space.stride,
                       point);
        SL_STORE(sl_along(point, section->axes[0]) - section->centre[0], x + j);
        SL_STORE(sl_along(point, section->axes[1]) - section->centre[1], y + j);
    }
    sl_team_sync();
    bool simple = sl_is_star(team, x, y, space.periodic ? space.spans : space.spans + degree - 1);
    int corners = sl_sections_corners(task->nodes);
    SL_GLOBAL double *room = y + space.stride;
    sl_polygon polygon = {room, room + corners, (SL_GLOBAL sl_box *)(room + 2 * corners), 0,
                          section->least_loop};
    int passes = simple ? 0 : section->tests & SL_TEST_COARSE ? 2 : 1;

    for (int coarse = 0; coarse < passes && crossing[0] < 0; coarse++) {
        polygon.count = coarse ? SL_COARSE_CORNERS : task->nodes.nodes * space.spans;
        sl_section_trace(team, task->nodes, degree, x, y, coarse, polygon);
        sl_offset pair = (sl_offset)sl_polygon_crossing(team, polygon);
        for (int k = 0; pair >= 0 && k < 2; k++) {
            int edge = (int)(k ? pair % polygon.count : pair / polygon.count);
            crossing[k] = coarse ? (edge + 0.5) / polygon.count
                                 : sl_piece(team, space, degree, edge / task->nodes.nodes)[0];
        }
    }
}

SL_INLINE double sl_section_fold(sl_team team, const sl_sections_task *task,
                                 const sl_section *section) {
    int stride = task->nodes.space.stride;
    sl_lanes behind = SL_SPREAD(0.0);
    SL_LANES_FOR (j, team, stride) {
        sl_lanes point[3];
        sl_blend_point(&section->advance, SL_AT(const double, team, task->net) + j, stride, point);
        behind = sl_lanes_max(-sl_along(point, section->axes[2]), behind);
    }
    return sl_team_worst(team, sl_lanes_worst(behind));
}

SL_INLINE void sl_kernel_sections(sl_team team, int degree) {
    sl_sections_task task = *SL_TASK(const sl_sections_task, team);
    for (int i = 0; i < task.count; i++) {
        sl_section section = SL_AT(const sl_section, team, task.sections)[i];
        sl_section_verdict verdict = {{-1, -1}, 0};
        if (section.tests & SL_TEST_CROSSING) {
            sl_section_crossing(team, &task, &section, degree, verdict.crossing);
        }
        if (section.tests & SL_TEST_FOLD) {
            verdict.fold = sl_section_fold(team, &task, &section);
        }
        if (team.member == 0) {
            SL_AT(sl_section_verdict, team, task.verdicts)[i] = verdict;
        }
    }
}

#endif
