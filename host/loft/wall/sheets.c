#include "loft/wall/sheets.h"

#include <string.h>

#include "base/dispatch.h"
#include "base/error.h"
#include "base/limits.h"
#include "loft/wall/stretch.h"

int sl_wall_count_sheets(const sl_wall *wall) {
    int count = 1;
    for (int i = 0; i < wall->count; i++) {
        count += wall->ribs[i].band.cut;
    }
    return count;
}

/* The first band after i with another stretch. */
static int next_stretch(const sl_wall *wall, int i, int last) {
    const sl_stretch *stretch = wall->ribs[i].band.stretch;
    while (i < last && wall->ribs[i].band.stretch == stretch) {
        i++;
    }
    return i;
}

/* Control row k of a stretch, as if it had `degree`. One of a lower degree is a single polynomial,
 * whose Bezier rows are raised. */
static void write_row(const sl_stretch *stretch, int degree, int k, size_t length, double *row) {
    if (stretch->degree == degree) {
        memcpy(row, stretch->net + k * length, length * sizeof *row);
        return;
    }
    double weights[SL_MAX_DEGREE_U + 2] = {0};
    weights[k] = 1;
    for (int from = degree; from > stretch->degree; from--) {
        for (int a = 0; a < from; a++) {
            weights[a] = weights[a] * (from - a) / from + weights[a + 1] * (a + 1) / from;
        }
    }
    memset(row, 0, length * sizeof *row);
    for (int a = 0; a <= stretch->degree; a++) {
        sl_curve_add(row, weights[a], stretch->net + a * length, length);
    }
}

/* Stretches meet with one tangent, so the control row at which they do is left out, and their knot
 * is repeated degree - 1 times. A wall of degree 1 is one stretch. */
static sl_code join_stretches(const sl_wall *wall, int first, int last, sl_stretch *whole) {
    sl_fit *fit = wall->loft->fit;
    size_t length = sl_curve_length(wall->space);
    *whole = (sl_stretch){.degree = SL_MIN(wall->degree, last - first), .rows = 2};
    for (int i = first; i < last; i = next_stretch(wall, i, last)) {
        whole->degree = SL_MAX(whole->degree, wall->ribs[i].band.stretch->degree);
    }
    int degree = whole->degree;
    for (int i = first; i < last; i = next_stretch(wall, i, last)) {
        whole->rows += SL_MAX(wall->ribs[i].band.stretch->rows, degree + 1) - 2;
    }
    whole->knots = SL_NEW(fit->arena, double, whole->rows + degree + 1);
    whole->net = SL_NEW(fit->arena, double, whole->rows *length);
    if (!whole->knots || !whole->net) {
        return SL_ERROR_MEMORY;
    }
    double *knot = whole->knots;
    double *row = whole->net;
    for (int i = first, next; i < last; i = next) {
        const sl_stretch *stretch = wall->ribs[i].band.stretch;
        next = next_stretch(wall, i, last);
        for (int k = 0; k < (i == first ? degree + 1 : degree - 1); k++) {
            *knot++ = wall->ribs[i].u;
        }
        for (int k = stretch->degree + 1; k < stretch->rows; k++) {
            *knot++ = stretch->knots[k];
        }
        for (int k = i > first; k < SL_MAX(stretch->rows, degree + 1) - (next < last); k++) {
            write_row(stretch, degree, k, length, row);
            row += length;
        }
    }
    for (int k = 0; k <= degree; k++) {
        *knot++ = wall->ribs[last].u;
    }
    return SL_OK;
}

/* A lone rib is its own extensions. */
static sl_code make_prism(const sl_wall *wall, sl_stretch *whole) {
    const sl_curve_space *space = wall->space;
    sl_arena *arena = wall->loft->fit->arena;
    size_t length = sl_curve_length(space);
    *whole = (sl_stretch){1, 2, SL_NEW(arena, double, 4), SL_NEW_ZEROED(arena, double, 2 * length)};
    if (!whole->knots || !whole->net) {
        return SL_ERROR_MEMORY;
    }
    for (int end = 0; end < 2; end++) {
        sl_vec extension = wall->ends[end].extension;
        double u = wall->ribs->u + (end ? 1 : -1) * sl_vec_length(extension);
        whole->knots[2 * end] = whole->knots[2 * end + 1] = u;
        for (int j = 0; j <= sl_curve_columns(space); j++) {
            sl_vec point = sl_vec_add(sl_curve_get(space, wall->ribs->curve, j), extension);
            sl_curve_set(space, whole->net + end * length, j, point);
        }
    }
    return SL_OK;
}

