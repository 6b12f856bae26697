#include "solid/build.h"

#include <stdlib.h>

#include "base/error.h"
#include "solid/around.h"
#include "solid/cross_section.h"
#include "solid/joins.h"
#include "solid/junctions.h"
#include "solid/net.h"

/* Of the stack's size: how far from flat the rows of parallel slices may be. */
static const double level_share = 1e-4;

static sl_end_kind lone_kind(const sl_solid *solid, const sl_surface *surface, int end) {
    if (sl_net_end(surface, end) == SL_ROW_POINT) {
        return SL_END_POLE;
    }
    return sl_solid_is_capped(solid) ? SL_END_CAP : SL_END_OPEN;
}

static void set_ends(sl_solid *solid, const sl_surface_record *records, int count) {
    sl_links *links = solid->topology.links;
    for (int s = 0; s < count; s++) {
        for (int end = 0; end < 2; end++) {
            links[s].ends[end] =
                (sl_end){lone_kind(solid, &records[s].surface, end), -1, records[s].apexes[end]};
        }
    }
    for (int s = 0; s < count; s++) {
        int next = records[s].next;
        if (next >= 0) {
            links[s].ends[1].kind = links[next].ends[0].kind = SL_END_JOINED;
            links[s].ends[1].link = next;
            links[next].ends[0].link = s;
        }
    }
}

/* The middle of the first span stands for the end, which may be a point or lie in a cap. */
static double just_inside(const sl_surface *surface) {
    int knot = surface->degree_u + 1;
    while (knot < surface->rows && surface->knots_u[knot] <= 0) {
        knot++;
    }
    return surface->knots_u[knot] / 2;
}

static sl_code set_parents(sl_solid *solid, const sl_surface_record *records, int count,
                           sl_arena *arena) {
    sl_around around = {.result = &solid->result, .arena = arena};
    for (int s = 0; s < count; s++) {
        const sl_surface *surface = &records[s].surface;
        int *parent = &solid->topology.links[s].parent;
        *parent = surface->sign < 0 ? records[s].parent : -1;
        if (surface->sign < 0 && *parent < 0) {
            SL_TRY(sl_around_find(&around, surface, just_inside(surface), parent));
        }
    }
    return SL_OK;
}

/* For a solid that has its surfaces. */
static sl_code connect(sl_solid *solid, const sl_surface_record *records, int count,
                       sl_arena *arena) {
    solid->topology.links = calloc((size_t)count, sizeof(sl_links));
    int *known = SL_NEW(arena, int, 2 * count);
    if (!solid->topology.links || !known) {
        return SL_ERROR_MEMORY;
    }
    for (int id = 0; id < 2 * count; id++) {
        known[id] = records[id / 2].junctions[id % 2];
    }
    set_ends(solid, records, count);
    SL_TRY(sl_junctions_find(solid, known, arena));
    return set_parents(solid, records, count, arena);
}

static void forget_topology(sl_solid *solid) {
    free(solid->topology.links);
    solid->topology = (sl_topology){0};
}

sl_code sl_solid_build(sl_solid *solid, const sl_surface_record *records, int count,
                       sl_vec normal) {
    if (count == 0) {
        return SL_OK;
    }
    sl_solid made = *solid;
    made.result.surfaces = malloc((size_t)count * sizeof(sl_surface));
    if (!made.result.surfaces) {
        return SL_ERROR_MEMORY;
    }
    made.result.surface_count = (size_t)count;
    for (int s = 0; s < count; s++) {
        made.result.surfaces[s] = records[s].surface;
    }
    made.topology.normal = normal;
    sl_arena arena = {0};
    sl_code code = connect(&made, records, count, &arena);
    sl_arena_free(&arena);
    if (code == SL_OK) {
        *solid = made;
    } else {
        free(made.result.surfaces);
        forget_topology(&made);
    }
    return code;
}

/* ---- Guessing ---- */

static bool rows_are_level(const sl_surface *surface, sl_vec normal, double slack) {
    for (int i = 0; i < surface->rows; i++) {
        for (int j = 1; j < surface->columns; j++) {
            sl_vec offset = sl_vec_sub(sl_net_point(surface, i, j), sl_net_point(surface, i, 0));
            if (!(fabs(sl_vec_dot(offset, normal)) <= slack)) {
                return false;
            }
        }
    }
    return true;
}

/* That of the largest of the surfaces' middle sections, if all rows lie across it. */
static sl_code guess_normal(sl_solid *solid, sl_arena *arena) {
    const sl_result *result = &solid->result;
    const sl_surface *end = result->surfaces + result->surface_count;
    double largest = 0;
    sl_vec normal = {0, 0, 0};
    for (const sl_surface *surface = result->surfaces; surface < end; surface++) {
        sl_arena_mark mark = sl_arena_here(arena);
        sl_cross_section middle;
        SL_TRY(sl_cross_section_make(surface, 0.5, arena, &middle));
        sl_arena_rewind(arena, mark);
        if (middle.area > largest) {
            sl_vec rise =
                sl_vec_sub(sl_net_evaluate(surface, 1, 0), sl_net_evaluate(surface, 0, 0));
            largest = middle.area;
            normal = sl_vec_scale(middle.normal, sl_vec_dot(rise, middle.normal) < 0 ? -1 : 1);
        }
    }
    double slack =
        level_share * sl_box_diagonal(sl_net_box(result->surfaces, result->surface_count));
    for (const sl_surface *surface = result->surfaces; surface < end; surface++) {
        if (!rows_are_level(surface, normal, slack)) {
            return SL_OK;
        }
    }
    solid->topology.normal = normal;
    return SL_OK;
}

static sl_code guess_apex(const sl_surface *surface, int end, sl_arena *arena, sl_vec *apex) {
    sl_arena_mark mark = sl_arena_here(arena);
    sl_cross_section section;
    SL_TRY(sl_cross_section_make(surface, end, arena, &section));
    *apex = section.centre;
    sl_arena_rewind(arena, mark);
    return SL_OK;
}

static sl_code guess(sl_solid *solid, int count, sl_arena *arena) {
    const sl_surface *surfaces = solid->result.surfaces;
    sl_surface_record *records = SL_NEW(arena, sl_surface_record, count);
    int *next = SL_NEW(arena, int, count);
    if (!records || !next) {
        return SL_ERROR_MEMORY;
    }
    SL_TRY(sl_joins_find(surfaces, count, arena, next));
    for (int s = 0; s < count; s++) {
        records[s] = (sl_surface_record){
            .surface = surfaces[s], .next = next[s], .parent = -1, .junctions = {-1, -1}};
        SL_TRY(guess_apex(&surfaces[s], 0, arena, &records[s].apexes[0]));
        SL_TRY(guess_apex(&surfaces[s], 1, arena, &records[s].apexes[1]));
    }
    SL_TRY(guess_normal(solid, arena));
    return connect(solid, records, count, arena);
}

sl_code sl_solid_guess(sl_solid *solid) {
    int count = (int)solid->result.surface_count;
    solid->topology = (sl_topology){0};
    sl_arena arena = {0};
    sl_code code = count ? guess(solid, count, &arena) : SL_OK;
    sl_arena_free(&arena);
    if (code != SL_OK) {
        forget_topology(solid);
    }
    return code;
}
