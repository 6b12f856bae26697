/* Checks on sections of a lofted surface: whether one crosses itself, and whether it lies behind
 * the one before. A task is some bands. */
#ifndef SL_KERNELS_SECTIONS_H
#define SL_KERNELS_SECTIONS_H

#include "kernels/loft.h"
#include "kernels/nodes.h"
#include "kernels/polygon.h"
#include "kernels/simple.h"

/* Midway between rows a section must also be simple when drawn coarsely, with this many corners. */
#define SL_COARSE_CORNERS (4 * SL_MOST_RUNS)
#define SL_SKETCH_CORNERS 256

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

/* Sections are checked at each quarter of the way from one row to the next. */
#define SL_SECTIONS_A_BAND 4

typedef struct {
    sl_section sections[SL_SECTIONS_A_BAND];
    sl_four_blends blends; /* the same, on the rows of the net that act on the band */
    int closed, parallel;  /* the second if all sections of the surface share their axes */
} sl_band;

typedef struct {
    double crossing[2]; /* about the two v at which it crosses itself, or -1 */
    double fold;        /* the farthest that it lies behind, or 0 */
} sl_section_verdict;

typedef struct {
    sl_nodes nodes;
    sl_offset net;
    sl_offset bands;    /* sl_band [count] */
    sl_offset scratch;  /* [sl_sections_scratch()] */
    sl_offset verdicts; /* out: sl_section_verdict [count, SL_SECTIONS_A_BAND] */
    int count, unused;
} sl_sections_task;

SL_INLINE int sl_sections_corners(sl_nodes nodes) {
    int fine = nodes.nodes * nodes.space.stride;
    return (fine > SL_COARSE_CORNERS ? fine : SL_COARSE_CORNERS) + SL_POLYGON_PADDING;
}

SL_INLINE sl_offset sl_sections_scratch(sl_nodes nodes) {
    int corners = sl_sections_corners(nodes);
    sl_offset runs = SL_MOST_RUNS * (sl_offset)(sizeof(sl_run) / sizeof(double));
    sl_offset polygon = (sl_offset)2 * nodes.space.stride + (sl_offset)2 * corners +
                        (sl_offset)4 * sl_polygon_boxes(corners);
    return runs > polygon ? runs : polygon;
}

/* Control points of a blend, along an axis. Slices are mostly square to a coordinate axis, and the
 * coordinates that do not count are not read. */
SL_INLINE sl_lanes sl_blend_along(const sl_blend *blend, SL_GLOBAL const double *net, int stride,
                                  const double *axis) {
    sl_lanes sum = SL_SPREAD(0.0);
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        if (axis[c] != 0) {
            sum += axis[c] * sl_blend_at(blend, net + c * stride, 3 * stride);
        }
    }
    return sum;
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

/* The polygon through the curve (x, y) at even steps of v. */
SL_INLINE void sl_trace_coarse(sl_team team, sl_space space, int degree, SL_GLOBAL const double *x,
                               SL_GLOBAL const double *y, sl_polygon polygon) {
    SL_TEAM_FOR (i, team, polygon.count) {
        sl_quad values[2];
        int span = sl_space_basis(team, space, degree, i * (1.0 / SL_COARSE_CORNERS), values);
        polygon.x[i] = sl_quad_sum(sl_basis_terms(values, degree, x + span));
        polygon.y[i] = sl_quad_sum(sl_basis_terms(values, degree, y + span));
    }
}

