#include "mesh/brep.h"

#include <string.h>

#include "base/error.h"
#include "contour/ranks.h"
#include "mesh/pieces.h"
#include "mesh/regions.h"
#include "mesh/ridge.h"
#include "solid/net.h"
#include "solid/sets.h"

/* The share of an end's last span that is given up where it cannot be capped as it is. */
static const double hair = 1e-3;

/* OpenCASCADE integrates a face along its edge at the greater u, which at a pole cannot be parted
 * into arcs. So this share of the last span becomes a band of its own. */
static const double tip_share = 1.0 / 16;

/* Of the stack's size: the least tolerance that is stated. */
static const double tolerance_share = 1e-8;

typedef struct {
    sl_cross_section rim; /* with no points if it needs no cap */
    bool tangled;         /* it crosses another rim of its plane */
    bool coned;
} wall_end;

/* An end's id is 2 * wall + end. Each wall is made from the piece of its number. */
typedef struct {
    const sl_solid *solid;
    sl_surface *surfaces; /* the solid's, but with ridges untangled */
    sl_arena *arena;
    sl_brep *brep;
    sl_piece *pieces;
    wall_end *ends; /* by id */
    int *shells;    /* sets of walls */
    double size;
} job;

/* Rims that are closed together. */
typedef struct {
    int count;
    int *ids;
    sl_cross_section *rims;
} plane;

static sl_piece_end *piece_end(const job *j, int id) {
    return &j->pieces[id / 2].ends[id % 2];
}

/* Whether it is where its surface ends, and no cut. */
static bool is_whole(const job *j, int id) {
    const sl_piece_end *at = piece_end(j, id);
    return (id % 2 ? at->u >= 1 : at->u <= 0) && sl_solid_joined(j->solid, at->surface, id % 2) < 0;
}

/* ---- Rims ---- */

/* An end that is a line has no face to close it, so the wall stops a hair short of it. */
static sl_code stop_short(const job *j, int id) {
    sl_piece_end *at = piece_end(j, id);
    at->u = sl_piece_inside(j->surfaces, &j->pieces[id / 2], id % 2, hair);
    bool good = sl_ridge_untangle(&j->surfaces[at->surface], id % 2, at->u, j->arena);
    return good ? SL_OK : SL_ERROR_MEMORY;
}

static sl_code find_rim(const job *j, int id) {
    const sl_piece *piece = &j->pieces[id / 2];
    int end = id % 2;
    int surface = piece->ends[end].surface;
    if (is_whole(j, id) && sl_solid_end(j->solid, surface, end) == SL_END_POLE) {
        j->brep->walls[id / 2].pole[end] = true;
        return SL_OK;
    }
    if (!j->brep->capped || piece->closed) {
        return SL_OK;
    }
    if (is_whole(j, id) && sl_net_end(&j->surfaces[surface], end) != SL_ROW_LOOP) {
        SL_TRY(stop_short(j, id));
    }
    return sl_piece_rim(j->surfaces, piece, end, j->arena, &j->ends[id].rim);
}

/* ---- Caps ---- */

static sl_brep_cap *add_cap(const job *j, int id, int room) {
    const sl_cross_section *outer = &j->ends[id].rim;
    sl_brep_cap *cap = &j->brep->caps[j->brep->cap_count++];
    *cap = (sl_brep_cap){outer->centre, outer->normal, 1, SL_NEW(j->arena, int, room)};
    if (!cap->rims) {
        return NULL;
    }
    cap->rims[0] = id;
    return cap;
}

static bool add_face(const job *j, const plane *p, const sl_regions *regions, int face) {
    const sl_cycle *cycles = regions->cycles;
    int outer = p->ids[regions->nodes[cycles[face].start].rim];
    int count = 0;
    for (int c = face; c >= 0; c = cycles[c].next_hole) {
        count++;
    }
    if (count == 1 && j->ends[outer].rim.warp > SL_FLAT_SHARE * j->size) {
        j->ends[outer].coned = true;
        return true;
    }
    sl_brep_cap *cap = add_cap(j, outer, count);
    for (int c = cycles[face].next_hole; cap && c >= 0; c = cycles[c].next_hole) {
        int id = p->ids[regions->nodes[cycles[c].start].rim];
        cap->rims[cap->count++] = id;
        sl_sets_unite(j->shells, outer / 2, id / 2);
    }
    return cap != NULL;
}

