#include "mesh/swell.h"

#include "base/error.h"
#include "solid/net.h"

/* The gaps are estimates, so all moves may be made longer or shorter by this share of themselves,
 * to meet the volume. A stored volume that is wrong stays out of reach. */
static const double most_correction = 0.6;

typedef struct {
    sl_vec move;
    sl_vec gradient; /* of the volume, by this vertex */
    double area;     /* a third of each of its triangles */
    double most;     /* that it may move */
    int rim;         /* as sl_skin_rim_at() */
} vertex;

typedef struct {
    sl_skin *skin;
    vertex *vertices;
    sl_vec *rim_normals; /* by 2 * surface + end; zero for a rim that must stay as it is */
} swelling;

static double volume_of(const sl_skin *skin) {
    double volume = 0;
    for (int t = 0; t < skin->mesh->triangle_count; t++) {
        volume += sl_skin_volume(skin, t, skin->parts[0].apexes[0]);
    }
    return volume;
}

/* Over a triangle, a quadratic that is 0 at the corners has 3/4 of its central value for its mean.
 */
static double mean_gap(const sl_skin *skin, int triangle, sl_vec normal) {
    const sl_place *places = skin->places[triangle].corners;
    sl_place middle = {(places[0].u + places[1].u + places[2].u) / 3,
                       (places[0].v + places[1].v + places[2].v) / 3};
    sl_vec offset =
        sl_vec_sub(sl_skin_point(skin, triangle, middle), sl_mesh_corner(skin->mesh, triangle, 0));
    return 0.75 * sl_vec_dot(offset, normal);
}

static void add_triangle(const swelling *s, int triangle) {
    const sl_skin *skin = s->skin;
    const sl_triangle *own = &skin->mesh->triangles[triangle];
    sl_vec third = sl_vec_scale(sl_mesh_normal(skin->mesh, triangle), 1.0 / 6);
    double area = sl_vec_length(third);
    double chord_error = skin->parts[own->surface].chord_error;
    double gap = mean_gap(skin, triangle, sl_vec_unit(third));
    gap = SL_MAX(-chord_error, SL_MIN(gap, chord_error));
    for (int k = 0; k < 3; k++) {
        vertex *corner = &s->vertices[own->corners[k]];
        corner->move = sl_vec_step(corner->move, third, gap);
        corner->gradient = sl_vec_add(corner->gradient, third);
        corner->area += area;
        corner->most = SL_SWELL_SHARE * chord_error;
        corner->rim = sl_skin_rim_at(skin, triangle, k);
        int id = sl_skin_rim_along(skin, triangle, k);
        if (id >= 0) {
            sl_vec apex = skin->parts[id / 2].apexes[id % 2];
            sl_vec from = sl_vec_sub(sl_mesh_corner(skin->mesh, triangle, k), apex);
            sl_vec to = sl_vec_sub(sl_mesh_corner(skin->mesh, triangle, (k + 1) % 3), apex);
            s->rim_normals[id] = sl_vec_add(s->rim_normals[id], sl_vec_cross(from, to));
        }
    }
}

static void settle_rims(const swelling *s) {
    const sl_result *result = &s->skin->solid->result;
    for (size_t id = 0; id < 2 * result->surface_count; id++) {
        bool free = sl_net_end(&result->surfaces[id / 2], (int)(id % 2)) == SL_ROW_LOOP;
        s->rim_normals[id] = sl_vec_scale(sl_vec_unit(s->rim_normals[id]), free);
    }
}

static void settle_move(const swelling *s, vertex *own) {
    own->move = sl_vec_scale(own->move, own->area > 0 ? 1 / own->area : 0);
    if (own->rim >= 0) {
        sl_vec normal = s->rim_normals[own->rim];
        own->move = sl_vec_step(own->move, normal, -sl_vec_dot(own->move, normal));
        own->move = sl_vec_scale(own->move, sl_vec_length(normal));
    }
}

/* With the moves that add volume made longer by the share `correction`, and the others shorter. */
static sl_vec corrected_move(const vertex *own, double correction) {
    double factor = sl_vec_dot(own->move, own->gradient) > 0 ? 1 + correction : 1 - correction;
    double length = factor * sl_vec_length(own->move);
    return sl_vec_scale(own->move, length > own->most ? factor * own->most / length : factor);
}

/* To first order. */
static double gain_with(const swelling *s, double correction) {
    double gain = 0;
    for (const vertex *own = s->vertices; own < s->vertices + s->skin->mesh->vertex_count; own++) {
        gain += sl_vec_dot(corrected_move(own, correction), own->gradient);
    }
    return gain;
}

/* The gain rises with the correction, and is nearly linear to either side of 0. */
static double find_correction(const swelling *s, double wanted) {
    double plain = gain_with(s, 0);
    double limit = wanted > plain ? most_correction : -most_correction;
    double change = gain_with(s, limit) - plain;
    return fabs(change) > fabs(wanted - plain) ? limit * (wanted - plain) / change : limit;
}

sl_code sl_skin_swell(sl_skin *skin, double enough, sl_arena *arena, double *moved) {
    const sl_result *result = &skin->solid->result;
    sl_mesh *mesh = skin->mesh;
    double wanted = result->volume - volume_of(skin);
    *moved = 0;
    if (!(fabs(wanted) > enough * result->volume)) {
        return SL_OK;
    }
    sl_arena_mark mark = sl_arena_here(arena);
    swelling s = {skin, SL_NEW_ZEROED(arena, vertex, mesh->vertex_count),
                  SL_NEW_ZEROED(arena, sl_vec, 2 * result->surface_count)};
    if (!s.vertices || !s.rim_normals) {
        return SL_FAIL_MEMORY(skin->error);
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        add_triangle(&s, t);
    }
    settle_rims(&s);
    for (int v = 0; v < mesh->vertex_count; v++) {
        settle_move(&s, &s.vertices[v]);
    }
    double correction = find_correction(&s, wanted);
    for (int v = 0; v < mesh->vertex_count; v++) {
        sl_vec move = corrected_move(&s.vertices[v], correction);
        mesh->vertices[v] = sl_vec_add(mesh->vertices[v], move);
        *moved = SL_MAX(*moved, sl_vec_length(move));
    }
    sl_arena_rewind(arena, mark);
    return SL_OK;
}

bool sl_mesh_inflate(sl_mesh *mesh, double gain, double most, sl_arena *arena, double *moved) {
    sl_vec *gradients = SL_NEW_ZEROED(arena, sl_vec, mesh->vertex_count);
    sl_vec *caps = SL_NEW_ZEROED(arena, sl_vec, mesh->vertex_count); /* their normals */
    if (!gradients || !caps) {
        return false;
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        sl_vec *sums = mesh->triangles[t].surface < 0 ? caps : gradients;
        sl_vec normal = sl_mesh_normal(mesh, t);
        for (int k = 0; k < 3; k++) {
            int v = mesh->triangles[t].corners[k];
            bool opposed = sums == caps && sl_vec_dot(sums[v], normal) < 0;
            sums[v] = sl_vec_step(sums[v], normal, opposed ? -1.0 / 6 : 1.0 / 6);
        }
    }
    double area = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        sl_vec cap = sl_vec_unit(caps[v]);
        gradients[v] = sl_vec_step(gradients[v], cap, -sl_vec_dot(gradients[v], cap));
        area += sl_vec_length(gradients[v]);
    }
    *moved = fabs(gain) < most * area ? fabs(gain) / area : 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v] =
            sl_vec_step(mesh->vertices[v], sl_vec_unit(gradients[v]), copysign(*moved, gain));
    }
    return true;
}
