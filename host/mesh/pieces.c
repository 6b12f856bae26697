#include "mesh/pieces.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/sort.h"
#include "mesh/bands.h"
#include "mesh/wall.h"
#include "solid/net.h"

enum {
    PROBES = 7, /* points around a hole that vote on its solid */
    BISECTIONS = 50
};

static const double rough_share = 1e-3;    /* of a tube's diagonal: the chord error of its mesh */
static const double least_overhang = 1e-4; /* of a hole's height: less does not pass a cap */
static const double knot_reach = 1e-9;     /* in u: a cut this close to a knot is made there */
static const double shortest_piece = 1e-5; /* in u */

/* A tube as a rough mesh. */
typedef struct {
    sl_wall wall;
    sl_box box;
    int first, last; /* triangles */
} rough;

typedef struct {
    const sl_result *result;
    sl_arena *arena;
    sl_mesh mesh;
    rough *tubes;
    int solid_count, count, room;
    sl_brep_piece *pieces;
} job;

static bool add(job *j, sl_brep_piece piece) {
    if (j->count == j->room) {
        j->room = 2 * j->room + 8;
        sl_brep_piece *grown = SL_NEW(j->arena, sl_brep_piece, j->room);
        if (!grown) {
            return false;
        }
        j->pieces = j->count ? memcpy(grown, j->pieces, sizeof piece * (size_t)j->count) : grown;
    }
    j->pieces[j->count++] = piece;
    return true;
}

static bool overlap(sl_box a, sl_box b) {
    return a.low.x <= b.high.x && a.low.y <= b.high.y && a.low.z <= b.high.z &&
           b.low.x <= a.high.x && b.low.y <= a.high.y && b.low.z <= a.high.z;
}

/* Van Oosterom and Strackee: for unit a, b and c, tan(angle / 2) = a.(b x c) / (1 + a.b + b.c +
 * c.a). */
static double solid_angle(sl_vec eye, sl_vec a, sl_vec b, sl_vec c) {
    a = sl_vec_unit(sl_vec_sub(a, eye));
    b = sl_vec_unit(sl_vec_sub(b, eye));
    c = sl_vec_unit(sl_vec_sub(c, eye));
    return 2 * atan2(sl_vec_dot(a, sl_vec_cross(b, c)),
                     1 + sl_vec_dot(a, b) + sl_vec_dot(b, c) + sl_vec_dot(c, a));
}

static bool contains(const job *j, const rough *tube, sl_vec point) {
    if (!overlap(tube->box, (sl_box){point, point})) {
        return false;
    }
    const sl_vec *vertices = j->mesh.vertices;
    double angle = 0;
    for (int t = tube->first; t < tube->last; t++) {
        const int *at = j->mesh.triangles[t].corners;
        angle += solid_angle(point, vertices[at[0]], vertices[at[1]], vertices[at[2]]);
    }
    for (const sl_rim *rim = tube->wall.rims; rim < tube->wall.rims + 2; rim++) {
        for (int i = 0; i < rim->count; i++) {
            angle +=
                solid_angle(point, rim->centre, rim->points[i], rim->points[(i + 1) % rim->count]);
        }
    }
    return angle > 2 * SL_PI;
}

/* The smallest solid that holds most of the section at u; else the one that holds the most. */
static int solid_at(const job *j, const sl_surface *hole, double u) {
    int best = -1;
    int most = 0;
    double least = INFINITY;
    sl_vec probes[PROBES];
    for (int i = 0; i < PROBES; i++) {
        probes[i] = sl_bands_point(hole, u, (double)i / PROBES);
    }
    for (int s = 0; s < j->solid_count; s++) {
        const rough *tube = &j->tubes[j->pieces[s].surface];
        int votes = 0;
        for (int i = 0; i < PROBES && 2 * votes < PROBES; i++) {
            votes += contains(j, tube, probes[i]);
        }
        if (votes > most || (votes > 0 && votes == most && tube->wall.volume < least)) {
            best = s;
            most = votes;
            least = tube->wall.volume;
        }
    }
    return best;
}

static double height(const sl_surface *hole, double u, const sl_rim *plane) {
    double sum = 0;
    for (int i = 0; i < PROBES; i++) {
        sl_vec offset = sl_vec_sub(sl_bands_point(hole, u, (double)i / PROBES), plane->centre);
        sum += sl_vec_dot(offset, plane->normal);
    }
    return sum / PROBES;
}

