#include "mesh/edit.h"

#include <string.h>

#include "mesh/distance.h"

/* ---- The corners of each vertex ---- */

static void link_triangle(const sl_editor *editor, int triangle) {
    for (int k = 0; k < 3; k++) {
        int corner = 3 * triangle + k;
        int *first = &editor->firsts[editor->mesh->triangles[triangle].corners[k]];
        editor->nexts[corner] = *first;
        editor->befores[corner] = -1;
        if (*first >= 0) {
            editor->befores[*first] = corner;
        }
        *first = corner;
    }
}

static void unlink_triangle(const sl_editor *editor, int triangle) {
    for (int k = 0; k < 3; k++) {
        int before = editor->befores[3 * triangle + k];
        int next = editor->nexts[3 * triangle + k];
        if (before >= 0) {
            editor->nexts[before] = next;
        } else {
            editor->firsts[editor->mesh->triangles[triangle].corners[k]] = next;
        }
        if (next >= 0) {
            editor->befores[next] = before;
        }
    }
}

bool sl_editor_open(sl_editor *editor, sl_mesh *mesh, bool closed, int spare, sl_arena *arena) {
    size_t vertices = (size_t)mesh->vertex_count + (size_t)spare;
    size_t triangles = (size_t)mesh->triangle_count + 2 * (size_t)spare;
    *editor = (sl_editor){mesh,
                          closed,
                          SL_NEW(arena, int, vertices),
                          SL_NEW(arena, int, 3 * triangles),
                          SL_NEW(arena, int, 3 * triangles),
                          SL_NEW_ZEROED(arena, double, triangles)};
    if (!editor->firsts || !editor->nexts || !editor->befores || !editor->slacks) {
        return false;
    }
    memset(editor->firsts, -1, vertices * sizeof(int));
    for (int t = 0; t < mesh->triangle_count; t++) {
        link_triangle(editor, t);
    }
    return true;
}

void sl_editor_close(const sl_editor *editor) {
    sl_mesh *mesh = editor->mesh;
    int *numbers = editor->firsts;
    int kept = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        if (editor->firsts[v] >= 0) {
            mesh->vertices[kept] = mesh->vertices[v];
            numbers[v] = kept++;
        }
    }
    mesh->vertex_count = kept;
    kept = 0;
    for (int t = 0; t < mesh->triangle_count; t++) {
        const sl_triangle own = mesh->triangles[t];
        if (own.corners[0] >= 0) {
            mesh->triangles[kept++] = (sl_triangle){
                {numbers[own.corners[0]], numbers[own.corners[1]], numbers[own.corners[2]]},
                own.surface};
        }
    }
    mesh->triangle_count = kept;
}

/* It looks from both ends at once, since one may be a pole with thousands of triangles. */
int sl_editor_find(const sl_editor *editor, int from, int to) {
    int leaving = editor->firsts[from];
    int arriving = editor->firsts[to];
    while (leaving >= 0 && arriving >= 0) {
        if (sl_editor_vertex(editor, leaving, 1) == to) {
            return leaving;
        }
        if (sl_editor_vertex(editor, arriving, 2) == from) {
            return arriving - arriving % 3 + (arriving + 2) % 3;
        }
        leaving = editor->nexts[leaving];
        arriving = editor->nexts[arriving];
    }
    return -1;
}

static bool are_neighbours(const sl_editor *editor, int a, int b) {
    return sl_editor_find(editor, a, b) >= 0 ||
           (!editor->closed && sl_editor_find(editor, b, a) >= 0);
}

int sl_editor_split(const sl_editor *editor, int triangle, sl_vec point) {
    sl_mesh *mesh = editor->mesh;
    const sl_triangle old = mesh->triangles[triangle];
    int vertex = sl_mesh_add_vertex(mesh, point);
    unlink_triangle(editor, triangle);
    for (int k = 0; k < 3; k++) {
        int slot = k == 0 ? triangle : mesh->triangle_count++;
        mesh->triangles[slot] =
            (sl_triangle){{old.corners[k], old.corners[(k + 1) % 3], vertex}, old.surface};
        editor->slacks[slot] = editor->slacks[triangle];
        link_triangle(editor, slot);
    }
    return vertex;
}

