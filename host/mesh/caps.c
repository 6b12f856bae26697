#include "mesh/caps.h"

#include "base/error.h"
#include "mesh/triangulate.h"

enum {
    CAP = -1
};

typedef struct {
    const sl_rim *rims;
    sl_capping way;
    sl_outline outline;
    int *vertices; /* of each node */
    sl_mesh *mesh;
    sl_arena *arena;
} plane;

/* Covers a polygon without regard to its shape, by dropping every second corner in turn. */
static void zip_up(sl_mesh *mesh, const int *vertices, int count) {
    for (int step = 1; 2 * step < count; step *= 2) {
        for (int i = 0; i + step < count; i += 2 * step) {
            int last = i + 2 * step < count ? i + 2 * step : 0;
            sl_mesh_add_triangle(mesh, vertices[i], vertices[i + step], vertices[last], CAP);
        }
    }
}

/* Two ledges on opposite sides of the plane meet in one vertex. Any other crossing gets a vertex on
 * each edge, since its faces overlap or share a wall, and might have an edge in common. */
static bool is_clean(const sl_outline *outline, const sl_node *node) {
    const sl_node *twin = &outline->nodes[node->twin];
    const sl_cycle *a = &outline->cycles[node->cycle];
    const sl_cycle *b = &outline->cycles[twin->cycle];
    return node->rim != twin->rim && a->face < 0 && b->face < 0 && (a->area < 0) != (b->area < 0);
}

static void place_vertices(plane *p) {
    for (int n = 0; n < p->outline.node_count; n++) {
        const sl_node *node = &p->outline.nodes[n];
        const sl_rim *rim = &p->rims[node->rim];
        if (node->twin == n) {
            p->vertices[n] = rim->vertices[node->edge];
        } else if (node->twin < n && p->way == SL_CAPPING_NEAT && is_clean(&p->outline, node)) {
            p->vertices[n] = p->vertices[node->twin];
        } else {
            sl_vec to = rim->points[(node->edge + 1) % rim->count];
            p->vertices[n] =
                sl_mesh_add_vertex(p->mesh, sl_vec_mix(rim->points[node->edge], to, node->share));
        }
    }
}

/* Divides the wall's triangles at the crossings, and bridges those that have two vertices. */
static void join_crossings(const plane *p) {
    const sl_node *nodes = p->outline.nodes;
    for (int n = 0; n < p->outline.point_count; n++) {
        sl_triangle *wall = &p->mesh->triangles[p->rims[nodes[n].rim].triangles[nodes[n].edge]];
        for (int at = nodes[n].along; at >= p->outline.point_count; at = nodes[at].along) {
            int vertex = p->vertices[at];
            int twin = p->vertices[nodes[at].twin];
            sl_mesh_add_triangle(p->mesh, vertex, wall->corners[1], wall->corners[2],
                                 wall->surface);
            wall->corners[1] = vertex;
            if (twin != vertex) {
                int next = p->vertices[sl_outline_next(&p->outline, at)];
                sl_mesh_add_triangle(p->mesh, vertex, twin, next, CAP);
            }
        }
    }
}

static bool cover(const plane *p, int face, bool holes) {
    sl_arena_mark mark = sl_arena_here(p->arena);
    sl_triangulation found;
    bool covered = sl_triangulate(&p->outline, face, holes, p->arena, &found);
    for (int t = 0; covered && t < found.count; t++) {
        const int *nodes = found.nodes[t];
        sl_mesh_add_triangle(p->mesh, p->vertices[nodes[0]], p->vertices[nodes[1]],
                             p->vertices[nodes[2]], CAP);
    }
    sl_arena_rewind(p->arena, mark);
    return covered;
}

/* This still closes the shell, around the right volume. */
static bool cover_separately(const plane *p, int face) {
    p->mesh->crude = true;
    for (int c = face; c >= 0; c = p->outline.cycles[c].next_hole) {
        const sl_cycle *cycle = &p->outline.cycles[c];
        int *vertices = SL_NEW(p->arena, int, cycle->count);
        if (!vertices) {
            return false;
        }
        for (int i = 0, at = cycle->start; i < cycle->count; i++) {
            vertices[i] = p->vertices[at];
            at = sl_outline_next(&p->outline, at);
        }
        if (!cover(p, c, false)) {
            zip_up(p->mesh, vertices, cycle->count);
        }
    }
    return true;
}

static sl_code close_plane(plane *p, int count, sl_error *error) {
    if (p->rims->line || p->way == SL_CAPPING_CRUDE) {
        p->mesh->crude |= !p->rims->line;
        SL_TRY(sl_mesh_reserve(p->mesh, 0, (size_t)p->rims->count, error));
        zip_up(p->mesh, p->rims->vertices, p->rims->count);
        return SL_OK;
    }
    sl_outline *outline = &p->outline;
    if (!sl_outline_project(p->rims, count, p->arena, outline) ||
        !sl_outline_cross(outline, p->arena) || !sl_outline_nest(outline, p->arena)) {
        return SL_FAIL_MEMORY(error);
    }
    size_t crossings = (size_t)(outline->node_count - outline->point_count);
    size_t triangles = 2 * crossings + (size_t)(outline->node_count + 2 * outline->cycle_count);
    SL_TRY(sl_mesh_reserve(p->mesh, crossings, triangles, error));
    p->vertices = SL_NEW(p->arena, int, outline->node_count);
    if (!p->vertices) {
        return SL_FAIL_MEMORY(error);
    }
    place_vertices(p);
    join_crossings(p);
    for (int c = 0; c < outline->cycle_count; c++) {
        if (outline->cycles[c].face < 0 && !cover(p, c, true) && !cover_separately(p, c)) {
            return SL_FAIL_MEMORY(error);
        }
    }
    return SL_OK;
}

sl_code sl_caps_add(sl_rim *rims, int count, double size, sl_capping way, sl_arena *arena,
                    sl_mesh *mesh, sl_error *error) {
    for (int first = 0; first < count;) {
        int gathered =
            way == SL_CAPPING_CRUDE ? 1 : sl_rims_gather(rims + first, count - first, size);
        sl_arena_mark mark = sl_arena_here(arena);
        plane p = {.rims = rims + first, .way = way, .mesh = mesh, .arena = arena};
        SL_TRY(close_plane(&p, gathered, error));
        sl_arena_rewind(arena, mark);
        first += gathered;
    }
    return SL_OK;
}
