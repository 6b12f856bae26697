/* Small changes to a mesh that keep it closed and keep its topology.
 *
 * Corner k of triangle t has the number 3t + k, and stands for the edge to the next corner too. An
 * edit is drawn up first, so that it can be judged, and then applied or dropped. */
#ifndef SL_MESH_EDIT_H
#define SL_MESH_EDIT_H

#include "mesh/mesh.h"

enum {
    SL_EDIT_TRIANGLES = 24
};

/* Until it is closed, a triangle that is gone has a negative first corner. */
typedef struct {
    sl_mesh *mesh;
    bool closed;          /* the mesh has no border */
    int *firsts;          /* of each vertex: one of its corners, or -1 */
    int *nexts, *befores; /* of each corner: the others of its vertex, or -1 */
    double *slacks;       /* of each triangle: how far edits may still shift it */
} sl_editor;

typedef enum {
    SL_EDIT_FLIP,
    SL_EDIT_COLLAPSE,
    SL_EDIT_MOVE
} sl_edit_kind;

/* made[new_count] take the first of the slots[old_count], and the rest go. */
typedef struct {
    sl_edit_kind kind;
    int old_count, new_count;
    int slots[SL_EDIT_TRIANGLES];
    sl_triangle made[SL_EDIT_TRIANGLES];
    int vertex;   /* that goes or moves */
    sl_vec place; /* where to */
} sl_edit;

/* It has room for `spare` splits, as the mesh must. The slacks start at 0. False if out of memory.
 */
bool sl_editor_open(sl_editor *editor, sl_mesh *mesh, bool closed, int spare, sl_arena *arena);

/* Drops the triangles and vertices that are gone. */
void sl_editor_close(const sl_editor *editor);

static inline bool sl_editor_has(const sl_editor *editor, int triangle) {
    return editor->mesh->triangles[triangle].corners[0] >= 0;
}

/* The vertex that is `step` on from a corner, round its triangle. */
static inline int sl_editor_vertex(const sl_editor *editor, int corner, int step) {
    return editor->mesh->triangles[corner / 3].corners[(corner + step) % 3];
}

/* The corner of the edge from one vertex to another, or -1. */
int sl_editor_find(const sl_editor *editor, int from, int to);

/* Divides a triangle in three at a new vertex, which it returns. That is corner 2 of each. */
int sl_editor_split(const sl_editor *editor, int triangle, sl_vec point);

/* These three are false if the edit is not possible. Vertices on a border stay.
 * A flip replaces an edge with the other diagonal of its two triangles. */
bool sl_edit_flip(const sl_editor *editor, int corner, sl_edit *edit);
bool sl_edit_collapse(const sl_editor *editor, int from, int to, sl_edit *edit);
/* The caller then sets its place. */
bool sl_edit_move(const sl_editor *editor, int vertex, sl_edit *edit);

/* Whether a flip or a collapse leaves the caps in their planes. */
bool sl_edit_keeps_caps(const sl_editor *editor, const sl_edit *edit);

/* The least slack of its triangles, less how far it shifts them. */
double sl_edit_slack(const sl_editor *editor, const sl_edit *edit);

void sl_edit_apply(const sl_editor *editor, const sl_edit *edit, double slack);

/* The squared sine of a triangle's least angle. */
static inline double sl_triangle_quality(const sl_vec *vertices, const sl_triangle *own) {
    sl_vec a = sl_vec_sub(vertices[own->corners[1]], vertices[own->corners[0]]);
    sl_vec b = sl_vec_sub(vertices[own->corners[2]], vertices[own->corners[0]]);
    sl_vec c = sl_vec_sub(b, a);
    sl_vec normal = sl_vec_cross(a, b);
    double aa = sl_vec_dot(a, a);
    double bb = sl_vec_dot(b, b);
    double cc = sl_vec_dot(c, c);
    double longest_two = SL_MAX(aa * bb, SL_MAX(aa, bb) * cc);
    return longest_two > 0 ? sl_vec_dot(normal, normal) / longest_two : 0;
}

/* The least quality of the triangles that an edit replaces, and of those that it makes. A move's
 * vertex counts where it lies at the time. */
double sl_edit_old_quality(const sl_editor *editor, const sl_edit *edit);
double sl_edit_new_quality(const sl_editor *editor, const sl_edit *edit);

#endif