/* The largest difference between two curves' coordinates; NaN if one is not finite. */
SL_DISPATCHED static double largest_difference(const double *a, const double *b, size_t length) {
    double worst[4] = {0};
    double poison[4] = {0};
    for (size_t j = 0; j < length; j += 4) {
        for (int k = 0; k < 4; k++) {
            double difference = fabs(a[j + k] - b[j + k]);
            worst[k] = SL_MAX(worst[k], difference);
            poison[k] += 0 * difference;
        }
    }
    return SL_MAX(SL_MAX(worst[0], worst[1]), SL_MAX(worst[2], worst[3])) +
           (poison[0] + poison[1] + poison[2] + poison[3]);
}

/* Brings u to [0, 1], and measures how far the sections then are from the rows' curves. */
static sl_code place_rows(const sl_wall *wall, int first, int last, const sl_stretch *whole,
                          sl_sheet *sheet) {
    const sl_fit *fit = wall->loft->fit;
    size_t length = sl_curve_length(wall->space);
    double *section = SL_NEW(fit->scratch, double, length);
    if (!section) {
        return SL_ERROR_MEMORY;
    }
    double start = whole->knots[0];
    double width = whole->knots[whole->rows] - start;
    for (int k = 0; k <= whole->rows + whole->degree; k++) {
        whole->knots[k] = (whole->knots[k] - start) / width;
    }
    for (const sl_rib *rib = wall->ribs + first; rib <= wall->ribs + last; rib++) {
        if (rib->kind == SL_RIB_ROW) {
            rib->row->sheet = (int)(sheet - fit->sheets);
            rib->row->u = (rib->u - start) / width;
            sl_stretch_section(whole, rib->row->u, 0, length, section);
            sheet->miss =
                sl_worse(sqrt(3) * largest_difference(section, rib->curve, length), sheet->miss);
        }
    }
    return SL_OK;
}

static sl_sheet_end end_of(const sl_wall *wall, int i, int end) {
    const sl_rib *rib = &wall->ribs[i];
    sl_sheet_end made = {.closure = SL_SHEET_MEETS,
                         .gap = sl_loft_slice(wall->loft, rib->row) + end,
                         .centre = sl_rib_centre(wall, rib),
                         .normal = rib->normal};
    if (i != (end ? wall->count - 1 : 0)) {
        return made;
    }
    made.extension = wall->ends[end].extension;
    if (wall->ends[end].joined) {
        made.closure = SL_SHEET_JOINED;
    } else if (!wall->ends[end].meets) {
        made.closure = SL_SHEET_FREE;
    }
    if (wall->count == 1) {
        made.centre = sl_vec_add(made.centre, made.extension);
        made.extension = (sl_vec){0, 0, 0};
    }
    return made;
}

static sl_code add_sheet(const sl_wall *wall, int first, int last) {
    sl_fit *fit = wall->loft->fit;
    sl_stretch whole;
    if (first == last) {
        SL_TRY(make_prism(wall, &whole));
    } else if (next_stretch(wall, first, last) == last) {
        whole = *wall->ribs[first].band.stretch;
    } else {
        SL_TRY(join_stretches(wall, first, last, &whole));
    }
    if (sl_curve_columns(wall->space) > SL_MAX_NET_POINTS / whole.rows) {
        return sl_fit_refuse_net(fit, wall->ribs[first].row, whole.rows,
                                 sl_curve_columns(wall->space));
    }
    sl_sheet *sheet = &fit->sheets[fit->sheet_count++];
    *sheet = (sl_sheet){.loft = wall->loft,
                        .space = wall->space,
                        .degree = whole.degree,
                        .rows = whole.rows,
                        .knots = whole.knots,
                        .net = whole.net,
                        .ends = {end_of(wall, first, 0), end_of(wall, last, 1)}};
    return place_rows(wall, first, last, &whole, sheet);
}

sl_code sl_wall_add_sheets(const sl_wall *wall) {
    sl_arena *scratch = wall->loft->fit->scratch;
    for (int first = 0, last = 0; first < wall->count; first = ++last) {
        while (last + 1 < wall->count && !wall->ribs[last].band.cut) {
            last++;
        }
        sl_arena_mark mark = sl_arena_here(scratch);
        SL_TRY(add_sheet(wall, first, last));
        sl_arena_rewind(scratch, mark);
    }
    return SL_OK;
}
