#include "loft/blend/advance.h"

#include "base/error.h"
#include "kernels/bspline.h"
#include "loft/wall/tip.h"

enum {
    MOST_REFINEMENTS = 4,
    CORRECTIONS = 2
};

/* How far the curve may miss the end of a spoke, in margins. */
#define MISS_IN_CROTCH 1.7
#define MISS_IF_ROUGH 6.0
#define MISS_IF_SMOOTH 0.25

#define CLEAR 0.5 /* of those */

#define CROTCH_SPEED 2.0 /* how much faster than its rung a wall arrives at a crotch */

/* Where the front goes at some v: to `point`, but for the share `kept` of its own place. */
typedef struct {
    sl_xy point, bulge;
    double kept, calm;
} goal;

/* The front's new curve, in a space that may be finer than its wall's. */
typedef struct {
    const sl_front *front;
    const sl_plane *plane;
    const sl_curve_space *space;
    double *to;    /* in the plane's coordinates */
    bool *cleared; /* the spokes that it has followed so well that more knots can do no harm */
    goal *goals;   /* of the control points */
} draft;

static goal goal_of(const sl_front *front, const sl_spoke *spoke) {
    const sl_medial_disc *disc = spoke->disc;
    if (disc->shared) {
        return (goal){sl_disc_meeting_point(disc), sl_xy_scale(disc->bulge, disc->calm), 0,
                      disc->calm};
    }
    return (goal){disc->centre, {0, 0}, fmin(front->margin / disc->radius, 1), 0};
}

/* `cursor` starts at 0, and is kept while v rises. */
static goal goal_at(const sl_front *front, double v, int *cursor) {
    const sl_spoke *spokes = front->spokes;
    v -= floor(v - spokes->v);
    int k = spokes[*cursor].v <= v ? *cursor : 0;
    while (k + 1 < front->spoke_count && spokes[k + 1].v <= v) {
        k++;
    }
    *cursor = k;
    bool wraps = k + 1 == front->spoke_count;
    const sl_spoke *next = wraps ? spokes : &spokes[k + 1];
    double share = (v - spokes[k].v) / (next->v + wraps - spokes[k].v + DBL_MIN);
    share = SL_MIN(SL_MAX(share, 0), 1);
    goal a = goal_of(front, &spokes[k]);
    goal b = goal_of(front, next);
    return (goal){sl_xy_mix(a.point, b.point, share), sl_xy_mix(a.bulge, b.bulge, share),
                  a.kept + share * (b.kept - a.kept), a.calm + share * (b.calm - a.calm)};
}

static sl_xy flat(sl_vec point) {
    return (sl_xy){point.x, point.y};
}

static void put(const draft *d, int column, sl_xy point) {
    sl_curve_set(d->space, d->to, column, (sl_vec){point.x, point.y, 0});
}

/* A spline cuts the corners of its control polygon. That smooths a rough front, which is welcome;
 * a smooth one is brought back onto its goals, but for the sharp turns at a crotch. */
static void correct(const draft *d, sl_xy *misses) {
    const sl_curve_space *space = d->space;
    for (int j = 0, span = 0; j < space->spans; j++) {
        sl_vec at = sl_curve_walk(space, d->to, sl_curve_site(space, j), &span);
        misses[j] = sl_xy_sub(d->goals[j].point, flat(at));
    }
    for (int j = 0; j < space->spans; j++) {
        put(d, j, sl_xy_step(flat(sl_curve_get(space, d->to, j)), misses[j], d->goals[j].calm));
    }
    sl_curve_wrap(space, d->to);
}

static sl_code draw(draft *d, const sl_curve_space *space) {
    const sl_wall *wall = d->front->wall;
    sl_arena *scratch = wall->loft->fit->scratch;
    d->space = space;
    const double *from = sl_wall_end_rib(wall, d->front->end)->curve;
    d->to = SL_NEW(scratch, double, sl_curve_length(space));
    d->goals = SL_NEW(scratch, goal, space->spans);
    double *refined = SL_NEW(scratch, double, sl_curve_length(space));
    sl_xy *misses = SL_NEW(scratch, sl_xy, space->spans);
    if (!d->to || !d->goals || !refined || !misses) {
        return SL_ERROR_MEMORY;
    }
    if (space != wall->space) {
        sl_curves_refine(wall->space, &from, space, &refined, 1);
        from = refined;
    }
    for (int j = 0, cursor = 0; j < space->spans; j++) {
        d->goals[j] = goal_at(d->front, sl_curve_site(space, j), &cursor);
        sl_xy own = sl_plane_project(d->plane, sl_curve_get(space, from, j));
        put(d, j, sl_xy_mix(d->goals[j].point, own, d->goals[j].kept));
    }
    sl_curve_wrap(space, d->to);
    for (int k = 0; k < CORRECTIONS && d->front->smooth; k++) {
        correct(d, misses);
    }
    return SL_OK;
}

/* How far the curve passes beside the end of a spoke, over what it may. If that is over 0,
 * `span` is set to the spoke's. */
