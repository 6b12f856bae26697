#include "contour/series.h"

#include "contour/ends.h"
#include "contour/link.h"
#include "contour/mend.h"
#include "contour/nest.h"
#include "contour/polygons.h"
#include "contour/steps.h"
#include "contour/walls.h"

#define GRAINED 0.9 /* how well the edges of a slice must agree for the axes to follow them */
#define LEAP 5      /* a step that slants this many times as much as those beside it is a leap */

enum {
    CROWD = 100,     /* contours on a slice, beyond which their boxes are worth keeping apart */
    LONE_SLICES = 20 /* a lone slice is as thick as if the diagonal had this many */
};

static sl_code mend_slice(sl_split *split, sl_slice *slice) {
    bool sound = true;
    for (int i = 0; i < slice->outlines.count; i++) {
        sound &= !slice->outlines.items[i].tangled && !slice->outlines.items[i].channelled;
    }
    if (sound || !split->options->align) {
        return SL_OK;
    }
    sl_outlines mended = {0};
    for (int i = 0; i < slice->outlines.count; i++) {
        SL_TRY(sl_mend_outline(split, &slice->outlines.items[i], &mended));
    }
    slice->outlines = mended;
    return SL_OK;
}

static bool has_rings(const sl_slice *slice) {
    for (int i = 0; i < slice->outlines.count; i++) {
        if (!slice->outlines.items[i].ring.pole) {
            return true;
        }
    }
    return false;
}

/* Moves the slices that stay to the front, and returns their number. */
static int drop_inner_poles(sl_split *split, sl_slice *slices, int count) {
    int first = count;
    int last = -1;
    for (int s = 0; s < count; s++) {
        if (has_rings(&slices[s])) {
            first = SL_MIN(first, s);
            last = s;
        }
    }
    int kept = 0;
    for (int s = 0; s < count && last >= 0; s++) {
        if (s == first - 1 || s == last + 1 || has_rings(&slices[s])) {
            slices[kept++] = slices[s];
        } else if (s > first && s < last) {
            SL_WARN(split, SL_CAUSE_LEFT_OUT, "redraw it, or make the two sides separate parts",
                    "contour %d encloses no area, and its slice was bridged",
                    slices[s].outlines.items->ring.contour);
        }
    }
    return kept;
}

/* Long edges that all slant one way have boxes that all overlap, so the axes follow them. */
static void follow_grain(const sl_slice *slices, int count, sl_plane *plane) {
    const sl_outlines *busiest = &slices->outlines;
    for (int s = 1; s < count; s++) {
        if (slices[s].outlines.count > busiest->count) {
            busiest = &slices[s].outlines;
        }
    }
    if (busiest->count <= CROWD) {
        return;
    }
    sl_xy grain = {0, 0}; /* the sum of the edges' squares, as complex numbers */
    double total = 0;
    for (int k = 0; k < busiest->count; k++) {
        const sl_ring *ring = &busiest->items[k].ring;
        for (int i = 1; i < ring->count; i++) {
            sl_xy edge = sl_xy_sub(sl_plane_project(plane, ring->points[i]),
                                   sl_plane_project(plane, ring->points[i - 1]));
            grain.x += edge.x * edge.x - edge.y * edge.y;
            grain.y += 2 * edge.x * edge.y;
            total += sl_xy_dot(edge, edge);
        }
    }
    if (hypot(grain.x, grain.y) > GRAINED * total && fabs(grain.y) > 1e-3 * total) {
        double angle = atan2(grain.y, grain.x) / 2;
        sl_plane given = {.axes = {plane->axes[0], plane->axes[1]}};
        plane->axes[0] = sl_plane_lift(&given, (sl_xy){cos(angle), sin(angle)});
        plane->axes[1] = sl_plane_lift(&given, (sl_xy){-sin(angle), cos(angle)});
    }
}

/* The plane of `to`, with the coordinates of `from` carried over by the least turn. Points move
 * along the mean of the normals, which unrolls a circular bend exactly. */