/* Marks the rims of holes that cross others. The outside of a solid never gives way. */
static bool find_tangles(const job *j, const plane *p) {
    sl_arena_mark mark = sl_arena_here(j->arena);
    sl_regions regions;
    if (!sl_regions_project(p->rims, p->count, j->arena, &regions) ||
        !sl_regions_cross(&regions, j->arena)) {
        return false;
    }
    for (int n = regions.point_count; n < regions.node_count; n++) {
        const sl_rim_node *node = &regions.nodes[n];
        int id = p->ids[node->rim];
        int other = p->ids[regions.nodes[node->twin].rim];
        bool hole = j->pieces[id / 2].hole;
        j->ends[id].tangled |= id != other && hole;
        if (id == other || (!hole && id / 2 != other / 2)) {
            j->brep->tangled = true;
            j->brep->tangle = p->rims[node->rim].points[node->edge];
        }
    }
    sl_arena_rewind(j->arena, mark);
    return true;
}

/* A hole that cannot join the others of its plane is closed a hair short of it. */
static bool close_alone(const job *j, int id) {
    sl_piece_end *at = piece_end(j, id);
    const sl_surface *surface = &j->surfaces[at->surface];
    sl_vec before = sl_extended_point(surface, at->u, 0);
    at->u = sl_piece_inside(j->surfaces, &j->pieces[id / 2], id % 2, hair);
    sl_vec *centre = &j->ends[id].rim.centre;
    *centre = sl_vec_add(*centre, sl_vec_sub(sl_extended_point(surface, at->u, 0), before));
    return add_cap(j, id, 1) != NULL;
}

static bool close_plane(const job *j, plane *p) {
    if (!find_tangles(j, p)) {
        return false;
    }
    int left = 0;
    for (int r = 0; r < p->count; r++) {
        if (!j->ends[p->ids[r]].tangled) {
            p->rims[left] = p->rims[r];
            p->ids[left++] = p->ids[r];
        } else if (!close_alone(j, p->ids[r])) {
            return false;
        }
    }
    sl_regions regions = {0};
    bool good = left == 0 || (sl_regions_project(p->rims, left, j->arena, &regions) &&
                              sl_regions_nest(&regions, j->arena));
    for (int c = 0; good && c < regions.cycle_count; c++) {
        good = regions.cycles[c].face >= 0 || add_face(j, p, &regions, c);
    }
    return good;
}

/* The same for the ends of one body in one junction. */
static double plane_key(const job *j, int id) {
    int junction = piece_end(j, id)->junction;
    int body = j->pieces[id / 2].body;
    return junction < 0 ? -1.0 - id : (double)junction * j->brep->wall_count + body;
}

static bool close_ends(const job *j) {
    int room = 2 * j->brep->wall_count;
    sl_rank *ranks = SL_NEW(j->arena, sl_rank, room);
    plane p = {0, SL_NEW(j->arena, int, room), SL_NEW(j->arena, sl_cross_section, room)};
    if (!ranks || !p.ids || !p.rims) {
        return false;
    }
    int count = 0;
    for (int id = 0; id < room; id++) {
        if (j->ends[id].rim.count > 0) {
            ranks[count++] = (sl_rank){plane_key(j, id), id};
        }
    }
    sl_ranks_sort(ranks, count);
    for (int first = 0, end = 0; first < count; first = end) {
        for (p.count = 0; end < count && ranks[end].key == ranks[first].key; end++) {
            p.ids[p.count] = ranks[end].index;
            p.rims[p.count++] = j->ends[ranks[end].index].rim;
        }
        if (!close_plane(j, &p)) {
            return false;
        }
    }
    return true;
}

