#include "mesh/bands.h"

#include <string.h>

#include "kernels/bspline.h"
#include "solid/cross_section.h"
#include "solid/net.h"
#include "spline/clamp.h"

/* CAD kernels integrate over a face with a fixed number of points (OpenCASCADE with 61), so on one
 * face for a whole organ they miss its volume by several percent. */
enum {
    BAND_SPANS = 16
};

sl_surface *sl_bands_extend(sl_bands *bands, sl_arena *arena) {
    if (bands->count == bands->room) {
        bands->room = 2 * bands->room + 2;
        sl_surface *grown = SL_NEW(arena, sl_surface, bands->room);
        if (!grown) {
            return NULL;
        }
        size_t bytes = sizeof *grown * (size_t)bands->count;
        bands->items = bytes ? memcpy(grown, bands->items, bytes) : grown;
    }
    return &bands->items[bands->count++];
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
            sl_vec_store(sl_vec_add(point, sl_extended_shift(like, i ? to : from)),
                         row_of(band, i) + 3 * j);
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

sl_surface sl_band_end_row(const sl_surface *band, int end) {
    return (sl_surface){.degree_u = band->degree_v,
                        .rows = band->columns,
                        .columns = 1,
                        .knots_u = band->knots_v,
                        .control_points = row_of(band, end * (band->rows - 1))};
}

/* Where a band that starts at `from` ends: at the next crease or at `to`, or at an even share of
 * the way there. A knot that leaves the surface smooth counts once, however often it is repeated.
 */
static double band_end(const sl_surface *surface, double from, double to) {
    int p = surface->degree_u;
    const double *first =
        surface->knots_u + p + 1 + sl_span(surface->knots_u, surface->rows, p, from);
    int spans = 1;
    for (const double *knot = first; knot[0] < to && knot[0] < knot[p - 1]; knot++) {
        spans += knot[0] < knot[1];
    }
    int bands = (spans + BAND_SPANS - 1) / BAND_SPANS;
    const double *end = first;
    for (int taken = 1; taken < spans / bands; end++) {
        taken += end[0] < end[1];
    }
    return fmin(to, *end);
}

/* The bands from `first` on have the same knots in v. */
static bool clamp_seam(sl_bands *bands, int first, sl_arena *arena) {
    const sl_surface *model = &bands->items[first];
    size_t count = (size_t)model->columns + (size_t)model->degree_v + 1;
    double *knots = SL_NEW(arena, double, count);
    if (!knots) {
        return false;
    }
    sl_clamp_knots(memcpy(knots, model->knots_v, count * sizeof *knots), model->columns,
                   model->degree_v);
    for (sl_surface *band = bands->items + first; band < bands->items + bands->count; band++) {
        for (int i = 0; i < band->rows; i++) {
            sl_clamp_points(band->knots_v, band->columns, band->degree_v, row_of(band, i));
        }
        band->knots_v = knots;
    }
    return true;
}

static bool add_extension(sl_bands *bands, const sl_surface *surface, int end, double from,
                          double to, sl_arena *arena) {
    sl_surface *band = sl_bands_extend(bands, arena);
    return band && add_ruled(surface, end, from, to, arena, band);
}

bool sl_bands_add(sl_bands *bands, const sl_surface *surface, double from, double to,
                  sl_arena *arena) {
    int first = bands->count;
    bool good = from >= 0 || add_extension(bands, surface, 0, from, fmin(to, 0), arena);
    double u = fmax(from, surface->knots_u[surface->degree_u]);
    double last = fmin(to, surface->knots_u[surface->rows]);
    while (good && u < last) {
        double end = band_end(surface, u, last);
        sl_surface *band = sl_bands_extend(bands, arena);
        good = band && sl_band_cut(surface, u, end, arena, band);
        u = end;
    }
    good = good && (to <= 1 || add_extension(bands, surface, 1, fmax(from, 1), to, arena));
    return good && (bands->count == first || clamp_seam(bands, first, arena));
}

bool sl_bands_add_cone(sl_bands *bands, int end, sl_vec apex, sl_arena *arena) {
    int count = bands->count;
    sl_surface cone;
    if (!add_ruled(&bands->items[end * (count - 1)], end, 0, 1, arena, &cone) ||
        !sl_bands_extend(bands, arena)) {
        return false;
    }
    for (int j = 0; j < cone.columns; j++) {
        sl_vec_store(apex, row_of(&cone, end) + 3 * j);
    }
    memmove(bands->items + !end, bands->items, sizeof cone * (size_t)count);
    bands->items[end * count] = cone;
    return true;
}

bool sl_bands_part_last(sl_bands *bands, double share, sl_arena *arena) {
    const sl_surface whole = bands->items[bands->count - 1];
    double end = whole.knots_u[whole.rows];
    double joint = end - share * (end - whole.knots_u[whole.rows - 1]);
    sl_surface *tip = sl_bands_extend(bands, arena);
    return tip && sl_band_cut(&whole, whole.knots_u[0], joint, arena, tip - 1) &&
           sl_band_cut(&whole, joint, end, arena, tip);
}
