/* Triangles that follow each other lie side by side, so the tree needs no sorting. Each node holds
 * eight boxes: box i of a level is around node i of the level below, or around triangle i. */
#include "mesh/crossings.h"

#include "base/dispatch.h"
#include "mesh/pierce.h"

enum {
    WIDTH = 8
};

/* The least cosine between a triangle's normal and that of a plain vertex. */
static const double plain_cosine = 0.05;

/* Looking a bit up, unlike shifting it, lets the loops over a node vectorise. */
static const int lane_bits[WIDTH] = {1, 2, 4, 8, 16, 32, 64, 128};

struct sl_crossings_node {
    float low[3][WIDTH], high[3][WIDTH];
};
typedef sl_crossings_node node;

typedef struct {
    float low[3], high[3];
} box;

typedef struct {
    int level, first, second;
} node_pair;

/* ---- The tree ---- */

static inline box box_of(const sl_crossings *tree, const sl_triangle *own) {
    box made;
    sl_vec offsets[3];
    for (int k = 0; k < 3; k++) {
        offsets[k] = sl_vec_sub(tree->mesh->vertices[own->corners[k]], tree->origin);
    }
    for (int axis = 0; axis < 3; axis++) {
        double a = sl_vec_dot(offsets[0], tree->axes[axis]);
        double b = sl_vec_dot(offsets[1], tree->axes[axis]);
        double c = sl_vec_dot(offsets[2], tree->axes[axis]);
        made.low[axis] = (float)SL_MIN(a, SL_MIN(b, c));
        made.high[axis] = (float)SL_MAX(a, SL_MAX(b, c));
    }
    return made;
}

static inline box box_at(const node *own, int lane) {
    return (box){{own->low[0][lane], own->low[1][lane], own->low[2][lane]},
                 {own->high[0][lane], own->high[1][lane], own->high[2][lane]}};
}

static void widen(node *level, int index, box by) {
    node *own = &level[index / WIDTH];
    int lane = index % WIDTH;
    for (int axis = 0; axis < 3; axis++) {
        own->low[axis][lane] = SL_MIN(own->low[axis][lane], by.low[axis]);
        own->high[axis][lane] = SL_MAX(own->high[axis][lane], by.high[axis]);
    }
}

static node *empty_nodes(int count, sl_arena *arena) {
    node *nodes = SL_NEW(arena, node, count);
    for (int n = 0; nodes && n < count; n++) {
        for (int axis = 0; axis < 3; axis++) {
            for (int lane = 0; lane < WIDTH; lane++) {
                nodes[n].low[axis][lane] = INFINITY;
                nodes[n].high[axis][lane] = -INFINITY;
            }
        }
    }
    return nodes;
}

bool sl_crossings_open(sl_crossings *tree, const sl_mesh *mesh, sl_vec normal, double margin,
                       sl_arena *arena) {
    *tree = (sl_crossings){.mesh = mesh, .margin = margin, .origin = mesh->vertices[0]};
    tree->axes[2] = fabs(sl_vec_length(normal) - 1) < 0.1 ? normal : (sl_vec){0, 0, 1};
    sl_vec_frame(tree->axes[2], tree->axes);
    double size = sl_vec_distance(tree->origin, mesh->vertices[mesh->vertex_count / 2]);
    for (int axis = 0; size > 0 && axis < 3; axis++) {
        tree->axes[axis] = sl_vec_scale(tree->axes[axis], 1 / size);
    }
    int boxes = mesh->triangle_count;
    do {
        int level = tree->level_count++;
        int count = SL_MAX((boxes + WIDTH - 1) / WIDTH, 1);
        node *nodes = tree->levels[level] = empty_nodes(count, arena);
        if (!nodes) {
            return false;
        }
        for (int i = 0; level == 0 && i < boxes; i++) {
            widen(nodes, i, box_of(tree, &mesh->triangles[i]));
        }
        for (int i = 0; level > 0 && i < boxes * WIDTH; i++) {
            widen(nodes, i / WIDTH, box_at(&tree->levels[level - 1][i / WIDTH], i % WIDTH));
        }
        boxes = count;
    } while (boxes > 1);
    return true;
}

void sl_crossings_update(const sl_crossings *tree, int triangle) {
    box own = box_of(tree, &tree->mesh->triangles[triangle]);
    for (int level = 0, index = triangle; level < tree->level_count; level++, index /= WIDTH) {
        widen(tree->levels[level], index, own);
    }
}

