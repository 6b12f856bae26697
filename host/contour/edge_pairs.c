#include "contour/edge_pairs.h"

#include "contour/boxes.h"

static bool straddles(sl_xy a, sl_xy b, sl_xy p, sl_xy q) {
    double one = sl_edge_side(a, b, p);
    double other = sl_edge_side(a, b, q);
    return !(one > 0 && other > 0) && !(one < 0 && other < 0);
}

static bool folds_back(sl_xy before, sl_xy joint, sl_xy after) {
    return sl_edge_side(joint, before, after) == 0 &&
           sl_xy_dot(sl_xy_sub(before, joint), sl_xy_sub(after, joint)) > 0;
}

bool sl_contacts_between(const sl_xy *points, int count, int a, int b) {
    const sl_xy *p = points + SL_MIN(a, b);
    const sl_xy *q = points + SL_MAX(a, b);
    if (q - p == 1) {
        return folds_back(p[0], p[1], q[1]);
    }
    if (q - p == count - 1) {
        return folds_back(q[0], p[0], p[1]);
    }
    return sl_rect_meets(sl_rect_of(p[0], p[1]), sl_rect_of(q[0], q[1])) &&
           straddles(p[0], p[1], q[0], q[1]) && straddles(q[0], q[1], p[0], p[1]);
}
