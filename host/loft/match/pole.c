#include "loft/match/pole.h"

/* A walk round a closed row from its least point along `axis` to its greatest, and back. */
typedef struct {
    const sl_row *row;
    sl_vec axis;
    int start, turn; /* `turn` counts from `start` */
    double least, length;
} walk;

static walk walk_along(const sl_row *row, sl_vec axis) {
    int least = 0;
    int most = 0;
    for (int i = 1; i < row->count; i++) {
        double x = sl_vec_dot(row->points[i], axis);
        least = x < sl_vec_dot(row->points[least], axis) ? i : least;
        most = x > sl_vec_dot(row->points[most], axis) ? i : most;
    }
    double low = sl_vec_dot(row->points[least], axis);
    return (walk){row,   axis,
                  least, (most - least + row->count) % row->count,
                  low,   sl_vec_dot(row->points[most], axis) - low};
}

static int index_at(const walk *w, int k) {
    return (w->start + k) % w->row->count;
}

/* From 0 up to 1 on the way out, and on to 2 on the way back, for k from 0 to the count. */
static double progress_at(const walk *w, int k) {
    double share = (sl_vec_dot(w->row->points[index_at(w, k)], w->axis) - w->least) / w->length;
    return k <= w->turn ? share : 2 - share;
}

static void append(sl_row *row, double t, sl_vec point, int source) {
    row->t[row->count] = t;
    row->points[row->count] = point;
    row->sources[row->count++] = source;
}

static sl_vec farthest_from(const sl_row *row, sl_vec from) {
    sl_vec farthest = from;
    for (int i = 0; i < row->count; i++) {
        if (sl_vec_distance(row->points[i], from) > sl_vec_distance(farthest, from)) {
            farthest = row->points[i];
        }
    }
    return farthest;
}

/* Walks both rows together. Each point of the pole takes the parameter at which the neighbour has
 * come as far; each point of the neighbour adds a guide, unless a point of the pole is close by. */
static void interleave(const walk *line, const walk *ring, sl_row *row) {
    const sl_row *pole = line->row;
    int next = 0;
    double reached = 0;
    for (int k = 0; k < ring->row->count; k++) {
        double t = sl_cyclic(ring->row->t, ring->row->count, ring->start + k);
        double step = sl_row_step(ring->row, index_at(ring, k));
        double from = reached;
        reached = SL_MAX(reached, progress_at(ring, k + 1));
        bool last = k + 1 == ring->row->count;
        bool guided = false;
        while (next < pole->count && (last || next == 0 || progress_at(line, next) < reached)) {
            double share = reached > from ? (progress_at(line, next) - from) / (reached - from) : 0;
            share = SL_MIN(SL_MAX(share, 0), 1);
            int i = index_at(line, next++);
            append(row, t + share * step, pole->points[i], pole->sources[i]);
            guided = true;
        }
        if (!guided && t - row->t[row->count - 1] > step / 4) {
            double before = progress_at(line, next - 1);
            double width = progress_at(line, next) - before;
            double share = width > 0 ? SL_MAX(from - before, 0) / width : 0;
            append(row, t,
                   sl_vec_mix(pole->points[index_at(line, next - 1)],
                              pole->points[index_at(line, next)], SL_MIN(share, 1)),
                   -1);
        }
    }
}

sl_code sl_pole_match(sl_row *pole, const sl_row *neighbour, sl_arena *arena) {
    if (pole->count == 1) {
        return SL_OK;
    }
    sl_vec end = farthest_from(pole, pole->points[0]);
    sl_vec axis = sl_vec_unit(sl_vec_sub(farthest_from(pole, end), end));
    sl_row given = *pole;
    walk line = walk_along(&given, axis);
    walk ring = walk_along(neighbour, axis);
    if (!(ring.length > 0)) {
        return SL_OK;
    }
    if (!sl_row_allocate(pole, given.count + neighbour->count, arena)) {
        return SL_ERROR_MEMORY;
    }
    pole->count = 0;
    interleave(&line, &ring, pole);
    double first = sl_snap(pole->t[0]);
    for (int i = 0; i < pole->count; i++) {
        pole->t[i] -= first;
    }
    sl_parameters_separate(pole->t, pole->count, 1 - SL_LEAST_STEP);
    sl_row_shift(pole, sl_wrap(first));
    return SL_OK;
}
