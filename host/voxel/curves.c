#include "voxel/curves.h"

#include <stdlib.h>

#include "mesh/distance.h"

/* A triangle that all but lies in the plane counts as if the sine between them were this. */
static const double least_sine = 0.05;

/* An edge of the mesh that passes through the plane. */
typedef struct {
    int below, above;
} edge;

/* The plane's way across one triangle. */
typedef struct {
    edge from, to;
    int triangle;
    int next; /* the step that goes on from it, or -1 */
    bool follows, walked;
} step;

static int by_start(const void *first, const void *second) {
    edge a = ((const step *)first)->from;
    edge b = ((const step *)second)->from;
    if (a.below != b.below) {
        return a.below > b.below ? 1 : -1;
    }
    return (a.above > b.above) - (a.above < b.above);
}

/* A vertex on the plane counts as below it, so each triangle has one step or none. */
static int list_steps(const sl_layers *layers, step *steps) {
    double height = layers->plane + 0.5;
    int count = 0;
    for (int m = 0; m < layers->count; m++) {
        const int *corners = layers->triangles[layers->members[m]].corners;
        step own = {.from.below = -1, .triangle = layers->members[m], .next = -1};
        for (int corner = 0; corner < 3; corner++) {
            int a = corners[corner];
            int b = corners[(corner + 1) % 3];
            bool a_above = layers->vertices[a].z > height;
            bool b_above = layers->vertices[b].z > height;
            if (a_above && !b_above) {
                own.from = (edge){b, a};
            } else if (b_above && !a_above) {
                own.to = (edge){a, b};
            }
        }
        if (own.from.below >= 0) {
            steps[count++] = own;
        }
    }
    return count;
}

static void link_steps(step *steps, int count) {
    qsort(steps, (size_t)count, sizeof *steps, by_start);
    for (int s = 0; s < count; s++) {
        const step key = {.from = steps[s].to};
        step *next = bsearch(&key, steps, (size_t)count, sizeof *steps, by_start);
        if (next) {
            steps[s].next = (int)(next - steps);
            next->follows = true;
        }
    }
}

static sl_vec point_on(const sl_layers *layers, const sl_mesh *mesh, edge cut) {
    double low = layers->vertices[cut.below].z;
    double high = layers->vertices[cut.above].z;
    return sl_vec_mix(mesh->vertices[cut.below], mesh->vertices[cut.above],
                      (layers->plane + 0.5 - low) / (high - low));
}

static sl_cut_curve walk(const sl_layers *layers, const sl_mesh *mesh, sl_vec normal, step *steps,
                         int first, sl_vec *points) {
    sl_cut_curve curve = {.count = 1, .points = points, .vertex = steps[first].from.below};
    points[0] = point_on(layers, mesh, steps[first].from);
    double length = 0;
    for (int s = first; s >= 0 && !steps[s].walked; s = steps[s].next) {
        sl_vec from = points[curve.count - 1];
        sl_vec to = points[curve.count++] = point_on(layers, mesh, steps[s].to);
        sl_vec facing = sl_vec_unit(sl_mesh_normal(mesh, steps[s].triangle));
        double sine = sl_vec_length(sl_vec_cross(facing, normal));
        length += sl_vec_distance(from, to);
        curve.blur += sl_vec_distance(from, to) / fmax(sine, least_sine);
        curve.closed = steps[s].next == first;
        steps[s].walked = true;
    }
    curve.count -= curve.closed;
    curve.blur = length > 0 ? curve.blur / length : 1;
    return curve;
}

sl_cut_curve *sl_cut_curves_find(const sl_layers *layers, const sl_mesh *mesh, sl_vec normal,
                                 sl_arena *arena, int *count) {
    *count = 0;
    step *steps = SL_NEW(arena, step, layers->count);
    sl_cut_curve *curves = SL_NEW(arena, sl_cut_curve, layers->count);
    sl_vec *points = SL_NEW(arena, sl_vec, 2 * layers->count);
    if (!steps || !curves || !points) {
        return NULL;
    }
    int step_count = list_steps(layers, steps);
    link_steps(steps, step_count);
    /* The open curves are walked first, each from its start. What is left goes round. */
    for (int round = 0; round < 2; round++) {
        for (int s = 0; s < step_count; s++) {
            if (!steps[s].walked && (round == 1 || !steps[s].follows)) {
                curves[*count] = walk(layers, mesh, normal, steps, s, points);
                points += curves[(*count)++].count;
            }
        }
    }
    return curves;
}

