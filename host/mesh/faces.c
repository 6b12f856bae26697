#include "mesh/faces.h"

#include "base/sort.h"
#include "kernels/bspline.h"
#include "mesh/kinks.h"
#include "mesh/quadrature.h"
#include "solid/net.h"

/* Of 1 degree: the least turn that parts two faces. */
static const double corner_cosine = 0.99985;

/* Values of v that are closer differ only by rounding. */
static const double same_v = 1e-11;

/* Of a row's length: what the integral along one arc may miss. */
static const double arc_miss_share = 2e-5;

enum {
    MOST_HALVINGS = 12
};

/* ---- Faces ---- */

static bool transpose(const sl_surface *surface, sl_arena *arena, sl_surface *turned) {
    sl_vec *net = SL_NEW(arena, sl_vec, (size_t)surface->rows * surface->columns);
    if (!net) {
        return false;
    }
    for (int j = 0; j < surface->columns; j++) {
        for (int i = 0; i < surface->rows; i++) {
            net[(size_t)j * surface->rows + i] = sl_net_point(surface, i, j);
        }
    }
    *turned =
        (sl_surface){surface->degree_v, surface->degree_u, surface->columns,         surface->rows,
                     surface->knots_v,  surface->knots_u,  .control_points = &net->x};
    return true;
}

static bool is_corner(const sl_surface *band, int column) {
    if (!sl_may_kink(band->knots_v, band->columns, band->degree_v, column)) {
        return false;
    }
    for (int i = 0; i < band->rows; i++) {
        const sl_vec points[3] = {sl_net_point(band, i, column - 1), sl_net_point(band, i, column),
                                  sl_net_point(band, i, column + 1)};
        if (sl_turns(points, corner_cosine)) {
            return true;
        }
    }
    return false;
}

/* The knot in v that is furthest from the seam. */
static double opposite_of_seam(const sl_surface *band) {
    double u = (band->knots_u[0] + band->knots_u[band->rows]) / 2;
    sl_vec seam = sl_net_evaluate(band, u, 0);
    double opposite = 0.5;
    double furthest = 0;
    for (int j = band->degree_v + 1; j < band->columns; j++) {
        double distance = sl_vec_distance(seam, sl_net_evaluate(band, u, band->knots_v[j]));
        if (distance > furthest) {
            opposite = band->knots_v[j];
            furthest = distance;
        }
    }
    return opposite;
}

static double snapped(const sl_surface *band, double v) {
    for (int j = band->degree_v; j <= band->columns; j++) {
        if (fabs(band->knots_v[j] - v) <= same_v) {
            return band->knots_v[j];
        }
    }
    return v;
}

static bool add_face(const sl_surface *turned, double from, double to, sl_arena *arena,
                     sl_bands *faces) {
    sl_surface cut;
    sl_surface *face = sl_bands_extend(faces, arena);
    return face && sl_band_cut(turned, from, to, arena, &cut) && transpose(&cut, arena, face);
}

/* A band with no corner is parted at `otherwise`, unless that is 0. */
static bool part_band(const sl_surface *band, double otherwise, sl_arena *arena, sl_bands *faces) {
    sl_surface turned;
    bool good = transpose(band, arena, &turned);
    double from = band->knots_v[0];
    for (int j = 1; good && j < band->columns - 1; j++) {
        if (is_corner(band, j) && band->knots_v[j + 1] > from) {
            good = add_face(&turned, from, band->knots_v[j + 1], arena, faces);
            from = band->knots_v[j + 1];
        }
    }
    if (good && faces->count == 0 && otherwise > 0) {
        good = add_face(&turned, from, snapped(band, otherwise), arena, faces);
        from = snapped(band, otherwise);
    }
    return good && add_face(&turned, from, band->knots_v[band->columns], arena, faces);
}

/* ---- Arcs ---- */

