#include "mesh/stitch.h"

#include "base/error.h"
#include "solid/sets.h"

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

sl_code sl_border_divide(sl_skin *skin, sl_border *border, const sl_samples *v, sl_arena *arena) {
    size_t most = (size_t)border->count + (size_t)v->count;
    sl_border full = {border->u, 0, SL_NEW(arena, double, most), SL_NEW(arena, int, most),
                      SL_NEW(arena, int, most)};
    if (!full.v || !full.vertices || !full.triangles) {
        return SL_FAIL_MEMORY(skin->error);
    }
    SL_TRY(sl_skin_reserve(skin, (size_t)v->count, (size_t)v->count));
    for (int i = 0, k = 0; i < border->count; i++) {
        int vertex = border->vertices[i];
        full.v[full.count] = border->v[i];
        full.vertices[full.count++] = vertex;
        if (i + 1 == border->count) {
            break;
        }
        int triangle = border->triangles[i];
        for (; v->values[k] < border->v[i + 1]; k++) {
            if (v->values[k] > full.v[full.count - 1]) {
                full.triangles[full.count - 1] =
                    divide_edge(skin, (sl_place){border->u, v->values[k]}, &vertex, &triangle);
                full.v[full.count] = v->values[k];
                full.vertices[full.count++] = vertex;
            }
        }
        full.triangles[full.count - 1] = triangle;
    }
    *border = full;
    return SL_OK;
}

sl_code sl_stitch(sl_skin *skin, sl_border *a, sl_border *b, sl_arena *arena, sl_weld **welds) {
    SL_TRY(sl_border_divide(skin, a, &(sl_samples){b->count, b->v}, arena));
    SL_TRY(sl_border_divide(skin, b, &(sl_samples){a->count, a->v}, arena));
    sl_weld *room = SL_NEW(arena, sl_weld, a->count);
    if (!room) {
        return SL_FAIL_MEMORY(skin->error);
    }
    for (int i = 0; i < a->count; i++) {
        room[i] = (sl_weld){b->vertices[i], a->vertices[i], *welds};
        *welds = &room[i];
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
