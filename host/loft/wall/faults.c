#include "loft/wall/faults.h"

#include "base/error.h"
#include "loft/contact/frame.h"
#include "loft/contact/search.h"
#include "loft/wall/around.h"
#include "loft/wall/mend.h"
#include "loft/wall/sweeps.h"

/* Of the diagonal: contours are seldom flatter than this, so less is not told from a fold. */
#define FOLD_LIMIT 1e-4
#define PINCH 0.4          /* of the lesser of a band's two ends: the least area of its sections */
#define SWELL 0.04         /* of a section's thickness: the overshoot that is warned of */
#define STRAIGHT 1e-12     /* a move that is only rounding */
#define NEAR_END 0.97      /* of a band */
#define LEAST_OVERLAP 1e-3 /* of two sweeps' heights; less is rounding */

/* A free end stops at this share of the way to a wall that is in its way, unless that would leave
 * it less than the second share of its first length. */
#define CLEARANCE 0.7
#define SHORTEST_END 0.04

typedef struct {
    sl_fit *fit;
    sl_wall_sweeps list;
    bool reporting;
    sl_faults_found found;
    bool failed; /* memory ran out */
    const sl_sweep *last_reported[2];
} inspection;

static const sl_sweep_owner *owner_of(const inspection *n, const sl_sweep *sweep) {
    return &n->list.owners[sweep - n->list.sweeps];
}

static sl_rib *rib_of(const sl_sweep_owner *owner) {
    return &owner->wall->ribs[owner->rib];
}

static bool is_beside_crossed_row(const sl_sweep_owner *owner) {
    return rib_of(owner)->row->crossed || (owner->end < 0 && rib_of(owner)[1].row->crossed);
}

/* Two ends that are drawn out from one slice are as valid as that slice. */
static bool compares(void *context, const sl_sweep *a, const sl_sweep *b) {
    const sl_sweep_owner *one = owner_of(context, a);
    const sl_sweep_owner *other = owner_of(context, b);
    double overlap = SL_MIN(a->box.high.z, b->box.high.z) - SL_MAX(a->box.low.z, b->box.low.z);
    double longer = SL_MAX(a->box.high.z - a->box.low.z, b->box.high.z - b->box.low.z);
    bool same_series = one->wall->loft->series == other->wall->loft->series;
    return one->wall->loft != other->wall->loft && overlap > LEAST_OVERLAP * longer &&
           !(same_series && one->end >= 0 && other->end >= 0);
}

static void give_fault(inspection *n, const sl_sweep_owner *owner, int fault, int span) {
    sl_band *band = &rib_of(owner)->band;
    band->faults |= fault;
    n->found.mendable = true;
    if (!band->trouble) {
        band->trouble = SL_NEW_ZEROED(n->fit->arena, bool, owner->wall->space->spans);
    }
    if (band->trouble) {
        band->trouble[span] = true;
    }
    n->failed |= !band->trouble;
}

/* Returns whether the end can stop short of the contact at t. */
static bool give_room(inspection *n, const sl_sweep_owner *owner, double t) {
    const sl_loft *loft = owner->wall->loft;
    sl_wall_end *end = &owner->wall->ends[owner->end];
    double first = sl_vec_length(sl_loft_extension(loft, owner->end));
    double least = SHORTEST_END * first / sl_vec_length(end->extension);
    if (end->meets || least > 0.99) {
        return false;
    }
    double room = SL_MAX(CLEARANCE * (owner->reversed ? 1 - t : t), least);
    end->room = end->room > 0 ? SL_MIN(end->room, room) : room;
    n->found.mendable = true;
    return true;
}

/* Whether a sweep is of the outermost band of an end that closes. */
static bool closes_end(const sl_sweep_owner *owner, int end) {
    const sl_wall *wall = owner->wall;
    return owner->end < 0 && owner->rib == end * (wall->count - 2) && sl_wall_end_closes(wall, end);
}

/* Whether it is of any band beyond the last row of a free end. */
static bool is_closing(const sl_sweep_owner *owner) {
    return closes_end(owner, 0) || closes_end(owner, 1) ||
           (owner->end < 0 && sl_band_is_tip(owner->wall, owner->rib));
}

