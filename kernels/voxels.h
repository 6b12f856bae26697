/* The voxels inside a closed mesh. A task is a strip of columns in one plane of the grid.
 *
 * Voxel (i, j, k) is the unit cube from (x, y, z) = (i, j, k), and a column runs along y. Each
 * triangle over a column adds to the voxels behind it if the column enters the solid there, and
 * takes from them if it leaves. Only the steps from voxel to voxel are stored, and summed at the
 * end. A work-item has its columns to itself, so nothing is atomic and every device adds in one
 * order.
 *
 * A triangle is nine doubles: its corners, anticlockwise from outside. */
#ifndef SL_KERNELS_VOXELS_H
#define SL_KERNELS_VOXELS_H

#include "kernels/portable.h"

typedef struct {
    sl_offset triangles; /* those that meet the plane */
    sl_offset starts;    /* [width + 1] ints: where each column's entries begin */
    sl_offset entries;   /* ints, into the triangles */
    sl_offset steps;     /* scratch: [height, width] doubles */
    sl_offset voxels;    /* out: [height, stride] floats with `fraction`, else bytes */
    int first, plane;    /* the i of the first column, and k */
    int width, height, stride, fraction;
} sl_voxels_task;

enum {
    SL_CLIPPED_CORNERS = 13 /* 7 in exact arithmetic; under rounding, each cut may add half */
};

/* Where the edge meets the plane z. Both triangles on an edge get the same bits. */
SL_INLINE void sl_edge_at_height(SL_GLOBAL const double *below, SL_GLOBAL const double *above,
                                 double z, double point[2]) {
    double share = (z - below[2]) / (above[2] - below[2]);
    point[0] = below[0] + share * (above[0] - below[0]);
    point[1] = below[1] + share * (above[1] - below[1]);
}

/* 1 if the line through (x, z) along y enters the solid through the triangle, -1 if it leaves, and
 * else 0. `*y` gets the place. A line through an edge or a corner counts as just beside it. */
SL_INLINE int sl_triangle_pierce(SL_GLOBAL const double *triangle, double x, double z, double *y) {
    double from[2] = {0, 0};
    double to[2] = {0, 0};
    for (int corner = 0; corner < 3; corner++) {
        SL_GLOBAL const double *a = triangle + 3 * corner;
        SL_GLOBAL const double *b = triangle + 3 * ((corner + 1) % 3);
        if (a[2] > z && b[2] <= z) {
            sl_edge_at_height(b, a, z, from);
        } else if (a[2] <= z && b[2] > z) {
            sl_edge_at_height(a, b, z, to);
        }
    }
    if ((from[0] > x) == (to[0] > x)) {
        return 0;
    }
    *y = from[1] + (x - from[0]) / (to[0] - from[0]) * (to[1] - from[1]);
    return to[0] > x ? 1 : -1;
}

/* The voxel at y, or the nearest of 0 and `height`. */
SL_INLINE int sl_voxel_at(double y, int height) {
    return (int)sl_smaller(sl_larger(y, 0), height);
}

/* Keeps the part of a polygon where side * (coordinate - bound) >= 0, and returns its count. */
SL_INLINE int sl_polygon_clip(const double *corners, int count, int axis, double bound, double side,
                              double *kept) {
    int made = 0;
    SL_ROLLED
    for (int corner = 0; corner < count; corner++) {
        const double *a = corners + 3 * corner;
        const double *b = corner + 1 < count ? a + 3 : corners;
        double depth_a = side * (a[axis] - bound);
        double depth_b = side * (b[axis] - bound);
        if (depth_a >= 0) {
            for (int c = 0; c < 3; c++) {
                kept[3 * made + c] = a[c];
            }
            made++;
        }
        if ((depth_a >= 0) != (depth_b >= 0)) {
            double share = depth_a / (depth_a - depth_b);
            for (int c = 0; c < 3; c++) {
                kept[3 * made + c] = a[c] + share * (b[c] - a[c]);
            }
            made++;
        }
    }
    return made;
}

/* The mean of max(t - y, 0) over a triangle whose corners have y = low <= middle <= high. */
SL_INLINE double sl_mean_depth(double low, double middle, double high, double t) {
    if (t <= low) {
        return 0;
    }
    if (t <= middle) {
        double rise = t - low;
        return rise * (rise / (middle - low)) * (rise / (high - low)) / 3;
    }
    double depth = t - (low + middle + high) / 3;
    if (t < high) {
        double rest = high - t;
        depth += rest * (rest / (high - middle)) * (rest / (high - low)) / 3;
    }
    return depth;
}

