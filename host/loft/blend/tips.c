#include "loft/blend/tips.h"

#include "base/error.h"
#include "contour/plane.h"
#include "loft/wall/tip.h"

#define STARLIKE 0.05     /* of a row's area: what may face away from its centre */
#define OBLONG 2.0        /* the least ratio of the axes of a section that may close on a line */
#define SHORTEST_LINE 0.4 /* of that section's length */
#define DRIFT 0.5         /* of the last radius: how far an apex may lie beside the last centre */
#define PRISM 0.02        /* the most that a straight wall's area changes from slice to slice */
#define UNDER 0.9         /* of the height of the tip around it: the most that a nested tip has */

/* A rough ridge is ruled, and must be so much higher to hold what a dome would. */
#define WEDGE 1.3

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

typedef struct {
    double major, minor; /* radii; a slanting cut of a tube does not change the minor one */
    sl_vec axis;         /* of the major one */
} ellipse;

/* The one with the row's second moments. */
static ellipse ellipse_of(const sl_row *row) {
    sl_plane plane = sl_plane_across(row->centre, row->ring->normal);
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (int i = 0; i < row->count; i++) {
        sl_xy a = sl_plane_project(&plane, row->points[i]);
        sl_xy b = sl_plane_project(&plane, row->points[sl_row_next(row, i)]);
        double weight = sl_xy_cross(a, b) / (12 * row->area + DBL_MIN);
        xx += weight * (a.x * a.x + a.x * b.x + b.x * b.x);
        xy += weight * (a.x * a.y + (a.x * b.y + b.x * a.y) / 2 + b.x * b.y);
        yy += weight * (a.y * a.y + a.y * b.y + b.y * b.y);
    }
    double spread = hypot(xx - yy, 2 * xy);
    double angle = atan2(2 * xy, xx - yy) / 2;
    return (ellipse){
        sqrt(2 * (xx + yy + spread)), sqrt(2 * fmax(xx + yy - spread, 0)),
        sl_vec_step(sl_vec_scale(plane.axes[0], cos(angle)), plane.axes[1], sin(angle))};
}

/* Of the ends together. A rough outline's shape says little, so its area alone counts. */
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
        if (count == 1 && root->rough) {
            taper.radii[k] = sqrt(area / SL_PI);
        } else if (count == 1 && sl_ending_is_starlike(endings)) {
            taper.radii[k] = ellipse_of(row_behind(endings, k)).minor;
        } else {
            taper.radii[k] = 2 * area / (perimeter + DBL_MIN);
        }
        taper.count++;
    }
    return taper;
}

/* A short branch carries on the tube that it comes from. Its radii are those of the largest circles
 * about its centre. */
static sl_taper taper_of_branch(const sl_ending *e) {
    const sl_loft *loft = e->wall->loft;
    const sl_row *last = last_row(e);
    sl_taper taper = {0};
    for (int k = 0; k < SL_CLOSURE_SLICES; k++) {
        int slice = sl_loft_slice(loft, last) + (e->end ? -k : k);
        if (k > 0 && !sl_fit_gap_is_inner(loft->fit, slice + e->end)) {
            break;
        }
        taper.radii[k] = loft->tube->sign * sl_slice_depth(e->slices[slice], last->centre);
        taper.depths[k] = k > 0 ? depth_of(e, e->slices[slice]->row) : 0;
        if (!(taper.radii[k] > 0) || (k > 0 && !(taper.depths[k] > taper.depths[k - 1]))) {
            break;
        }
        taper.count++;
    }
    return taper;
}