/* A free end gives way before a wall between two rows does. */
static void assign_contact(inspection *n, const sl_contact *contact) {
    const sl_sweep_owner *owners[2] = {owner_of(n, contact->sweeps[0]),
                                       owner_of(n, contact->sweeps[1])};
    int fault = owners[0] == owners[1] ? SL_FAULT_SELF : SL_FAULT_OTHER;
    for (int side = 0; side < 2; side++) {
        if (owners[side]->end >= 0 && give_room(n, owners[side], contact->t[side])) {
            return;
        }
    }
    for (int side = 0; side < 2 && fault == SL_FAULT_OTHER; side++) {
        if (is_closing(owners[side])) {
            give_fault(n, owners[side], fault, contact->spans[side]);
            return;
        }
    }
    bool given = false;
    for (int side = 0; side < 2; side++) {
        if (owners[side]->end < 0 &&
            sl_band_can_mend(owners[side]->wall, owners[side]->rib, fault)) {
            give_fault(n, owners[side], fault, contact->spans[side]);
            given = true;
        }
    }
    n->found.lasting |= !given;
}

/* The two contours that a band lies between, or its one contour twice. */
static void contours_of(const sl_sweep_owner *owner, int contours[2]) {
    const sl_rib *rib = rib_of(owner);
    contours[0] = rib[0].row->ring->contour;
    contours[1] = rib[owner->end < 0].row->ring->contour;
}

static void report_contact(inspection *n, const sl_contact *contact) {
    if (n->last_reported[0] == contact->sweeps[0] && n->last_reported[1] == contact->sweeps[1]) {
        return;
    }
    const sl_sweep_owner *owners[2];
    for (int side = 0; side < 2; side++) {
        n->last_reported[side] = contact->sweeps[side];
        owners[side] = owner_of(n, contact->sweeps[side]);
    }
    sl_vec point = sl_sweep_point(contact->sweeps[0], contact->t[0], contact->v[0]);
    if (owners[0] != owners[1]) {
        sl_fit_warn_of_overlap(
            n->fit, (const sl_loft *[]){owners[0]->wall->loft, owners[1]->wall->loft},
            (const sl_row *[]){rib_of(owners[0])->row, rib_of(owners[1])->row}, point);
        return;
    }
    int contours[2];
    contours_of(owners[0], contours);
    point = sl_fit_place(n->fit, point);
    sl_notes_warn(&n->fit->notes, SL_CAUSE_CROSSING, sl_fit_crossing_advice(n->fit),
                  "the surface crosses itself between contours %d and %d, near (%.6g, %.6g, %.6g)",
                  contours[0], contours[1], point.x, point.y, point.z);
}

/* The slice whose row has come straight to one side of a contact; -1 if that has moved. */
static int slice_under(const inspection *n, const sl_contact *contact, int side) {
    const sl_sweep_owner *owner = owner_of(n, contact->sweeps[side]);
    const sl_rib *row = rib_of(owner);
    if (owner->end < 0 && row->kind != SL_RIB_ROW) {
        row++;
    }
    sl_vec move =
        sl_vec_sub(sl_sweep_point(contact->sweeps[side], contact->t[side], contact->v[side]),
                   sl_curve_at(owner->wall->space, row->curve, contact->v[side], 0));
    bool straight = sl_vec_length(sl_vec_cross(move, row->normal)) < STRAIGHT;
    return row->kind == SL_RIB_ROW && straight ? sl_loft_slice(owner->wall->loft, row->row) : -1;
}

/* The rows of a slice may touch, and then so do walls that are drawn out straight from there. */
static bool is_inherited(const inspection *n, const sl_contact *contact) {
    int slice = slice_under(n, contact, 0);
    return slice >= 0 && slice == slice_under(n, contact, 1);
}

/* Beside a row that is crossed, which has been warned of, nothing else is to be expected. */
static void visit(void *context, const sl_contact *contact) {
    inspection *n = context;
    if (is_beside_crossed_row(owner_of(n, contact->sweeps[0])) ||
        is_beside_crossed_row(owner_of(n, contact->sweeps[1])) || is_inherited(n, contact)) {
        return;
    }
    if (n->reporting) {
        report_contact(n, contact);
    } else {
        assign_contact(n, contact);
    }
}

/* The least area of a section, over the lesser of those at its ends; negative if it is reversed. */
static double least_area(const sl_hull *hull) {
    double ends[2] = {sl_hull_area(hull, 0), sl_hull_area(hull, 1)};
    double least = ends[0] * ends[1] < 0 ? -1 : 1;
    for (int k = 1; k < 4; k++) {
        double area = sl_hull_area(hull, k / 4.0) * copysign(1, ends[0]);
        least = SL_MIN(least, area / SL_MIN(fabs(ends[0]), fabs(ends[1])));
    }
    return least;
}

