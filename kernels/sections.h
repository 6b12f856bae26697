/* Checks on sections of a lofted surface: whether one crosses itself, and whether it lies behind
 * the one before. A task is some bands. Quick proofs settle most of them, and the rest are
 * searched. */
#ifndef SL_KERNELS_SECTIONS_H
#define SL_KERNELS_SECTIONS_H

#include "kernels/crossing.h"
#include "kernels/loft.h"

enum {
    SL_TEST_CROSSING = 1,
    SL_TEST_COARSE = 2, /* midway between rows, as a coarse mesh would show it */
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

SL_INLINE sl_offset sl_sections_scratch(sl_nodes nodes) {

    sl_offset runs = SL_MOST_RUNS * (sl_offset)(sizeof(sl_run) / sizeof(double));
    sl_offset polygon = (sl_offset)2 * nodes.space.stride + sl_crossing_scratch(nodes);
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

/* Leaves the section's control points in its own plane at the start of the scratch. */
SL_ROUTINE sl_crossing_search sl_section_flatten(sl_team team, const sl_sections_task *task,
                                                 const sl_section *section) {
    int stride = task->nodes.space.stride;
    SL_GLOBAL const double *net = SL_AT(const double, team, task->net);
    SL_GLOBAL double *x = SL_AT(double, team, task->scratch);
    SL_LANES_FOR (j, team, stride) {
        SL_UNROLL
        for (int a = 0; a < 2; a++) {
            sl_lanes along = sl_blend_along(&section->section, net + j, stride, section->axes[a]);
            SL_STORE(along - section->centre[a], x + a * stride + j);
        }
    }
    sl_team_sync();
    sl_crossing_search search = {x, x + stride, x + 2 * stride, section->least_loop,
                                 (section->tests & SL_TEST_COARSE) != 0};
    return search;
}

SL_ROUTINE double sl_section_fold(sl_team team, const sl_sections_task *task,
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
SL_ROUTINE bool sl_rows_advance(sl_team team, const sl_sections_task *task, int first, int count,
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
        SL_ROLLED
        for (int k = 0; k < SL_SECTIONS_A_BAND; k++) {
            sl_section section = band->sections[k];
            int from = risen > blends.first ? risen : blends.first;
            if (k == 0 && band->parallel &&
                sl_rows_advance(team, &task, from, last - from + 1, section.axes[2])) {
                risen = last;
            }
            sl_section_verdict verdict = {{-1, -1}, 0};
            if (section.tests & SL_TEST_CROSSING && !simple[k]) {
                sl_find_crossing(team, task.nodes, degree,
                                 sl_section_flatten(team, &task, &section), verdict.crossing);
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