/* ---- Measures ---- */

/* `index` may be the count, which is the first point again. */
static sl_vec point_at(const sl_cut_curve *curve, int index) {
    return curve->points[index == curve->count ? 0 : index];
}

double sl_cut_curve_length(const sl_cut_curve *curve) {
    double length = 0;
    for (int p = 0; p + 1 < curve->count + curve->closed; p++) {
        length += sl_vec_distance(curve->points[p], point_at(curve, p + 1));
    }
    return length;
}

double sl_cut_curve_area(const sl_cut_curve *curve, sl_vec normal) {
    double twice = 0;
    for (int p = 1; p + 1 < curve->count; p++) {
        twice +=
            sl_vec_dot(normal, sl_vec_cross(sl_vec_sub(curve->points[p], curve->points[0]),
                                            sl_vec_sub(curve->points[p + 1], curve->points[0])));
    }
    return twice / 2;
}

bool sl_cut_curve_encloses(const sl_cut_curve *curve, sl_vec normal, sl_vec point) {
    sl_vec axes[2];
    sl_vec_frame(normal, axes);
    bool inside = false;
    for (int p = 0; p < curve->count; p++) {
        sl_vec a = sl_vec_sub(curve->points[p], point);
        sl_vec b = sl_vec_sub(point_at(curve, p + 1), point);
        bool ends_above = sl_vec_dot(b, axes[1]) > 0;
        if ((sl_vec_dot(a, axes[1]) > 0) != ends_above) {
            inside ^= (sl_vec_dot(sl_vec_cross(a, b), normal) > 0) == ends_above;
        }
    }
    return inside;
}

/* ---- Thinning, after Douglas and Peucker ---- */

/* Of the points between two, the farthest from their chord; -1 if none is beyond `within`. */
static int farthest_between(const sl_cut_curve *curve, int from, int to, double within) {
    int farthest = -1;
    for (int p = from + 1; p < to; p++) {
        double distance = sqrt(sl_squared_distance_to_segment(curve->points[p], curve->points[from],
                                                              point_at(curve, to)));
        if (distance > within) {
            within = distance;
            farthest = p;
        }
    }
    return farthest;
}

/* The first point is always kept, so a closed curve is turned to start at an outermost one. */
static bool start_outermost(sl_cut_curve *curve, sl_arena *arena) {
    int start = SL_MAX(farthest_between(curve, 0, curve->count, 0), 0);
    sl_vec *turned = SL_NEW(arena, sl_vec, curve->count);
    if (!turned) {
        return false;
    }
    for (int p = 0; p < curve->count; p++) {
        turned[p] = curve->points[(start + p) % curve->count];
    }
    curve->points = turned;
    return true;
}

bool sl_cut_curve_thin(sl_cut_curve *curve, double within, sl_arena *arena) {
    int *pending = SL_NEW(arena, int, curve->count + 1); /* points to keep, the nearest last */
    sl_vec *kept = SL_NEW(arena, sl_vec, curve->count + 1);
    if (!pending || !kept || (curve->closed && !start_outermost(curve, arena))) {
        return false;
    }
    int kept_count = 0;
    int pending_count = 0;
    int from = 0;
    kept[kept_count++] = curve->points[0];
    pending[pending_count++] = curve->closed ? curve->count : curve->count - 1;
    while (pending_count > 0) {
        int farthest = farthest_between(curve, from, pending[pending_count - 1], within);
        if (farthest >= 0) {
            pending[pending_count++] = farthest;
        } else {
            from = pending[--pending_count];
            kept[kept_count++] = point_at(curve, from);
        }
    }
    curve->points = kept;
    curve->count = kept_count - curve->closed;
    return true;
}