/* How far a sweep runs backwards: between its quarters, along the normals of its ribs in turn. */
static double fold_of(const sl_sweep *sweep, const sl_sweep_owner *owner) {
    const sl_rib *rib = rib_of(owner);
    bool parallel = owner->wall->loft->fit->tubes.parallel;
    int steps = parallel ? 16 : 4;
    int first = parallel ? sl_curve_columns(sweep->space) : 0; /* the centre alone, or all */
    double total = 0;
    for (int k = 0; k < steps; k++) {
        double weights[2][SL_SWEEP_ORDER];
        for (int side = 0; side < 2; side++) {
            double t = (double)(k + side) / steps;
            sl_sweep_blend(sweep, owner->reversed ? 1 - t : t, weights[side]);
        }
        for (int a = 0; a < sweep->order; a++) {
            weights[1][a] -= weights[0][a];
        }
        sl_vec normal = sl_vec_unit(sl_vec_mix(rib[0].normal, rib[1].normal, (k + 0.5) / steps));
        double behind = 0;
        for (int j = first; j <= sl_curve_columns(sweep->space); j++) {
            behind = SL_MAX(behind, -sl_vec_dot(sl_sweep_control(sweep, weights[1], j), normal));
        }
        total += behind;
    }
    return total;
}

/* Returns whether the fault is to be reported. */
static bool take_fault(inspection *n, const sl_sweep_owner *owner, int fault) {
    if (!n->reporting && sl_band_can_mend(owner->wall, owner->rib, fault)) {
        give_fault(n, owner, fault, 0);
    } else {
        n->found.lasting = true;
    }
    return n->reporting;
}

static void inspect_area(void *context, const sl_hull *hull) {
    inspection *n = context;
    const sl_sweep_owner *owner = owner_of(n, hull->sweep);
    const sl_rib *rib = rib_of(owner);
    if (rib[0].row->ring->pole || rib[1].row->ring->pole ||
        sl_band_is_tip(owner->wall, owner->rib) || is_beside_crossed_row(owner)) {
        return;
    }
    double area = least_area(hull);
    if (area < PINCH && take_fault(n, owner, SL_FAULT_PINCH)) {
        int contours[2];
        contours_of(owner, contours);
        sl_notes_warn(&n->fit->notes, SL_CAUSE_CROSSING, sl_fit_crossing_advice(n->fit),
                      "the surface %s between contours %d and %d",
                      area < 0 ? "turns inside out" : "pinches", contours[0], contours[1]);
    }
}

static void inspect_fold(inspection *n, const sl_sweep *sweep) {
    const sl_fit *fit = n->fit;
    const sl_sweep_owner *owner = owner_of(n, sweep);
    if (!sweep->fresh || owner->end >= 0 || (fit->options->open && !fit->tubes.parallel)) {
        return;
    }
    double fold = fold_of(sweep, owner);
    if (fold > FOLD_LIMIT * fit->diagonal && take_fault(n, owner, SL_FAULT_FOLD)) {
        int contours[2];
        contours_of(owner, contours);
        sl_notes_warn(&n->fit->notes, SL_CAUSE_FOLD, sl_fit_crossing_advice(fit),
                      "the surface runs backwards by %.3g between contours %d and %d",
                      fold * fit->unit, contours[0], contours[1]);
    }
}

static sl_code inspect(inspection *n) {
    sl_fit *fit = n->fit;
    for (int k = 0; k < n->list.count; k++) {
        n->list.sweeps[k].fresh |= n->reporting;
        inspect_fold(n, &n->list.sweeps[k]);
    }
    sl_sweep_search search = {.sweeps = n->list.sweeps,
                              .count = n->list.count,
                              .compares = fit->tubes.count > 1 ? compares : NULL,
                              .visit = visit,
                              .inspect = inspect_area,
                              .context = n,
                              .effort = &fit->effort};
    SL_TRY(fit->options->open ? SL_OK : sl_sweeps_search(&search, fit->scratch));
    return n->failed ? SL_ERROR_MEMORY : SL_OK;
}

/* Whether a band is the last of an end that closes beyond the middle of a gap between slices. */
static bool passes_middle(const inspection *n, const sl_sweep_owner *owner, int end) {
    const sl_wall *wall = owner->wall;
    if (!closes_end(owner, end)) {
        return false;
    }
    const sl_rib *rib = sl_wall_end_rib(wall, end);
    int slice = sl_loft_slice(wall->loft, rib->row);
    return fabs(rib->level - slice) > 0.5 && sl_fit_gap_is_inner(n->fit, slice + end);
}

