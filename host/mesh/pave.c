/* A sliver gets a new vertex in front of its shortest edge. That lies inside its circumcircle, so
 * the sliver goes when edges are flipped to make the triangles Delaunay again. Each layer of
 * vertices is wider apart than the one before, so there are about as many as on the rim. */
#include "mesh/pave.h"

#include "mesh/slivers.h"

enum {
    MOST_PASSES = 4,
    MOST_STEPS = 200 /* from a sliver to its new vertex */
};

/* In lengths of the shortest edge: how far in front of it the vertex lies. */
static const double lead = 1.4;

/* The cap's triangle beyond the edge of a corner, as its corner on that edge; else -1. */
static int cap_beyond(const sl_editor *editor, int corner) {
    int twin = sl_editor_find(editor, sl_editor_vertex(editor, corner, 1),
                              sl_editor_vertex(editor, corner, 0));
    return twin >= 0 && editor->mesh->triangles[twin / 3].surface < 0 ? twin : -1;
}

static sl_vec point_at(const sl_editor *editor, int corner, int step) {
    return editor->mesh->vertices[sl_editor_vertex(editor, corner, step)];
}

/* Walks from a triangle to the one that holds the point; -1 if that leaves the cap. */
static int locate(const sl_editor *editor, int triangle, sl_vec point, sl_vec normal) {
    for (int step = 0; step < MOST_STEPS; step++) {
        int exit = -1;
        for (int corner = 3 * triangle; exit < 0 && corner < 3 * triangle + 3; corner++) {
            sl_vec turn = sl_vec_cross(sl_vec_sub(point_at(editor, corner, 0), point),
                                       sl_vec_sub(point_at(editor, corner, 1), point));
            exit = sl_vec_dot(turn, normal) < 0 ? corner : -1;
        }
        if (exit < 0) {
            return triangle;
        }
        int beyond = cap_beyond(editor, exit);
        if (beyond < 0) {
            return -1;
        }
        triangle = beyond / 3;
    }
    return -1;
}

/* Whether the point is clear of the triangle's corners, and sees no edge of a rim at over a right
 * angle. */
static bool has_room(const sl_editor *editor, int triangle, sl_vec point, double clearance) {
    for (int corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        sl_vec from = sl_vec_sub(point_at(editor, corner, 0), point);
        sl_vec to = sl_vec_sub(point_at(editor, corner, 1), point);
        if (sl_vec_dot(from, from) < clearance * clearance ||
            (sl_vec_dot(from, to) < 0 && cap_beyond(editor, corner) < 0)) {
            return false;
        }
    }
    return true;
}

/* The angle that faces the edge of a corner. */
static void facing_angle(const sl_editor *editor, int corner, double *cosine, double *sine) {
    sl_vec from = sl_vec_sub(point_at(editor, corner, 0), point_at(editor, corner, 2));
    sl_vec to = sl_vec_sub(point_at(editor, corner, 1), point_at(editor, corner, 2));
    *cosine = sl_vec_dot(from, to);
    *sine = sl_vec_length(sl_vec_cross(from, to));
}

/* An edge is not Delaunay if the angles that face it add up to more than half a turn. */
static bool flip_if_due(const sl_editor *editor, int corner) {
    int twin = cap_beyond(editor, corner);
    if (twin < 0) {
        return false;
    }
    double cosines[2];
    double sines[2];
    facing_angle(editor, corner, &cosines[0], &sines[0]);
    facing_angle(editor, twin, &cosines[1], &sines[1]);
    sl_edit edit;
    if (!(cosines[0] * sines[1] + cosines[1] * sines[0] < 0) ||
        !sl_edit_flip(editor, corner, &edit)) {
        return false;
    }
    double slack = sl_edit_slack(editor, &edit);
    if (slack >= 0) {
        sl_edit_apply(editor, &edit, slack);
    }
    return slack >= 0;
}

/* Goes round the new vertex once. A flip gives it one more neighbour, which is dealt with first. */
static void settle(const sl_editor *editor, int vertex) {
    int first = sl_editor_vertex(editor, editor->firsts[vertex], 1);
    int neighbour = first;
    for (;;) {
        int at = sl_editor_find(editor, vertex, neighbour);
        if (!flip_if_due(editor, at - at % 3 + (at + 1) % 3)) {
            neighbour = sl_editor_vertex(editor, at, 2);
            if (neighbour == first) {
                return;
            }
        }
    }
}

/* Edges that are within their slack are left to be collapsed. */
static bool refine(const sl_editor *editor, int triangle) {
    int shortest = 3 * triangle;
    double length = INFINITY;
    for (int corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        double own = sl_vec_distance(point_at(editor, corner, 0), point_at(editor, corner, 1));
        if (own < length) {
            length = own;
            shortest = corner;
        }
    }
    sl_vec normal = sl_vec_unit(sl_mesh_normal(editor->mesh, triangle));
    sl_vec from = point_at(editor, shortest, 0);
    sl_vec to = point_at(editor, shortest, 1);
    sl_vec point =
        sl_vec_step(sl_vec_mix(from, to, 0.5), sl_vec_cross(normal, sl_vec_sub(to, from)), lead);
    int home = length > editor->slacks[triangle] ? locate(editor, triangle, point, normal) : -1;
    if (home < 0 || !has_room(editor, home, point, length)) {
        return false;
    }
    normal = sl_vec_unit(sl_mesh_normal(editor->mesh, home)); /* another one on a cone */
    double height = sl_vec_dot(sl_vec_sub(point, point_at(editor, 3 * home, 0)), normal);
    settle(editor, sl_editor_split(editor, home, sl_vec_step(point, normal, -height)));
    return true;
}

void sl_caps_pave(const sl_editor *editor, int spare) {
    const sl_mesh *mesh = editor->mesh;
    int first = 0;
    while (first < mesh->triangle_count && mesh->triangles[first].surface >= 0) {
        first++;
    }
    int before = spare + 1;
    for (int pass = 0; pass < MOST_PASSES && spare < before; pass++) {
        before = spare;
        for (int t = first; t < mesh->triangle_count && spare > 0; t++) {
            const sl_triangle *own = &mesh->triangles[t];
            double quality = own->surface < 0 ? sl_triangle_quality(mesh->vertices, own) : 1;
            spare -= quality > 0 && quality < SL_SLIVER_QUALITY && refine(editor, t);
        }
    }
}