/* For a triangle within the column: voxel j gains the integral of clamp(j + 1 - y, 0, 1) over its
 * signed shadow. */
SL_INLINE void sl_column_add_piece(const double *a, const double *b, const double *c, int height,
                                   int stride, SL_GLOBAL double *steps) {
    double shadow = ((b[0] - a[0]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[0] - a[0])) / 2;
    double lesser = sl_smaller(a[1], b[1]);
    double greater = sl_larger(a[1], b[1]);
    double low = sl_smaller(lesser, c[1]);
    double middle = sl_larger(lesser, sl_smaller(greater, c[1]));
    double high = sl_larger(greater, c[1]);
    double before = 0;
    int j = sl_voxel_at(low, height);
    for (; j < height && j < high; j++) {
        double behind =
            sl_mean_depth(low, middle, high, j + 1) - sl_mean_depth(low, middle, high, j);
        steps[j * stride] += shadow * (behind - before);
        before = behind;
    }
    if (j < height) {
        steps[j * stride] += shadow * (1 - before);
    }
}

/* Adds the exact volumes behind a triangle to the column (i, k), whose steps lie `stride` apart. */
SL_INLINE void sl_column_add_volumes(SL_GLOBAL const double *triangle, int i, int k, int height,
                                     int stride, SL_GLOBAL double *steps) {
    double corners[3 * SL_CLIPPED_CORNERS];
    double other[3 * SL_CLIPPED_CORNERS];
    for (int n = 0; n < 9; n++) {
        corners[n] = triangle[n];
    }
    int count = sl_polygon_clip(corners, 3, 2, k, 1, other);
    count = sl_polygon_clip(other, count, 2, k + 1, -1, corners);
    count = sl_polygon_clip(corners, count, 0, i, 1, other);
    count = sl_polygon_clip(other, count, 0, i + 1, -1, corners);
    SL_ROLLED
    for (int corner = 2; corner < count; corner++) {
        sl_column_add_piece(corners, corners + 3 * (corner - 1), corners + 3 * corner, height,
                            stride, steps);
    }
}

/* Counts the triangle for the voxels of the column (i, k) whose centres lie behind it. */
SL_INLINE void sl_column_add_crossing(SL_GLOBAL const double *triangle, int i, int k, int height,
                                      int stride, SL_GLOBAL double *steps) {
    double y = 0;
    int way = sl_triangle_pierce(triangle, i + 0.5, k + 0.5, &y);
    int j = sl_voxel_at(y + 0.5, height);
    if (way != 0 && j < height) {
        steps[j * stride] += way;
    }
}

/* Rounding leaves a trace behind the solid, and surfaces that cross give less than 0 or over 1. */
SL_INLINE float sl_voxel_fraction(double sum) {
    return sum < 1e-9 ? 0.0F : (float)sl_smaller(sum, 1);
}

SL_ROUTINE void sl_kernel_voxels(sl_team team, int degree) {
    (void)degree;
    sl_voxels_task task = *SL_TASK(const sl_voxels_task, team);
    SL_GLOBAL const int *starts = SL_AT(const int, team, task.starts);
    SL_GLOBAL const int *entries = SL_AT(const int, team, task.entries);
    SL_GLOBAL double *steps = SL_AT(double, team, task.steps);
    for (int j = 0; j < task.height; j++) {
        SL_TEAM_FOR (i, team, task.width) {
            steps[j * task.width + i] = 0;
        }
    }
    SL_TEAM_FOR (i, team, task.width) {
        for (int entry = starts[i]; entry < starts[i + 1]; entry++) {
            SL_GLOBAL const double *triangle =
                SL_AT(const double, team, task.triangles) + 9 * entries[entry];
            if (task.fraction) {
                sl_column_add_volumes(triangle, task.first + i, task.plane, task.height, task.width,
                                      steps + i);
            } else {
                sl_column_add_crossing(triangle, task.first + i, task.plane, task.height,
                                       task.width, steps + i);
            }
        }
    }
    for (int j = 0; j < task.height; j++) {
        SL_GLOBAL double *sums = steps + j * task.width;
        if (j > 0) {
            SL_TEAM_FOR (i, team, task.width) {
                sums[i] += sums[i - task.width];
            }
        }
        if (task.fraction) {
            SL_TEAM_FOR (i, team, task.width) {
                SL_AT(float, team, task.voxels)[j * task.stride + i] = sl_voxel_fraction(sums[i]);
            }
        } else {
            SL_TEAM_FOR (i, team, task.width) {
                SL_AT(unsigned char, team, task.voxels)[j * task.stride + i] = sums[i] > 0;
            }
        }
    }
}

#endif
