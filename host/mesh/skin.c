#include "mesh/skin.h"

#include <stdlib.h>

#include "base/error.h"
#include "solid/cross_section.h"

sl_code sl_skin_reserve(sl_skin *skin, size_t vertices, size_t triangles) {
    SL_TRY(sl_mesh_reserve(skin->mesh, vertices, triangles, skin->error));
    if (skin->place_room < skin->mesh->triangle_room) {
        sl_places *grown = realloc(skin->places, sizeof *grown * (size_t)skin->mesh->triangle_room);
        if (!grown) {
            return SL_FAIL_MEMORY(skin->error);
        }
        skin->places = grown;
        skin->place_room = skin->mesh->triangle_room;
    }
    return SL_OK;
}

sl_vec sl_skin_point(const sl_skin *skin, int triangle, sl_place place) {
    int surface = skin->mesh->triangles[triangle].surface;
    return sl_extended_point(&skin->solid->result.surfaces[surface], place.u, place.v);
}

int sl_skin_divide(sl_skin *skin, int triangle, int corner, int vertex, sl_place place) {
    sl_triangle *triangles = skin->mesh->triangles;
    int added = skin->mesh->triangle_count++;
    triangles[added] = triangles[triangle];
    skin->places[added] = skin->places[triangle];
    triangles[added].corners[corner] = triangles[triangle].corners[(corner + 1) % 3] = vertex;
    skin->places[added].corners[corner] = skin->places[triangle].corners[(corner + 1) % 3] = place;
    return added;
}

double sl_skin_volume(const sl_skin *skin, int triangle, sl_vec origin) {
    sl_vec points[3];
    for (int k = 0; k < 3; k++) {
        points[k] = sl_vec_sub(sl_mesh_corner(skin->mesh, triangle, k), origin);
    }
    double sum = sl_vec_dot(points[0], sl_vec_cross(points[1], points[2]));
    for (int k = 0; k < 3; k++) {
        int id = sl_skin_rim_along(skin, triangle, k);
        if (id >= 0) {
            sl_vec apex = sl_vec_sub(skin->parts[id / 2].apexes[id % 2], origin);
            sum += sl_vec_dot(apex, sl_vec_cross(points[(k + 1) % 3], points[k]));
        }
    }
    return sum / 6;
}

static void turn_over(sl_skin *skin, int triangle) {
    int *corners = skin->mesh->triangles[triangle].corners;
    sl_place *places = skin->places[triangle].corners;
    int corner = corners[0];
    sl_place place = places[0];
    corners[0] = corners[1];
    places[0] = places[1];
    corners[1] = corner;
    places[1] = place;
}

sl_code sl_skin_orient(sl_skin *skin, sl_arena *arena) {
    const sl_solid *solid = skin->solid;
    size_t count = solid->result.surface_count;
    int *order = SL_NEW(arena, int, count);
    int *tubes = SL_NEW(arena, int, count);
    double *volumes = SL_NEW_ZEROED(arena, double, count);
    if (!order || !tubes || !volumes) {
        return SL_FAIL_MEMORY(skin->error);
    }
    sl_solid_list_tubes(solid, order, tubes);
    const sl_mesh *mesh = skin->mesh;
    for (int t = 0; t < mesh->triangle_count; t++) {
        int tube = tubes[mesh->triangles[t].surface];
        volumes[tube] += sl_skin_volume(skin, t, skin->parts[tube].apexes[0]);
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        int tube = tubes[mesh->triangles[t].surface];
        if (solid->settings.options.open || volumes[tube] * solid->result.surfaces[tube].sign < 0) {
            turn_over(skin, t);
        }
    }
    return SL_OK;
}
