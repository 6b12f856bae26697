#include "mesh/bodies.h"

#include <string.h>

#include "base/error.h"
#include "contour/ranks.h"
#include "mesh/regions.h"
#include "solid/net.h"
#include "solid/sets.h"

/* Two solid tubes. */
typedef struct {
    int junction;
    int pieces[2];
} pair;

typedef struct {
    int count, room;
    pair *items;
} pairs;

typedef struct {
    const sl_piece *pieces;
    const int *piece_of;
    sl_around *around;
    sl_arena *arena;
    sl_arena scratch;
    double flat;    /* how far a rim may be from the plane of its faces */
    pairs joinable; /* by a face, in the order of their junctions */
    pairs apart;    /* that touch, but cannot be joined */
} search;

/* The ends of one junction. */
typedef struct {
    int number, count;
    const sl_rank *ends; /* whose indices are 2 * piece + end */
    sl_cross_section *rims;
} junction;

static sl_code add_pair(const search *s, pairs *list, pair added) {
    if (list->count == list->room) {
        list->room = 2 * list->room + 16;
        pair *grown = SL_NEW(s->arena, pair, list->room);
        if (!grown) {
            return SL_ERROR_MEMORY;
        }
        list->items =
            list->count ? memcpy(grown, list->items, sizeof added * (size_t)list->count) : grown;
    }
    list->items[list->count++] = added;
    return SL_OK;
}

static const sl_piece *piece_at(const search *s, const junction *j, int rim) {
    return &s->pieces[j->ends[rim].index / 2];
}

static bool face_each_other(const search *s, const junction *j, int a, int b) {
    return !piece_at(s, j, a)->hole && !piece_at(s, j, b)->hole &&
           sl_vec_dot(j->rims[a].normal, j->rims[b].normal) < 0;
}

static bool has_two_sides(const search *s, const junction *j) {
    int first = 0;
    while (first < j->count - 1 && piece_at(s, j, first)->hole) {
        first++;
    }
    for (int r = first + 1; r < j->count; r++) {
        if (face_each_other(s, j, first, r)) {
            return true;
        }
    }
    return false;
}

static bool is_flat(const search *s, const junction *j) {
    const sl_cross_section *largest = sl_cross_section_largest(j->rims, j->count);
    for (int r = 0; r < j->count; r++) {
        if (sl_cross_section_distance(&j->rims[r], largest) > s->flat) {
            return false;
        }
    }
    return true;
}

static sl_code keep_apart(search *s, const junction *j) {
    for (int a = 0; a < j->count; a++) {
        for (int b = a + 1; b < j->count; b++) {
            if (face_each_other(s, j, a, b)) {
                const pair added = {j->number, {j->ends[a].index / 2, j->ends[b].index / 2}};
                SL_TRY(add_pair(s, &s->apart, added));
            }
        }
    }
    return SL_OK;
}

/* The solid tube whose material a rim bounds, or -1. */
static sl_code find_owner(const search *s, const junction *j, int rim, int *owner) {
    const sl_surface *surfaces = s->around->result->surfaces;
    const sl_piece *piece = piece_at(s, j, rim);
    int end = j->ends[rim].index % 2;
    int surface = piece->ends[end].surface;
    if (piece->hole) {
        double u = sl_piece_inside(surfaces, piece, end, 0.5);
        SL_TRY(sl_around_find(s->around, &surfaces[surface], u, &surface));
    }
    *owner = surface < 0 ? -1 : s->piece_of[surface];
    return SL_OK;
}

/* With no crossings, each cycle is a rim. */
static sl_code join_by_faces(search *s, const junction *j, const sl_regions *regions) {
    for (const sl_cycle *cycle = regions->cycles; cycle < regions->cycles + regions->cycle_count;
         cycle++) {
        if (cycle->face < 0) {
            continue;
        }
        pair added = {.junction = j->number};
        int outer = regions->nodes[regions->cycles[cycle->face].start].rim;
        SL_TRY(find_owner(s, j, outer, &added.pieces[0]));
        SL_TRY(find_owner(s, j, regions->nodes[cycle->start].rim, &added.pieces[1]));
        if (added.pieces[0] >= 0 && added.pieces[1] >= 0) {
            SL_TRY(add_pair(s, &s->joinable, added));
        }
    }
    return SL_OK;
}

