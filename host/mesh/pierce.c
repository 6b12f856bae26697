#include "mesh/pierce.h"

/* Of 0.2 degrees, which is twice the least angle between faces that TetGen accepts. */
static const double fold_cosine = 0.999994;

/* Two triangles, of which the second may be a segment. The first corner is the origin. */
typedef struct {
    sl_vec p[3], q[3];
    double margin;
} pair;

static inline bool parts(const pair *both, sl_vec axis) {
    double p1 = sl_vec_dot(both->p[1], axis);
    double p2 = sl_vec_dot(both->p[2], axis);
    double q0 = sl_vec_dot(both->q[0], axis);
    double q1 = sl_vec_dot(both->q[1], axis);
    double q2 = sl_vec_dot(both->q[2], axis);
    double above = SL_MIN(q0, SL_MIN(q1, q2)) - SL_MAX(0, SL_MAX(p1, p2));
    double below = SL_MIN(0, SL_MIN(p1, p2)) - SL_MAX(q0, SL_MAX(q1, q2));
    double gap = SL_MAX(above, below);
    return gap > 0 && gap * gap > both->margin * both->margin * sl_vec_dot(axis, axis);
}

/* Convex shapes that are apart have a gap along a normal, along a line in their common plane that
 * is square to an edge, or along one that is square to an edge of each. */
static bool are_apart(const sl_vec *vertices, const int p[3], const int q[3], double margin) {
    pair both;
    both.margin = margin;
    for (int k = 0; k < 3; k++) {
        both.p[k] = sl_vec_sub(vertices[p[k]], vertices[p[0]]);
        both.q[k] = sl_vec_sub(vertices[q[k]], vertices[p[0]]);
    }
    sl_vec normal = sl_vec_cross(both.p[1], both.p[2]);
    if (parts(&both, normal)) {
        return true;
    }
    sl_vec edges[6];
    for (int k = 0; k < 3; k++) {
        edges[k] = sl_vec_sub(both.p[(k + 1) % 3], both.p[k]);
        edges[3 + k] = sl_vec_sub(both.q[(k + 1) % 3], both.q[k]);
    }
    if (parts(&both, sl_vec_cross(edges[3], edges[4]))) {
        return true;
    }
    for (int k = 0; k < 6; k++) {
        if (parts(&both, sl_vec_cross(normal, edges[k]))) {
            return true;
        }
    }
    for (int k = 0; k < 9; k++) {
        if (parts(&both, sl_vec_cross(edges[k / 3], edges[3 + k % 3]))) {
            return true;
        }
    }
    return false;
}

static sl_vec normal_of(const sl_vec *vertices, const int corners[3]) {
    return sl_vec_cross(sl_vec_sub(vertices[corners[1]], vertices[corners[0]]),
                        sl_vec_sub(vertices[corners[2]], vertices[corners[0]]));
}

bool sl_triangles_cross(const sl_vec *vertices, const sl_triangle *first, const sl_triangle *second,
                        double margin) {
    const int *a = first->corners;
    const int *b = second->corners;
    int shared = 0;
    int in_a = 0;
    int in_b = 0;
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++) {
            if (a[i] == b[k]) {
                shared++;
                in_a = i;
                in_b = k;
            }
        }
    }
    if (shared == 0) {
        return !are_apart(vertices, a, b, margin);
    }
    if (shared == 1) { /* what else they have in common reaches the far edge of one of them */
        const int far_a[3] = {a[(in_a + 1) % 3], a[(in_a + 2) % 3], a[(in_a + 2) % 3]};
        const int far_b[3] = {b[(in_b + 1) % 3], b[(in_b + 2) % 3], b[(in_b + 2) % 3]};
        return !are_apart(vertices, a, far_b, margin) || !are_apart(vertices, b, far_a, margin);
    }
    sl_vec m = normal_of(vertices, a);
    sl_vec n = normal_of(vertices, b);
    return sl_vec_dot(m, n) <= -fold_cosine * sl_vec_length(m) * sl_vec_length(n);
}
