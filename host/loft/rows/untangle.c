#include "loft/rows/untangle.h"

#include "base/error.h"
#include "kernels/bspline.h"
#include "loft/contact/frame.h"
#include "loft/contact/search.h"
#include "loft/rows/approximate.h"
#include "loft/rows/guides.h"

/* What is done at a row's first crossing, its second, and so on. */
enum {
    GUIDED = 1,   /* before this many, the edges that cross are halved */
    CORNERED = 5, /* before this many, they are made straight; at it, all edges are */
};

#define SAME_HEIGHT 1e-6 /* of the diagonal */
#define SNAP 0.05        /* of the steps beside a new corner: how far it moves to take a knot */

typedef struct {
    sl_loft *loft;
    sl_row *row;
    bool *edges;   /* those that cross; NULL for none */
    bool touching; /* its polygon touches itself or another at one of those */
} owner;

typedef struct {
    sl_fit *fit;
    sl_sweep *sweeps;
    owner *owners;
    int count;
    bool failed;
} untangling;

static owner *owner_of(const untangling *u, const sl_sweep *sweep) {
    return &u->owners[sweep - u->sweeps];
}

/* The two rings of a shoulder lie in one plane, but on two slices. */
static bool compares(void *context, const sl_sweep *a, const sl_sweep *b) {
    const owner *one = owner_of(context, a);
    const owner *other = owner_of(context, b);
    return one->loft->series != other->loft->series ||
           sl_loft_slice(one->loft, one->row) == sl_loft_slice(other->loft, other->row);
}

static bool can_give_way(const sl_fit *fit, const sl_row *row) {
    return row->untanglings <= (fit->options->align ? CORNERED : GUIDED) && !row->crossed;
}

static void give_up(sl_fit *fit, owner *const owners[2], const sl_contact *contact) {
    sl_row *rows[2] = {owners[0]->row, owners[1]->row};
    if (rows[0]->crossed && rows[1]->crossed) {
        return;
    }
    rows[0]->crossed = rows[1]->crossed = true;
    sl_vec point = sl_sweep_point(contact->sweeps[0], 0, contact->v[0]);
    if (rows[0] != rows[1]) {
        sl_fit_warn_of_overlap(fit, (const sl_loft *[]){owners[0]->loft, owners[1]->loft},
                               (const sl_row *[]){rows[0], rows[1]}, point);
        return;
    }
    point = sl_fit_place(fit, point);
    sl_notes_warn(&fit->notes, SL_CAUSE_CROSSING, sl_fit_crossing_advice(fit),
                  "the curve of contour %d crosses itself near (%.6g, %.6g, %.6g)",
                  rows[0]->ring->contour, point.x, point.y, point.z);
}

/* Whether two edges that are not neighbours have an end in one place. */
static bool share_a_point(owner *const owners[2], const int edges[2]) {
    for (int k = 0; k < 4; k++) {
        const sl_row *a = owners[0]->row;
        const sl_row *b = owners[1]->row;
        const sl_vec *p = &a->points[k % 2 ? sl_row_next(a, edges[0]) : edges[0]];
        const sl_vec *q = &b->points[k / 2 ? sl_row_next(b, edges[1]) : edges[1]];
        if (p != q && sl_vec_distance(*p, *q) < SL_SAME_POINT) {
            return true;
        }
    }
    return false;
}

static void visit(void *context, const sl_contact *contact) {
    untangling *u = context;
    owner *owners[2] = {owner_of(u, contact->sweeps[0]), owner_of(u, contact->sweeps[1])};
    if (owners[0]->loft->series != owners[1]->loft->series ||
        !(can_give_way(u->fit, owners[0]->row) || can_give_way(u->fit, owners[1]->row))) {
        give_up(u->fit, owners, contact);
        return;
    }
    int edges[2];
    for (int side = 0; side < 2; side++) {
        edges[side] = sl_row_edge_at(owners[side]->row, sl_wrap(contact->v[side]));
    }
    for (int side = 0; side < 2; side++) {
        owner *o = owners[side];
        if (!can_give_way(u->fit, o->row)) {
            continue;
        }
        if (!o->edges && !(o->edges = SL_NEW_ZEROED(u->fit->arena, bool, o->row->count))) {
            u->failed = true;
            return;
        }
        o->edges[edges[side]] = true;
        o->touching |= share_a_point(owners, edges);
    }
}