static double miss_of(const draft *d, const sl_spoke *spoke, int *span) {
    const sl_front *front = d->front;
    double limit = MISS_IN_CROTCH;
    if (!front->smooth) {
        limit = spoke->disc->shared ? MISS_IF_ROUGH : MISS_IN_CROTCH;
        if (spoke->disc->radius < 2 * limit * front->margin) {
            return 0;
        }
    } else {
        limit += spoke->disc->calm * (MISS_IF_SMOOTH - MISS_IN_CROTCH);
    }
    limit *= front->margin;
    goal g = goal_of(front, spoke);
    sl_xy miss = sl_xy_sub(flat(sl_curve_walk(d->space, d->to, spoke->v, span)),
                           sl_xy_mix(g.point, spoke->foot, g.kept));
    if (sl_xy_dot(miss, miss) < CLEAR * CLEAR * limit * limit) {
        return 0;
    }
    sl_xy along = sl_xy_unit(flat(sl_curve_at(d->space, d->to, spoke->v, 1)));
    return fabs(sl_xy_cross(miss, along)) / limit;
}

/* Halves each span that misses a spoke. */
static sl_knots finer_knots(const draft *d) {
    sl_arena *scratch = d->front->wall->loft->fit->scratch;
    int spans = d->space->spans;
    const double *knots = d->space->knots + d->space->degree;
    bool *missing = SL_NEW_ZEROED(scratch, bool, spans);
    double *values = SL_NEW(scratch, double, 2 * spans);
    if (!missing || !values) {
        return (sl_knots){0};
    }
    for (int k = 0, span = 0; k < d->front->spoke_count; k++) {
        double miss = d->cleared[k] ? 0 : miss_of(d, &d->front->spokes[k], &span);
        d->cleared[k] = miss < CLEAR;
        if (miss > 1) {
            missing[span] = true;
        }
    }
    int count = 0;
    for (int span = 0; span < spans; span++) {
        double middle = sl_snap((knots[span] + knots[span + 1]) / 2);
        values[count++] = knots[span];
        if (missing[span] && middle > knots[span] && middle < SL_MIN(knots[span + 1], 1)) {
            values[count++] = middle;
        }
    }
    return (sl_knots){count, values};
}

static sl_code refine_draft(draft *d) {
    const sl_wall *wall = d->front->wall;
    d->cleared = SL_NEW_ZEROED(wall->loft->fit->scratch, bool, d->front->spoke_count);
    SL_TRY(d->cleared ? draw(d, wall->space) : SL_ERROR_MEMORY);
    for (int round = 0; round < MOST_REFINEMENTS; round++) {
        sl_knots knots = finer_knots(d);
        if (knots.count == d->space->spans) {
            break;
        }
        const sl_curve_space *finer =
            sl_curve_space_make(knots, wall->space->degree, true, wall->loft->fit->scratch);
        SL_TRY(finer ? draw(d, finer) : SL_ERROR_MEMORY);
    }
    return SL_OK;
}

/* At the middle of a parabola the tangent is parallel to the chord. The two spokes of a shared disc
 * make the same angle with the medial axis, so both walls arrive in one tangent plane. */
static sl_code add_rib(const draft *d) {
    const sl_front *front = d->front;
    sl_wall *wall = front->wall;
    const sl_curve_space *space = wall->space;
    const sl_rib *last = sl_wall_end_rib(wall, front->end);
    sl_rib rib = {.kind = SL_RIB_HALFWAY,
                  .curve = sl_wall_new_curve(wall),
                  .tangent = sl_wall_new_curve(wall)};
    if (!rib.curve || !rib.tangent) {
        return SL_ERROR_MEMORY;
    }
    sl_vec rise = sl_vec_scale(sl_vec_unit(wall->ends[front->end].extension), front->reach);
    const sl_wall_end *end = &wall->ends[front->end];
    sl_vec climb = end->meets ? rise : (sl_vec){0, 0, 0};
    double closing = end->meets ? CROTCH_SPEED : sl_tip_speed(end->roundness);
    sl_vec mean_move = {0, 0, 0};
    sl_vec mean_tangent = {0, 0, 0};
    for (int j = 0; j < space->spans; j++) {
        sl_vec from = sl_curve_get(space, last->curve, j);
        sl_xy move =
            sl_xy_sub(flat(sl_curve_get(space, d->to, j)), sl_plane_project(d->plane, from));
        double speed = closing + d->goals[j].calm * (1 - closing);
        sl_xy slope = sl_xy_scale(sl_xy_sub(move, d->goals[j].bulge), speed);
        sl_vec rung = sl_vec_add(sl_plane_lift(d->plane, move), rise);
        sl_vec tangent = sl_vec_add(sl_plane_lift(d->plane, slope), climb);
        sl_curve_set(space, rib.curve, j, sl_vec_add(from, rung));
        sl_curve_set(space, rib.tangent, j, tangent);
        mean_move = sl_vec_step(mean_move, rung, 1.0 / space->spans);
        mean_tangent = sl_vec_step(mean_tangent, tangent, 1.0 / space->spans);
    }
    sl_curve_wrap(space, rib.curve);
    sl_curve_wrap(space, rib.tangent);
    sl_curve_set(space, rib.curve, sl_curve_columns(space),
                 sl_vec_add(sl_rib_centre(wall, last), mean_move));
    sl_curve_set(space, rib.tangent, sl_curve_columns(space), mean_tangent);
    sl_wall_extend(wall, front->end, rib);
    return SL_OK;
}

sl_code sl_front_advance(const sl_front *front, const sl_plane *plane) {
    sl_arena *scratch = front->wall->loft->fit->scratch;
    sl_arena_mark mark = sl_arena_here(scratch);
    draft d = {.front = front, .plane = plane};
    SL_TRY(refine_draft(&d));
    if (d.space != front->wall->space) {
        SL_TRY(sl_wall_refine(front->wall, sl_curve_space_knots(d.space)));
    }
    SL_TRY(add_rib(&d));
    sl_arena_rewind(scratch, mark);
    return SL_OK;
}
