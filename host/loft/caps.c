/* In one plane, let f count the solids less the holes that end there from below, and g those from
 * above. What shows is the integral of |f - g|. */
#include "loft/caps.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/sort.h"
#include "contour/plane.h"
#include "kernels/bspline.h"

enum {
    LEAST_SAMPLES = 256, /* of a rim that is as large as the largest in its plane */
    MOST_STRIPS = 512,
    FEW_CROSSINGS = 32 /* of a strip, which are sorted quicker by insertion */
};

#define SAME_PLANE 1e-5 /* of the diagonal */

typedef struct {
    const sl_sheet *sheet;
    int end;
    int gap;
    double height;
} cap;

typedef struct {
    int count;
    sl_xy *points; /* with the first again at the end */
    int weight;
} rim;

typedef struct {
    double x;
    int change;
} crossing;

static const sl_sheet_end *end_of(const cap *c) {
    return &c->sheet->ends[c->end];
}

static int compare_caps(const void *one, const void *other) {
    const cap *a = one;
    const cap *b = other;
    if (a->gap != b->gap) {
        return a->gap < b->gap ? -1 : 1;
    }
    if (a->height != b->height) {
        return a->height < b->height ? -1 : 1;
    }
    return a->sheet != b->sheet ? (a->sheet > b->sheet) - (a->sheet < b->sheet) : a->end - b->end;
}

static int compare_crossings(const void *one, const void *other) {
    double a = ((const crossing *)one)->x;
    double b = ((const crossing *)other)->x;
    return (a > b) - (a < b);
}

static void sort_crossings(crossing *c, int count) {
    if (count > FEW_CROSSINGS) {
        qsort(c, (size_t)count, sizeof *c, compare_crossings);
        return;
    }
    for (int i = 1; i < count; i++) {
        crossing next = c[i];
        int at = i;
        for (; at > 0 && c[at - 1].x > next.x; at--) {
            c[at] = c[at - 1];
        }
        c[at] = next;
    }
}

/* Where slices are not parallel, the caps that meet in a gap are taken to lie in one plane. */
static double height_of(const sl_fit *fit, const sl_sheet_end *end, int side) {
    if (fit->tubes.parallel) {
        return sl_vec_dot(sl_vec_add(end->centre, end->extension), fit->lofts->rows->forward);
    }
    if (end->closure == SL_SHEET_MEETS) {
        return 0;
    }
    return (side ? -1 : 1) * (1 + sl_vec_length(end->extension));
}

static sl_code trace_rim(const sl_fit *fit, const cap *c, const sl_plane *plane, double largest,
                         rim *traced) {
    const sl_curve_space *space = c->sheet->space;
    const double *curve = c->sheet->net + c->end * (c->sheet->rows - 1) * sl_curve_length(space);
    const double *knots = space->knots + space->degree;
    int each = 1 + (int)(LEAST_SAMPLES * sqrt(end_of(c)->cap_area / largest)) / space->spans;
    *traced = (rim){0, SL_NEW(fit->scratch, sl_xy, each * space->spans + 1),
                    c->sheet->loft->tube->sign * (c->end ? 1 : -1)};
    if (!traced->points) {
        return SL_ERROR_MEMORY;
    }
    for (int span = 0, cursor = 0; span < space->spans; span++) {
        for (int k = 0; knots[span + 1] > knots[span] && k < each; k++) {
            double v = knots[span] + (knots[span + 1] - knots[span]) * k / each;
            traced->points[traced->count++] =
                sl_plane_project(plane, sl_curve_walk(space, curve, v, &cursor));
        }
    }
    traced->points[traced->count] = traced->points[0];
    return SL_OK;
}

/* Strips with equally many of the rims' points, each cut along its middle. */
typedef struct {
    int count;
    double *borders, *middles;
    int *starts; /* of each strip's crossings */
    crossing *crossings;
} strips;

static sl_code choose_strips(const rim *rims, int count, sl_arena *arena, strips *s) {
    int points = 0;
    for (int k = 0; k < count; k++) {
        points += rims[k].count;
    }
    int step = 1 + points / MOST_STRIPS;
    *s = (strips){.borders = SL_NEW(arena, double, points / step + 3 * count),
                  .middles = SL_NEW(arena, double, points / step + 3 * count),
                  .starts = SL_NEW_ZEROED(arena, int, points / step + 3 * count + 1)};
    if (!s->borders || !s->middles || !s->starts) {
        return SL_ERROR_MEMORY;
    }
    int borders = 0;
    for (const rim *r = rims; r < rims + count; r++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (int i = 0; i < r->count; i++) {
            low = SL_MIN(low, r->points[i].y);
            high = SL_MAX(high, r->points[i].y);
            if (i % step == 0) {
                s->borders[borders++] = r->points[i].y;
            }
        }
        s->borders[borders++] = low;
        s->borders[borders++] = high;
    }
    sl_sort_doubles(s->borders, (size_t)borders);
    s->count = borders - 1;
    for (int k = 0; k < s->count; k++) {
        s->middles[k] = (s->borders[k] + s->borders[k + 1]) / 2;
    }
    return SL_OK;
}

