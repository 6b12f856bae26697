#include "mesh/parts.h"

#include "base/error.h"
#include "solid/net.h"
#include "solid/sets.h"

/* Chord errors as shares of the diagonal of a tube with all that it meets: the default, its least,
 * its most where the data are no truer, and the most that can be asked for. */
static const double usual_share = 5e-4;
static const double least_share = 1e-6;
static const double coarse_share = 1e-2;
static const double largest_share = 2e-2;
/* The most as a share of the tube's own diagonal. */
static const double own_share = 5e-2;
/* The usual and the coarse default are at most these shares of the solid's thickness too. */
static const double usual_thickness_share = 1.0 / 40;
static const double coarse_thickness_share = 1.0 / 5;

/* Of the finest chord error: triangles that are closer count as crossing. */
static const double margin_share = 1e-4;

/* A mesh need not be truer than the fit was asked to be. */
static double default_chord_error(const sl_skin *skin, double size) {
    const sl_options *fit = &skin->solid->settings.options;
    /* Volume over area is a thickness, which is what matters in a long or flat shape. */
    double thickness = skin->solid->result.volume / skin->solid->result.area;
    thickness = thickness > 0 ? thickness : INFINITY;
    double usual = fmin(usual_share * size, usual_thickness_share * thickness);
    double coarse = fmin(coarse_share * size, coarse_thickness_share * thickness);
    return fmax(usual, fmin(coarse, fmax(fit->tolerance, fit->approximate)));
}

/* For a tube of the size `own`, in a group of this `size`. */
static double chord_error_of(const sl_skin *skin, sl_fineness fineness, double own, double size) {
    double chord_error = fmin(fineness.asked, largest_share * size);
    if (chord_error == 0) {
        chord_error = fmax(fineness.scale * default_chord_error(skin, size), least_share * size);
    }
    chord_error = fmin(chord_error, own_share * own);
    return fmax(chord_error, fineness.least);
}

/* A quarter of the last span before an end that is a line. */
static double ridge_start(const sl_skin *skin, const sl_surface *surface, int end) {
    if (skin->solid->settings.options.open || sl_net_end(surface, end) != SL_ROW_LINE) {
        return end ? INFINITY : -INFINITY;
    }
    double inner = surface->knots_u[end ? surface->rows - 1 : surface->degree_u + 1];
    return end + (inner - end) / 4;
}

static sl_skin_part part_of(const sl_skin *skin, int surface, double chord_error) {
    sl_skin_part part = {.chord_error = chord_error};
    for (int end = 0; end < 2; end++) {
        sl_vec extension = {0, 0, 0};
        if (sl_solid_end(skin->solid, surface, end) != SL_END_POLE) {
            extension = sl_net_extension(&skin->solid->result.surfaces[surface], end,
                                         skin->solid->settings.options.open);
        }
        part.rims[end] = sl_vec_length(extension) > 0 ? 3 * end - 1 : end;
        part.ridges[end] = ridge_start(skin, &skin->solid->result.surfaces[surface], end);
        part.apexes[end] =
            sl_vec_add(skin->solid->topology.links[surface].ends[end].apex, extension);
    }
    return part;
}

/* Fills sizes[surface_count] with the diagonal of each surface's set. */
static void measure_sets(const sl_skin *skin, int *sets, sl_box *boxes, double *sizes) {
    int count = (int)skin->solid->result.surface_count;
    for (int s = 0; s < count; s++) {
        boxes[s] = SL_BOX_EMPTY;
        sl_box *all = &boxes[sl_sets_find(sets, s)];
        *all = sl_box_join(*all, sl_net_box(&skin->solid->result.surfaces[s], 1));
    }
    for (int s = 0; s < count; s++) {
        sizes[s] = sl_box_diagonal(boxes[sl_sets_find(sets, s)]);
    }
}

sl_code sl_parts_set_up(sl_skin *skin, sl_fineness fineness, sl_arena *arena) {
    int count = (int)skin->solid->result.surface_count;
    int *sets = sl_sets_make(3 * count, arena); /* of the surfaces, and then the junctions */
    sl_box *boxes = SL_NEW(arena, sl_box, count);
    double *tubes = SL_NEW(arena, double, count);
    double *groups = SL_NEW(arena, double, count);
    skin->parts = SL_NEW(arena, sl_skin_part, count);
    if (!sets || !boxes || !tubes || !groups || !skin->parts) {
        return SL_FAIL_MEMORY(skin->error);
    }
    for (int s = 0; s < count; s++) {
        int next = sl_solid_joined(skin->solid, s, 1);
        sl_sets_unite(sets, s, next < 0 ? s : next);
    }
    measure_sets(skin, sets, boxes, tubes);
    for (int id = 0; id < 2 * count; id++) {
        int junction = sl_solid_junction(skin->solid, id / 2, id % 2);
        sl_sets_unite(sets, id / 2, junction < 0 ? id / 2 : count + junction);
    }
    measure_sets(skin, sets, boxes, groups);
    skin->finest = INFINITY;
    skin->coarsest = 0;
    for (int s = 0; s < count; s++) {
        double chord_error = chord_error_of(skin, fineness, tubes[s], groups[s]);
        skin->parts[s] = part_of(skin, s, chord_error);
        skin->coarsest = fmax(skin->coarsest, chord_error);
        skin->finest = fmin(skin->finest, chord_error);
    }
    skin->margin = margin_share * skin->finest;
    return SL_OK;
}
