#include "mesh/stitch.h"

#include "base/error.h"
#include "solid/cross_section.h"
#include "solid/net.h"
#include "solid/pairs.h"
#include "solid/sets.h"

/* Of the chord error: points that are closer coincide. */
static const double weld_share = 1.0 / 16;

/* With fewer vertices, a stretch could have an edge in common with the ledge beside it. */
enum {
    LEAST_STRETCH = 3
};

static double weld_distance(const sl_skin *skin, int a, int b) {
    return weld_share * fmin(skin->parts[a].chord_error, skin->parts[b].chord_error);
}

/* ---- Partners ---- */

static sl_vec rim_control_point(const sl_surface *surface, int end, int column) {
    return sl_vec_add(sl_net_point(surface, end * (surface->rows - 1), column),
                      sl_vec_load(surface->end_extension[end]));
}

/* Whether the end u = 0 of `above` follows the end u = 1 of `below`, at the same v, along a span.
 */
static bool share_a_span(const sl_surface *below, const sl_surface *above, double within) {
    if (below->sign != above->sign) {
        return false;
    }
    for (const double *knot = below->knots_v + below->degree_v;
         knot < below->knots_v + below->columns; knot++) {
        bool shared = knot[0] < knot[1];
        for (int k = 0; shared && k <= below->degree_v; k++) {
            double v = knot[0] + (knot[1] - knot[0]) * k / below->degree_v;
            shared = sl_vec_distance(sl_extended_point(below, 2, v),
                                     sl_extended_point(above, -1, v)) <= within;
        }
        if (shared) {
            return true;
        }
    }
    return false;
}

static void try_pair(void *context, int first, int second) {
    const sl_skin *skin = context;
    const sl_solid *solid = skin->solid;
    int below = (first % 2 ? first : second) / 2;
    int above = (first % 2 ? second : first) / 2;
    int *up = &skin->parts[below].partners[1];
    int *down = &skin->parts[above].partners[0];
    if (first % 2 != second % 2 && *up < 0 && *down < 0 &&
        sl_solid_junction(solid, below, 1) == sl_solid_junction(solid, above, 0) &&
        share_a_span(&solid->result.surfaces[below], &solid->result.surfaces[above],
                     weld_distance(skin, below, above))) {
        *up = 2 * above;
        *down = 2 * below + 1;
    }
}

sl_code sl_stitch_choose_partners(sl_skin *skin, sl_arena *arena) {
    const sl_solid *solid = skin->solid;
    int count = 2 * (int)solid->result.surface_count;
    sl_box *boxes = SL_NEW(arena, sl_box, count);
    if (!boxes) {
        return SL_FAIL_MEMORY(skin->error);
    }
    for (int id = 0; id < count; id++) {
        const sl_surface *surface = &solid->result.surfaces[id / 2];
        int joined = sl_solid_joined(solid, id / 2, id % 2);
        skin->parts[id / 2].partners[id % 2] = joined < 0 ? -1 : 2 * joined + !(id % 2);
        boxes[id] = SL_BOX_EMPTY;
        if (sl_solid_end(solid, id / 2, id % 2) == SL_END_JUNCTION) {
            for (int j = 0; j < surface->columns; j++) {
                boxes[id] = sl_box_add(boxes[id], rim_control_point(surface, id % 2, j));
            }
            double reach = weld_distance(skin, id / 2, id / 2);
            boxes[id] = sl_box_widen(boxes[id], reach, reach);
        }
    }
    if (sl_pairs_visit(boxes, count, arena, try_pair, skin) != SL_OK) {
        return SL_FAIL_MEMORY(skin->error);
    }
    return SL_OK;
}

/* ---- Borders ---- */

/* Divides the edge of a border that runs from `*vertex` along `*triangle`, and moves both on to
 * the part beyond `place`. Returns the triangle of the part before it. */
static int divide_edge(sl_skin *skin, sl_place place, int *vertex, int *triangle) {
    const int *corners = skin->mesh->triangles[*triangle].corners;
    int at = 0;
    while (corners[at] != *vertex || skin->places[*triangle].corners[at].u != place.u) {
        at++;
    }
    bool forwards = skin->places[*triangle].corners[(at + 1) % 3].u == place.u;
    *vertex = sl_mesh_add_vertex(skin->mesh, sl_skin_point(skin, *triangle, place));
    int kept = *triangle;
    int added = sl_skin_divide(skin, kept, forwards ? at : (at + 2) % 3, *vertex, place);
    *triangle = forwards ? added : kept;
    return forwards ? kept : added;
}