/* The widest solid tube of a body cannot lie in a void of it. */
static bool settle_shells(const job *j) {
    int count = j->brep->wall_count;
    int *widest = sl_sets_make(count, j->arena);
    if (!widest) {
        return false;
    }
    for (int w = 0; w < count; w++) {
        int *best = &widest[j->pieces[w].body];
        if (!j->pieces[w].hole && j->pieces[w].girth > j->pieces[*best].girth) {
            *best = w;
        }
    }
    for (int w = 0; w < count; w++) {
        j->brep->walls[w].shell = sl_sets_find(j->shells, w);
        j->brep->walls[w].body = sl_sets_find(j->shells, widest[j->pieces[w].body]);
    }
    return true;
}

/* ---- Walls ---- */

static sl_vec apex_of(const job *j, int id) {
    const sl_piece_end *at = piece_end(j, id);
    if (!is_whole(j, id)) {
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
    sl_brep_wall *wall = &j->brep->walls[index];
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
    return good && sl_faces_make(&bands, j->brep->open, wall->loop, j->arena, &wall->faces);
}

/* A curve is no further from a plane than its control points. */
static double gap_to(const sl_brep_cap *cap, const sl_bands *arcs) {
    double gap = 0;
    for (const sl_surface *arc = arcs->items; arc < arcs->items + arcs->count; arc++) {
        for (int i = 0; i < arc->rows; i++) {
            sl_vec offset = sl_vec_sub(sl_net_point(arc, i, 0), cap->centre);
            gap = fmax(gap, fabs(sl_vec_dot(offset, cap->normal)));
        }
    }
    return gap;
}

static void measure_gaps(sl_brep *brep) {
    for (const sl_brep_cap *cap = brep->caps; cap < brep->caps + brep->cap_count; cap++) {
        for (const int *id = cap->rims; id < cap->rims + cap->count; id++) {
            const sl_faces *faces = &brep->walls[*id / 2].faces;
            double gap = gap_to(cap, &faces->rows[*id % 2 * faces->band_count]);
            brep->tolerance = fmax(brep->tolerance, gap);
        }
    }
}

static bool build(job *j) {
    sl_brep *brep = j->brep;
    int count = brep->wall_count;
    brep->walls = SL_NEW(j->arena, sl_brep_wall, count);
    brep->caps = SL_NEW(j->arena, sl_brep_cap, 2 * count);
    j->ends = SL_NEW_ZEROED(j->arena, wall_end, 2 * count);
    j->shells = sl_sets_make(count, j->arena);
    bool good = brep->walls && brep->caps && j->ends && j->shells;
    for (int w = 0; good && w < count; w++) {
        brep->walls[w] =
            (sl_brep_wall){.loop = j->pieces[w].closed, .reversed = j->pieces[w].reversed};
        good = find_rim(j, 2 * w) == SL_OK && find_rim(j, 2 * w + 1) == SL_OK;
    }
    good = good && close_ends(j) && settle_shells(j);
    for (int w = 0; good && w < count; w++) {
        good = cut_wall(j, w);
    }
    return good;
}

sl_code sl_brep_build(const sl_solid *solid, sl_arena *arena, sl_brep *brep, sl_error *error) {
    const sl_result *result = &solid->result;
    SL_TRY(sl_solid_check_shape(solid, error));
    job j = {.solid = solid,
             .surfaces = SL_NEW(arena, sl_surface, result->surface_count),
             .arena = arena,
             .brep = brep,
             .size = sl_box_diagonal(sl_net_box(result->surfaces, result->surface_count))};
    if (!j.surfaces) {
        return SL_FAIL_MEMORY(error);
    }
    memcpy(j.surfaces, result->surfaces, result->surface_count * sizeof *j.surfaces);
    *brep = (sl_brep){.open = solid->settings.options.open,
                      .capped = sl_solid_is_capped(solid),
                      .tolerance = tolerance_share * j.size};
    SL_TRY(sl_pieces_find(solid, arena, &j.pieces, &brep->wall_count, error));
    if (!build(&j)) {
        return SL_FAIL_MEMORY(error);
    }
    measure_gaps(brep);
    return SL_OK;
}
