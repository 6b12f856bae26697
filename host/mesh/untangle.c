#include "mesh/untangle.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "mesh/crossings.h"
#include "mesh/distance.h"

enum {
    MOST_ROUNDS = 12,
    MOST_RIM_ROUNDS = 4,
    SPARE_TRIANGLES = 100000 /* may be added, beyond as many as there were */
};

/* Of the chord error: triangles that are this near their surfaces cross because those do. */
static const double faithful_share = 1.0 / 128;

/* An edge to be halved. */
typedef struct {
    int ends[2]; /* the lesser first */
    int middle;  /* its new vertex, or -1 until it has one */
} cut;

typedef struct {
    sl_skin *skin;
    bool *tangled; /* [triangle_count] */
    int tangled_count;
    int *numbers;  /* of the triangles that are searched; NULL if all are */
    bool *changed; /* [vertex_count], and room for those that this round adds */
    cut *cuts;     /* in order, and each once */
    int cut_count;
} pass;

/* The rims on the two sides of a junction may cross: the caps see to that. */
static bool meet_at_junction(const sl_skin *skin, int first, int second) {
    for (int k = 0; k < 9; k++) {
        int a = sl_skin_rim_at(skin, first, k / 3);
        int b = sl_skin_rim_at(skin, second, k % 3);
        if (a >= 0 && b >= 0 && a % 2 != b % 2) {
            int junction = sl_solid_junction(skin->solid, a / 2, a % 2);
            if (junction >= 0 && junction == sl_solid_junction(skin->solid, b / 2, b % 2)) {
                return true;
            }
        }
    }
    return false;
}

/* The two sides of a ridge meet, and the least ripple makes them cross, as mesh/ridge.h says. */
static bool is_on_ridge(const sl_skin *skin, int triangle) {
    const double *ridges = skin->parts[skin->mesh->triangles[triangle].surface].ridges;
    for (int k = 0; k < 3; k++) {
        double u = skin->places[triangle].corners[k].u;
        if (u <= ridges[0] || u >= ridges[1]) {
            return true;
        }
    }
    return false;
}

static void note_crossing(void *context, int first, int second) {
    pass *r = context;
    if (r->numbers) {
        first = r->numbers[first];
        second = r->numbers[second];
    }
    if (!meet_at_junction(r->skin, first, second) &&
        !(is_on_ridge(r->skin, first) && is_on_ridge(r->skin, second))) {
        r->tangled_count += !r->tangled[first] + !r->tangled[second];
        r->tangled[first] = r->tangled[second] = true;
    }
}

/* ---- Choosing edges ---- */

static cut cut_of(const sl_mesh *mesh, int triangle, int corner) {
    const int *corners = mesh->triangles[triangle].corners;
    int a = corners[corner];
    int b = corners[(corner + 1) % 3];
    return (cut){{SL_MIN(a, b), SL_MAX(a, b)}, -1};
}

static int by_ends(const void *a, const void *b) {
    const int *first = ((const cut *)a)->ends;
    const int *second = ((const cut *)b)->ends;
    return first[0] != second[0] ? first[0] - second[0] : first[1] - second[1];
}

static double edge_length(const sl_mesh *mesh, int triangle, int corner) {
    return sl_vec_distance(sl_mesh_corner(mesh, triangle, corner),
                           sl_mesh_corner(mesh, triangle, (corner + 1) % 3));
}

static bool is_at_pole(const sl_skin *skin, int triangle, int corner) {
    int id = sl_skin_rim_at(skin, triangle, corner);
    return id >= 0 && sl_solid_end(skin->solid, id / 2, id % 2) == SL_END_POLE;
}

/* A pole has every v, so an edge from it keeps that of its other end. */
static sl_place middle_of(const sl_skin *skin, int triangle, int corner) {
    int next = (corner + 1) % 3;
    sl_place a = skin->places[triangle].corners[corner];
    sl_place b = skin->places[triangle].corners[next];
    if (is_at_pole(skin, triangle, corner)) {
        a.v = b.v;
    } else if (is_at_pole(skin, triangle, next)) {
        b.v = a.v;
    }
    return (sl_place){(a.u + b.u) / 2, (a.v + b.v) / 2};
}

/* How far an edge is from its surface, in the middle. */
static double edge_gap(const sl_skin *skin, int triangle, int corner) {
    sl_vec middle = sl_skin_point(skin, triangle, middle_of(skin, triangle, corner));
    return sqrt(
        sl_squared_distance_to_segment(middle, sl_mesh_corner(skin->mesh, triangle, corner),
                                       sl_mesh_corner(skin->mesh, triangle, (corner + 1) % 3)));
}

