#include "mesh/brep.h"

#include <string.h>

#include "base/error.h"
#include "mesh/pieces.h"
#include "mesh/regions.h"
#include "mesh/ridge.h"
#include "mesh/samples.h"
#include "solid/net.h"

/* The share of an end's last span that is given up where it cannot be capped as it is. */
static const double hair = 1e-3;

/* A lone end that is further from flat than this share of the stack's size gets a cone. */
static const double flat_share = 1e-4;

/* As shares of a diagonal: how closely a rim is sampled, and the least tolerance that is stated. */
static const double sampling_share = 1e-5;
static const double tolerance_share = 1e-8;

typedef struct {
    sl_surface *surfaces; /* the result's, but with ridges untangled */
    sl_arena *arena;
    sl_brep *brep;
    sl_brep_piece *pieces;
    sl_rim *rims;  /* by id */
    bool *tangled; /* by id: crosses another rim of its plane */
    bool *coned;   /* by id */
    double size;
} job;

/* ---- Rims ---- */

/* A hair inside that end of the piece. */
static double drawn_back(const job *j, int id) {
    const sl_brep_piece *piece = &j->pieces[id / 2];
    const sl_surface *surface = &j->surfaces[piece->surface];
    double u = id % 2 ? piece->to : piece->from;
    double span = (piece->to - piece->from) / 2;
    for (int i = 0; i <= surface->rows; i++) {
        double inwards = id % 2 ? u - surface->knots_u[i] : surface->knots_u[i] - u;
        span = inwards > 0 ? fmin(span, inwards) : span;
    }
    return u + (id % 2 ? -hair * span : hair * span);
}

static void draw_back(const job *j, int id) {
    sl_brep_piece *piece = &j->pieces[id / 2];
    *(id % 2 ? &piece->to : &piece->from) = drawn_back(j, id);
}

static bool sample_rim(const job *j, int id, const sl_samples *v) {
    const sl_brep_piece *piece = &j->pieces[id / 2];
    const sl_surface *surface = &j->surfaces[piece->surface];
    sl_rim *rim = &j->rims[id];
    *rim = (sl_rim){.count = v->count - 1, .points = SL_NEW(j->arena, sl_vec, v->count), .id = id};
    if (!rim->points) {
        return false;
    }
    bool backwards = piece->reversed != (id % 2 == 1);
    for (int i = 0; i < rim->count; i++) {
        rim->points[i] = sl_bands_point(surface, id % 2 ? piece->to : piece->from,
                                        v->values[backwards ? rim->count - i : i]);
    }
    rim->length = sl_vec_distance(sl_bands_point(surface, piece->from, 0),
                                  sl_bands_point(surface, (piece->from + piece->to) / 2, 0));
    sl_rim_measure(rim);
    return true;
}

/* An end that is a line has no face to close it, so the wall stops a hair short of it. */
static bool stop_short(const job *j, int id) {
    sl_surface *surface = &j->surfaces[j->pieces[id / 2].surface];
    bool good = sl_ridge_untangle(surface, id % 2, drawn_back(j, id), j->arena);
    draw_back(j, id);
    return good;
}

static sl_code find_rims(const job *j, int index, sl_error *error) {
    const sl_brep_piece *piece = &j->pieces[index];
    const sl_surface *surface = &j->surfaces[piece->surface];
    sl_samples u;
    sl_samples v;
    double within = sampling_share * sl_box_diagonal(sl_net_box(surface, 1));
    SL_TRY(sl_samples_choose(surface, within, j->arena, &u, &v, error));
    for (int end = 0; end < 2; end++) {
        bool whole = end ? piece->to >= 1 : piece->from <= 0;
        sl_row_shape kind = whole ? sl_net_end(surface, end) : SL_ROW_LOOP;
        j->brep->walls[index].pole[end] = kind == SL_ROW_POINT;
        if (!j->brep->capped || kind == SL_ROW_POINT) {
            continue;
        }
        int id = 2 * index + end;
        if ((kind == SL_ROW_LINE && !stop_short(j, id)) || !sample_rim(j, id, &v)) {
            return SL_FAIL_MEMORY(error);
        }
    }
    return SL_OK;
}