/* A corner takes the place of a knot that is very near, but keeps clear of the seam's. */
static void make_corner(sl_row *row, int i) {
    if (row->marks[i] & SL_MARK_CORNER) {
        return;
    }
    row->marks[i] |= SL_MARK_CORNER;
    double back = sl_row_step(row, sl_row_previous(row, i));
    double play = SNAP * SL_MIN(back, sl_row_step(row, i));
    if (row->t[i] < play || row->t[i] > 1 - play) {
        row->t[i] = sl_snap(row->t[i] < play ? 3 * play : 1 - 3 * play);
        return;
    }
    sl_knots knots = sl_curve_space_knots(row->space);
    double knot = knots.values[sl_bisect(knots.values, knots.count, row->t[i] + play)];
    row->t[i] = fabs(knot - row->t[i]) <= play ? knot : row->t[i];
}

static sl_code give_way(sl_fit *fit, const owner *o) {
    sl_row *row = o->row;
    bool straighten = fit->options->align && (row->untanglings >= GUIDED || o->touching);
    bool all = row->untanglings == CORNERED;
    if (row->drawn) {
        /* Only the drawn polygon is known not to cross, so that comes first. */
        bool changed;
        SL_TRY(sl_approximation_restore(fit, row, all ? NULL : o->edges, &changed));
        if (changed) {
            return SL_OK;
        }
    }
    row->untanglings++;
    row->stale = true;
    for (int i = 0; i < row->count; i++) {
        if (straighten && (o->edges[i] || all)) {
            make_corner(row, i);
            make_corner(row, sl_row_next(row, i));
        }
    }
    return straighten || sl_row_halve_edges(row, o->edges, fit->arena) ? SL_OK : SL_ERROR_MEMORY;
}

static void add_row(untangling *u, sl_loft *loft, sl_row *row) {
    const sl_fit *fit = u->fit;
    sl_sweep *sweep = &u->sweeps[u->count];
    u->owners[u->count++] = (owner){.loft = loft, .row = row};
    *sweep = (sl_sweep){.space = row->space,
                        .curves = row->curve,
                        .order = 1,
                        .weights = {{1}},
                        .fresh = !row->checked};
    row->checked = true;
    int slice = sl_loft_slice(loft, row);
    sl_sweep_face(loft, row, slice, sweep);
    if (fit->tubes.count > 1) {
        sl_vec centre = fit->slices[slice].centre;
        sweep->box.low.z = sl_fit_height(fit, centre, slice) - SAME_HEIGHT * fit->diagonal;
        sweep->box.high.z = sweep->box.low.z + 2 * SAME_HEIGHT * fit->diagonal;
        sl_sweep_bound(sweep);
    }
}

sl_code sl_fit_untangle_rows(sl_fit *fit) {
    int count = 0;
    for (int i = 0; i < fit->tubes.count; i++) {
        count += fit->lofts[i].row_count;
    }
    untangling u = {.fit = fit,
                    .sweeps = SL_NEW(fit->scratch, sl_sweep, count),
                    .owners = SL_NEW(fit->scratch, owner, count)};
    if (!u.sweeps || !u.owners) {
        return SL_ERROR_MEMORY;
    }
    for (sl_loft *loft = fit->lofts; loft < fit->lofts + fit->tubes.count; loft++) {
        for (sl_row *row = loft->rows; row < loft->rows + loft->row_count; row++) {
            if (!row->ring->pole) {
                add_row(&u, loft, row);
            }
        }
    }
    sl_sweep_search search = {.sweeps = u.sweeps,
                              .count = u.count,
                              .compares = fit->tubes.count > 1 ? compares : NULL,
                              .visit = visit,
                              .context = &u,
                              .effort = &fit->effort};
    SL_TRY(sl_sweeps_search(&search, fit->scratch));
    for (int k = 0; !u.failed && k < u.count; k++) {
        SL_TRY(u.owners[k].edges ? give_way(fit, &u.owners[k]) : SL_OK);
    }
    return u.failed ? SL_ERROR_MEMORY : SL_OK;
}