static sl_code add_missing(sl_skin *skin, sl_border *own, const sl_border *other, sl_arena *arena) {
    size_t most = (size_t)own->count + (size_t)other->count;
    sl_border full = {own->u, 0, SL_NEW(arena, double, most), SL_NEW(arena, int, most),
                      SL_NEW(arena, int, most)};
    if (!full.v || !full.vertices || !full.triangles) {
        return SL_FAIL_MEMORY(skin->error);
    }
    SL_TRY(sl_skin_reserve(skin, (size_t)other->count, (size_t)other->count));
    for (int i = 0, k = 0; i < own->count; i++) {
        int vertex = own->vertices[i];
        full.v[full.count] = own->v[i];
        full.vertices[full.count++] = vertex;
        if (i + 1 == own->count) {
            break;
        }
        int triangle = own->triangles[i];
        for (; other->v[k] < own->v[i + 1]; k++) {
            if (other->v[k] > own->v[i]) {
                full.triangles[full.count - 1] =
                    divide_edge(skin, (sl_place){own->u, other->v[k]}, &vertex, &triangle);
                full.v[full.count] = other->v[k];
                full.vertices[full.count++] = vertex;
            }
        }
        full.triangles[full.count - 1] = triangle;
    }
    *own = full;
    return SL_OK;
}

/* For borders that are closed, and have the same values of v. */
static bool lies_in_stretch(const sl_skin *skin, const sl_border *a, const sl_border *b,
                            int index) {
    const sl_mesh *mesh = skin->mesh;
    double within = weld_distance(skin, mesh->triangles[a->triangles[0]].surface,
                                  mesh->triangles[b->triangles[0]].surface);
    int around = a->count - 1;
    if (around < LEAST_STRETCH) {
        return false;
    }
    int run = 0;
    for (int step = 1 - LEAST_STRETCH; step < LEAST_STRETCH && run < LEAST_STRETCH; step++) {
        int i = (index + step + around) % around;
        double apart =
            sl_vec_distance(mesh->vertices[a->vertices[i]], mesh->vertices[b->vertices[i]]);
        run = apart <= within ? run + 1 : 0;
    }
    return run == LEAST_STRETCH;
}

sl_code sl_stitch(sl_skin *skin, sl_border *a, sl_border *b, bool whole, sl_arena *arena,
                  sl_weld **welds) {
    SL_TRY(add_missing(skin, a, b, arena));
    SL_TRY(add_missing(skin, b, a, arena));
    sl_weld *room = SL_NEW(arena, sl_weld, a->count);
    if (!room) {
        return SL_FAIL_MEMORY(skin->error);
    }
    for (int i = 0; i < a->count; i++) {
        if (whole || lies_in_stretch(skin, a, b, i)) {
            room[i] = (sl_weld){b->vertices[i], a->vertices[i], *welds};
            *welds = &room[i];
        }
    }
    return SL_OK;
}

sl_code sl_stitch_finish(sl_skin *skin, const sl_weld *welds, sl_arena *arena) {
    sl_mesh *mesh = skin->mesh;
    int *sets = sl_sets_make(mesh->vertex_count, arena);
    int *numbers = SL_NEW(arena, int, mesh->vertex_count);
    if (!sets || !numbers) {
        return SL_FAIL_MEMORY(skin->error);
    }
    for (; welds; welds = welds->next) {
        sl_sets_unite(sets, welds->from, welds->to);
    }
    int kept = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        if (sets[v] == v) {
            mesh->vertices[kept] = mesh->vertices[v];
            numbers[v] = kept++;
        } else {
            numbers[v] = numbers[sets[v]];
        }
    }
    mesh->vertex_count = kept;
    for (int t = 0; t < mesh->triangle_count; t++) {
        for (int k = 0; k < 3; k++) {
            mesh->triangles[t].corners[k] = numbers[mesh->triangles[t].corners[k]];
        }
    }
    return SL_OK;
}