/* ---- Caps ---- */

static int shell_of(const sl_brep *brep, int wall) {
    while (brep->walls[wall].shell != wall) {
        wall = brep->walls[wall].shell;
    }
    return wall;
}

static sl_brep_cap *add_cap(const job *j, const sl_rim *outer, int room) {
    sl_brep_cap *cap = &j->brep->caps[j->brep->cap_count++];
    *cap = (sl_brep_cap){outer->centre, outer->normal, 1, SL_NEW(j->arena, int, room)};
    if (!cap->rims) {
        return NULL;
    }
    cap->rims[0] = outer->id;
    return cap;
}

static void add_hole(const job *j, sl_brep_cap *cap, int id) {
    int a = shell_of(j->brep, cap->rims[0] / 2);
    int b = shell_of(j->brep, id / 2);
    j->brep->walls[SL_MAX(a, b)].shell = SL_MIN(a, b);
    cap->rims[cap->count++] = id;
}

static bool add_face(const job *j, const sl_rim *rims, const sl_regions *regions, int face) {
    const sl_cycle *cycles = regions->cycles;
    const sl_rim *outer = &rims[regions->nodes[cycles[face].start].rim];
    int count = 0;
    for (int c = face; c >= 0; c = cycles[c].next_hole) {
        count++;
    }
    if (count == 1 && outer->warp > flat_share * j->size) {
        j->coned[outer->id] = true;
        return true;
    }
    sl_brep_cap *cap = add_cap(j, outer, count);
    for (int c = cycles[face].next_hole; cap && c >= 0; c = cycles[c].next_hole) {
        add_hole(j, cap, rims[regions->nodes[cycles[c].start].rim].id);
    }
    return cap != NULL;
}

/* Marks the rims of holes that cross others. The outside of a solid never gives way. */
static bool find_tangles(const job *j, const sl_rim *rims, int count) {
    sl_regions regions;
    if (!sl_regions_project(rims, count, j->arena, &regions) ||
        !sl_regions_cross(&regions, j->arena)) {
        return false;
    }
    for (int n = regions.point_count; n < regions.node_count; n++) {
        int id = rims[regions.nodes[n].rim].id;
        int other = rims[regions.nodes[regions.nodes[n].twin].rim].id;
        bool outside = j->pieces[id / 2].solid == id / 2;
        j->tangled[id] |= id != other && !outside;
        if (id == other || (outside && id / 2 != other / 2)) {
            j->brep->tangled = true;
            j->brep->tangle = rims[regions.nodes[n].rim].points[regions.nodes[n].edge];
        }
    }
    return true;
}

/* A hole that cannot join the others of its plane is closed a hair short of it. */
static bool close_alone(const job *j, const sl_rim *rim) {
    const sl_brep_piece *piece = &j->pieces[rim->id / 2];
    const sl_surface *surface = &j->surfaces[piece->surface];
    sl_vec before = sl_bands_point(surface, rim->id % 2 ? piece->to : piece->from, 0);
    draw_back(j, rim->id);
    sl_vec after = sl_bands_point(surface, rim->id % 2 ? piece->to : piece->from, 0);
    sl_rim moved = *rim;
    moved.centre = sl_vec_add(rim->centre, sl_vec_sub(after, before));
    return add_cap(j, &moved, 1) != NULL;
}

static bool close_plane(const job *j, sl_rim *rims, int count) {
    if (!find_tangles(j, rims, count)) {
        return false;
    }
    int left = 0;
    for (int r = 0; r < count; r++) {
        if (!j->tangled[rims[r].id]) {
            rims[left++] = rims[r];
        } else if (!close_alone(j, &rims[r])) {
            return false;
        }
    }
    sl_regions regions = {0};
    bool good = left == 0 || (sl_regions_project(rims, left, j->arena, &regions) &&
                              sl_regions_nest(&regions, j->arena));
    for (int c = 0; good && c < regions.cycle_count; c++) {
        good = regions.cycles[c].face >= 0 || add_face(j, rims, &regions, c);
    }
    return good;
}