/* ---- Drawing edits up ---- */

static double squared_area(const sl_mesh *mesh, int triangle) {
    sl_vec normal = sl_mesh_normal(mesh, triangle);
    return sl_vec_dot(normal, normal);
}

/* The larger triangle comes first, and gives both new ones their surface. Those are (c, a, d) and
 * (d, b, c), where the old edge is from a to b. */
bool sl_edit_flip(const sl_editor *editor, int corner, sl_edit *edit) {
    const sl_mesh *mesh = editor->mesh;
    int a = sl_editor_vertex(editor, corner, 0);
    int b = sl_editor_vertex(editor, corner, 1);
    int c = sl_editor_vertex(editor, corner, 2);
    int twin = sl_editor_find(editor, b, a);
    if (twin < 0) {
        return false;
    }
    int d = sl_editor_vertex(editor, twin, 2);
    if (c == d || are_neighbours(editor, c, d)) {
        return false;
    }
    int smaller = squared_area(mesh, corner / 3) < squared_area(mesh, twin / 3);
    edit->kind = SL_EDIT_FLIP;
    edit->old_count = edit->new_count = 2;
    edit->slots[smaller] = corner / 3;
    edit->slots[!smaller] = twin / 3;
    int surface = mesh->triangles[edit->slots[0]].surface;
    edit->made[0] = (sl_triangle){{c, a, d}, surface};
    edit->made[1] = (sl_triangle){{d, b, c}, surface};
    return true;
}

/* Each new triangle has the vertex as its corner 0. */
bool sl_edit_move(const sl_editor *editor, int vertex, sl_edit *edit) {
    int count = 0;
    for (int at = editor->firsts[vertex]; at >= 0; at = editor->nexts[at]) {
        int next = sl_editor_vertex(editor, at, 1);
        if (count == SL_EDIT_TRIANGLES ||
            (!editor->closed && sl_editor_find(editor, next, vertex) < 0)) {
            return false;
        }
        edit->slots[count] = at / 3;
        edit->made[count++] = (sl_triangle){{vertex, next, sl_editor_vertex(editor, at, 2)},
                                            editor->mesh->triangles[at / 3].surface};
    }
    edit->kind = SL_EDIT_MOVE;
    edit->old_count = edit->new_count = count;
    edit->vertex = vertex;
    edit->place = editor->mesh->vertices[vertex];
    return count > 2;
}

/* Moves a triangle of the edit to those that go. */
static void drop(sl_edit *edit, int index) {
    int last = --edit->new_count;
    int slot = edit->slots[index];
    edit->slots[index] = edit->slots[last];
    edit->made[index] = edit->made[last];
    edit->slots[last] = slot;
}

/* The two ends may have no neighbours in common but those across their edge, and those two no
 * triangle with `to`: the shell would then be a tetrahedron. */
bool sl_edit_collapse(const sl_editor *editor, int from, int to, sl_edit *edit) {
    if (!sl_edit_move(editor, from, edit)) {
        return false;
    }
    int across = -1;
    for (int i = edit->old_count - 1; i >= 0; i--) {
        int *corners = edit->made[i].corners;
        corners[0] = to;
        across = corners[1] == to ? corners[2] : across;
        if (corners[1] == to || corners[2] == to) {
            drop(edit, i);
        }
    }
    for (int i = 0; i < edit->new_count; i++) {
        const int *corners = edit->made[i].corners;
        if (corners[1] != across && are_neighbours(editor, to, corners[1])) {
            return false;
        }
    }
    if (edit->new_count == 1) {
        int beyond = sl_editor_find(editor, edit->made->corners[2], edit->made->corners[1]);
        if (beyond >= 0 && sl_editor_vertex(editor, beyond, 2) == to) {
            return false;
        }
    }
    edit->kind = SL_EDIT_COLLAPSE;
    edit->place = editor->mesh->vertices[to];
    return edit->new_count == edit->old_count - 2;
}

/* ---- Judging them ---- */

