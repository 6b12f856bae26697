/* Between two slices, the walls that end there sweep the region that is solid on only one of them.
 * Each wall's last curve is a front, and moves to the medial axis of that region: to the centres of
 * the largest discs that touch it. A spoke runs from a front to such a centre. Spokes never cross,
 * and they cover the whole region, so the walls cannot cross and leave no ledge.
 *
 * A disc that touches both slices is shared: the walls from below and above meet at its centre. One
 * that touches one slice twice lies in a crotch, a vanishing bay or a tip, whose two sides stop
 * just short of each other. */
#ifndef SL_LOFT_BLEND_FRONT_H
#define SL_LOFT_BLEND_FRONT_H

#include "loft/blend/field.h"
#include "loft/wall/wall.h"

typedef struct {
    sl_xy centre;
    double radius;
    bool shared;
    int opener; /* while pruning: one more than the index of its first spoke */
    /* These two are of a shared disc, whose walls meet at centre + calm * bulge. */
    sl_xy bulge; /* what the bends of the walls on both sides add */
    double calm; /* 1, but falling to 0 towards a crotch */
    /* While welding: how many ribs reach it, where those from below and above lie, and how they
     * run. */
    int stitches;
    sl_xy landings[2], headings[2];
} sl_medial_disc;

typedef struct {
    sl_medial_disc *disc;
    double v;
    sl_xy foot;
    bool left;  /* the disc lies to the left of the front */
    bool inner; /* the disc's other spoke is of this front too */
} sl_spoke;

typedef struct {
    sl_wall *wall;
    int end;
    bool smooth;        /* so that it is worth following closely */
    int outermost_sign; /* of the tubes that end together with it */
    double reach;       /* how far it goes along the normal */
    double margin;      /* how far it stops short of the centre of a disc that is not shared */

    sl_field_ring ring; /* a polygon that follows the curve; its owner is the front */
    double *v;          /* at each point of that, rising from 0, and then 1 */
    sl_xy *tangents;    /* unit */
    double *slopes; /* how fast the wall has been growing its solid; NULL if that is not known */
    double behind;  /* the height of the band that those were taken from */

    int spoke_count;
    sl_spoke *spokes; /* v rises through at most a period */
} sl_front;

/* Traces the last curve of a wall's end in `plane`. Takes memory from the fit's scratch. */
sl_code sl_front_trace(sl_front *front, sl_wall *wall, int end, int group, const sl_plane *plane);

/* The unit normal at point i that points out of the solid. */
static inline sl_xy sl_front_outward(const sl_front *front, int i) {
    sl_xy tangent = front->tangents[i];
    return sl_xy_scale((sl_xy){tangent.y, -tangent.x}, front->ring.sign);
}

static inline sl_xy sl_disc_meeting_point(const sl_medial_disc *disc) {
    return sl_xy_step(disc->centre, disc->bulge, disc->calm);
}

#endif