/* `rims` has room for all. */
static bool close_solid(const job *j, int solid, sl_rim *rims) {
    int count = 0;
    for (int id = 0; id < 2 * j->brep->wall_count; id++) {
        if (j->pieces[id / 2].solid == solid && j->rims[id].count > 0) {
            rims[count++] = j->rims[id];
        }
    }
    for (int first = 0; first < count;) {
        int gathered = sl_rims_gather(rims + first, count - first, j->size);
        if (!close_plane(j, rims + first, gathered)) {
            return false;
        }
        first += gathered;
    }
    return true;
}

/* ---- Walls ---- */

static bool cut_wall(const job *j, int index) {
    const sl_brep_piece *piece = &j->pieces[index];
    sl_brep_wall *wall = &j->brep->walls[index];
    wall->shell = shell_of(j->brep, index);
    bool good =
        sl_bands_cut(&j->surfaces[piece->surface], piece->from, piece->to, j->arena, &wall->bands);
    for (int end = 0; good && end < 2; end++) {
        if (j->coned[2 * index + end]) {
            wall->pole[end] = true;
            good = sl_bands_add_cone(&wall->bands, end, j->rims[2 * index + end].centre, j->arena);
        }
    }
    good = good && (!wall->pole[1] || sl_bands_part_tip(&wall->bands, j->arena));
    return good && sl_bands_add_arcs(&wall->bands, j->arena);
}

/* A curve is no further from a plane than its control points. */
static void measure_gaps(sl_brep *brep) {
    for (const sl_brep_cap *cap = brep->caps; cap < brep->caps + brep->cap_count; cap++) {
        for (int r = 0; r < cap->count; r++) {
            int end = cap->rims[r] % 2;
            const sl_bands *bands = &brep->walls[cap->rims[r] / 2].bands;
            const sl_surface *band = &bands->items[end * (bands->count - 1)];
            for (int i = 0; i < band->columns; i++) {
                sl_vec offset =
                    sl_vec_sub(sl_net_point(band, end * (band->rows - 1), i), cap->centre);
                brep->tolerance = fmax(brep->tolerance, fabs(sl_vec_dot(offset, cap->normal)));
            }
        }
    }
}

static sl_code build(job *j, sl_error *error) {
    sl_brep *brep = j->brep;
    int count = brep->wall_count;
    brep->walls = SL_NEW(j->arena, sl_brep_wall, count);
    brep->caps = SL_NEW(j->arena, sl_brep_cap, 2 * count);
    j->rims = SL_NEW_ZEROED(j->arena, sl_rim, 4 * count);
    j->tangled = SL_NEW_ZEROED(j->arena, bool, 2 * count);
    j->coned = SL_NEW_ZEROED(j->arena, bool, 2 * count);
    bool good = brep->walls && brep->caps && j->rims && j->tangled && j->coned;
    for (int w = 0; good && w < count; w++) {
        brep->walls[w] = (sl_brep_wall){
            .reversed = j->pieces[w].reversed, .solid = j->pieces[w].solid, .shell = w};
        SL_TRY(find_rims(j, w, error));
    }
    for (int w = 0; good && w < count && j->pieces[w].solid == w; w++) {
        good = close_solid(j, w, j->rims + 2 * count);
    }
    for (int w = 0; good && w < count; w++) {
        good = cut_wall(j, w);
    }
    return good ? SL_OK : SL_FAIL_MEMORY(error);
}

sl_code sl_brep_build(const sl_result *result, bool open, bool capped, sl_arena *arena,
                      sl_brep *brep, sl_error *error) {
    job j = {
        .surfaces = SL_NEW(arena, sl_surface, result->surface_count), .arena = arena, .brep = brep};
    if (!j.surfaces) {
        return SL_FAIL_MEMORY(error);
    }
    memcpy(j.surfaces, result->surfaces, result->surface_count * sizeof *j.surfaces);
    j.size = sl_box_diagonal(sl_net_box(result->surfaces, result->surface_count));
    *brep =
        (sl_brep){.open = open, .capped = capped && !open, .tolerance = tolerance_share * j.size};
    SL_TRY(sl_pieces_find(result, open, brep->capped, arena, &j.pieces, &brep->wall_count, error));
    SL_TRY(build(&j, error));
    measure_gaps(brep);
    return SL_OK;
}