/* The polygon through it at the Gauss nodes. */
SL_INLINE void sl_trace_fine(sl_team team, sl_nodes nodes, int degree, SL_GLOBAL const double *x,
                             SL_GLOBAL const double *y, sl_polygon polygon) {
    for (int node = 0; node < nodes.nodes; node++) {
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
}

/* A section is drawn in up to two ways, each of which may settle the matter. */
enum {
    SL_DRAW_SKETCH, /* every few control points: enough to rule out a large loop on a fine net */
    SL_DRAW_FINE,
    SL_DRAW_COARSE
};

SL_INLINE void sl_section_crossing(sl_team team, const sl_sections_task *task,
                                   const sl_section *section, int degree, double *crossing) {
    sl_space space = task->nodes.space;
    SL_GLOBAL const double *net = SL_AT(const double, team, task->net);
    SL_GLOBAL double *x = SL_AT(double, team, task->scratch);
    SL_GLOBAL double *y = x + space.stride;
    SL_LANES_FOR (j, team, space.stride) {
        SL_UNROLL
        for (int a = 0; a < 2; a++) {
            sl_lanes along =
                sl_blend_along(&section->section, net + j, space.stride, section->axes[a]);
            SL_STORE(along - section->centre[a], x + a * space.stride + j);
        }
    }
    sl_team_sync();
    bool simple = sl_is_star(team, x, y, space.periodic ? space.spans : space.spans + degree - 1);
    int corners = sl_sections_corners(task->nodes);
    SL_GLOBAL double *room = y + space.stride;
    sl_polygon polygon = {room, room + corners, room + 2 * corners, 0, section->least_loop};
    int skip = section->least_loop > 0 ? space.spans / SL_SKETCH_CORNERS : 0;
    int last = section->tests & SL_TEST_COARSE ? SL_DRAW_COARSE : SL_DRAW_FINE;
    for (int way = skip ? SL_DRAW_SKETCH : SL_DRAW_FINE; !simple && way <= last && crossing[0] < 0;
         way++) {
        if (way == SL_DRAW_SKETCH) {
            polygon.count = space.spans / skip;
            SL_TEAM_FOR (i, team, polygon.count) {
                polygon.x[i] = x[i * skip];
                polygon.y[i] = y[i * skip];
            }
        } else if (way == SL_DRAW_FINE) {
            polygon.count = task->nodes.nodes * space.spans;
            sl_trace_fine(team, task->nodes, degree, x, y, polygon);
        } else {
            polygon.count = SL_COARSE_CORNERS;
            sl_trace_coarse(team, space, degree, x, y, polygon);
        }
        sl_offset pair = (sl_offset)sl_polygon_crossing(team, polygon);
        simple = way == SL_DRAW_SKETCH && pair < 0;
        for (int k = 0; way != SL_DRAW_SKETCH && pair >= 0 && k < 2; k++) {
            int edge = (int)(k ? pair % polygon.count : pair / polygon.count);
            crossing[k] =
                way == SL_DRAW_COARSE
                    ? (edge + 0.5) / polygon.count
                    : sl_piece(team, space, degree, edge / task->nodes.nodes)[SL_PIECE_MIDDLE];
        }
    }
}

SL_INLINE double sl_section_fold(sl_team team, const sl_sections_task *task,
                                 const sl_section *section) {
    int stride = task->nodes.space.stride;
    sl_lanes behind = SL_SPREAD(0.0);
    SL_LANES_FOR (j, team, stride) {
        sl_lanes ahead = sl_blend_along(&section->advance, SL_AT(const double, team, task->net) + j,
                                        stride, section->axes[2]);
        behind = SL_LANES_MAX(-ahead, behind);
    }
    return sl_team_worst(team, sl_lanes_worst(behind));
}

/* Whether each of the net's rows lies ahead of the one before, which rules out a fold. */
SL_INLINE bool sl_rows_advance(sl_team team, const sl_sections_task *task, int first, int count,
                               const double *axis) {
    int stride = task->nodes.space.stride;
    sl_lanes behind = SL_SPREAD(0.0);
    for (int row = first; row + 1 < first + count; row++) {
        SL_GLOBAL const double *net =
            SL_AT(const double, team, task->net) + (sl_offset)3 * stride * row;
        SL_LANES_FOR (j, team, stride) {
            sl_lanes back = SL_SPREAD(0.0);
            SL_UNROLL
            for (int c = 0; c < 3; c++) {
                if (axis[c] != 0) {
                    back += axis[c] *
                            (SL_LOAD(net + c * stride + j) - SL_LOAD(net + (3 + c) * stride + j));
                }
            }
            behind = SL_LANES_MAX(back, behind);
        }
    }
    return sl_team_worst(team, sl_lanes_worst(behind)) == 0;
}

SL_INLINE void sl_kernel_sections(sl_team team, int degree) {
    sl_sections_task task = *SL_TASK(const sl_sections_task, team);
    SL_GLOBAL sl_section_verdict *verdicts = SL_AT(sl_section_verdict, team, task.verdicts);
    int risen = 0; /* the rows from the band's first to this one are known to advance */
    for (int i = 0; i < task.count; i++) {
        SL_GLOBAL const sl_band *band = SL_AT(const sl_band, team, task.bands) + i;
        sl_four_blends blends = band->blends;
        bool simple[SL_SECTIONS_A_BAND] = {false};
        if (band->closed) {
            sl_prove_simple(team, task.nodes.space, degree, SL_AT(const double, team, task.net),
                            &blends, SL_AT(sl_run, team, task.scratch), simple);
        }
        int last = blends.first + blends.count - 1;
        for (int k = 0; k < SL_SECTIONS_A_BAND; k++) {
            sl_section section = band->sections[k];
            int from = risen > blends.first ? risen : blends.first;
            if (k == 0 && band->parallel &&
                sl_rows_advance(team, &task, from, last - from + 1, section.axes[2])) {
                risen = last;
            }
            sl_section_verdict verdict = {{-1, -1}, 0};
            if (section.tests & SL_TEST_CROSSING && !simple[k]) {
                sl_section_crossing(team, &task, &section, degree, verdict.crossing);
            }
            if (section.tests & SL_TEST_FOLD && risen < last) {
                verdict.fold = sl_section_fold(team, &task, &section);
            }
            if (team.member == 0) {
                verdicts[SL_SECTIONS_A_BAND * i + k] = verdict;
            }
        }
    }
}

#endif