/* A bit for each box of the node that meets this one. */
static inline int meeting(const node *own, box other) {
    int bits = 0;
#pragma GCC unroll 1
    for (int i = 0; i < WIDTH; i++) {
        int meet = (own->low[0][i] <= other.high[0]) & (other.low[0] <= own->high[0][i]) &
                   (own->low[1][i] <= other.high[1]) & (other.low[1] <= own->high[1][i]) &
                   (own->low[2][i] <= other.high[2]) & (other.low[2] <= own->high[2][i]);
        bits |= -meet & lane_bits[i];
    }
    return bits;
}

/* Takes the lowest bit off, and returns its lane. */
static inline int take_lane(int *bits) {
    int lane = __builtin_ctz((unsigned)*bits);
    *bits &= *bits - 1;
    return lane;
}

/* ---- Some triangles ---- */

void sl_crossings_visit_one(const sl_crossings *tree, const sl_triangle *own, int label,
                            sl_pair_visitor *visit, void *context) {
    const sl_mesh *mesh = tree->mesh;
    box around = box_of(tree, own);
    node_pair waiting[WIDTH * SL_CROSSINGS_LEVELS];
    waiting[0] = (node_pair){.level = tree->level_count - 1};
    for (int count = 1; count > 0;) {
        node_pair at = waiting[--count];
        for (int bits = meeting(&tree->levels[at.level][at.first], around); bits;) {
            int index = at.first * WIDTH + take_lane(&bits);
            if (at.level > 0) {
                waiting[count++] = (node_pair){.level = at.level - 1, .first = index};
                continue;
            }
            const sl_triangle *other = &mesh->triangles[index];
            if (other != own && other->corners[0] >= 0 &&
                sl_triangles_cross(mesh->vertices, own, other, tree->margin)) {
                visit(context, label, index);
            }
        }
    }
}

void sl_crossings_visit_changed(const sl_crossings *tree, const bool *changed,
                                sl_pair_visitor *visit, void *context) {
    for (int t = 0; t < tree->mesh->triangle_count; t++) {
        const sl_triangle *own = &tree->mesh->triangles[t];
        if (changed[own->corners[0]] || changed[own->corners[1]] || changed[own->corners[2]]) {
            sl_crossings_visit_one(tree, own, t, visit, context);
        }
    }
}

/* ---- All triangles ---- */

/* A vertex is plain if, seen along its normal, its triangles face the eye and go round it once.
 * Then no two of them cross, which spares most of the tests. */
typedef struct {
    sl_vec normal;
    int rounds; /* over 1 if it is not plain */
} fan;

/* Of the triangles of a lowest node: each plain corner, and for any other a number of its own. */
typedef struct {
    int corners[3][WIDTH];
} plain_corners;

static void survey_fans(const sl_mesh *mesh, sl_vec *normals, fan *fans) {
    const sl_vec askew = {0.36, 0.48, 0.8};
    for (int t = 0; t < mesh->triangle_count; t++) {
        normals[t] = sl_vec_unit(sl_mesh_normal(mesh, t));
        for (int k = 0; k < 3; k++) {
            fan *own = &fans[mesh->triangles[t].corners[k]];
            own->normal = sl_vec_add(own->normal, normals[t]);
        }
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        const sl_vec points[5] = {sl_mesh_corner(mesh, t, 0), sl_mesh_corner(mesh, t, 1),
                                  sl_mesh_corner(mesh, t, 2), sl_mesh_corner(mesh, t, 0),
                                  sl_mesh_corner(mesh, t, 1)};
        for (int k = 0; k < 3; k++) {
            fan *own = &fans[mesh->triangles[t].corners[k]];
            double facing = sl_vec_dot(normals[t], own->normal);
            double least = plain_cosine * plain_cosine * sl_vec_dot(own->normal, own->normal);
            sl_vec across = sl_vec_cross(own->normal, askew);
            double from = sl_vec_dot(sl_vec_sub(points[k + 1], points[k]), across);
            double to = sl_vec_dot(sl_vec_sub(points[k + 2], points[k]), across);
            own->rounds += (from < 0) & (to >= 0);
            own->rounds += 2 * (facing * fabs(facing) <= least);
        }
    }
}

