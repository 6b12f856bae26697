#include "mesh/ridge.h"

#include <string.h>

#include "kernels/bspline.h"
#include "mesh/bands.h"
#include "mesh/regions.h"
#include "solid/net.h"

/* Of the last span: where a section that does not cross itself is sought. */
static const double shares[] = {1.0 / 32, 1.0 / 16, 1.0 / 8, 1.0 / 4};

typedef struct {
    bool simple;
    sl_vec normal;
} finding;

static bool examine(const sl_surface *surface, double u, sl_arena *arena, finding *found) {
    sl_arena_mark mark = sl_arena_here(arena);
    sl_cross_section section;
    sl_regions regions;
    if (sl_cross_section_make_fine(surface, u, arena, &section) != SL_OK ||
        !sl_regions_project(&section, 1, arena, &regions) || !sl_regions_cross(&regions, arena)) {
        return false;
    }
    *found =
        (finding){section.area > 0 && regions.node_count == regions.point_count, section.normal};
    sl_arena_rewind(arena, mark);
    return true;
}

/* The same shape, with a knot at `u` that makes the section there row `*joint` of the net. */
static bool insert_joint(sl_surface *surface, double u, sl_arena *arena, int *joint) {
    int p = surface->degree_u;
    sl_surface below;
    sl_surface above;
    if (!sl_band_cut(surface, surface->knots_u[p], u, arena, &below) ||
        !sl_band_cut(surface, u, surface->knots_u[surface->rows], arena, &above)) {
        return false;
    }
    *joint = below.rows - 1;
    int rows = *joint + above.rows;
    size_t columns = (size_t)surface->columns;
    double *knots = SL_NEW(arena, double, rows + p + 1);
    sl_vec *net = SL_NEW(arena, sl_vec, rows * columns);
    if (!knots || !net) {
        return false;
    }
    memcpy(knots, below.knots_u, sizeof *knots * (size_t)below.rows);
    memcpy(knots + below.rows, above.knots_u + 1, sizeof *knots * (size_t)(above.rows + p));
    memcpy(net, below.control_points, sizeof *net * *joint * columns);
    memcpy(net + *joint * columns, above.control_points, sizeof *net * above.rows * columns);
    surface->rows = rows;
    surface->knots_u = knots;
    surface->control_points = &net->x;
    return true;
}

static sl_vec mean_of(const sl_vec *points, int count) {
    sl_vec sum = {0, 0, 0};
    for (int j = 0; j < count; j++) {
        sum = sl_vec_add(sum, sl_vec_sub(points[j], points[0]));
    }
    return sl_vec_step(points[0], sum, 1.0 / count);
}

/* Replaces row[count] with c + a x[j] + b y[j], where x and y are the coordinates of model[count]
 * from its mean, in a plane across `normal`. By least squares c is the mean of the row, and
 *     a Sxx + b Sxy = sum x[j] (row[j] - c),    a Sxy + b Syy = sum y[j] (row[j] - c),
 * with Sxy = sum x[j] y[j]. The model must enclose something. */
static void make_affine_image(sl_vec *row, const sl_vec *model, int count, sl_vec normal) {
    sl_vec axes[2];
    sl_vec_frame(normal, axes);
    sl_vec origin = mean_of(model, count);
    sl_vec centre = mean_of(row, count);
    double xx = 0, xy = 0, yy = 0;
    sl_vec with_x = {0, 0, 0};
    sl_vec with_y = {0, 0, 0};
    for (int j = 0; j < count; j++) {
        double x = sl_vec_dot(sl_vec_sub(model[j], origin), axes[0]);
        double y = sl_vec_dot(sl_vec_sub(model[j], origin), axes[1]);
        xx += x * x;
        xy += x * y;
        yy += y * y;
        with_x = sl_vec_step(with_x, sl_vec_sub(row[j], centre), x);
        with_y = sl_vec_step(with_y, sl_vec_sub(row[j], centre), y);
    }
    double determinant = xx * yy - xy * xy;
    sl_vec a = sl_vec_step(sl_vec_scale(with_x, yy / determinant), with_y, -xy / determinant);
    sl_vec b = sl_vec_step(sl_vec_scale(with_y, xx / determinant), with_x, -xy / determinant);
    for (int j = 0; j < count; j++) {
        sl_vec offset = sl_vec_sub(model[j], origin);
        row[j] = sl_vec_step(sl_vec_step(centre, a, sl_vec_dot(offset, axes[0])), b,
                             sl_vec_dot(offset, axes[1]));
    }
}

static bool rebuild_tip(sl_surface *surface, int end, double u, sl_vec normal, sl_arena *arena) {
    int joint;
    if (!insert_joint(surface, u, arena, &joint)) {
        return false;
    }
    sl_vec *net = (sl_vec *)surface->control_points;
    size_t columns = (size_t)surface->columns;
    for (int i = end ? joint + 1 : 0; i < (end ? surface->rows : joint); i++) {
        make_affine_image(net + i * columns, net + joint * columns, surface->columns, normal);
    }
    return true;
}

bool sl_ridge_untangle(sl_surface *surface, int end, double u, sl_arena *arena) {
    finding found;
    if (!examine(surface, u, arena, &found)) {
        return false;
    }
    int span = sl_span(surface->knots_u, surface->rows, surface->degree_u, u);
    double inner = surface->knots_u[span + surface->degree_u + !end];
    for (size_t i = 0; !found.simple && i < sizeof shares / sizeof *shares; i++) {
        u = end + shares[i] * (inner - end);
        if (!examine(surface, u, arena, &found) ||
            (found.simple && !rebuild_tip(surface, end, u, found.normal, arena))) {
            return false;
        }
    }
    return true;
}
