/* A wall joins the curves of one patch across the slices. Its ribs are those curves, all in one
 * space, and any that mending adds. A band lies between two ribs.
 *
 * A rib is free, and the wall as smooth there as its degree allows; or it is held to a tangent, and
 * the wall only C1. A stretch runs from one held rib or end to the next, and is one spline in u. */
#ifndef SL_LOFT_WALL_WALL_H
#define SL_LOFT_WALL_WALL_H

#include "base/box.h"
#include "loft/model/loft.h"

/* A spline in u whose coefficients are curves. */
typedef struct {
    int degree, rows;
    double *knots; /* [rows + degree + 1] */
    double *net;   /* `rows` curves */
} sl_stretch;

typedef enum {
    SL_RIB_ROW,
    SL_RIB_BETWEEN, /* two rows, to lead the wall round a crossing */
    SL_RIB_HALFWAY, /* to the next slice, where the wall ends against another or on a ridge */
    SL_RIB_TIP /* the point or line that a free end closes on, or a small copy of its row on the way
                * there
                */
} sl_rib_kind;

/* What is wrong with a band. */
enum {
    SL_FAULT_SELF = 1,  /* it crosses itself */
    SL_FAULT_OTHER = 2, /* it crosses another wall */
    SL_FAULT_PINCH = 4, /* its section all but vanishes, or turns inside out */
    SL_FAULT_FOLD = 8   /* it runs backwards */
};

typedef struct {
    bool cut;                  /* there is none: two halfway ribs end the wall on both sides */
    const sl_stretch *stretch; /* that it is part of; NULL until it is lofted */
    bool checked;              /* in its present shape */
    sl_box box;                /* once it is checked */
    int faults;
    bool *trouble; /* [spans]: where those faults are; NULL for everywhere */
    int mends;     /* so far */
    double swell;  /* how far it leaves the envelope of its ribs, if nothing may stop that */
} sl_band;

/* Its curve and tangent have the rib's centre as one more column, after the control points. */
typedef struct {
    sl_rib_kind kind;
    sl_row *row;  /* that it is, or is made from */
    double level; /* the number of its slice, with a fraction if it lies off that */
    double u;     /* a length */
    sl_vec normal;
    double *curve;
    double *tangent; /* dS/du if it is held, else NULL */
    sl_band band;    /* to the next rib */
} sl_rib;

/* The part of a wall that is drawn out straight beyond its first or last rib. */
typedef struct {
    bool joined;      /* to another patch, or round a loop; it then has no extension */
    bool meets;       /* other walls, halfway to the next slice */
    sl_vec extension; /* zero for none */
    bool checked;
    double room;      /* the share of the extension that is clear of other walls */
    double roundness; /* of its tip or ridge, if it has one: see tip.h */
    int lowerings;    /* how often that, or its ridge, has been brought down */
} sl_wall_end;

typedef struct {
    sl_loft *loft;
    const sl_curve_space *space;
    int degree; /* in u, at most */
    int count;
    sl_rib *ribs; /* with room for two more in each band, and two at each end */
    sl_wall_end ends[2];
} sl_wall;

static inline sl_vec sl_rib_centre(const sl_wall *wall, const sl_rib *rib) {
    return sl_curve_get(wall->space, rib->curve, sl_curve_columns(wall->space));
}

static inline sl_rib *sl_wall_end_rib(const sl_wall *wall, int end) {
    return &wall->ribs[end ? wall->count - 1 : 0];
}

/* Whether a free end has ribs beyond its last row: a tip or a ridge. */
static inline bool sl_wall_end_closes(const sl_wall *wall, int end) {
    return sl_wall_end_rib(wall, end)->kind != SL_RIB_ROW && !wall->ends[end].meets;
}

static inline bool sl_band_is_tip(const sl_wall *wall, int i) {
    return wall->ribs[i].kind == SL_RIB_TIP || wall->ribs[i + 1].kind == SL_RIB_TIP;
}

/* The rib `step` on from rib i, or NULL if the wall ends or is cut before that. */
const sl_rib *sl_wall_neighbour(const sl_wall *wall, int i, int step);

/* Says that rib i has changed, so that the stretches on both sides must be lofted again. */
void sl_wall_touch(sl_wall *wall, int i);

/* Makes room for a rib at i, and returns it, with a band that is yet to be lofted. */
sl_rib *sl_wall_insert(sl_wall *wall, int i, sl_rib rib);

void sl_wall_remove(sl_wall *wall, int i);

/* Puts a rib in place of an end's extension. It comes with its kind, its curve and any tangent,
 * which is given as the way that it would go from the last row at that speed. */
void sl_wall_extend(sl_wall *wall, int end, sl_rib rib);

/* Gives a wall that has yet to be lofted more knots, which include its own. */
sl_code sl_wall_refine(sl_wall *wall, sl_knots knots);

/* A zeroed curve in the wall's space; NULL if memory runs out. */
double *sl_wall_new_curve(const sl_wall *wall);

#endif
