#include "contour/figure.h"

#include "base/dispatch.h"
#include "contour/polygons.h"
#include "contour/ranks.h"
#include "kernels/quad.h"

#define SAME_SHAPE 0.01   /* the greatest difference of figures that have one shape */
#define SIMILAR 0.02      /* the most that a reach of similar figures differs, over the radius */
#define SHIFT_WEIGHT 0.25 /* of the squared distance of two centres, beside that of the shapes */
#define MERE_SHIFT 0.2 /* shapes that differ by less, over their shift, are told apart by place */

/* The directions are given by their cosines and sines. */
SL_DISPATCHED static void describe(sl_figure *figure, const double *cosines, const double *sines) {
    const sl_outline *outline = figure->disc->outline;
    sl_xy centre = sl_disc_centre(figure->disc);
    sl_quad reach[SL_FIGURE_DIRECTIONS / 4] = {0};
    for (int i = 0; i < outline->ring.count; i++) {
        sl_xy at = sl_plane_project(figure->disc->plane, outline->ring.points[i]);
        sl_xy offset = sl_xy_sub(at, centre);
        SL_UNROLL
        for (int k = 0; k < SL_FIGURE_DIRECTIONS; k += 4) {
            sl_quad along =
                offset.x * SL_QUAD_LOAD(cosines + k) + offset.y * SL_QUAD_LOAD(sines + k);
            reach[k / 4] = sl_quad_max(reach[k / 4], along);
        }
    }
    for (int k = 0; k < SL_FIGURE_DIRECTIONS; k += 4) {
        SL_QUAD_STORE(reach[k / 4], figure->reach + k);
    }
    figure->centre = centre;
    figure->radius = sqrt(outline->area / SL_PI);
}

sl_code sl_figures_open(sl_figures *figures, sl_layer *layer, sl_arena *arena) {
    *figures = (sl_figures){layer, SL_NEW(arena, sl_figure, layer->count), layer->count, false};
    sl_rank *ranks = SL_NEW(arena, sl_rank, layer->count);
    if (!figures->items || !ranks) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < layer->count; i++) {
        ranks[i] = (sl_rank){-layer->discs[i].outline->area, i};
    }
    sl_ranks_sort(ranks, layer->count);
    double cosines[SL_FIGURE_DIRECTIONS];
    double sines[SL_FIGURE_DIRECTIONS];
    for (int k = 0; k < SL_FIGURE_DIRECTIONS; k++) {
        double angle = 2 * SL_PI * k / SL_FIGURE_DIRECTIONS;
        cosines[k] = cos(angle);
        sines[k] = sin(angle);
    }
    for (int i = 0; i < layer->count; i++) {
        figures->items[i] = (sl_figure){.disc = &layer->discs[ranks[i].index], .slice = figures};
        describe(&figures->items[i], cosines, sines);
    }
    return sl_layer_index(layer, arena);
}

/* The inner product of two changes of shape: from `origin` to `a`, and from `origin` to `b`. For
 * circles, it is the product of the changes of radius. */
static double shape_product(const sl_figure *origin, const sl_figure *a, const sl_figure *b) {
    double reaches = 0;
    for (int k = 0; k < SL_FIGURE_DIRECTIONS; k++) {
        reaches += (a->reach[k] - origin->reach[k]) * (b->reach[k] - origin->reach[k]);
    }
    double radii = (a->radius - origin->radius) * (b->radius - origin->radius);
    return (reaches / SL_FIGURE_DIRECTIONS + radii) / 2;
}

sl_code sl_figures_match(sl_figures *before, sl_figures *after, sl_arena *arena) {
    sl_arena_mark mark = sl_arena_here(arena);
    int count = before->count * after->count;
    sl_rank *pairs = SL_NEW(arena, sl_rank, count);
    if (!pairs) {
        return SL_ERROR_MEMORY;
    }
    for (int k = 0; k < count; k++) {
        const sl_figure *a = &before->items[k / after->count];
        const sl_figure *b = &after->items[k % after->count];
        sl_xy shift = sl_xy_sub(a->centre, b->centre);
        pairs[k] = (sl_rank){shape_product(a, b, b) + SHIFT_WEIGHT * sl_xy_dot(shift, shift), k};
    }
    sl_ranks_sort(pairs, count);
    for (int k = 0; k < count; k++) {
        sl_figure *a = &before->items[pairs[k].index / after->count];
        sl_figure *b = &after->items[pairs[k].index % after->count];
        if (!a->next[1] && !b->next[0]) {
            a->next[1] = b;
            b->next[0] = a;
        }
    }
    sl_arena_rewind(arena, mark);
    return SL_OK;
}

static void find_host(sl_split *split, sl_figure *figure) {
    sl_disc *disc = figure->disc;
    sl_figure *items = figure->slice->items;
    for (ptrdiff_t i = figure - items - 1; i >= 0 && !figure->host; i--) {
        sl_disc *larger = items[i].disc;
        if (larger->depth >= 0 && sl_rect_meets(larger->box, disc->box) &&
            sl_polygons_overlap(split, larger, disc) > SL_MERE_TOUCH * disc->outline->area) {
            figure->host = &items[i];
        }
    }
    figure->touches =
        figure->host && sl_polygons_relate(split, figure->host->disc, disc) != SL_INSIDE;
}

void sl_figures_find_hosts(sl_split *split, sl_figures *slice) {
    if (slice->hosts_known) {
        return;
    }
    for (int i = 0; i < slice->count; i++) {
        if (slice->items[i].disc->depth >= 0) {
            find_host(split, &slice->items[i]);
        }
    }
    sl_polygons_release(split, slice->layer);
    slice->hosts_known = true;
}

bool sl_figures_nested(sl_split *split, sl_figure *a, sl_figure *b) {
    if (!sl_rect_meets(a->disc->box, b->disc->box)) {
        return false;
    }
    sl_figures_find_hosts(split, a->slice);
    return a->host == b || b->host == a;
}

double sl_figures_difference(const sl_figure *a, const sl_figure *b) {
    double radius = fmax(a->radius, b->radius);
    return radius > 0 ? sqrt(shape_product(a, b, b)) / radius : 0;
}

bool sl_figures_same(const sl_split *split, const sl_figure *a, const sl_figure *b) {
    return sqrt(shape_product(a, b, b)) <= SAME_SHAPE * a->radius + split->noise;
}

bool sl_figures_similar(const sl_figure *a, const sl_figure *b) {
    if (a->radius == 0 || b->radius == 0) {
        return true; /* a pole is the tip of any cone */
    }
    for (int k = 0; k < SL_FIGURE_DIRECTIONS; k++) {
        if (fabs(a->reach[k] / a->radius - b->reach[k] / b->radius) > SIMILAR) {
            return false;
        }
    }
    return true;
}

double sl_figure_between(const sl_figure *figure, const sl_figure *from, const sl_figure *to) {
    double change = shape_product(from, to, to);
    sl_xy shift = sl_xy_sub(to->centre, from->centre);
    double shifted = sl_xy_dot(shift, shift);
    if (change > MERE_SHIFT * MERE_SHIFT * shifted) {
        return shape_product(from, figure, to) / change;
    }
    if (shifted > 0) {
        return sl_xy_dot(sl_xy_sub(figure->centre, from->centre), shift) / shifted;
    }
    return 0.5;
}
