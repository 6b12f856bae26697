#include "loft/blend/weld.h"

#include <string.h>

#include "base/error.h"
#include "kernels/bspline.h"

enum {
    ROUNDS = 3
};

#define PULL 1.5       /* of the way to the middle: a round's mean over a span blurs it */
#define LEAST_PULL 0.3 /* of that, near a crotch */

/* The place of a spoke on its front's new rib. */
typedef struct {
    sl_medial_disc *disc;
    int span;
    double basis[SL_MAX_ORDER], slopes[SL_MAX_ORDER];
} stitch;

typedef struct {
    const sl_curve_space *space;
    double *curve;
    int side; /* of the gap */
    int count;
    stitch *stitches;
    sl_xy *points, *pulls; /* of each column, in the plane */
    double *weights;
} seam;

static sl_code seam_open(const sl_front *front, const sl_plane *plane, seam *s) {
    sl_arena *scratch = front->wall->loft->fit->scratch;
    const sl_curve_space *space = front->wall->space;
    int columns = sl_curve_columns(space);
    *s = (seam){.space = space,
                .curve = sl_wall_end_rib(front->wall, front->end)->curve,
                .side = !front->end,
                .stitches = SL_NEW(scratch, stitch, front->spoke_count),
                .points = SL_NEW(scratch, sl_xy, columns),
                .pulls = SL_NEW(scratch, sl_xy, columns),
                .weights = SL_NEW_ZEROED(scratch, double, columns)};
    if (!s->stitches || !s->points || !s->pulls || !s->weights) {
        return SL_ERROR_MEMORY;
    }
    for (int j = 0; j < columns; j++) {
        s->points[j] = sl_plane_project(plane, sl_curve_get(space, s->curve, j));
    }
    int span = 0;
    for (const sl_spoke *spoke = front->spokes; spoke < front->spokes + front->spoke_count;
         spoke++) {
        if (!spoke->disc->shared) {
            continue;
        }
        stitch *t = &s->stitches[s->count++];
        sl_curve_basis(space, spoke->v, &span, t->basis, t->slopes);
        t->span = span;
        t->disc = spoke->disc;
        t->disc->stitches++;
    }
    return SL_OK;
}

static sl_xy blend_points(const seam *s, int span, const double *weights) {
    sl_xy sum = {0, 0};
    for (int a = 0; a <= s->space->degree; a++) {
        sum = sl_xy_step(sum, s->points[span + a], weights[a]);
    }
    return sum;
}

static void land(const seam *s) {
    for (const stitch *t = s->stitches; t < s->stitches + s->count; t++) {
        t->disc->landings[s->side] = blend_points(s, t->span, t->basis);
        t->disc->headings[s->side] = sl_xy_unit(blend_points(s, t->span, t->slopes));
    }
}

/* Half of what parts the two curves, across their mean heading. */
static sl_xy half_way(const sl_medial_disc *disc, int side) {
    double agreement = sl_xy_dot(disc->headings[0], disc->headings[1]);
    sl_xy along = sl_xy_step(disc->headings[0], disc->headings[1], copysign(1, agreement));
    sl_xy across = {-along.y / 2, along.x / 2};
    double apart = sl_xy_dot(sl_xy_sub(disc->landings[!side], disc->landings[side]), across);
    return sl_xy_scale(across, apart * agreement * agreement / 2);
}

/* Each control point moves by the mean of what its stitches ask for. */
static void pull(const seam *s) {
    int spans = s->space->spans;
    memset(s->pulls, 0, (size_t)spans * sizeof *s->pulls);
    memset(s->weights, 0, (size_t)spans * sizeof *s->weights);
    for (const stitch *t = s->stitches; t < s->stitches + s->count; t++) {
        if (t->disc->stitches < 2) {
            continue;
        }
        sl_xy way =
            sl_xy_scale(half_way(t->disc, s->side), PULL * SL_MAX(t->disc->calm, LEAST_PULL));
        for (int a = 0; a <= s->space->degree; a++) {
            int j = t->span + a < spans ? t->span + a : t->span + a - spans;
            s->pulls[j] = sl_xy_step(s->pulls[j], way, t->basis[a]);
            s->weights[j] += t->basis[a];
        }
    }
    for (int j = 0; j < sl_curve_columns(s->space); j++) {
        int own = j < spans ? j : j - spans;
        s->points[j] = sl_xy_step(s->points[j], s->pulls[own], 1 / SL_MAX(s->weights[own], 1));
    }
}

static void seam_close(const seam *s, const sl_plane *plane) {
    for (int j = 0; s->count && j < sl_curve_columns(s->space); j++) {
        sl_vec point = sl_curve_get(s->space, s->curve, j);
        sl_xy move = sl_xy_sub(s->points[j], sl_plane_project(plane, point));
        sl_curve_set(s->space, s->curve, j, sl_vec_add(point, sl_plane_lift(plane, move)));
    }
}

sl_code sl_fronts_weld(const sl_front *fronts, int count, const sl_plane *plane) {
    seam *seams = SL_NEW(fronts->wall->loft->fit->scratch, seam, count);
    for (int k = 0; k < count; k++) {
        SL_TRY(seams ? seam_open(&fronts[k], plane, &seams[k]) : SL_ERROR_MEMORY);
    }
    for (int round = 0; round < ROUNDS; round++) {
        for (int k = 0; k < count; k++) {
            land(&seams[k]);
        }
        for (int k = 0; k < count; k++) {
            pull(&seams[k]);
        }
    }
    for (int k = 0; k < count; k++) {
        seam_close(&seams[k], plane);
    }
    return SL_OK;
}
