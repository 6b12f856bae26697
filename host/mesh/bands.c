#include "mesh/bands.h"

#include <string.h>

#include "kernels/bspline.h"
#include "solid/net.h"
#include "spline/clamp.h"

/* CAD kernels integrate over a face and along an edge with a fixed number of points (OpenCASCADE
 * with 61), so on one face for a whole organ they miss its volume by several percent. An arc has
 * more spans than a knot can repeat, and so is never empty. */
enum {
    BAND_SPANS = 16,
    LEAST_ARC_SPANS = 8
};

/* Of the last span. */
static const double tip_share = 1.0 / 16;

static sl_vec shift_at(const sl_surface *surface, double u) {
    return sl_vec_scale(sl_vec_load(surface->end_extension[u > 1]), fmax(0, fmax(-u, u - 1)));
}

sl_vec sl_bands_point(const sl_surface *surface, double u, double v) {
    return sl_vec_add(sl_net_evaluate(surface, u, v), shift_at(surface, u));
}

static double *row_of(const sl_surface *surface, int row) {
    return surface->control_points + 3 * (size_t)row * surface->columns;
}

/* A band with the columns and v knots of `like`. */
static bool allocate(const sl_surface *like, int degree, int rows, sl_arena *arena,
                     sl_surface *band) {
    *band = (sl_surface){.degree_u = degree,
                         .degree_v = like->degree_v,
                         .rows = rows,
                         .columns = like->columns,
                         .knots_u = SL_NEW(arena, double, rows + degree + 1),
                         .knots_v = like->knots_v,
                         .control_points = SL_NEW(arena, double, 3 * (size_t)rows * like->columns)};
    return band->knots_u && band->control_points;
}

/* Two copies of an end row of `like`, the one at `from` and the other at `to`. */
static bool add_ruled(const sl_surface *like, int end, double from, double to, sl_arena *arena,
                      sl_surface *band) {
    if (!allocate(like, 1, 2, arena, band)) {
        return false;
    }
    for (int i = 0; i < 2; i++) {
        band->knots_u[2 * i] = band->knots_u[2 * i + 1] = i ? to : from;
        for (int j = 0; j < like->columns; j++) {
            sl_vec point = sl_net_point(like, end * (like->rows - 1), j);
            sl_vec_store(sl_vec_add(point, shift_at(like, i ? to : from)), row_of(band, i) + 3 * j);
        }
    }
    return true;
}

/* Row `target` becomes the mix of rows `row` and `row` + 1; exactly so for a share of 0 or 1. */
static void blend(const sl_surface *band, int target, int row, double share) {
    for (int k = 0; k < 3 * band->columns; k++) {
        row_of(band, target)[k] =
            (1 - share) * row_of(band, row)[k] + share * row_of(band, row + 1)[k];
    }
}

/* De Boor's triangle at each end, which lies in the first or the last span, keeping one side. */
static void trim(const sl_surface *band, double from, double to) {
    int p = band->degree_u;
    double *t = band->knots_u;
    for (int r = 1; r <= p; r++) {
        for (int j = 0; j <= p - r; j++) {
            blend(band, j, j, (from - t[j + r]) / (t[j + p + 1] - t[j + r]));
        }
    }
    for (int j = 0; j <= p; j++) {
        t[j] = from;
    }
    for (int r = 1; r <= p; r++) {
        for (int j = band->rows - 1; j >= band->rows - 1 - p + r; j--) {
            blend(band, j, j - 1, (to - t[j]) / (t[j + p + 1 - r] - t[j]));
        }
    }
    for (int j = 0; j <= p; j++) {
        t[band->rows + j] = to;
    }
}

bool sl_band_cut(const sl_surface *surface, double from, double to, sl_arena *arena,
                 sl_surface *band) {
    int p = surface->degree_u;
    int first = sl_span(surface->knots_u, surface->rows, p, from);
    int rows = p + 1;
    while (surface->knots_u[first + rows] < to) {
        rows++;
    }
    if (!allocate(surface, p, rows, arena, band)) {
        return false;
    }
    memcpy(band->knots_u, surface->knots_u + first, sizeof(double) * (size_t)(rows + p + 1));
    memcpy(band->control_points, row_of(surface, first),
           sizeof(sl_vec) * (size_t)rows * (size_t)surface->columns);
    trim(band, from, to);
    return true;
}

/* Where a band that starts at `from` ends: at the next crease or at `to`, or at an even share of
 * the way there. */
