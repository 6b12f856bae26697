#include "mesh/caps.h"

#include "base/error.h"
#include "contour/ranks.h"
#include "mesh/crossings.h"
#include "mesh/rim.h"
#include "mesh/triangulate.h"
#include "solid/net.h"

enum {
    CAP = -1
};

/* An end gets the cone by which it was measured if its warp could enclose this share of the solid's
 * volume, and is over this share of the chord error. */
static const double cone_share = 2e-4;
static const double flat_share = 1.0 / 16;

typedef struct {
    const sl_skin *skin;
    const sl_rim *rims;
    const sl_cross_section *outlines; /* of the rims */
    sl_capping way;
    sl_regions regions;
    int *vertices; /* of each node */
    sl_mesh *mesh;
    sl_arena *arena;
    int tip; /* the apex of its cone, or -1 */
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
static bool is_clean(const plane *p, const sl_rim_node *node) {
    const sl_regions *regions = &p->regions;
    const sl_rim_node *twin = &regions->nodes[node->twin];
    const sl_cycle *a = &regions->cycles[node->cycle];
    const sl_cycle *b = &regions->cycles[twin->cycle];
    bool one_wall = p->rims[node->rim].ends[node->edge] == p->rims[twin->rim].ends[twin->edge];
    return !one_wall && a->face < 0 && b->face < 0 && (a->area < 0) != (b->area < 0);
}

static void place_vertices(plane *p) {
    for (int n = 0; n < p->regions.node_count; n++) {
        const sl_rim_node *node = &p->regions.nodes[n];
        const sl_rim *rim = &p->rims[node->rim];
        if (node->twin == n) {
            p->vertices[n] = rim->vertices[node->edge];
        } else if (node->twin < n && p->way == SL_CAPPING_NEAT && is_clean(p, node)) {
            p->vertices[n] = p->vertices[node->twin];
        } else {
            sl_vec to = rim->outline.points[(node->edge + 1) % rim->outline.count];
            p->vertices[n] = sl_mesh_add_vertex(
                p->mesh, sl_vec_mix(rim->outline.points[node->edge], to, node->share));
        }
    }
}

/* Divides the wall's triangles at the crossings, and bridges those that have two vertices. */
static void join_crossings(const plane *p) {
    const sl_rim_node *nodes = p->regions.nodes;
    for (int n = 0; n < p->regions.point_count; n++) {
        sl_triangle *wall = &p->mesh->triangles[p->rims[nodes[n].rim].triangles[nodes[n].edge]];
        for (int at = nodes[n].along; at >= p->regions.point_count; at = nodes[at].along) {
            int vertex = p->vertices[at];
            int twin = p->vertices[nodes[at].twin];
            sl_mesh_add_triangle(p->mesh, vertex, wall->corners[1], wall->corners[2],
                                 wall->surface);
            wall->corners[1] = vertex;
            if (twin != vertex) {
                int next = p->vertices[sl_regions_next(&p->regions, at)];
                sl_mesh_add_triangle(p->mesh, vertex, twin, next, CAP);
            }
        }
    }
}

static bool cover(const plane *p, int face, bool holes) {
    sl_arena_mark mark = sl_arena_here(p->arena);
    sl_triangulation found;
    bool covered = sl_triangulate(&p->regions, face, holes, p->arena, &found);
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
    for (int c = face; c >= 0; c = p->regions.cycles[c].next_hole) {
        const sl_cycle *cycle = &p->regions.cycles[c];
        int *vertices = SL_NEW(p->arena, int, cycle->count);
        if (!vertices) {
            return false;
        }
        for (int i = 0, at = cycle->start; i < cycle->count; i++) {
            vertices[i] = p->vertices[at];
            at = sl_regions_next(&p->regions, at);
        }
        if (!cover(p, c, false)) {
            zip_up(p->mesh, vertices, cycle->count);
        }
    }
    return true;
}

static sl_code close_regions(plane *p, int count, sl_error *error) {
    sl_regions *regions = &p->regions;
    if (!sl_regions_project(p->outlines, count, p->arena, regions) ||
        !sl_regions_cross(regions, p->arena) || !sl_regions_nest(regions, p->arena)) {
        return SL_FAIL_MEMORY(error);
    }
    size_t crossings = (size_t)(regions->node_count - regions->point_count);
    size_t triangles = 2 * crossings + (size_t)(regions->node_count + 2 * regions->cycle_count);
    SL_TRY(sl_mesh_reserve(p->mesh, crossings, triangles, error));
    p->vertices = SL_NEW(p->arena, int, regions->node_count);
    if (!p->vertices) {
        return SL_FAIL_MEMORY(error);
    }
    place_vertices(p);
    join_crossings(p);
    for (int c = 0; c < regions->cycle_count; c++) {
        if (regions->cycles[c].face < 0 && !cover(p, c, true) && !cover_separately(p, c)) {
            return SL_FAIL_MEMORY(error);
        }
    }
    return SL_OK;
}

static bool needs_cone(const plane *p) {
    const sl_cross_section *outline = p->outlines;
    int id = p->rims->ends[0];
    bool negligible =
        outline->warp * outline->area / 3 <= cone_share * fabs(p->skin->solid->result.volume) ||
        outline->warp <= flat_share * p->skin->parts[id / 2].chord_error;
    return p->way == SL_CAPPING_NEAT && !negligible &&
           sl_solid_end(p->skin->solid, id / 2, id % 2) == SL_END_CAP;
}

static void add_cone(plane *p, sl_vec apex) {
    p->tip = sl_mesh_add_vertex(p->mesh, apex);
    const int *vertices = p->rims->vertices;
    for (int i = 0; i < p->outlines->count; i++) {
        sl_mesh_add_triangle(p->mesh, vertices[i], vertices[(i + 1) % p->outlines->count], p->tip,
                             CAP);
    }
}

static sl_code close_plane(plane *p, int count, sl_error *error) {
    const sl_solid *solid = p->skin->solid;
    int id = p->rims->ends[0];
    if (count > 1) {
        return close_regions(p, count, error);
    }
    SL_TRY(sl_mesh_reserve(p->mesh, 1, (size_t)p->outlines->count, error));
    bool line = sl_net_end(&solid->result.surfaces[id / 2], id % 2) != SL_ROW_LOOP ||
                !(p->outlines->area > 0);
    sl_vec apex = p->skin->parts[id / 2].apexes[id % 2];
    if (line || p->way == SL_CAPPING_CRUDE) {
        p->mesh->crude |= !line;
        zip_up(p->mesh, p->rims->vertices, p->outlines->count);
    } else if (needs_cone(p)) {
        add_cone(p, apex);
    } else {
        return close_regions(p, count, error);
    }
    return SL_OK;
}

static void note_crossing(void *crossed, int first, int second) {
    (void)first;
    (void)second;
    *(bool *)crossed = true;
}

static sl_code check_cones(const sl_skin *skin, const int *tips, int count, sl_arena *arena,
                           bool *crossed) {
    bool *marks = SL_NEW_ZEROED(arena, bool, skin->mesh->vertex_count);
    for (int i = 0; marks && i < count; i++) {
        marks[tips[i]] = true;
    }
    sl_crossings tree;
    if (!marks ||
        !sl_crossings_open(&tree, skin->mesh, skin->solid->topology.normal, skin->margin, arena)) {
        return SL_FAIL_MEMORY(skin->error);
    }
    sl_crossings_visit_changed(&tree, marks, note_crossing, crossed);
    return SL_OK;
}

sl_code sl_caps_add(sl_skin *skin, sl_capping way, sl_arena *arena, bool *crossed) {
    sl_rim *found;
    int count;
    SL_TRY(sl_rims_trace(skin, arena, &found, &count));
    sl_rank *ranks = SL_NEW(arena, sl_rank, count); /* by junction, or a key of its own */
    sl_rim *rims = SL_NEW(arena, sl_rim, count);
    sl_cross_section *outlines = SL_NEW(arena, sl_cross_section, count);
    int *tips = SL_NEW(arena, int, count);
    int cones = 0;
    if (!ranks || !rims || !outlines || !tips) {
        return SL_FAIL_MEMORY(skin->error);
    }
    for (int r = 0; r < count; r++) {
        int id = found[r].ends[0];
        int junction = sl_solid_junction(skin->solid, id / 2, id % 2);
        ranks[r] = (sl_rank){junction < 0 || way == SL_CAPPING_CRUDE ? -1 - r : junction, r};
    }
    sl_ranks_sort(ranks, count);
    for (int first = 0, end = 0; first < count; first = end) {
        for (; end < count && ranks[end].key == ranks[first].key; end++) {
            rims[end] = found[ranks[end].index];
            outlines[end] = rims[end].outline;
        }
        sl_arena_mark mark = sl_arena_here(arena);
        plane p = {skin,           rims + first, outlines + first, way, .mesh = skin->mesh,
                   .arena = arena, .tip = -1};
        SL_TRY(close_plane(&p, end - first, skin->error));
        sl_arena_rewind(arena, mark);
        if (p.tip >= 0) {
            tips[cones++] = p.tip;
        }
    }
    return cones ? check_cones(skin, tips, cones, arena, crossed) : SL_OK;
}