/* Of the control polygons, in the mean over the rows. */
static double row_length(const sl_surface *band) {
    double sum = 0;
    for (int i = 0; i < band->rows; i++) {
        for (int j = 1; j < band->columns; j++) {
            sum += sl_vec_distance(sl_net_point(band, i, j - 1), sl_net_point(band, i, j));
        }
    }
    return sum / band->rows;
}

typedef struct {
    const sl_surface *band;
    sl_surface curve; /* one of its end rows */
    const sl_quadrature *rule;
    double allowed; /* miss of the rule */
    sl_arena *arena;
    sl_bands *arcs;
} row_cutter;

static bool add_arc(const row_cutter *c, double from, double to) {
    sl_surface *arc = sl_bands_extend(c->arcs, c->arena);
    return arc && sl_band_cut(&c->curve, from, to, c->arena, arc);
}

/* The middle one of the knots between two values; `to` if there is none. */
static double middle_knot(const sl_surface *band, double from, double to) {
    int first = sl_bisect(band->knots_v, band->columns + 1, from + same_v) + 1;
    int last = sl_bisect(band->knots_v, band->columns + 1, to - same_v);
    return first <= last ? band->knots_v[(first + last) / 2] : to;
}

/* Halves the way until a CAD kernel can integrate along each part. */
static bool add_arcs(const row_cutter *c, double from, double to) {
    double ends[MOST_HALVINGS] = {to};
    for (int count = 1; count > 0;) {
        double end = ends[count - 1];
        double middle = middle_knot(c->band, from, end);
        if (middle < end && count < MOST_HALVINGS &&
            sl_quadrature_miss(c->rule, c->band, from, end) > c->allowed) {
            ends[count++] = middle;
            continue;
        }
        if (!add_arc(c, from, end)) {
            return false;
        }
        from = end;
        count--;
    }
    return true;
}

/* The row is that end of `band`, and `sides` are the faces to either side of it, or twice the same.
 */
static bool cut_row(const sl_surface *band, int end, const sl_bands *sides[2],
                    const sl_quadrature *rule, sl_arena *arena, sl_bands *arcs) {
    double *stops = SL_NEW(arena, double, sides[0]->count + sides[1]->count);
    if (!stops) {
        return false;
    }
    size_t count = 0;
    for (int side = 0; side < 2; side++) {
        for (int f = 1; f < sides[side]->count; f++) {
            stops[count++] = snapped(band, sides[side]->items[f].knots_v[0]);
        }
    }
    sl_sort_doubles(stops, count);
    stops[count++] = band->knots_v[band->columns];
    row_cutter c = {.band = band,
                    .curve = sl_band_end_row(band, end),
                    .rule = rule,
                    .allowed = arc_miss_share * row_length(band),
                    .arena = arena,
                    .arcs = arcs};
    double from = band->knots_v[0];
    for (size_t i = 0; i < count; i++) {
        if (stops[i] > from + same_v) {
            if (!add_arcs(&c, from, stops[i])) {
                return false;
            }
            from = stops[i];
        }
    }
    return true;
}

bool sl_faces_make(const sl_bands *bands, bool open, bool loop, sl_arena *arena, sl_faces *faces) {
    int count = bands->count;
    *faces = (sl_faces){count, SL_NEW_ZEROED(arena, sl_bands, count),
                        SL_NEW_ZEROED(arena, sl_bands, count + 1)};
    bool good = faces->bands && faces->rows;
    double otherwise = open ? 0 : opposite_of_seam(&bands->items[count / 2]);
    for (int b = 0; good && b < count; b++) {
        good = part_band(&bands->items[b], otherwise, arena, &faces->bands[b]);
    }
    const sl_quadrature rule = sl_quadrature_make();
    for (int r = 0; good && r < count + !loop; r++) {
        int below = loop ? (r + count - 1) % count : SL_MAX(r - 1, 0);
        const sl_bands *sides[2] = {&faces->bands[below], &faces->bands[SL_MIN(r, count - 1)]};
        good = cut_row(&bands->items[below], loop || r > 0, sides, &rule, arena, &faces->rows[r]);
    }
    return good;
}
