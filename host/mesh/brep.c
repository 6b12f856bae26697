#include "mesh/brep.h"

#include <string.h>

#include "base/error.h"
#include "contour/ranks.h"
#include "mesh/junction.h"
#include "mesh/piece.h"
#include "mesh/ridge.h"
#include "mesh/splices.h"
#include "solid/around.h"
#include "solid/net.h"
#include "solid/sets.h"

/* The share of an end's last span that is given up where it cannot be capped as it is. */
static const double hair = 1e-3;

/* OpenCASCADE integrates a face along its edge at the greater u, which at a pole cannot be parted
 * into arcs. So this share of the last span becomes a band of its own. */
static const double tip_share = 1.0 / 16;

/* As shares of the stack's size: the least tolerance that is stated, how far an end may be from
 * flat to get a plane face, and how near rims are that coincide or that only nearly do. */
static const double tolerance_share = 1e-8;
static const double flat_share = 1e-4;
static const double splice_shares[2] = {2e-6, 1e-4};
/* No splice is wider than this share of the solid's volume over its area. */
static const double splice_thickness_share = 1.0 / 50;

typedef struct {
    sl_cross_section rim; /* with no points if it needs no cap */
    bool coned;
} wall_end;

/* An end's id is 2 * wall + end. Each wall is made from the piece of its number. */
typedef struct {
    const sl_solid *solid;
    sl_surface *surfaces; /* the solid's, but with ridges untangled */
    sl_arena *arena, scratch;
    sl_brep *brep;
    sl_piece *pieces;
    sl_sewn_wall *walls;
    int *wall_of;   /* [surface_count] */
    wall_end *ends; /* by id */
    int *shells;    /* sets of walls */
    double size;
    double withins[2]; /* as in sl_junction */
} job;

static sl_piece_end *piece_end(const job *j, int id) {
    return &j->pieces[id / 2].ends[id % 2];
}

/* ---- Tubes ---- */

static sl_code add_tube(job *j, const int *chain, int count) {
    int index = j->brep->wall_count++;
    for (int i = 0; i < count; i++) {
        j->wall_of[chain[i]] = index;
    }
    const sl_piece *piece = &j->pieces[index];
    SL_TRY(sl_piece_make(j->solid, chain, count, j->arena, &j->pieces[index]));
    j->walls[index] = (sl_sewn_wall){.open = j->solid->settings.options.open,
                                     .loop = piece->closed,
                                     .reversed = piece->reversed,
                                     .hole = piece->hole};
    return SL_OK;
}

/* The solids come first. */
static sl_code find_tubes(job *j) {
    int count = (int)j->solid->result.surface_count;
    int *order = SL_NEW(j->arena, int, count);
    int *firsts = SL_NEW(j->arena, int, count);
    if (!order || !firsts) {
        return SL_ERROR_MEMORY;
    }
    sl_solid_list_tubes(j->solid, order, firsts);
    for (int sign = 1; sign >= -1; sign -= 2) {
        for (int first = 0, end = 0; first < count; first = end) {
            while (end < count && firsts[order[end]] == order[first]) {
                end++;
            }
            if (j->surfaces[order[first]].sign == sign) {
                SL_TRY(add_tube(j, order + first, end - first));
            }
        }
    }
    return SL_OK;
}

/* An end that is a line has no face to close it, so the wall stops a hair short of it. */
static sl_code stop_short(const job *j, int id) {
    sl_piece_end *at = piece_end(j, id);
    at->u = sl_piece_inside(j->surfaces, &j->pieces[id / 2], id % 2, hair);
    at->junction = -1;
    bool good = sl_ridge_untangle(&j->surfaces[at->surface], id % 2, at->u, j->arena);
    return good ? SL_OK : SL_ERROR_MEMORY;
}

