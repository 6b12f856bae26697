#include "mesh/mesh.h"

#include <stdlib.h>

#include "base/error.h"

void sl_mesh_clear(sl_mesh *mesh) {
    free(mesh->vertices);
    free(mesh->triangles);
    *mesh = (sl_mesh){0};
}

void sl_mesh_free(sl_mesh *mesh) {
    if (mesh) {
        sl_mesh_clear(mesh);
        free(mesh);
    }
}

size_t sl_mesh_vertex_count(const sl_mesh *mesh) {
    return (size_t)mesh->vertex_count;
}

size_t sl_mesh_triangle_count(const sl_mesh *mesh) {
    return (size_t)mesh->triangle_count;
}

const double *sl_mesh_vertices(const sl_mesh *mesh) {
    return &mesh->vertices->x;
}

void sl_mesh_copy_triangles(const sl_mesh *mesh, int32_t *corners, int32_t *surfaces) {
    for (int t = 0; t < mesh->triangle_count; t++) {
        for (int k = 0; k < 3; k++) {
            *corners++ = mesh->triangles[t].corners[k];
        }
        if (surfaces) {
            surfaces[t] = mesh->triangles[t].surface;
        }
    }
}

double sl_mesh_chord_error(const sl_mesh *mesh) {
    return mesh->chord_error;
}

const char *sl_mesh_warning(const sl_mesh *mesh) {
    return mesh->warning;
}

/* Returns `items` as they were, with too little room, if memory runs out. */
static void *grow(void *items, int *room, size_t needed, size_t size) {
    if (needed <= (size_t)*room) {
        return items;
    }
    size_t wanted = needed + needed / 2;
    void *grown = realloc(items, wanted * size);
    if (!grown) {
        return items;
    }
    *room = (int)wanted;
    return grown;
}

sl_code sl_mesh_reserve(sl_mesh *mesh, size_t vertices, size_t triangles, sl_error *error) {
    vertices += (size_t)mesh->vertex_count;
    triangles += (size_t)mesh->triangle_count;
    if (SL_MAX(vertices, triangles) > SL_MAX_TRIANGLES) {
        return SL_FAIL(error, SL_ERROR_MEMORY,
                       "the mesh needs more than %d triangles; allow a larger chord error",
                       SL_MAX_TRIANGLES);
    }
    mesh->vertices = grow(mesh->vertices, &mesh->vertex_room, vertices, sizeof(sl_vec));
    mesh->triangles = grow(mesh->triangles, &mesh->triangle_room, triangles, sizeof(sl_triangle));
    bool enough = vertices <= (size_t)mesh->vertex_room && triangles <= (size_t)mesh->triangle_room;
    return enough ? SL_OK : SL_FAIL_MEMORY(error);
}

double sl_mesh_volume(const sl_mesh *mesh, int first, sl_vec apex) {
    double sum = 0;
    for (int t = first; t < mesh->triangle_count; t++) {
        const int *corners = mesh->triangles[t].corners;
        sum += sl_vec_dot(sl_vec_sub(mesh->vertices[corners[0]], apex),
                          sl_vec_cross(sl_vec_sub(mesh->vertices[corners[1]], apex),
                                       sl_vec_sub(mesh->vertices[corners[2]], apex)));
    }
    return sum / 6;
}

/* The edges that leave vertex v end at targets[starts[v]] up to targets[starts[v + 1]]. */
static void list_edges(const sl_mesh *mesh, int *starts, int *targets) {
    const sl_triangle *end = mesh->triangles + mesh->triangle_count;
    for (const sl_triangle *own = mesh->triangles; own < end; own++) {
        for (int k = 0; k < 3; k++) {
            starts[own->corners[k]]++;
        }
    }
    for (int v = 0; v < mesh->vertex_count; v++) {
        starts[v + 1] += starts[v];
    }
    for (const sl_triangle *own = mesh->triangles; own < end; own++) {
        for (int k = 0; k < 3; k++) {
            targets[--starts[own->corners[k]]] = own->corners[(k + 1) % 3];
        }
    }
}

sl_code sl_mesh_check_closed(const sl_mesh *mesh, sl_arena *arena, sl_error *error) {
    int *starts = SL_NEW_ZEROED(arena, int, mesh->vertex_count + 1);
    int *targets = SL_NEW(arena, int, 3 * mesh->triangle_count);
    if (!starts || !targets) {
        return SL_FAIL_MEMORY(error);
    }
    list_edges(mesh, starts, targets);
    for (int from = 0; from < mesh->vertex_count; from++) {
        for (int e = starts[from]; e < starts[from + 1]; e++) {
            int to = targets[e];
            int back = 0;
            for (int f = starts[to]; f < starts[to + 1]; f++) {
                back += targets[f] == from;
            }
            if (back != 1 || to == from) {
                sl_vec at = mesh->vertices[from];
                return SL_FAIL(error, SL_ERROR_INPUT, "the mesh does not close near (%g, %g, %g)",
                               at.x, at.y, at.z);
            }
        }
    }
    return SL_OK;
}