/* A cap may give way to a wall, but may only grow within itself. */
bool sl_edit_keeps_caps(const sl_editor *editor, const sl_edit *edit) {
    int kept = edit->kind == SL_EDIT_FLIP ? 1 : edit->new_count;
    bool grows = false;
    bool into_cap = false;
    for (int i = 0; i < edit->old_count; i++) {
        bool cap = editor->mesh->triangles[edit->slots[i]].surface < 0;
        grows |= cap && i < kept;
        into_cap |= cap && i >= kept;
    }
    return !grows || into_cap;
}

/* Between the old diagonal and the new one. */
static double flip_shift(const sl_vec *vertices, const sl_edit *edit) {
    sl_vec c = vertices[edit->made[0].corners[0]];
    sl_vec a = vertices[edit->made[0].corners[1]];
    sl_vec d = vertices[edit->made[0].corners[2]];
    sl_vec b = vertices[edit->made[1].corners[1]];
    sl_vec along = sl_vec_sub(d, c);
    double share = sl_segment_share((sl_vec){0, 0, 0}, sl_vec_cross(sl_vec_sub(a, c), along),
                                    sl_vec_cross(sl_vec_sub(b, c), along));
    return sqrt(sl_squared_distance_to_segment(sl_vec_mix(a, b, share), c, d));
}

/* The vertex that goes is measured to the new triangles, and to the plane of each of them. */
static double collapse_shift(const sl_vec *vertices, const sl_edit *edit) {
    sl_vec gone = vertices[edit->vertex];
    double nearest = INFINITY;
    double highest = 0;
    for (int i = 0; i < edit->new_count; i++) {
        const int *corners = edit->made[i].corners;
        const sl_facet facet =
            sl_facet_make(vertices[corners[0]], vertices[corners[1]], vertices[corners[2]]);
        double distance = sl_squared_distance_to_facet(gone, &facet);
        double height = sl_vec_dot(sl_vec_sub(gone, edit->place), facet.normal);
        nearest = SL_MIN(nearest, distance);
        highest = SL_MAX(highest, height * height * facet.inverse);
    }
    return sqrt(SL_MAX(nearest, highest));
}

double sl_edit_slack(const sl_editor *editor, const sl_edit *edit) {
    const sl_vec *vertices = editor->mesh->vertices;
    double slack = INFINITY;
    for (int i = 0; i < edit->old_count; i++) {
        slack = SL_MIN(slack, editor->slacks[edit->slots[i]]);
    }
    if (edit->kind == SL_EDIT_FLIP) {
        return slack - flip_shift(vertices, edit);
    }
    if (edit->kind == SL_EDIT_COLLAPSE) {
        return slack - collapse_shift(vertices, edit);
    }
    return slack - sl_vec_distance(vertices[edit->vertex], edit->place);
}

double sl_edit_old_quality(const sl_editor *editor, const sl_edit *edit) {
    double least = 1;
    for (int i = 0; i < edit->old_count; i++) {
        double quality =
            sl_triangle_quality(editor->mesh->vertices, &editor->mesh->triangles[edit->slots[i]]);
        least = SL_MIN(least, quality);
    }
    return least;
}

double sl_edit_new_quality(const sl_editor *editor, const sl_edit *edit) {
    double least = 1;
    for (int i = 0; i < edit->new_count; i++) {
        double quality = sl_triangle_quality(editor->mesh->vertices, &edit->made[i]);
        least = SL_MIN(least, quality);
    }
    return least;
}

void sl_edit_apply(const sl_editor *editor, const sl_edit *edit, double slack) {
    sl_mesh *mesh = editor->mesh;
    for (int i = 0; i < edit->old_count; i++) {
        int slot = edit->slots[i];
        unlink_triangle(editor, slot);
        mesh->triangles[slot].corners[0] = -1;
        if (i < edit->new_count) {
            mesh->triangles[slot] = edit->made[i];
            editor->slacks[slot] = slack;
            link_triangle(editor, slot);
        }
    }
    if (edit->kind == SL_EDIT_MOVE) {
        mesh->vertices[edit->vertex] = edit->place;
    }
}