static plain_corners *find_plain_corners(const sl_mesh *mesh, sl_arena *arena) {
    plain_corners *plain = SL_NEW_ZEROED(arena, plain_corners, mesh->triangle_count / WIDTH + 1);
    sl_vec *normals = SL_NEW(arena, sl_vec, mesh->triangle_count);
    fan *fans = SL_NEW_ZEROED(arena, fan, mesh->vertex_count);
    if (!plain || !normals || !fans) {
        return NULL;
    }
    survey_fans(mesh, normals, fans);
    for (int t = 0; t < mesh->triangle_count; t++) {
        for (int k = 0; k < 3; k++) {
            int vertex = mesh->triangles[t].corners[k];
            plain[t / WIDTH].corners[k][t % WIDTH] = fans[vertex].rounds > 1 ? -1 - t : vertex;
        }
    }
    return plain;
}

/* A bit for each triangle of `others` that shares a plain vertex with triangle `lane` of `own`. */
static inline int sharing(const plain_corners *others, const plain_corners *own, int lane) {
    int a = own->corners[0][lane];
    int b = own->corners[1][lane];
    int c = own->corners[2][lane];
    int bits = 0;
#pragma GCC unroll 1
    for (int i = 0; i < WIDTH; i++) {
        int x = others->corners[0][i];
        int y = others->corners[1][i];
        int z = others->corners[2][i];
        int share = (x == a) | (x == b) | (x == c) | (y == a) | (y == b) | (y == c) | (z == a) |
                    (z == b) | (z == c);
        bits |= -share & lane_bits[i];
    }
    return bits;
}

/* The boxes of the pair's first node that can meet any of the second's. */
static inline int candidates(const sl_crossings *tree, node_pair pair) {
    if (pair.level + 1 == tree->level_count) {
        return (1 << WIDTH) - 1;
    }
    const node *parent = &tree->levels[pair.level + 1][pair.second / WIDTH];
    return meeting(&tree->levels[pair.level][pair.first], box_at(parent, pair.second % WIDTH));
}

/* The boxes of the second node that meet one of the first. Within a node, each pair comes once. */
static inline int partners(const sl_crossings *tree, node_pair pair, int lane) {
    const node *nodes = tree->levels[pair.level];
    int bits = meeting(&nodes[pair.second], box_at(&nodes[pair.first], lane));
    return pair.first == pair.second ? bits & -lane_bits[lane] : bits;
}

SL_DISPATCHED static void visit_triangles(const sl_crossings *tree, const plain_corners *plain,
                                          node_pair pair, sl_pair_visitor *visit, void *context) {
    const sl_mesh *mesh = tree->mesh;
    for (int lanes = candidates(tree, pair); lanes;) {
        int lane = take_lane(&lanes);
        int first = pair.first * WIDTH + lane;
        int bits =
            partners(tree, pair, lane) & ~sharing(&plain[pair.second], &plain[pair.first], lane);
        while (bits) {
            int second = pair.second * WIDTH + take_lane(&bits);
            if (sl_triangles_cross(mesh->vertices, &mesh->triangles[first],
                                   &mesh->triangles[second], tree->margin)) {
                visit(context, first, second);
            }
        }
    }
}

/* A node is paired with itself too, for the crossings within it. */
bool sl_crossings_visit_all(const sl_crossings *tree, sl_arena *arena, sl_pair_visitor *visit,
                            void *context) {
    sl_arena_mark mark = sl_arena_here(arena);
    const plain_corners *plain = find_plain_corners(tree->mesh, arena);
    if (!plain) {
        return false;
    }
    node_pair waiting[WIDTH * WIDTH * SL_CROSSINGS_LEVELS];
    waiting[0] = (node_pair){.level = tree->level_count - 1};
    for (int count = 1; count > 0;) {
        node_pair pair = waiting[--count];
        if (pair.level == 0) {
            visit_triangles(tree, plain, pair, visit, context);
            continue;
        }
        for (int lanes = candidates(tree, pair); lanes;) {
            int lane = take_lane(&lanes);
            for (int bits = partners(tree, pair, lane); bits;) {
                waiting[count++] = (node_pair){pair.level - 1, pair.first * WIDTH + lane,
                                               pair.second * WIDTH + take_lane(&bits)};
            }
        }
    }
    sl_arena_rewind(arena, mark);
    return true;
}
