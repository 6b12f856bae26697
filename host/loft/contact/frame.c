#include "loft/contact/frame.h"

/* Of a section's perimeter: how near in depth two places must be to cross, if it is not flat. */
#define DEPTH 0.01

void sl_sweep_face(const sl_loft *loft, const sl_row *row, double level, sl_sweep *sweep) {
    const sl_fit *fit = loft->fit;
    sl_vec normal = fit->lofts->rows->forward;
    sweep->depth = INFINITY;
    if (!fit->tubes.parallel) {
        normal = sl_vec_unit(sl_vec_add(fit->slices[(int)floor(level)].normal,
                                        fit->slices[(int)ceil(level)].normal));
        normal = sl_vec_dot(normal, normal) > 0 ? normal : row->forward;
        sweep->depth = DEPTH * row->perimeter;
    }
    sweep->axes[2] = normal;
    sl_vec_frame(normal, sweep->axes);
}

double sl_fit_height(const sl_fit *fit, sl_vec point, double level) {
    return fit->tubes.parallel ? sl_vec_dot(point, fit->lofts->rows->forward) : level;
}

const char *sl_fit_crossing_advice(const sl_fit *fit) {
    if (!fit->options->align) {
        return "fit without --align none to have that mended";
    }
    if (!fit->options->creases) {
        return "fit without --creases off to have that mended";
    }
    return "check the contours there";
}

void sl_fit_warn_of_overlap(sl_fit *fit, const sl_loft *const lofts[2], const sl_row *const rows[2],
                            sl_vec point) {
    int first = lofts[1]->tube->sign < lofts[0]->tube->sign; /* a hole is named first */
    bool holes[2] = {lofts[first]->tube->sign < 0, lofts[!first]->tube->sign < 0};
    bool parts = lofts[0]->series != lofts[1]->series;
    sl_vec at = sl_fit_place(fit, point);
    const char *advice = parts ? "what two parts share is counted twice: make them one part"
                               : sl_fit_crossing_advice(fit);
    sl_notes_warn(&fit->notes, SL_CAUSE_CROSSING, advice,
                  "the %s of contour %d %s the %s of contour %d near (%.6g, %.6g, %.6g)",
                  holes[0] ? "hole" : "solid", rows[first]->ring->contour,
                  holes[0] == holes[1] ? "overlaps" : "breaks out of", holes[1] ? "hole" : "solid",
                  rows[!first]->ring->contour, at.x, at.y, at.z);
}
