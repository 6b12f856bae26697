/* Triangle meshes. */
#ifndef SL_MESH_MESH_H
#define SL_MESH_MESH_H

#include "base/arena.h"
#include "base/vector.h"
#include "stackloft/export.h"

enum {
    SL_MAX_TRIANGLES = 50000000
};

typedef struct {
    int corners[3]; /* anticlockwise from outside */
    int surface;    /* of the stack; -1 for a cap */
} sl_triangle;

/* A zeroed mesh is empty. */
struct sl_mesh {
    int vertex_count, triangle_count;
    sl_vec *vertices;
    sl_triangle *triangles;
    double chord_error; /* no point of a surface is further than this from the mesh */
    bool single;        /* every coordinate is exactly a float32 */
    bool rounded;       /* that has added to the chord error */
    bool crude;         /* some cap could not be shaped, and covers more than it should */
    bool crosses;       /* some triangles pass through each other */
    sl_vec crossing;    /* one such place */
    char warning[256];
    int vertex_room, triangle_room;
};

/* Frees what the mesh points to, and leaves it empty. */
void sl_mesh_clear(sl_mesh *mesh);

/* Makes room for this many more vertices and triangles, which the next two functions need. */
sl_code sl_mesh_reserve(sl_mesh *mesh, size_t vertices, size_t triangles, sl_error *error);

static inline int sl_mesh_add_vertex(sl_mesh *mesh, sl_vec point) {
    mesh->vertices[mesh->vertex_count] = point;
    return mesh->vertex_count++;
}

static inline int sl_mesh_add_triangle(sl_mesh *mesh, int a, int b, int c, int surface) {
    mesh->triangles[mesh->triangle_count] = (sl_triangle){{a, b, c}, surface};
    return mesh->triangle_count++;
}

static inline sl_vec sl_mesh_corner(const sl_mesh *mesh, int triangle, int corner) {
    return mesh->vertices[mesh->triangles[triangle].corners[corner]];
}

/* Its length is twice the triangle's area. */
static inline sl_vec sl_mesh_normal(const sl_mesh *mesh, int triangle) {
    sl_vec first = sl_mesh_corner(mesh, triangle, 0);
    return sl_vec_cross(sl_vec_sub(sl_mesh_corner(mesh, triangle, 1), first),
                        sl_vec_sub(sl_mesh_corner(mesh, triangle, 2), first));
}

/* The signed volume between `apex` and the triangles from `first` on. */
double sl_mesh_volume(const sl_mesh *mesh, int first, sl_vec apex);

/* Fails unless each edge is walked exactly once in each direction. */
sl_code sl_mesh_check_closed(const sl_mesh *mesh, sl_arena *arena, sl_error *error);

#endif