static sl_code examine(search *s, junction *j) {
    sl_arena_reset(&s->scratch);
    j->rims = SL_NEW(&s->scratch, sl_cross_section, j->count);
    if (!j->rims) {
        return SL_ERROR_MEMORY;
    }
    for (int r = 0; r < j->count; r++) {
        SL_TRY(sl_piece_rim(s->around->result->surfaces, piece_at(s, j, r), j->ends[r].index % 2,
                            &s->scratch, &j->rims[r]));
    }
    if (!has_two_sides(s, j)) {
        return SL_OK;
    }
    sl_regions regions;
    if (!sl_regions_project(j->rims, j->count, &s->scratch, &regions) ||
        !sl_regions_cross(&regions, &s->scratch)) {
        return SL_ERROR_MEMORY;
    }
    if (regions.node_count > regions.point_count || !is_flat(s, j)) {
        return keep_apart(s, j);
    }
    return sl_regions_nest(&regions, &s->scratch) ? join_by_faces(s, j, &regions) : SL_ERROR_MEMORY;
}

static sl_code examine_all(search *s, int count) {
    sl_rank *ends = SL_NEW(s->arena, sl_rank, 2 * count);
    if (!ends) {
        return SL_ERROR_MEMORY;
    }
    int used = 0;
    for (int id = 0; id < 2 * count; id++) {
        int number = s->pieces[id / 2].ends[id % 2].junction;
        if (number >= 0) {
            ends[used++] = (sl_rank){number, id};
        }
    }
    sl_ranks_sort(ends, used);
    for (int first = 0, end = 0; first < used; first = end) {
        while (end < used && ends[end].key == ends[first].key) {
            end++;
        }
        SL_TRY(examine(s, &(junction){(int)ends[first].key, end - first, ends + first, NULL}));
    }
    return SL_OK;
}

static bool touches_itself(const search *s, int *sets) {
    for (int i = 0; i < s->apart.count; i++) {
        const int *pieces = s->apart.items[i].pieces;
        if (sl_sets_find(sets, pieces[0]) == sl_sets_find(sets, pieces[1])) {
            return true;
        }
    }
    return false;
}

/* Each junction is joined as a whole, or not at all. */
static sl_code unite(const search *s, sl_piece *pieces, int count) {
    int *sets = sl_sets_make(count, s->arena);
    int *tried = SL_NEW(s->arena, int, count);
    if (!sets || !tried) {
        return SL_ERROR_MEMORY;
    }
    const pair *items = s->joinable.items;
    for (int first = 0, end = 0; first < s->joinable.count; first = end) {
        memcpy(tried, sets, sizeof *sets * (size_t)count);
        for (; end < s->joinable.count && items[end].junction == items[first].junction; end++) {
            sl_sets_unite(tried, items[end].pieces[0], items[end].pieces[1]);
        }
        if (!touches_itself(s, tried)) {
            memcpy(sets, tried, sizeof *sets * (size_t)count);
        }
    }
    for (int i = 0; i < count; i++) {
        pieces[i].body = sl_sets_find(sets, i);
    }
    return SL_OK;
}

sl_code sl_bodies_find(sl_piece *pieces, int count, const int *piece_of, sl_around *around) {
    const sl_result *result = around->result;
    search s = {pieces, piece_of, around, around->arena,
                .flat = SL_FLAT_SHARE *
                        sl_box_diagonal(sl_net_box(result->surfaces, result->surface_count))};
    sl_code code = examine_all(&s, count);
    sl_arena_free(&s.scratch);
    return code == SL_OK ? unite(&s, pieces, count) : code;
}