static double band_end(const sl_surface *surface, double from, double to) {
    int p = surface->degree_u;
    const double *ends = surface->knots_u + p + sl_span(surface->knots_u, surface->rows, p, from);
    int spans = 1;
    while (ends[spans] < to && ends[spans] < ends[spans + p - 1]) {
        spans++;
    }
    int bands = (spans + BAND_SPANS - 1) / BAND_SPANS;
    return fmin(to, ends[spans / bands]);
}

static bool clamp_seam(sl_bands *bands, sl_arena *arena) {
    const sl_surface *first = bands->items;
    size_t count = (size_t)first->columns + (size_t)first->degree_v + 1;
    double *knots = SL_NEW(arena, double, count);
    if (!knots) {
        return false;
    }
    sl_clamp_knots(memcpy(knots, first->knots_v, count * sizeof *knots), first->columns,
                   first->degree_v);
    for (sl_surface *band = bands->items; band < bands->items + bands->count; band++) {
        for (int i = 0; i < band->rows; i++) {
            sl_clamp_points(band->knots_v, band->columns, band->degree_v, row_of(band, i));
        }
        band->knots_v = knots;
    }
    return true;
}

bool sl_bands_cut(const sl_surface *surface, double from, double to, sl_arena *arena,
                  sl_bands *bands) {
    /* There is room for the extensions, a cone at each end, and a tip. */
    *bands = (sl_bands){.items = SL_NEW(arena, sl_surface, surface->rows + 5)};
    bool good = bands->items != NULL;
    if (good && from < 0) {
        good = add_ruled(surface, 0, from, fmin(to, 0), arena, &bands->items[bands->count++]);
    }
    double u = fmax(from, surface->knots_u[surface->degree_u]);
    double last = fmin(to, surface->knots_u[surface->rows]);
    while (good && u < last) {
        double end = band_end(surface, u, last);
        good = sl_band_cut(surface, u, end, arena, &bands->items[bands->count++]);
        u = end;
    }
    if (good && to > 1) {
        good = add_ruled(surface, 1, fmax(from, 1), to, arena, &bands->items[bands->count++]);
    }
    return good && clamp_seam(bands, arena);
}

bool sl_bands_add_cone(sl_bands *bands, int end, sl_vec apex, sl_arena *arena) {
    sl_surface cone;
    if (!add_ruled(&bands->items[end * (bands->count - 1)], end, 0, 1, arena, &cone)) {
        return false;
    }
    for (int j = 0; j < cone.columns; j++) {
        sl_vec_store(apex, row_of(&cone, end) + 3 * j);
    }
    memmove(bands->items + !end, bands->items, sizeof cone * (size_t)bands->count);
    bands->items[end * bands->count++] = cone;
    return true;
}

bool sl_bands_part_tip(sl_bands *bands, sl_arena *arena) {
    sl_surface *last = &bands->items[bands->count++ - 1];
    const sl_surface whole = *last;
    double end = whole.knots_u[whole.rows];
    double joint = end - tip_share * (end - whole.knots_u[whole.rows - 1]);
    return sl_band_cut(&whole, whole.knots_u[0], joint, arena, last) &&
           sl_band_cut(&whole, joint, end, arena, last + 1);
}

static bool cut_row(const sl_surface *band, int row, int count, sl_arena *arena, sl_surface *arcs) {
    sl_surface curve = {.degree_u = band->degree_v,
                        .rows = band->columns,
                        .columns = 1,
                        .knots_u = band->knots_v,
                        .control_points = row_of(band, row)};
    const double *knots = band->knots_v + band->degree_v;
    int spans = band->columns - band->degree_v;
    bool good = true;
    for (int a = 0; good && a < count; a++) {
        good = sl_band_cut(&curve, knots[(int64_t)spans * a / count],
                           knots[(int64_t)spans * (a + 1) / count], arena, &arcs[a]);
    }
    return good;
}

bool sl_bands_add_arcs(sl_bands *bands, sl_arena *arena) {
    int spans = bands->items->columns - bands->items->degree_v;
    /* The longer the row, the less each span matters, and the more of them an arc can have. */
    bands->arc_count = SL_MIN(spans / LEAST_ARC_SPANS, (int)(1.5 * sqrt(spans)));
    bands->arc_count = SL_MAX(1, SL_MIN(bands->arc_count, SL_MOST_ARCS));
    bands->arcs = SL_NEW(arena, sl_surface, (bands->count + 1) * (size_t)bands->arc_count);
    bool good = bands->arcs != NULL;
    for (int i = 0; good && i <= bands->count; i++) {
        const sl_surface *band = &bands->items[i ? i - 1 : 0];
        good = cut_row(band, i ? band->rows - 1 : 0, bands->arc_count, arena,
                       bands->arcs + i * (size_t)bands->arc_count);
    }
    return good;
}