static sl_code find_rim(const job *j, int id) {
    const sl_piece *piece = &j->pieces[id / 2];
    int end = id % 2;
    const sl_piece_end *at = &piece->ends[end];
    j->walls[id / 2].pole[end] = sl_solid_end(j->solid, at->surface, end) == SL_END_POLE;
    if (j->walls[id / 2].pole[end] || !j->brep->capped || piece->closed) {
        return SL_OK;
    }
    if (sl_net_end(&j->surfaces[at->surface], end) != SL_ROW_LOOP) {
        SL_TRY(stop_short(j, id));
    }
    return sl_cross_section_make_fine(&j->surfaces[at->surface], at->u, j->arena, &j->ends[id].rim);
}

/* ---- Planes ---- */

typedef bool plane_visitor(job *j, const int *ids, int count);

/* Visits the ends of each junction together, and every other end that needs a plane face alone. */
static bool visit_planes(job *j, plane_visitor *visit) {
    int room = 2 * j->brep->wall_count;
    sl_rank *ranks = SL_NEW(j->arena, sl_rank, room);
    int *ids = SL_NEW(j->arena, int, room);
    if (!ranks || !ids) {
        return false;
    }
    int count = 0;
    for (int id = 0; id < room; id++) {
        int junction = piece_end(j, id)->junction;
        if (j->ends[id].rim.count > 0 && !j->ends[id].coned) {
            ranks[count++] = (sl_rank){junction < 0 ? -1 - id : junction, id};
        }
    }
    sl_ranks_sort(ranks, count);
    for (int first = 0, end = 0; first < count; first = end) {
        for (; end < count && ranks[end].key == ranks[first].key; end++) {
            ids[end] = ranks[end].index;
        }
        sl_arena_reset(&j->scratch);
        if (!visit(j, ids + first, end - first)) {
            return false;
        }
    }
    return true;
}

static bool is_flat(const job *j, const int *ids, int count) {
    const sl_cross_section *largest = &j->ends[*ids].rim;
    for (int r = 1; r < count; r++) {
        largest = j->ends[ids[r]].rim.area > largest->area ? &j->ends[ids[r]].rim : largest;
    }
    for (int r = 0; r < count; r++) {
        if (sl_cross_section_distance(&j->ends[ids[r]].rim, largest) > flat_share * j->size) {
            return false;
        }
    }
    return true;
}

/* Whether a hole may open through the plane, or pass through it. */
static bool is_near_a_hole(const job *j, const int *ids, int count) {
    sl_box box = SL_BOX_EMPTY;
    for (int r = 0; r < count; r++) {
        const sl_cross_section *rim = &j->ends[ids[r]].rim;
        for (int i = 0; i < rim->count; i++) {
            box = sl_box_add(box, rim->points[i]);
        }
    }
    for (size_t s = 0; s < j->solid->result.surface_count; s++) {
        sl_box own = sl_net_box(&j->surfaces[s], 1);
        if (j->surfaces[s].sign < 0 && sl_box_meet(&own, &box)) {
            return true;
        }
    }
    return false;
}

static bool runs_backwards(const job *j, int id) {
    return j->walls[id / 2].reversed != (id % 2 == 1);
}

static bool count_splices(job *j, const int *ids, int count, int *found) {
    sl_trail *trails = SL_NEW(&j->scratch, sl_trail, count);
    sl_splices splices = {0};
    bool good = trails != NULL;
    for (int r = 0; good && r < count; r++) {
        good = sl_trail_make(&j->surfaces[piece_end(j, ids[r])->surface], ids[r] % 2,
                             runs_backwards(j, ids[r]), j->withins[1] / 2, &j->scratch, &trails[r]);
    }
    good = good && sl_splices_find(trails, count, j->withins[1], &j->scratch, &splices);
    *found = splices.count;
    return good;
}

/* The direction in which a solid's cap faces. */
static sl_vec outwards(const job *j, int id) {
    return sl_vec_scale(j->ends[id].rim.normal, runs_backwards(j, id) ? -1 : 1);
}