static sl_plane carry_plane(const sl_layer *from, const sl_slice *to) {
    sl_plane plane = from->plane;
    sl_vec mean = sl_vec_add(from->normal, to->normal);
    double agreement = sl_vec_dot(mean, to->normal);
    if (agreement < 1e-6) {
        return sl_plane_across(to->centre, to->normal);
    }
    sl_vec anchor = to->parallel ? plane.origin : from->centre;
    sl_xy at = sl_plane_project(&plane, anchor);
    for (int k = 0; k < 2 && !to->parallel; k++) {
        plane.axes[k] =
            sl_vec_step(plane.axes[k], mean, -sl_vec_dot(plane.axes[k], to->normal) / agreement);
    }
    double rise = sl_vec_dot(sl_vec_sub(to->centre, anchor), to->normal);
    plane.origin = sl_vec_step(anchor, mean, rise / agreement);
    plane.origin = sl_plane_lift(&plane, (sl_xy){-at.x, -at.y});
    return plane;
}

/* Empty layers with the planes of the slices. NULL if memory runs out. */
static sl_layer *lay_planes(sl_split *split, const sl_slices *slices) {
    sl_layer *layers = SL_NEW(split->arena, sl_layer, slices->count);
    for (int s = 0; layers && s < slices->count; s++) {
        const sl_slice *slice = &slices->items[s];
        layers[s] = (sl_layer){.centre = slice->centre, .normal = slice->normal};
        if (s == 0) {
            layers[s].plane = sl_plane_across(slice->centre, slice->normal);
            follow_grain(slices->items, slices->count, &layers[s].plane);
        } else {
            layers[s].plane = carry_plane(&layers[s - 1], slice);
        }
    }
    return layers;
}

/* How far the solids of a layer and the next are offset, for each unit of the gap. */
static double slant(const sl_layer *layers, const double *gaps, int count, int index) {
    if (index < 0 || index >= count || gaps[index] == 0 || !layers[index].solids ||
        !layers[index + 1].solids) {
        return 0;
    }
    const sl_layer *a = &layers[index];
    const sl_layer *b = a + 1;
    return sl_xy_distance(sl_disc_centre(&a->discs[a->poles]),
                          sl_disc_centre(&b->discs[b->poles])) /
           gaps[index];
}

/* One contour a slice is one tube, but a leap that no step beside it shares may be two things. */
static void doubt_leaps(sl_split *split, const sl_layer *layers, const double *gaps, int count) {
    for (int g = 0; g < count && count > 1; g++) {
        double here = slant(layers, gaps, count, g);
        if (here > 1 && here > LEAP * fmax(slant(layers, gaps, count, g - 1),
                                           slant(layers, gaps, count, g + 1))) {
            const sl_outline *a = layers[g].discs[layers[g].poles].outline;
            const sl_outline *b = layers[g + 1].discs[layers[g + 1].poles].outline;
            if (here * gaps[g] > (a->size + b->size) / 2) {
                SL_WARN(split, SL_CAUSE_ASSUMED, "if they are two things, make them separate parts",
                        "contours %d and %d lie far apart, and were taken as one tube",
                        a->ring.contour, b->ring.contour);
            }
        }
    }
}

static void draw_out_lone(sl_split *split, sl_layer *layer) {
    double thickness =
        split->stack->slice_thickness > 0 ? split->stack->slice_thickness : split->spacing;
    if (!(thickness > 0) && layer->solids) {
        const sl_outline *outline = layer->discs[layer->poles].outline;
        thickness = split->tubes->diagonal / LONE_SLICES;
        SL_WARN(split, SL_CAUSE_ASSUMED, "state the slice thickness, or add a second slice",
                "contour %d is on the only slice, whose thickness was taken as %.3g",
                outline->ring.contour, thickness);
    }
    sl_ends_outermost(layer, 0, thickness / 2);
    sl_ends_outermost(layer, 1, thickness / 2);
}