/* Where the hole passes through the plane of a cap, or NaN if it does not go well beyond it. */
static double passage(const sl_surface *hole, sl_brep_piece whole, const sl_rim *plane) {
    double start = height(hole, whole.from, plane);
    double end = height(hole, whole.to, plane);
    double margin =
        least_overhang * fabs(end - start) + fmin(4 * plane->warp, fabs(end - start) / 4);
    if (plane->line || fmin(start, end) > -margin || fmax(start, end) < margin) {
        return NAN;
    }
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (whole.from + whole.to) / 2;
        *((height(hole, middle, plane) < 0) == (start < 0) ? &whole.from : &whole.to) = middle;
    }
    for (int i = 0; i <= hole->rows; i++) {
        if (fabs(hole->knots_u[i] - whole.from) < knot_reach) {
            return hole->knots_u[i];
        }
    }
    return whole.from;
}

/* Lists where the hole's solid may change, in order and with its end last; returns how many. */
static int list_cuts(const job *j, sl_brep_piece whole, double *cuts) {
    int count = 0;
    for (int s = 0; s < 2 * j->solid_count; s++) {
        const rough *tube = &j->tubes[j->pieces[s / 2].surface];
        if (overlap(tube->box, j->tubes[whole.surface].box)) {
            cuts[count] =
                passage(&j->result->surfaces[whole.surface], whole, &tube->wall.rims[s % 2]);
            count += !isnan(cuts[count]);
        }
    }
    sl_sort_doubles(cuts, (size_t)count);
    cuts[count] = whole.to;
    return count + 1;
}

static sl_code add_hole(job *j, sl_brep_piece piece, double *cuts, sl_error *error) {
    int count = list_cuts(j, piece, cuts);
    double start = piece.from;
    piece.solid = -1;
    for (int i = 0; i < count; i++) {
        if (cuts[i] - start < shortest_piece) {
            continue;
        }
        int solid = solid_at(j, &j->result->surfaces[piece.surface], (start + cuts[i]) / 2);
        if (solid >= 0 && piece.solid >= 0 && solid != piece.solid) {
            if (!add(j, (sl_brep_piece){piece.surface, piece.from, start, piece.solid,
                                        piece.reversed})) {
                return SL_FAIL_MEMORY(error);
            }
            piece.from = start;
        }
        piece.solid = solid >= 0 ? solid : piece.solid;
        start = cuts[i];
    }
    if (piece.solid < 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "surface %d is a hole in no solid", piece.surface);
    }
    return add(j, piece) ? SL_OK : SL_FAIL_MEMORY(error);
}

static sl_code mesh_roughly(job *j, bool open, sl_error *error) {
    for (int s = 0; s < (int)j->result->surface_count; s++) {
        const sl_surface *surface = &j->result->surfaces[s];
        rough *tube = &j->tubes[s];
        *tube = (rough){.box = sl_net_box(surface, 1), .first = j->mesh.triangle_count};
        sl_wall_options options = {NULL, rough_share * sl_box_diagonal(tube->box), open, s};
        SL_TRY(sl_wall_add(surface, &options, j->arena, &j->mesh, &tube->wall, error));
        tube->last = j->mesh.triangle_count;
    }
    return SL_OK;
}

static sl_brep_piece whole_piece(const job *j, int s, bool open) {
    const sl_surface *surface = &j->result->surfaces[s];
    return (sl_brep_piece){s, sl_vec_length(sl_net_extension(surface, 0, open)) > 0 ? -1 : 0,
                           sl_vec_length(sl_net_extension(surface, 1, open)) > 0 ? 2 : 1, j->count,
                           j->tubes[s].wall.reversed};
}

static sl_code find(job *j, bool open, bool capped, sl_error *error) {
    int count = (int)j->result->surface_count;
    j->tubes = SL_NEW(j->arena, rough, count);
    double *cuts = SL_NEW(j->arena, double, 2 * count + 1);
    if (!j->tubes || !cuts) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(mesh_roughly(j, open, error));
    for (int s = 0; s < count; s++) {
        if ((j->result->surfaces[s].sign > 0 || !capped) && !add(j, whole_piece(j, s, open))) {
            return SL_FAIL_MEMORY(error);
        }
    }
    j->solid_count = j->count;
    for (int s = 0; capped && s < count; s++) {
        if (j->result->surfaces[s].sign <= 0) {
            SL_TRY(add_hole(j, whole_piece(j, s, open), cuts, error));
        }
    }
    return SL_OK;
}

sl_code sl_pieces_find(const sl_result *result, bool open, bool capped, sl_arena *arena,
                       sl_brep_piece **pieces, int *count, sl_error *error) {
    job j = {.result = result, .arena = arena};
    sl_code code = find(&j, open, capped, error);
    sl_mesh_free(&j.mesh);
    *pieces = j.pieces;
    *count = j.count;
    return code;
}