/* The corner at which the edge with the widest gap starts; -1 if none is worth halving. */
static int worst_edge(const sl_skin *skin, int triangle) {
    int surface = skin->mesh->triangles[triangle].surface;
    double widest = faithful_share * skin->parts[surface].chord_error;
    int worst = -1;
    for (int k = 0; k < 3; k++) {
        double gap = edge_gap(skin, triangle, k);
        if (gap > widest) {
            widest = gap;
            worst = k;
        }
    }
    return worst;
}

static void choose_cuts(pass *r) {
    sl_mesh *mesh = r->skin->mesh;
    int count = 0;
    for (int t = 0; t < mesh->triangle_count; t++) {
        if (!r->tangled[t]) {
            continue;
        }
        for (int k = 0; k < 3; k++) {
            int vertex = mesh->triangles[t].corners[k];
            mesh->vertices[vertex] = sl_skin_point(r->skin, t, r->skin->places[t].corners[k]);
            r->changed[vertex] = true;
        }
        int worst = worst_edge(r->skin, t);
        if (worst >= 0) {
            r->cuts[count++] = cut_of(mesh, t, worst);
        }
    }
    qsort(r->cuts, (size_t)count, sizeof(cut), by_ends);
    for (int i = 0; i < count; i++) {
        if (i == 0 || by_ends(&r->cuts[i], &r->cuts[r->cut_count - 1]) != 0) {
            r->cuts[r->cut_count++] = r->cuts[i];
        }
    }
}

/* ---- Halving them ---- */

/* Halves the longest of the triangle's edges that are to be cut. False if it has none. */
static bool halve(const pass *r, int triangle) {
    sl_mesh *mesh = r->skin->mesh;
    cut *chosen = NULL;
    int corner = 0;
    for (int k = 0; k < 3; k++) {
        const cut key = cut_of(mesh, triangle, k);
        if (r->changed[key.ends[0]] && r->changed[key.ends[1]]) {
            cut *found = bsearch(&key, r->cuts, (size_t)r->cut_count, sizeof key, by_ends);
            if (found &&
                (!chosen || edge_length(mesh, triangle, k) > edge_length(mesh, triangle, corner))) {
                chosen = found;
                corner = k;
            }
        }
    }
    if (!chosen) {
        return false;
    }
    sl_place place = middle_of(r->skin, triangle, corner);
    if (chosen->middle < 0) {
        chosen->middle = sl_mesh_add_vertex(mesh, sl_skin_point(r->skin, triangle, place));
        r->changed[chosen->middle] = true;
    }
    sl_skin_divide(r->skin, triangle, corner, chosen->middle, place);
    return true;
}

static bool has_changed(const pass *r, int triangle) {
    const int *corners = r->skin->mesh->triangles[triangle].corners;
    return r->changed[corners[0]] || r->changed[corners[1]] || r->changed[corners[2]];
}

static sl_code halve_all(const pass *r, int triangle) {
    do {
        SL_TRY(sl_skin_reserve(r->skin, 1, 1));
    } while (halve(r, triangle));
    return SL_OK;
}

/* Moves the parts of each of the first `count` triangles, which start at parts[triangle], to just
 * behind it. The search for crossings needs neighbours to stay together. */
static sl_code gather_parts(const sl_skin *skin, const int *parts, int count, sl_arena *arena) {
    sl_triangle *triangles = skin->mesh->triangles;
    int end = skin->mesh->triangle_count;
    size_t added = (size_t)(end - count);
    sl_arena_mark mark = sl_arena_here(arena);
    sl_triangle *new_triangles = SL_NEW(arena, sl_triangle, added);
    sl_places *new_places = SL_NEW(arena, sl_places, added);
    if (!new_triangles || !new_places) {
        return SL_FAIL_MEMORY(skin->error);
    }
    memcpy(new_triangles, triangles + count, added * sizeof *triangles);
    memcpy(new_places, skin->places + count, added * sizeof *new_places);
    for (int t = count - 1, to = end - 1; t >= 0 && to > t; t--, to--) {
        for (; end > parts[t]; end--, to--) {
            triangles[to] = new_triangles[end - 1 - count];
            skin->places[to] = new_places[end - 1 - count];
        }
        triangles[to] = triangles[t];
        skin->places[to] = skin->places[t];
    }
    sl_arena_rewind(arena, mark);
    return SL_OK;
}

