/* Triangles that follow each other lie side by side, so a tree of boxes needs no sorting: node i of
 * each level holds nodes 2i and 2i + 1 of the level below, and the lowest are the triangles. */
#include "mesh/crossings.h"

enum {
    MOST_LEVELS = 32
};

/* Of a triangle's own size: a point that is nearer to its plane only touches it. */
static const double touch_share = 1e-9;

typedef struct {
    float low[3], high[3];
    bool changed;
} node;

typedef struct {
    int level, first, second;
} node_pair;

typedef struct {
    const sl_mesh *mesh;
    node *levels[MOST_LEVELS];
    int counts[MOST_LEVELS];
    int level_count;
} tree;

/* ---- Two triangles ---- */

static double triple(sl_vec a, sl_vec b, sl_vec c) {
    return sl_vec_dot(a, sl_vec_cross(b, c));
}

/* For a segment whose ends lie on either side of the triangle's plane. */
static bool line_meets(sl_vec from, sl_vec to, const sl_vec corners[3]) {
    sl_vec way = sl_vec_sub(to, from);
    int positive = 0;
    int negative = 0;
    for (int k = 0; k < 3; k++) {
        double side =
            triple(way, sl_vec_sub(corners[k], from), sl_vec_sub(corners[(k + 1) % 3], from));
        positive += side > 0;
        negative += side < 0;
    }
    return positive == 0 || negative == 0;
}

/* For each corner of `other`, which side of the triangle's plane it lies on: 1, -1, or 0 if it only
 * touches. Returns whether there are corners on both sides. */
static inline bool straddles(const sl_vec corners[3], const sl_vec other[3], int sides[3]) {
    sl_vec first = sl_vec_sub(corners[1], corners[0]);
    sl_vec second = sl_vec_sub(corners[2], corners[0]);
    sl_vec normal = sl_vec_cross(first, second);
    double size = sl_vec_dot(first, first) + sl_vec_dot(second, second);
    double touch = touch_share * size * sqrt(size);
    for (int k = 0; k < 3; k++) {
        double height = sl_vec_dot(sl_vec_sub(other[k], corners[0]), normal);
        sides[k] = (height > touch) - (height < -touch);
    }
    return (sides[0] * sides[1] < 0) | (sides[1] * sides[2] < 0) | (sides[2] * sides[0] < 0);
}

/* Whether an edge of `other`, whose corners lie on these sides, pierces the triangle. */
static bool is_pierced(const sl_vec corners[3], const sl_vec other[3], const int sides[3]) {
    for (int k = 0; k < 3; k++) {
        int next = (k + 1) % 3;
        if (sides[k] * sides[next] < 0 && line_meets(other[k], other[next], corners)) {
            return true;
        }
    }
    return false;
}

static bool cross(const sl_mesh *mesh, int first, int second) {
    const int *a = mesh->triangles[first].corners;
    const int *b = mesh->triangles[second].corners;
    int shared = 0;
    for (int k = 0; k < 3; k++) {
        shared += (a[k] == b[0]) + (a[k] == b[1]) + (a[k] == b[2]);
    }
    if (shared > 1) {
        return false;
    }
    const sl_vec p[3] = {mesh->vertices[a[0]], mesh->vertices[a[1]], mesh->vertices[a[2]]};
    const sl_vec q[3] = {mesh->vertices[b[0]], mesh->vertices[b[1]], mesh->vertices[b[2]]};
    int sides[2][3];
    return straddles(p, q, sides[0]) && straddles(q, p, sides[1]) &&
           (is_pierced(p, q, sides[0]) || is_pierced(q, p, sides[1]));
}

/* ---- The tree ---- */

static node join(node a, const node *b) {
    for (int axis = 0; axis < 3; axis++) {
        a.low[axis] = SL_MIN(a.low[axis], b->low[axis]);
        a.high[axis] = SL_MAX(a.high[axis], b->high[axis]);
    }
    a.changed |= b->changed;
    return a;
}

/* In the frame of `normal`, and scaled to suit a float. */
static node *box_vertices(const sl_mesh *mesh, const bool *changed, sl_vec normal,
                          sl_arena *arena) {
    node *boxes = SL_NEW(arena, node, mesh->vertex_count);
    sl_vec axes[3] = {[2] = normal};
    sl_vec_frame(normal, axes);
    double size = sl_vec_distance(mesh->vertices[0], mesh->vertices[mesh->vertex_count / 2]);
    double scale = size > 0 ? 1 / size : 1;
    for (int v = 0; boxes && v < mesh->vertex_count; v++) {
        sl_vec offset = sl_vec_scale(sl_vec_sub(mesh->vertices[v], mesh->vertices[0]), scale);
        for (int axis = 0; axis < 3; axis++) {
            boxes[v].low[axis] = boxes[v].high[axis] = (float)sl_vec_dot(offset, axes[axis]);
        }
        boxes[v].changed = changed[v];
    }
    return boxes;
}

static bool plant(tree *t, const node *vertices, sl_arena *arena) {
    for (int count = t->mesh->triangle_count;; count = (count + 1) / 2) {
        int level = t->level_count++;
        node *nodes = t->levels[level] = SL_NEW(arena, node, count);
        if (!nodes) {
            return false;
        }
        t->counts[level] = count;
        for (int i = 0; level == 0 && i < count; i++) {
            const int *corners = t->mesh->triangles[i].corners;
            nodes[i] =
                join(join(vertices[corners[0]], &vertices[corners[1]]), &vertices[corners[2]]);
        }
        for (int i = 0; level > 0 && i < count; i++) {
            const node *below = t->levels[level - 1];
            nodes[i] = join(below[2 * i], &below[SL_MIN(2 * i + 1, t->counts[level - 1] - 1)]);
        }
        if (count <= 1) {
            return true;
        }
    }
}

static bool may_cross(const node *a, const node *b) {
    bool meet = a->changed | b->changed;
    for (int axis = 0; axis < 3; axis++) {
        meet &= (a->low[axis] <= b->high[axis]) & (b->low[axis] <= a->high[axis]);
    }
    return meet;
}

/* A node is paired with itself too, for the crossings within it. */
static void search(const tree *t, sl_pair_visitor *visit, void *context) {
    node_pair waiting[4 * MOST_LEVELS] = {{t->level_count - 1, 0, 0}};
    for (int count = 1; count > 0;) {
        node_pair pair = waiting[--count];
        if (pair.level == 0) {
            if (cross(t->mesh, pair.first, pair.second)) {
                visit(context, pair.first, pair.second);
            }
            continue;
        }
        int level = pair.level - 1;
        const node *nodes = t->levels[level];
        int last = SL_MIN(2 * pair.second + 1, t->counts[level] - 1);
        for (int a = 2 * pair.first; a <= 2 * pair.first + 1; a++) {
            for (int b = SL_MAX(2 * pair.second, a + (level == 0)); b <= last; b++) {
                waiting[count] = (node_pair){level, a, b};
                count += may_cross(&nodes[a], &nodes[b]);
            }
        }
    }
}

bool sl_crossings_visit(const sl_mesh *mesh, const bool *changed, sl_vec normal, sl_arena *arena,
                        sl_pair_visitor *visit, void *context) {
    if (mesh->triangle_count < 2) {
        return true;
    }
    sl_arena_mark mark = sl_arena_here(arena);
    tree t = {.mesh = mesh};
    const node *vertices = box_vertices(mesh, changed, normal, arena);
    bool planted = vertices && plant(&t, vertices, arena);
    if (planted) {
        search(&t, visit, context);
    }
    sl_arena_rewind(arena, mark);
    return planted;
}
