/* A place along a whole tube is a `way`: its surface number i covers the ways from i to i + 1. */
#include "mesh/pieces.h"

#include <string.h>

#include "base/error.h"
#include "contour/ranks.h"
#include "mesh/bodies.h"
#include "solid/net.h"

enum {
    PROBES = 7, /* points around a hole that give its height */
    BISECTIONS = 50
};

static const double least_overhang = 1e-4; /* of a hole's height: less does not pass a cap */
static const double knot_reach = 1e-9;     /* in u: a cut this close to a knot is made there */
static const double shortest_piece = 1e-5; /* in u */

typedef struct {
    const int *chain; /* its surfaces */
    int count;
} tube;

/* The end of a solid tube in a junction, through which a hole may pass. */
typedef struct {
    sl_cross_section rim;
    sl_box box; /* of its surface */
    int junction;
} gate;

typedef struct {
    const sl_solid *solid;
    sl_arena *arena;
    sl_around around;
    int tube_count, solid_count;
    tube *tubes;     /* the solids first */
    sl_piece *whole; /* of each tube */
    int *tube_of;    /* [surface_count] */
    int gate_count;
    gate *gates;
    sl_rank *cuts; /* room for one at each gate, and one more */
    int count, room;
    sl_piece *pieces;
} job;

static sl_code add(job *j, sl_piece piece) {
    if (j->count == j->room) {
        j->room = 2 * j->room + 8;
        sl_piece *grown = SL_NEW(j->arena, sl_piece, j->room);
        if (!grown) {
            return SL_ERROR_MEMORY;
        }
        j->pieces = j->count ? memcpy(grown, j->pieces, sizeof piece * (size_t)j->count) : grown;
    }
    j->pieces[j->count++] = piece;
    return SL_OK;
}

/* ---- Holes ---- */

/* As the end of a piece that lies before it (1) or after it (0). */
static sl_piece_end end_at(const job *j, const tube *own, double way, int end) {
    int index = (int)floor(way + (end ? -knot_reach : knot_reach));
    index = SL_MAX(0, SL_MIN(index, own->count - 1));
    const sl_surface *surface = &j->solid->result.surfaces[own->chain[index]];
    sl_piece_end found = {own->chain[index], way - index, -1};
    for (int i = 0; i <= surface->rows; i++) {
        if (fabs(surface->knots_u[i] - found.u) <= 2 * knot_reach) {
            found.u = surface->knots_u[i];
        }
    }
    return found;
}

static double height(const job *j, const tube *own, double way, const sl_cross_section *plane) {
    int index = SL_MAX(0, SL_MIN((int)floor(way), own->count - 1));
    const sl_surface *surface = &j->solid->result.surfaces[own->chain[index]];
    double sum = 0;
    for (int i = 0; i < PROBES; i++) {
        sl_vec point = sl_extended_point(surface, way - index, (double)i / PROBES);
        sum += sl_vec_dot(sl_vec_sub(point, plane->centre), plane->normal);
    }
    return sum / PROBES;
}

/* Where the hole passes through a plane, or NaN if it does not go well beyond it. */
static double passage(const job *j, const tube *own, double from, double to,
                      const sl_cross_section *plane) {
    double start = height(j, own, from, plane);
    double end = height(j, own, to, plane);
    double margin =
        least_overhang * fabs(end - start) + fmin(4 * plane->warp, fabs(end - start) / 4);
    if (fmin(start, end) > -margin || fmax(start, end) < margin) {
        return NAN;
    }
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (from + to) / 2;
        if ((height(j, own, middle, plane) < 0) == (start < 0)) {
            from = middle;
        } else {
            to = middle;
        }
    }
    return from;
}

/* Lists the ways at which the hole's body may change, each with its junction, in order and with
 * the hole's end last. Returns how many. */
static int list_cuts(const job *j, const tube *own, double from, double to) {
    sl_box box = SL_BOX_EMPTY;
    for (int i = 0; i < own->count; i++) {
        box = sl_box_join(box, sl_net_box(&j->solid->result.surfaces[own->chain[i]], 1));
    }
    int count = 0;
    for (const gate *each = j->gates; each < j->gates + j->gate_count; each++) {
        if (sl_box_meet(&each->box, &box)) {
            j->cuts[count] = (sl_rank){passage(j, own, from, to, &each->rim), each->junction};
            count += !isnan(j->cuts[count].key);
        }
    }
    sl_ranks_sort(j->cuts, count);
    j->cuts[count] = (sl_rank){to, -1};
    return count + 1;
}

static int body_of(const job *j, int surface) {
    return surface < 0 ? -1 : j->whole[j->tube_of[surface]].body;
}

static sl_code find_body_at(job *j, const tube *own, double way, int *body) {
    sl_piece_end at = end_at(j, own, way, 0);
    int surface;
    SL_TRY(sl_around_find(&j->around, &j->solid->result.surfaces[at.surface], at.u, &surface));
    *body = body_of(j, surface);
    return SL_OK;
}

