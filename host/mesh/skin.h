/* The walls of a mesh while it is made. Each corner of a triangle knows its place on its surface,
 * so that an edge can be divided at a true point. Parameters in u are those of
 * solid/cross_section.h.
 */
#ifndef SL_MESH_SKIN_H
#define SL_MESH_SKIN_H

#include "mesh/mesh.h"
#include "solid/solid.h"

typedef struct {
    double u, v;
} sl_place;

typedef struct {
    sl_place corners[3];
} sl_places;

/* Of one surface. */
typedef struct {
    double chord_error;
    double rims[2];   /* the u at which it ends, beyond any extension */
    double ridges[2]; /* the u beyond which it closes up to an end that is a line; else infinite */
    sl_vec apexes[2]; /* of the cones that would close those ends */
} sl_skin_part;

typedef struct {
    const sl_solid *solid;
    bool by_default;         /* nobody has asked for the chord errors */
    double finest, coarsest; /* of those */
    double margin;           /* triangles that are closer count as crossing */
    sl_skin_part *parts;     /* [surface_count] */
    sl_mesh *mesh;
    sl_places *places; /* [triangle_count]: a malloc() block */
    int place_room;
    sl_error *error;
} sl_skin;

/* Makes room for this many more vertices and triangles. */
sl_code sl_skin_reserve(sl_skin *skin, size_t vertices, size_t triangles);

/* The point of its surface at a place of `triangle`. */
sl_vec sl_skin_point(const sl_skin *skin, int triangle, sl_place place);

/* The end, as 2 * surface + end, on whose rim the corner lies; -1 for none or a joined one. */
static inline int sl_skin_rim_at(const sl_skin *skin, int triangle, int corner) {
    int surface = skin->mesh->triangles[triangle].surface;
    double u = skin->places[triangle].corners[corner].u;
    for (int end = 0; end < 2; end++) {
        if (u == skin->parts[surface].rims[end] && sl_solid_joined(skin->solid, surface, end) < 0) {
            return 2 * surface + end;
        }
    }
    return -1;
}

/* The same for the edge from `corner` to the next. */
static inline int sl_skin_rim_along(const sl_skin *skin, int triangle, int corner) {
    const sl_place *places = skin->places[triangle].corners;
    int id = sl_skin_rim_at(skin, triangle, corner);
    return id >= 0 && places[corner].u == places[(corner + 1) % 3].u ? id : -1;
}

/* Divides the edge from `corner` to the next at `vertex`. The triangle keeps the part at `corner`,
 * and the other is added and returned. It needs room for one triangle. */
int sl_skin_divide(sl_skin *skin, int triangle, int corner, int vertex, sl_place place);

/* The signed volume between `origin` and the triangle, with the cone on any edge of a rim. */
double sl_skin_volume(const sl_skin *skin, int triangle, sl_vec origin);

/* Turns over the tubes that need it, so that all face out of the material. Open sections face along
 * dS/dv x dS/du. The triangles must face against that so far. */
sl_code sl_skin_orient(sl_skin *skin, sl_arena *arena);

#endif
