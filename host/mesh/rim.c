#include "mesh/rim.h"

/* How far a rim may be from a plane that it shares, as shares of the stack's size: if both are
 * flat, and at most for their warp. It is never more than a quarter of either tube's length. */
static const double flat_slack = 1e-5;
static const double most_warp_slack = 1e-2;

static double furthest_from_plane(const sl_rim *rim, const sl_rim *plane, double enough) {
    double furthest = 0;
    for (int i = 0; i < rim->count && furthest <= enough; i++) {
        sl_vec offset = sl_vec_sub(rim->points[i], plane->centre);
        furthest = fmax(furthest, fabs(sl_vec_dot(offset, plane->normal)));
    }
    return furthest;
}

void sl_rim_measure(sl_rim *rim) {
    sl_vec area = {0, 0, 0};
    sl_vec moment = {0, 0, 0};
    double perimeter = 0;
    for (int i = 0; i < rim->count; i++) {
        sl_vec a = sl_vec_sub(rim->points[i], rim->points[0]);
        sl_vec b = sl_vec_sub(rim->points[(i + 1) % rim->count], rim->points[0]);
        area = sl_vec_add(area, sl_vec_cross(a, b));
        moment = sl_vec_step(moment, sl_vec_add(a, b), sl_vec_distance(a, b) / 2);
        perimeter += sl_vec_distance(a, b);
    }
    rim->area = sl_vec_length(area) / 2;
    rim->line |= !(rim->area > 0);
    rim->normal = sl_vec_unit(area);
    if (perimeter > 0) {
        rim->centre = sl_vec_step(rim->points[0], moment, 1 / perimeter);
    }
    rim->warp = furthest_from_plane(rim, rim, INFINITY);
}

/* Rounded coordinates leave rims a little warped, and as much out of line with each other. */
static bool shares_plane(const sl_rim *rim, const sl_rim *plane, double size) {
    double slack = flat_slack * size + fmin(4 * (rim->warp + plane->warp), most_warp_slack * size);
    slack = fmin(slack, fmin(rim->length, plane->length) / 4);
    return !rim->line && !plane->line && furthest_from_plane(rim, plane, slack) <= slack;
}

static void swap(sl_rim *a, sl_rim *b) {
    sl_rim held = *a;
    *a = *b;
    *b = held;
}

int sl_rims_gather(sl_rim *rims, int count, double size) {
    int largest = 0;
    for (int i = 1; i < count; i++) {
        largest = rims[i].area > rims[largest].area ? i : largest;
    }
    swap(&rims[0], &rims[largest]);
    int gathered = 1;
    for (int i = 1; i < count; i++) {
        if (shares_plane(&rims[i], &rims[0], size)) {
            swap(&rims[i], &rims[gathered++]);
        }
    }
    return gathered;
}