/* Ends that lie in no plane are closed singly, by cones if need be. That is not open to them if a
 * hole or a splice holds them together: then they get planes, and the tolerance grows. */
static bool part_if_warped(job *j, const int *ids, int count) {
    int splices = 0;
    if (is_flat(j, ids, count) || (count > 1 && is_near_a_hole(j, ids, count))) {
        return true;
    }
    if (count > 1 && !count_splices(j, ids, count, &splices)) {
        return false;
    }
    for (int r = 0; splices == 0 && r < count; r++) {
        piece_end(j, ids[r])->junction = -1;
        j->ends[ids[r]].coned = !is_flat(j, &ids[r], 1);
        if (sl_vec_dot(outwards(j, ids[r]), outwards(j, *ids)) < 0) {
            j->brep->parted = true;
            j->brep->parting = j->ends[ids[r]].rim.centre;
        }
    }
    return true;
}

static bool close_plane(job *j, const int *ids, int count) {
    double speck = 10 * flat_share * j->size;
    const sl_junction junction = {.walls = j->walls,
                                  .shells = j->shells,
                                  .count = count,
                                  .ends = ids,
                                  .withins = {j->withins[0], j->withins[1]},
                                  .speck = speck * speck};
    return sl_junction_close(&junction, j->brep, j->arena, &j->scratch);
}

/* ---- Walls ---- */

static sl_vec apex_of(const job *j, int id) {
    const sl_piece_end *at = piece_end(j, id);
    if (at->u > 0 && at->u < 1) {
        return j->ends[id].rim.centre;
    }
    return sl_vec_add(j->solid->topology.links[at->surface].ends[id % 2].apex,
                      sl_extended_shift(&j->surfaces[at->surface], at->u));
}

static bool cut_bands(const job *j, const sl_piece *piece, sl_bands *bands) {
    const sl_piece_end *last = &piece->ends[1];
    int s = piece->ends[0].surface;
    double from = piece->ends[0].u;
    for (; s != last->surface; s = sl_solid_joined(j->solid, s, 1)) {
        if (!sl_bands_add(bands, &j->surfaces[s], from, 1, j->arena)) {
            return false;
        }
        from = 0;
    }
    return sl_bands_add(bands, &j->surfaces[s], from, last->u, j->arena);
}

static bool cut_wall(const job *j, int index) {
    sl_sewn_wall *wall = &j->walls[index];
    sl_bands bands = {0};
    bool good = cut_bands(j, &j->pieces[index], &bands) && bands.count > 0;
    for (int end = 0; good && end < 2; end++) {
        if (j->ends[2 * index + end].coned) {
            wall->pole[end] = true;
            good = sl_bands_add_cone(&bands, end, apex_of(j, 2 * index + end), j->arena);
        }
    }
    if (good && wall->pole[1]) {
        good = sl_bands_part_last(&bands, tip_share, j->arena);
    }
    if (good && wall->loop && bands.count == 1) { /* so that no face meets itself */
        const sl_surface whole = bands.items[0];
        bands.count = 0;
        good = sl_bands_add(&bands, &whole, 0, 0.5, j->arena) &&
               sl_bands_add(&bands, &whole, 0.5, 1, j->arena);
    }
    if (!good) {
        return false;
    }
    wall->end_bands[0] = bands.items[0];
    wall->end_bands[1] = bands.items[bands.count - 1];
    return sl_faces_make(&bands, wall->open, wall->loop, j->arena, &wall->faces);
}

/* ---- Bodies ---- */

/* A hole belongs to the same body as the solid around it. */
static sl_code unite_holes(const job *j, int *bodies) {
    sl_around around = {.result = &j->solid->result, .arena = j->arena};
    for (int w = 0; j->brep->capped && w < j->brep->wall_count; w++) {
        int surface = j->pieces[w].ends[0].surface;
        int parent = sl_solid_parent(j->solid, surface);
        if (j->pieces[w].hole && parent < 0) {
            SL_TRY(sl_around_find(&around, &j->surfaces[surface], 0.5, &parent));
        }
        if (j->pieces[w].hole && parent >= 0) {
            sl_sets_unite(bodies, w, j->wall_of[parent]);
        }
    }
    return SL_OK;
}