/* Only among parallel slices can it be seen what lies beyond the middle of a gap. */
static sl_closure closure_of(const sl_ending *endings, int count) {
    const sl_fit *fit = endings->wall->loft->fit;
    double half = sl_vec_length(endings->wall->ends[endings->end].extension);
    sl_taper taper = taper_of(endings, count);
    bool is_inner = sl_fit_gap_is_inner(fit, endings->gap);
    bool is_branch = count == 1 && endings->wall->loft->tube->meets[!endings->end];
    /* Inside a rough stack the guess is as good. */
    if (taper.count < 2 && is_branch && fit->tubes.parallel && !(fit->rough && is_inner)) {
        taper = taper_of_branch(endings);
    }
    sl_closure closure = sl_taper_closure(&taper, 2 * half, fit->rough);
    if (!fit->tubes.parallel && is_inner) {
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

/* A lying cylinder keeps its length while its width closes. */
static void find_line(const sl_ending *e, double height, sl_tip *tip) {
    ellipse last = ellipse_of(last_row(e));
    sl_taper lengths = taper_of(e, 1);
    if (lengths.count < 2 || last.major < OBLONG * last.minor) {
        return;
    }
    for (int k = 0; k < lengths.count; k++) {
        lengths.radii[k] = ellipse_of(row_behind(e, k)).major;
    }
    double share = fmin(sl_taper_radius_at(&lengths, height) / last.major, 1);
    if (share > SHORTEST_LINE) {
        tip->axis = last.axis;
        tip->length = share;
    }
}

/* The apex carries on the line of the last two centres. */
static sl_code add_tip(const sl_ending *e, sl_closure closure) {
    const sl_row *last = last_row(e);
    const sl_row *before = row_behind(e, 1);
    sl_vec way = sl_vec_unit(e->wall->ends[e->end].extension);
    sl_tip tip = {.apex = sl_vec_step(last->centre, way, closure.height),
                  .roundness = closure.roundness,
                  .guessed = !closure.evident && !e->wall->loft->fit->rough};
    if (before && closure.evident && !e->wall->loft->rough) {
        double depth = depth_of(e, before);
        sl_vec drift = sl_vec_step(sl_vec_sub(last->centre, before->centre), way, -depth);
        double most = DRIFT * sl_row_thickness(last) / 2 / (sl_vec_length(drift) + DBL_MIN);
        tip.apex = sl_vec_step(tip.apex, drift, fmin(closure.height / depth, most));
        find_line(e, closure.height, &tip);
    }
    return sl_wall_add_tip(e->wall, e->end, &tip);
}

/* A drawn polygon that goes straight on is a pocket or a boss, whose end is flat. */
static bool is_machined(const sl_ending *e) {
    const sl_row *last = last_row(e);
    const sl_row *before = row_behind(e, 1);
    return before && !e->wall->loft->fit->rough && sl_row_has_mark(last, SL_MARK_CORNER) &&
           fabs(before->area - last->area) < PRISM * last->area;
}

sl_code sl_ending_close(const sl_ending *ending) {
    sl_closure closure = closure_of(ending, 1);
    return closure.evident || !is_machined(ending) ? add_tip(ending, closure) : SL_OK;
}

/* One dome, or a shell of several. */
static bool closes_on_points(const sl_ending *endings, int count) {
    for (const sl_ending *e = endings; e < endings + count; e++) {
        if (!sl_ending_is_starlike(e) || (count > 1 && !closure_of(e, 1).evident)) {
            return false;
        }
    }
    return true;
}

sl_code sl_endings_close(const sl_ending *endings, int count, bool needs_evidence,
                         sl_closure *ridge) {
    bool on_points = closes_on_points(endings, count);
    sl_closure outer = closure_of(endings, on_points ? 1 : count);
    *ridge = (sl_closure){0};
    if (!outer.evident && (needs_evidence || is_machined(endings))) {
        return SL_OK;
    }
    if (!on_points) {
        *ridge = outer;
        if (endings->wall->loft->fit->rough) {
            double gap = 2 * sl_vec_length(endings->wall->ends[endings->end].extension);
            ridge->height = fmin(WEDGE * outer.height, SL_HIGHEST_CLOSURE * gap);
        }
        return SL_OK;
    }
    for (const sl_ending *e = endings + 1; e < endings + count; e++) {
        sl_closure closure = closure_of(e, 1);
        closure.height = fmin(closure.height, UNDER * outer.height);
        SL_TRY(add_tip(e, closure));
    }
    return add_tip(endings, outer);
}