/* Such an end may pass through a ledge, and cross no wall. Then a solid's lies in another solid, or
 * a hole's in none. */
static sl_code inspect_closing_ends(inspection *n) {
    sl_box_tree tree;
    bool indexed = false;
    for (int k = 0; k < 2 * n->list.count && n->fit->tubes.parallel && n->fit->tubes.count > 1;
         k++) {
        const sl_sweep_owner *owner = &n->list.owners[k / 2];
        int end = k % 2;
        if (!passes_middle(n, owner, end)) {
            continue;
        }
        SL_TRY(indexed ? SL_OK : sl_sweeps_index(&n->list, &tree));
        indexed = true;
        double t = end != owner->reversed ? NEAR_END : 1 - NEAR_END;
        int expected = owner->wall->loft->tube->sign < 0;
        if (sl_sweeps_around(&n->list, &tree, k / 2, t, true).winding != expected) {
            give_fault(n, owner, SL_FAULT_OTHER, 0);
        }
    }
    return n->failed ? SL_ERROR_MEMORY : SL_OK;
}

sl_code sl_walls_find_faults(sl_wall *walls, int count, sl_faults_found *found) {
    inspection n = {.fit = walls->loft->fit};
    sl_arena_mark mark = sl_arena_here(n.fit->scratch);
    SL_TRY(sl_walls_list_sweeps(walls, count, &n.list));
    SL_TRY(inspect(&n));
    SL_TRY(n.found.mendable ? SL_OK : inspect_closing_ends(&n));
    sl_arena_rewind(n.fit->scratch, mark);
    *found = n.found;
    return SL_OK;
}

/* Walls that do not cross may still lie inside the solid of another part. A point of each sweep
 * tells: that of a drawn-out end lies towards its cap. */
static sl_code report_parts(inspection *n) {
    sl_box_tree tree;
    SL_TRY(sl_sweeps_index(&n->list, &tree));
    for (int k = 0; n->fit->effort > 0 && k < n->list.count; k++) {
        const sl_sweep_owner *owner = &n->list.owners[k];
        double t = 0.5;
        if (owner->end >= 0) {
            t = owner->reversed ? 0.25 : 0.75;
        }
        sl_surroundings around = sl_sweeps_around(&n->list, &tree, k, t, false);
        if (around.winding > 0 && around.solid && !is_beside_crossed_row(owner)) {
            sl_fit_warn_of_overlap(
                n->fit, (const sl_loft *[]){owner->wall->loft, around.solid->wall->loft},
                (const sl_row *[]){rib_of(owner)->row, rib_of(around.solid)->row}, around.point);
        }
    }
    return SL_OK;
}

static void report_swelling(const sl_wall *wall) {
    sl_fit *fit = wall->loft->fit;
    for (const sl_rib *rib = wall->ribs; rib + 1 < wall->ribs + wall->count; rib++) {
        double thickness = SL_MAX(sl_row_thickness(rib[0].row), sl_row_thickness(rib[1].row));
        if (rib->band.swell > SWELL * thickness) {
            sl_notes_warn(&fit->notes, SL_CAUSE_STRAY, sl_fit_crossing_advice(fit),
                          "the surface swells or shrinks by about %.3g beyond contours %d and %d",
                          rib->band.swell * fit->unit, rib[0].row->ring->contour,
                          rib[1].row->ring->contour);
        }
    }
}

sl_code sl_walls_report_faults(sl_wall *walls, int count, bool again) {
    sl_fit *fit = walls->loft->fit;
    inspection n = {.fit = fit, .reporting = true};
    bool parts =
        fit->lofts[fit->tubes.count - 1].series > 0 && fit->tubes.parallel && !fit->options->open;
    SL_TRY(again || parts ? sl_walls_list_sweeps(walls, count, &n.list) : SL_OK);
    SL_TRY(again ? inspect(&n) : SL_OK);
    SL_TRY(parts && n.list.count ? report_parts(&n) : SL_OK);
    for (int k = 0; k < count; k++) {
        report_swelling(&walls[k]);
    }
    if (fit->effort <= 0) {
        sl_notes_warn(&fit->notes, SL_CAUSE_LIMIT, "fit fewer contours a stack",
                      "the surfaces are too entwined to be checked for crossings in full");
    }
    return SL_OK;
}
