#include "loft/match/pair.h"

#include "loft/match/terms.h"

enum {
    LEAST_POINTS = 16 /* with fewer, a polygon's turns say more about its sampling than its shape */
};

sl_row_pair sl_row_pair_start(sl_row *first, sl_match_rule rule, sl_arena *arena) {
    sl_row_pair p = {.row = first, .rule = rule, .arena = arena};
    sl_vec_frame(first->forward, p.axes);
    return p;
}

/* The axes are turned by the least rotation that takes one normal to the other, so that a tube
 * which bends does not twist. */
void sl_row_pair_advance(sl_row_pair *p) {
    sl_vec from = p->row[0].forward;
    sl_vec to = p->row[1].forward;
    p->row++;
    p->before_axes[0] = p->axes[0];
    p->before_axes[1] = p->axes[1];
    double cosine = sl_vec_dot(from, to);
    if (cosine > -0.999) {
        double share = -sl_vec_dot(to, p->axes[0]) / (1 + cosine);
        p->axes[0] = sl_vec_unit(sl_vec_step(p->axes[0], sl_vec_add(from, to), share));
    }
    p->axes[1] = sl_vec_cross(to, p->axes[0]);
}

sl_match_terms sl_row_pair_terms(const sl_row_pair *p) {
    const sl_row *rows = p->row - 1;
    sl_vec way = sl_vec_sub(rows[1].centre, rows[0].centre);
    sl_match_terms terms = {
        .gap = fabs(sl_vec_dot(way, sl_vec_mix(rows[0].forward, rows[1].forward, 0.5))),
        .tolerance = p->rule.tolerance,
        .evenly = true};
    for (int k = 0; k < 2; k++) {
        const sl_row *row = &rows[k];
        terms.perimeters[k] = row->perimeter;
        terms.counts[k] = row->count;
        terms.offset[k] = sl_vec_dot(way, sl_vec_mix(p->before_axes[k], p->axes[k], 0.5));
        bool sharp = sl_row_has_mark(row, SL_MARK_SHARP);
        double sag = SL_PI / 4 * row->perimeter / ((double)row->count * row->count);
        terms.coarseness = SL_MAX(terms.coarseness, sharp ? 0 : sag);
        terms.evenly &= row->count < LEAST_POINTS && !sharp;
    }
    return terms;
}

double sl_row_pair_step(const sl_row_pair *p, double length) {
    sl_match_terms terms = sl_row_pair_terms(p);
    return sl_match_step(&terms, length);
}
