#include "mesh/rim.h"

#include "base/error.h"

/* In the direction of its cap. */
typedef struct {
    int from, to;
    int triangle, end;
    int other; /* the next edge from the same vertex, or -1 */
    bool used; /* by a rim, or by the opposite edge where two ends are stitched */
} edge;

typedef struct {
    sl_skin *skin;
    edge *edges;
    int count;
    int *firsts; /* [vertex_count]: an edge from each, or -1 */
} tracing;

static int rim_corner(const sl_skin *skin, int triangle) {
    for (int k = 0; k < 3; k++) {
        if (sl_skin_rim_along(skin, triangle, k) >= 0) {
            return k;
        }
    }
    return -1;
}

static void add_edge(tracing *t, int triangle, int corner) {
    sl_triangle *own = &t->skin->mesh->triangles[triangle];
    const int *old = own->corners;
    *own = (sl_triangle){{old[corner], old[(corner + 1) % 3], old[(corner + 2) % 3]}, own->surface};
    edge added = {.from = own->corners[1],
                  .to = own->corners[0],
                  .triangle = triangle,
                  .end = sl_skin_rim_at(t->skin, triangle, corner),
                  .other = t->firsts[own->corners[1]]};
    for (int e = t->firsts[added.to]; e >= 0; e = t->edges[e].other) {
        if (t->edges[e].to == added.from) {
            added.used = t->edges[e].used = true;
        }
    }
    t->firsts[added.from] = t->count;
    t->edges[t->count++] = added;
}

static int unused_from(const tracing *t, int vertex) {
    int e = t->firsts[vertex];
    while (e >= 0 && t->edges[e].used) {
        e = t->edges[e].other;
    }
    return e;
}

/* `rim` has pointers to free room, which it fills. */
static void follow(const tracing *t, int start, sl_rim *rim) {
    for (int e = start; e >= 0; e = unused_from(t, t->edges[e].to)) {
        edge *own = &t->edges[e];
        int i = rim->outline.count++;
        own->used = true;
        rim->outline.points[i] = t->skin->mesh->vertices[own->from];
        rim->vertices[i] = own->from;
        rim->triangles[i] = own->triangle;
        rim->ends[i] = own->end;
    }
    sl_cross_section_measure(&rim->outline);
}

sl_code sl_rims_trace(sl_skin *skin, sl_arena *arena, sl_rim **rims, int *count) {
    const sl_mesh *mesh = skin->mesh;
    int room = 0;
    for (int i = 0; i < mesh->triangle_count; i++) {
        room += rim_corner(skin, i) >= 0;
    }
    tracing t = {skin, SL_NEW(arena, edge, room), 0, SL_NEW(arena, int, mesh->vertex_count)};
    sl_rim spare = {{.points = SL_NEW(arena, sl_vec, room)},
                    SL_NEW(arena, int, room),
                    SL_NEW(arena, int, room),
                    SL_NEW(arena, int, room)};
    *rims = SL_NEW(arena, sl_rim, room);
    if (!t.edges || !t.firsts || !*rims || !spare.outline.points || !spare.vertices ||
        !spare.triangles || !spare.ends) {
        return SL_FAIL_MEMORY(skin->error);
    }
    for (int v = 0; v < mesh->vertex_count; v++) {
        t.firsts[v] = -1;
    }
    for (int i = 0; i < mesh->triangle_count; i++) {
        int corner = rim_corner(skin, i);
        if (corner >= 0) {
            add_edge(&t, i, corner);
        }
    }
    *count = 0;
    for (int e = 0; e < t.count; e++) {
        if (!t.edges[e].used) {
            sl_rim *rim = &(*rims)[(*count)++];
            *rim = spare;
            follow(&t, e, rim);
            int taken = rim->outline.count;
            spare = (sl_rim){{.points = spare.outline.points + taken},
                             spare.vertices + taken,
                             spare.triangles + taken,
                             spare.ends + taken};
        }
    }
    return SL_OK;
}
