#include "loft/blend/front.h"

#include "base/error.h"

enum {
    MOST_PIECES = 16,   /* of a span */
    ENOUGH_EDGES = 1000 /* more only slow the search for discs, unless they show more detail */
};

/* The margin is the lesser of these shares of the row's tolerance and of its mean edge. */
#define MARGIN_OF_TOLERANCE 0.16
#define MARGIN_OF_EDGE 0.08

#define SAGITTA 0.2      /* of the margin: how closely the polygon follows a smooth curve */
#define LONGEST_EDGE 2.0 /* of the mean span */

typedef struct {
    const sl_curve_space *space;
    const double *curve;
    const sl_plane *plane;
    int span; /* of the last point */
} flat_curve;

static sl_xy point_at(flat_curve *c, double v) {
    return sl_plane_project(c->plane, sl_curve_walk(c->space, c->curve, v, &c->span));
}

/* Into how many edges each span is divided. Returns their sum. */
static int divide_spans(const sl_front *front, flat_curve *c, const sl_xy *joints, int *pieces) {
    const double *knots = c->space->knots + c->space->degree;
    const sl_row *row = sl_wall_end_rib(front->wall, front->end)->row;
    double longest = LONGEST_EDGE * row->perimeter / c->space->spans;
    int total = 0;
    for (int span = 0; span < c->space->spans; span++) {
        double need = sl_xy_distance(joints[span], joints[span + 1]) / longest;
        if (front->smooth) {
            sl_xy middle = point_at(c, (knots[span] + knots[span + 1]) / 2);
            double sagitta = sl_xy_distance(middle, sl_xy_mix(joints[span], joints[span + 1], 0.5));
            need = SL_MAX(need, sqrt(sagitta / (SAGITTA * front->margin)));
        }
        pieces[span] = knots[span + 1] > knots[span] ? 1 + (int)fmin(need, MOST_PIECES - 1) : 0;
        total += pieces[span];
    }
    return total;
}

static bool is_straight(const sl_xy *points, int first, int last, double limit) {
    double length = sl_xy_distance(points[first], points[last]);
    for (int i = first + 1; i < last; i++) {
        if (!(fabs(sl_xy_side(points[first], points[last], points[i])) < limit * length)) {
            return false;
        }
    }
    return true;
}

/* Makes one edge of each run of a dense polygon that is straight. Returns the new count. */
static int thin_polygon(const sl_front *front, sl_xy *points, int count) {
    int run = count / ENOUGH_EDGES;
    int kept = 0;
    for (int i = 0; i < count; kept++) {
        bool skips =
            run > 1 && i + run < count && is_straight(points, i, i + run, SAGITTA * front->margin);
        points[kept] = points[i];
        front->v[kept] = front->v[i];
        i += skips ? run : 1;
    }
    return kept;
}

static sl_code make_polygon(sl_front *front, flat_curve *c, sl_arena *arena) {
    const double *knots = c->space->knots + c->space->degree;
    int spans = c->space->spans;
    sl_xy *joints = SL_NEW(arena, sl_xy, spans + 1);
    int *pieces = SL_NEW(arena, int, spans);
    if (!joints || !pieces) {
        return SL_ERROR_MEMORY;
    }
    for (int span = 0; span <= spans; span++) {
        joints[span] = point_at(c, knots[span]);
    }
    int count = divide_spans(front, c, joints, pieces);
    sl_xy *points = SL_NEW(arena, sl_xy, count);
    front->v = SL_NEW(arena, double, count + 1);
    if (!points || !front->v) {
        return SL_ERROR_MEMORY;
    }
    for (int span = 0, i = 0; span < spans; span++) {
        for (int k = 0; k < pieces[span]; k++, i++) {
            front->v[i] = knots[span] + (knots[span + 1] - knots[span]) * k / pieces[span];
            points[i] = k ? point_at(c, front->v[i]) : joints[span];
        }
    }
    count = thin_polygon(front, points, count);
    front->v[count] = front->v[0] + 1;
    front->ring.count = count;
    front->ring.points = points;
    return SL_OK;
}

/* That of the circle through each point and its neighbours. */
static void find_tangents(sl_front *front) {
    const sl_xy *points = front->ring.points;
    int count = front->ring.count;
    for (int i = 0; i < count; i++) {
        sl_xy before = sl_xy_sub(points[i], points[i > 0 ? i - 1 : count - 1]);
        sl_xy after = sl_xy_sub(points[i + 1 < count ? i + 1 : 0], points[i]);
        front->tangents[i] = sl_xy_unit(sl_xy_step(sl_xy_scale(before, sl_xy_dot(after, after)),
                                                   after, sl_xy_dot(before, before)));
    }
}

static sl_code find_slopes(sl_front *front, const sl_plane *plane) {
    const sl_wall *wall = front->wall;
    const sl_rib *last = sl_wall_end_rib(wall, front->end);
    const sl_rib *before = sl_wall_neighbour(wall, (int)(last - wall->ribs), front->end ? -1 : 1);
    if (!before || before->kind != SL_RIB_ROW || !front->smooth) {
        return SL_OK;
    }
    front->slopes = SL_NEW(wall->loft->fit->scratch, double, front->ring.count);
    if (!front->slopes) {
        return SL_ERROR_MEMORY;
    }
    sl_vec rise = sl_vec_sub(last->row->centre, before->row->centre);
    front->behind = fabs(sl_vec_dot(rise, last->normal));
    flat_curve earlier = {wall->space, before->curve, plane, 0};
    for (int i = 0; i < front->ring.count; i++) {
        sl_xy rung = sl_xy_sub(front->ring.points[i], point_at(&earlier, front->v[i]));
        front->slopes[i] = sl_xy_dot(rung, sl_front_outward(front, i)) / front->behind;
    }
    return SL_OK;
}

sl_code sl_front_trace(sl_front *front, sl_wall *wall, int end, int group, const sl_plane *plane) {
    sl_arena *scratch = wall->loft->fit->scratch;
    const sl_rib *rib = sl_wall_end_rib(wall, end);
    const sl_row *row = rib->row;
    double edge = row->perimeter / SL_MIN(sl_row_fitted_count(row), ENOUGH_EDGES);
    *front = (sl_front){.wall = wall,
                        .end = end,
                        .smooth = !wall->loft->rough && !wall->loft->fit->jitters,
                        .reach = sl_vec_length(wall->ends[end].extension),
                        .margin = fmin(MARGIN_OF_TOLERANCE * row->tolerance, MARGIN_OF_EDGE * edge),
                        .ring = {.sign = wall->loft->tube->sign, .group = group, .owner = front}};
    flat_curve curve = {wall->space, rib->curve, plane, 0};
    SL_TRY(make_polygon(front, &curve, scratch));
    front->tangents = SL_NEW(scratch, sl_xy, front->ring.count);
    if (!front->tangents) {
        return SL_ERROR_MEMORY;
    }
    find_tangents(front);
    return find_slopes(front, plane);
}