static sl_code refine(pass *r, sl_arena *arena) {
    const sl_mesh *mesh = r->skin->mesh;
    int count = mesh->triangle_count;
    r->changed = SL_NEW_ZEROED(arena, bool, mesh->vertex_count + r->tangled_count);
    sl_arena_mark mark = sl_arena_here(arena);
    r->cuts = SL_NEW(arena, cut, r->tangled_count);
    int *parts = SL_NEW(arena, int, count);
    if (!r->changed || !r->cuts || !parts) {
        return SL_FAIL_MEMORY(r->skin->error);
    }
    choose_cuts(r);
    for (int t = 0; t < count; t++) {
        parts[t] = mesh->triangle_count;
        SL_TRY(has_changed(r, t) ? halve_all(r, t) : SL_OK);
        for (int part = parts[t]; part < mesh->triangle_count; part++) {
            SL_TRY(halve_all(r, part));
        }
    }
    SL_TRY(gather_parts(r->skin, parts, count, arena));
    sl_arena_rewind(arena, mark);
    return SL_OK;
}

static bool has_junction_edge(const sl_skin *skin, int triangle) {
    for (int k = 0; k < 3; k++) {
        int id = sl_skin_rim_along(skin, triangle, k);
        if (id >= 0) {
            return sl_solid_junction(skin->solid, id / 2, id % 2) >= 0;
        }
    }
    return false;
}

/* Narrows a copy of the mesh down to the triangles on the rims of junctions. */
static bool choose_rims(pass *r, sl_mesh *part, sl_arena *arena) {
    const sl_mesh *mesh = r->skin->mesh;
    r->numbers = SL_NEW(arena, int, mesh->triangle_count);
    part->triangles = SL_NEW(arena, sl_triangle, mesh->triangle_count);
    if (!r->numbers || !part->triangles) {
        return false;
    }
    part->triangle_count = 0;
    for (int t = 0; t < mesh->triangle_count; t++) {
        if (has_junction_edge(r->skin, t)) {
            r->numbers[part->triangle_count] = t;
            part->triangles[part->triangle_count++] = mesh->triangles[t];
        }
    }
    return true;
}

/* After the first round, only triangles that the last has changed can cross. */
static bool find_tangled(pass *r, bool only_rims, const bool *changed, sl_arena *arena) {
    const sl_skin *skin = r->skin;
    sl_mesh part = *skin->mesh;
    sl_crossings tree;
    r->tangled = SL_NEW_ZEROED(arena, bool, part.triangle_count);
    sl_arena_mark mark = sl_arena_here(arena);
    bool good = r->tangled && (!only_rims || choose_rims(r, &part, arena)) &&
                sl_crossings_open(&tree, &part, skin->solid->topology.normal, skin->margin, arena);
    if (good && changed) {
        sl_crossings_visit_changed(&tree, changed, note_crossing, r);
    } else if (good) {
        good = sl_crossings_visit_all(&tree, arena, note_crossing, r);
    }
    sl_arena_rewind(arena, mark);
    return good;
}

sl_code sl_skin_untangle(sl_skin *skin, bool only_rims, sl_arena *arena, sl_delicate *delicate) {
    const sl_mesh *mesh = skin->mesh;
    int most_triangles = 2 * mesh->triangle_count + SPARE_TRIANGLES;
    const bool *changed = NULL;
    *delicate = (sl_delicate){0};
    int rounds = only_rims ? MOST_RIM_ROUNDS : MOST_ROUNDS;
    for (int round = 0; round < rounds && mesh->triangle_count <= most_triangles; round++) {
        pass r = {.skin = skin};
        if (!find_tangled(&r, only_rims, changed, arena)) {
            return SL_FAIL_MEMORY(skin->error);
        }
        if (r.tangled_count == 0) {
            break;
        }
        SL_TRY(refine(&r, arena));
        changed = r.changed;
        bool *marks = SL_NEW(arena, bool, mesh->vertex_count);
        if (!marks) {
            return SL_FAIL_MEMORY(skin->error);
        }
        for (int v = 0; v < mesh->vertex_count; v++) {
            marks[v] = changed[v] || (v < delicate->count && delicate->marks[v]);
        }
        *delicate = (sl_delicate){mesh->vertex_count, marks};
        if (r.cut_count == 0) {
            break;
        }
    }
    return SL_OK;
}