/* Ends `rest` at a cut, and makes it the part beyond. */
static sl_code cut_off(job *j, const tube *own, sl_rank cut, sl_piece *rest) {
    sl_piece before = *rest;
    before.ends[1] = end_at(j, own, cut.key, 1);
    rest->ends[0] = end_at(j, own, cut.key, 0);
    before.ends[1].junction = rest->ends[0].junction = cut.index;
    return add(j, before);
}

/* SL_ERROR_INPUT if it lies in no solid. */
static sl_code add_hole(job *j, int index) {
    const tube *own = &j->tubes[index];
    sl_piece rest = j->whole[index];
    rest.body = body_of(j, sl_solid_parent(j->solid, own->chain[0]));
    sl_rank start = {rest.ends[0].u, -1};
    int count = rest.closed ? 0 : list_cuts(j, own, start.key, own->count - 1 + rest.ends[1].u);
    for (const sl_rank *cut = j->cuts; cut < j->cuts + count; cut++) {
        if (cut->key - start.key < shortest_piece) {
            continue;
        }
        int body = rest.body;
        if (start.index >= 0 || body < 0) {
            SL_TRY(find_body_at(j, own, (start.key + cut->key) / 2, &body));
        }
        if (body >= 0 && rest.body >= 0 && body != rest.body) {
            SL_TRY(cut_off(j, own, start, &rest));
        }
        rest.body = body >= 0 ? body : rest.body;
        start = *cut;
    }
    return rest.body < 0 ? SL_ERROR_INPUT : add(j, rest);
}

static sl_code find_gates(job *j) {
    j->gates = SL_NEW(j->arena, gate, 2 * j->solid_count);
    j->cuts = SL_NEW(j->arena, sl_rank, 2 * j->solid_count + 1);
    if (!j->gates || !j->cuts) {
        return SL_ERROR_MEMORY;
    }
    for (int id = 0; id < 2 * j->solid_count; id++) {
        const sl_piece_end *end = &j->whole[id / 2].ends[id % 2];
        if (end->junction >= 0) {
            const sl_surface *surface = &j->solid->result.surfaces[end->surface];
            gate *added = &j->gates[j->gate_count++];
            *added = (gate){.box = sl_net_box(surface, 1), .junction = end->junction};
            SL_TRY(sl_cross_section_make(surface, end->u, j->arena, &added->rim));
        }
    }
    return SL_OK;
}

/* ---- Whole tubes ---- */

static sl_code add_tube(job *j, tube added) {
    int index = j->tube_count++;
    j->tubes[index] = added;
    for (int i = 0; i < added.count; i++) {
        j->tube_of[added.chain[i]] = index;
    }
    SL_TRY(sl_piece_make(j->solid, added.chain, added.count, j->arena, &j->whole[index]));
    j->whole[index].body = index;
    return SL_OK;
}

static sl_code find_tubes(job *j) {
    int count = (int)j->solid->result.surface_count;
    int *order = SL_NEW(j->arena, int, count);
    int *firsts = SL_NEW(j->arena, int, count);
    j->tube_of = SL_NEW(j->arena, int, count);
    j->tubes = SL_NEW(j->arena, tube, count);
    j->whole = SL_NEW(j->arena, sl_piece, count);
    if (!order || !firsts || !j->tube_of || !j->tubes || !j->whole) {
        return SL_ERROR_MEMORY;
    }
    sl_solid_list_tubes(j->solid, order, firsts);
    for (int sign = 1; sign >= -1; sign -= 2) {
        j->solid_count = j->tube_count;
        for (int first = 0, end = 0; first < count; first = end) {
            while (end < count && firsts[order[end]] == order[first]) {
                end++;
            }
            if (j->solid->result.surfaces[order[first]].sign == sign) {
                SL_TRY(add_tube(j, (tube){order + first, end - first}));
            }
        }
    }
    return SL_OK;
}

/* `lost` gets a hole that lies in no solid. */
static sl_code find(job *j, int *lost) {
    bool capped = sl_solid_is_capped(j->solid);
    SL_TRY(find_tubes(j));
    if (capped) {
        SL_TRY(sl_bodies_find(j->whole, j->tube_count, j->tube_of, &j->around));
        SL_TRY(find_gates(j));
    }
    for (int i = 0; i < j->tube_count; i++) {
        *lost = j->tubes[i].chain[0];
        SL_TRY(capped && j->whole[i].hole ? add_hole(j, i) : add(j, j->whole[i]));
    }
    return SL_OK;
}

sl_code sl_pieces_find(const sl_solid *solid, sl_arena *arena, sl_piece **pieces, int *count,
                       sl_error *error) {
    job j = {.solid = solid, .arena = arena, .around = {.result = &solid->result, .arena = arena}};
    int lost = -1;
    sl_code code = find(&j, &lost);
    *pieces = j.pieces;
    *count = j.count;
    if (code == SL_ERROR_INPUT) {
        return SL_FAIL(error, code, "surface %d is a hole in no solid", lost);
    }
    return code == SL_OK ? SL_OK : SL_FAIL_MEMORY(error);
}
