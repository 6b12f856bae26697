#include "loft/blend/tips.h"

#include "base/error.h"
#include "loft/wall/tip.h"

#define STARLIKE 0.05 /* of a row's area: what may face away from its centre */
#define NARROWING 0.9 /* a section that is this much less round than the one before nears a ridge  \
                       */
#define OBLONG 0.5    /* if it is no rounder than this, where a circle has 1 */
#define DRIFT 0.5     /* of the last radius: how far an apex may lie beside the last centre */
#define UNDER 0.9     /* of the height of the tip around it: the most that a nested tip has */

static const sl_row *last_row(const sl_ending *e) {
    return sl_wall_end_rib(e->wall, e->end)->row;
}

/* The row that lies `back` slices behind the end; NULL if there is none that a wall joins it to. */
static const sl_row *row_behind(const sl_ending *e, int back) {
    const sl_loft *loft = e->wall->loft;
    int last = (int)(last_row(e) - loft->rows);
    int r = e->end ? last - back : last + back;
    if (r < 0 || r >= loft->row_count) {
        return NULL;
    }
    for (int k = SL_MIN(r, last) + 1; k <= SL_MAX(r, last); k++) {
        if (loft->rows[k].parted) {
            return NULL;
        }
    }
    return &loft->rows[r];
}

static double depth_of(const sl_ending *e, const sl_row *row) {
    sl_vec way = sl_vec_sub(last_row(e)->centre, row->centre);
    return sl_vec_dot(way, sl_vec_unit(e->wall->ends[e->end].extension));
}

/* Of the ends together. A rough outline's length says little, so its area alone counts. */
static sl_taper taper_of(const sl_ending *endings, int count) {
    const sl_loft *root = endings->wall->loft;
    sl_taper taper = {0};
    for (int k = 0; k < SL_CLOSURE_SLICES; k++) {
        double area = 0;
        double perimeter = 0;
        for (const sl_ending *e = endings; e < endings + count; e++) {
            const sl_row *row = row_behind(e, k);
            if (!row) {
                return taper;
            }
            area += row->area * e->wall->loft->tube->sign * root->tube->sign;
            perimeter += row->perimeter;
        }
        taper.depths[k] = depth_of(endings, row_behind(endings, k));
        if (k > 0 && !(taper.depths[k] > taper.depths[k - 1])) {
            return taper;
        }
        bool by_area = count == 1 && root->rough;
        taper.radii[k] = by_area ? sqrt(area / SL_PI) : 2 * area / (perimeter + DBL_MIN);
        taper.count++;
    }
    return taper;
}

/* Only among parallel slices can it be seen what lies beyond the middle of a gap. */
static sl_closure closure_of(const sl_ending *endings, int count) {
    const sl_fit *fit = endings->wall->loft->fit;
    double half = sl_vec_length(endings->wall->ends[endings->end].extension);
    sl_taper taper = taper_of(endings, count);
    sl_closure closure = sl_taper_closure(&taper, 2 * half, fit->rough);
    if (!fit->tubes.parallel && sl_fit_gap_is_inner(fit, endings->gap)) {
        closure.height = fmin(closure.height, half);
    }
    return closure;
}

bool sl_ending_is_starlike(const sl_ending *ending) {
    const sl_row *row = last_row(ending);
    double swept = 0;
    for (int i = 0; i < row->count; i++) {
        sl_vec spoke = sl_vec_sub(row->points[i], row->centre);
        swept += sl_vec_length(sl_vec_cross(spoke, sl_row_edge(row, i))) / 2;
    }
    return swept <= (1 + 2 * STARLIKE) * row->area;
}

static double roundness_of(const sl_row *row) {
    return SL_PI * sl_row_thickness(row) / (row->perimeter + DBL_MIN);
}

static bool nears_ridge(const sl_ending *e) {
    const sl_row *before = row_behind(e, 1);
    double roundness = roundness_of(last_row(e));
    return before && !e->wall->loft->rough && roundness < OBLONG &&
           roundness < NARROWING * roundness_of(before);
}

/* The apex carries on the line of the last two centres. */
static sl_code add_tip(const sl_ending *e, sl_closure closure) {
    const sl_row *last = last_row(e);
    const sl_row *before = row_behind(e, 1);
    sl_vec way = sl_vec_unit(e->wall->ends[e->end].extension);
    sl_vec apex = sl_vec_step(last->centre, way, closure.height);
    if (before && closure.evident && !e->wall->loft->rough) {
        double depth = depth_of(e, before);
        sl_vec drift = sl_vec_step(sl_vec_sub(last->centre, before->centre), way, -depth);
        double most = DRIFT * sl_row_thickness(last) / 2 / (sl_vec_length(drift) + DBL_MIN);
        apex = sl_vec_step(apex, drift, fmin(closure.height / depth, most));
    }
    return sl_wall_add_tip(e->wall, e->end, apex, closure.roundness);
}

/* A drawn polygon that goes straight on is a pocket or a boss, whose end is flat. */
static bool is_machined(const sl_ending *e) {
    return !e->wall->loft->fit->rough && sl_row_has_mark(last_row(e), SL_MARK_CORNER);
}

sl_code sl_ending_close(const sl_ending *ending) {
    sl_closure closure = closure_of(ending, 1);
    return closure.evident || !is_machined(ending) ? add_tip(ending, closure) : SL_OK;
}

/* One dome, or a shell of several. */
static bool closes_on_points(const sl_ending *endings, int count) {
    for (const sl_ending *e = endings; e < endings + count; e++) {
        if (!sl_ending_is_starlike(e) || nears_ridge(e) ||
            (count > 1 && !closure_of(e, 1).evident)) {
            return false;
        }
    }
    return true;
}

sl_code sl_endings_close(const sl_ending *endings, int count, bool needs_evidence,
                         double *ridge_height) {
    bool on_points = closes_on_points(endings, count);
    sl_closure outer = closure_of(endings, on_points ? 1 : count);
    *ridge_height = 0;
    if (!outer.evident && (needs_evidence || is_machined(endings))) {
        return SL_OK;
    }
    if (!on_points) {
        *ridge_height = outer.height;
        return SL_OK;
    }
    for (const sl_ending *e = endings + 1; e < endings + count; e++) {
        sl_closure closure = closure_of(e, 1);
        closure.height = fmin(closure.height, UNDER * outer.height);
        SL_TRY(add_tip(e, closure));
    }
    return add_tip(endings, outer);
}