/* Links two layers, and sets the ends of the tubes that stop between them. */
static sl_code bridge(sl_split *split, sl_layer layers[2], bool single, double gap,
                      double spacing) {
    if (gap > 0) {
        SL_TRY(sl_link_layers(split, layers, single, spacing));
        sl_ends_between(split, layers, gap, spacing);
        return SL_OK;
    }
    /* At a step every tube ends, and none is drawn out. */
    SL_TRY(sl_layer_index(&layers[0], split->arena));
    SL_TRY(sl_layer_index(&layers[1], split->arena));
    sl_ends_between(split, layers, 0, 0);
    return SL_OK;
}

static void end_series(const sl_split *split, const sl_series *series, const double *gaps) {
    int count = series->count - 1;
    bool slab = sl_split_is_scan(split) && !split->options->open && !series->closes;
    for (int side = 0; side < 2; side++) {
        int gap = side ? count - 1 : 0;
        if (gaps[gap] == 0) {
            gap += side ? -1 : 1; /* the gap beyond a step */
        }
        double reach = slab ? sl_ends_spacing(split, gaps, count, gap) / 2 : 0;
        sl_ends_outermost(&series->layers[side ? count : 0], side, reach);
    }
}

/* gaps[g] is the distance from layer g to the next, which is 0 at a step. */
static sl_code link_layers(sl_split *split, const sl_series *series, const double *gaps) {
    sl_layer *layers = series->layers;
    int count = series->count - 1;
    bool single = true;
    for (int s = 0; s <= count; s++) {
        single &= layers[s].solids <= 1;
    }
    for (int g = 0; g < count; g++) {
        double spacing = sl_ends_spacing(split, gaps, count, g);
        sl_code code = bridge(split, &layers[g], single, gaps[g], spacing);
        sl_polygons_release(split, &layers[g]);
        if (code != SL_OK || g + 1 == count) {
            sl_polygons_release(split, &layers[g + 1]);
        }
        SL_TRY(code);
    }
    end_series(split, series, gaps);
    if (single && split->options->align && !split->options->open) {
        doubt_leaps(split, layers, gaps, count);
    }
    return SL_OK;
}

static sl_code part_at_steps(sl_split *split, sl_slices *slices) {
    bool several = false;
    for (int s = 0; s < slices->count; s++) {
        several |= slices->items[s].outlines.count > 1;
    }
    if (!several || split->even_odd) {
        return SL_OK;
    }
    if (!sl_split_is_scan(split)) {
        SL_TRY(sl_walls_complete(split, slices));
    }
    sl_layer *layers = lay_planes(split, slices);
    return layers ? sl_steps_part(split, layers, slices) : SL_ERROR_MEMORY;
}

sl_code sl_series_link(sl_split *split, sl_slice *slices, int count, sl_series *series) {
    for (int s = 0; s < count; s++) {
        SL_TRY(mend_slice(split, &slices[s]));
    }
    *series = (sl_series){.parallel = slices->parallel, .closes = slices[count - 1].closes};
    sl_slices kept = {slices, drop_inner_poles(split, slices, count)};
    split->altered |= kept.count < count;
    SL_TRY(part_at_steps(split, &kept));
    series->layers = lay_planes(split, &kept);
    series->count = kept.count;
    double *gaps = SL_NEW(split->arena, double, kept.count);
    if (!series->layers || !gaps) {
        return SL_ERROR_MEMORY;
    }
    for (int s = 0; s < kept.count; s++) {
        const sl_slice *slice = &kept.items[s];
        SL_TRY(sl_layer_fill(&series->layers[s], &slice->outlines, split->arena));
        SL_TRY(sl_nest_layer(split, &series->layers[s]));
        if (s > 0) {
            gaps[s - 1] = slice->steps ? 0 : fmax(sl_slices_gap(slice - 1, slice), split->noise);
        }
    }
    if (kept.count == 1) {
        draw_out_lone(split, series->layers);
    }
    return kept.count > 1 ? link_layers(split, series, gaps) : SL_OK;
}