/* Without `crossings` it counts them; with them it fills each strip's from the back. */
static void cut_rims(const rim *rims, int count, const strips *s) {
    for (const rim *r = rims; r < rims + count; r++) {
        int below = sl_bisect(s->middles, s->count, r->points->y); /* middles, up to the point */
        below += s->middles[below] <= r->points->y;
        for (const sl_xy *p = r->points; p < r->points + r->count; p++) {
            int before = below;
            while (below < s->count && s->middles[below] <= p[1].y) {
                below++;
            }
            while (below > 0 && s->middles[below - 1] > p[1].y) {
                below--;
            }
            for (int k = SL_MIN(before, below); k < SL_MAX(before, below); k++) {
                if (!s->crossings) {
                    s->starts[k]++;
                    continue;
                }
                double x =
                    p[0].x + (p[1].x - p[0].x) * (s->middles[k] - p[0].y) / (p[1].y - p[0].y);
                s->crossings[--s->starts[k]] =
                    (crossing){x, p[1].y > p[0].y ? r->weight : -r->weight};
            }
        }
    }
}

static sl_code integrate(const rim *rims, int count, sl_arena *arena, double *area) {
    strips s;
    SL_TRY(choose_strips(rims, count, arena, &s));
    cut_rims(rims, count, &s);
    for (int k = 1; k <= s.count; k++) {
        s.starts[k] += s.starts[k - 1];
    }
    s.crossings = SL_NEW(arena, crossing, s.starts[s.count]);
    if (!s.crossings) {
        return SL_ERROR_MEMORY;
    }
    cut_rims(rims, count, &s);
    for (int k = 0; k < s.count; k++) {
        crossing *c = s.crossings + s.starts[k];
        int crossed = s.starts[k + 1] - s.starts[k];
        sort_crossings(c, crossed);
        for (int i = 0, winding = 0; i + 1 < crossed; i++) {
            winding += c[i].change;
            *area += abs(winding) * (c[i + 1].x - c[i].x) * (s.borders[k + 1] - s.borders[k]);
        }
    }
    return SL_OK;
}

static sl_code add_two_sided(const sl_fit *fit, const cap *caps, int count, double *area) {
    rim *rims = SL_NEW(fit->scratch, rim, count);
    if (!rims) {
        return SL_ERROR_MEMORY;
    }
    double largest = DBL_MIN;
    for (int k = 0; k < count; k++) {
        largest = SL_MAX(largest, end_of(&caps[k])->cap_area);
    }
    /* Askew, so that no edge of a plain shape runs along the strips. */
    sl_plane plane = sl_plane_across(end_of(caps)->centre, end_of(caps)->normal);
    plane.axes[0] = sl_vec_step(sl_vec_scale(plane.axes[0], 0.8), plane.axes[1], 0.6);
    plane.axes[1] = sl_vec_cross(end_of(caps)->normal, plane.axes[0]);
    for (int k = 0; k < count; k++) {
        SL_TRY(trace_rim(fit, &caps[k], &plane, largest, &rims[k]));
    }
    return integrate(rims, count, fit->scratch, area);
}

/* Caps on one side are nested or apart, so each adds to the outermost one around it or takes from
 * it. `here` is false for all tubes, before and after. */
static void add_one_sided(const sl_fit *fit, const cap *caps, int count, bool *here, double *area) {
    const sl_tube *tubes = fit->tubes.tubes;
    for (int k = 0; k < count; k++) {
        here[caps[k].sheet->loft->tube - tubes] = true;
    }
    for (int k = 0; k < count; k++) {
        const sl_tube *tube = caps[k].sheet->loft->tube;
        const sl_tube *outermost = tube;
        while (outermost->parent >= 0 && here[outermost->parent]) {
            outermost = &tubes[outermost->parent];
        }
        *area += tube->sign * outermost->sign * end_of(&caps[k])->cap_area;
    }
    for (int k = 0; k < count; k++) {
        here[caps[k].sheet->loft->tube - tubes] = false;
    }
}

sl_code sl_fit_cap_area(const sl_fit *fit, double *area) {
    cap *caps = SL_NEW(fit->scratch, cap, 2 * fit->sheet_count);
    bool *here = SL_NEW_ZEROED(fit->scratch, bool, fit->tubes.count);
    if (!caps || !here) {
        return SL_ERROR_MEMORY;
    }
    int count = 0;
    for (const sl_sheet *sheet = fit->sheets; sheet < fit->sheets + fit->sheet_count; sheet++) {
        for (int end = 0; end < 2; end++) {
            const sl_sheet_end *e = &sheet->ends[end];
            if (e->closure != SL_SHEET_JOINED && e->cap_area > 0) {
                caps[count++] = (cap){sheet, end, e->gap, height_of(fit, e, end)};
            }
        }
    }
    qsort(caps, (size_t)count, sizeof *caps, compare_caps);
    *area = 0;
    for (int first = 0, next; first < count; first = next) {
        bool meeting = end_of(&caps[first])->closure == SL_SHEET_MEETS;
        bool two_sided = false;
        for (next = first + 1; next < count && caps[next].gap == caps[first].gap; next++) {
            bool meets = end_of(&caps[next])->closure == SL_SHEET_MEETS;
            double apart = caps[next].height - caps[next - 1].height;
            if (apart > SAME_PLANE * fit->diagonal && !(meeting && meets)) {
                break;
            }
            meeting |= meets;
            two_sided |= caps[next].end != caps[first].end;
        }
        sl_arena_mark mark = sl_arena_here(fit->scratch);
        if (two_sided) {
            SL_TRY(add_two_sided(fit, caps + first, next - first, area));
        } else {
            add_one_sided(fit, caps + first, next - first, here, area);
        }
        sl_arena_rewind(fit->scratch, mark);
    }
    return SL_OK;
}