/* The widest solid tube of a body cannot lie in a void of it, so its shell is the outside. */
static sl_code find_bodies(const job *j, sl_error *error) {
    int count = j->brep->wall_count;
    int *bodies = SL_NEW(j->arena, int, count);
    int *widest = sl_sets_make(count, j->arena);
    if (!bodies || !widest ||
        unite_holes(j, memcpy(bodies, j->shells, sizeof *bodies * (size_t)count)) != SL_OK) {
        return SL_FAIL_MEMORY(error);
    }
    for (int w = 0; w < count; w++) {
        int *best = &widest[sl_sets_find(bodies, w)];
        if (j->brep->capped && j->pieces[*best].hole) {
            return SL_FAIL(error, SL_ERROR_INPUT, "surface %d is a hole in no solid",
                           j->pieces[w].ends[0].surface);
        }
        if (!j->pieces[w].hole && j->pieces[w].girth > j->pieces[*best].girth) {
            *best = w;
        }
    }
    for (int w = 0; w < count; w++) {
        j->brep->walls[w].shell = sl_sets_find(j->shells, w);
        j->brep->walls[w].body = sl_sets_find(j->shells, widest[sl_sets_find(bodies, w)]);
    }
    return SL_OK;
}

static bool build(job *j) {
    size_t room = j->solid->result.surface_count;
    j->surfaces = SL_NEW(j->arena, sl_surface, room);
    j->pieces = SL_NEW(j->arena, sl_piece, room);
    j->walls = SL_NEW(j->arena, sl_sewn_wall, room);
    j->wall_of = SL_NEW_ZEROED(j->arena, int, room);
    j->ends = SL_NEW_ZEROED(j->arena, wall_end, 2 * room);
    j->shells = sl_sets_make((int)room, j->arena);
    j->brep->walls = SL_NEW(j->arena, sl_brep_wall, room);
    if (!j->surfaces || !j->pieces || !j->walls || !j->wall_of || !j->ends || !j->shells ||
        !j->brep->walls) {
        return false;
    }
    memcpy(j->surfaces, j->solid->result.surfaces, room * sizeof *j->surfaces);
    bool good = find_tubes(j) == SL_OK;
    int count = j->brep->wall_count;
    for (int id = 0; good && id < 2 * count; id++) {
        good = find_rim(j, id) == SL_OK;
    }
    good = good && visit_planes(j, part_if_warped);
    for (int w = 0; good && w < count; w++) {
        good = cut_wall(j, w);
    }
    good = good && visit_planes(j, close_plane);
    for (int w = 0; good && w < count; w++) {
        good = sl_sew_wall(j->brep, &j->walls[w], w, j->arena);
    }
    return good;
}

sl_code sl_brep_build(const sl_solid *solid, sl_arena *arena, sl_brep *brep, sl_error *error) {
    const sl_result *result = &solid->result;
    SL_TRY(sl_solid_check_shape(solid, error));
    job j = {.solid = solid,
             .arena = arena,
             .brep = brep,
             .size = sl_box_diagonal(sl_net_box(result->surfaces, result->surface_count))};
    double thickness = result->volume / result->area;
    for (int i = 0; i < 2; i++) {
        j.withins[i] = splice_shares[i] * j.size;
        if (thickness > 0) {
            j.withins[i] = fmin(j.withins[i], splice_thickness_share * thickness);
        }
    }
    *brep = (sl_brep){.capped = sl_solid_is_capped(solid), .tolerance = tolerance_share * j.size};
    bool built = build(&j);
    sl_arena_free(&j.scratch);
    return built ? find_bodies(&j, error) : SL_FAIL_MEMORY(error);
}
