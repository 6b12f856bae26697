#include "mesh/wall.h"

#include "base/error.h"
#include "base/result.h"
#include "mesh/samples.h"
#include "mesh/stitch.h"
#include "mesh/thin.h"
#include "mesh/weld.h"
#include "mesh/zip.h"
#include "solid/cross_section.h"
#include "solid/net.h"

/* Shares of the chord error: for each term of sl_samples_choose(), and for thinning. A default
 * mesh is sampled more loosely, which halves its time, and states SL_LOOSE_SHARE more. */
static const double sampling_share = 0.125;
static const double loose_sampling_share = 0.25;
static const double thinning_share = 0.65;

/* In a default mesh no strip is higher than this many of the edges that a circle as long as its
 * sections would get, unless it would need more strips than this. */
static const double tallest_in_edges = 4;
static const double most_strips = 1000;

/* The default needs far fewer samples than these, in all and for each control point, unless the net
 * is absurd. */
static const double sane_samples = 3e7;
static const double sane_samples_a_point = 1000;

/* Values of v that are closer differ only by rounding. */
static const double same_v = 1e-12;

/* The grid is evaluated in bands of about this many points, to bound the memory. */
enum {
    BAND_POINTS = 1 << 22,
    LEAST_BAND_ROWS = 8
};

/* A row of the lattice as vertices, at its own u or that of an extension. */
typedef struct {
    int index;
    double u;
    int *vertices; /* [columns], where they are kept */
} row;

typedef struct {
    sl_skin *skin;
    sl_worker *worker;
    sl_arena *arena, scratch;
    sl_border *borders; /* by 2 * surface + end; empty until they are made */
    sl_weld *welds;

    int surface;    /* the one at hand */
    double tallest; /* of its strips, along the seam */
    sl_lattice grid;
    sl_zip strip;
    row below, above; /* the last two */
} builder;

static const sl_surface *surface_of(const builder *b) {
    return &b->skin->solid->result.surfaces[b->surface];
}

static bool is_pole(const sl_lattice *grid, int index) {
    return (index == 0 && grid->pole[0]) || (index == grid->rows - 1 && grid->pole[1]);
}

/* ---- From a thinned lattice to triangles ---- */

/* Adds the kept points of a row, as the row above. */
static sl_code add_row(builder *b, int index, double u) {
    const sl_lattice *grid = &b->grid;
    SL_TRY(sl_skin_reserve(b->skin, (size_t)grid->columns, 2 * (size_t)grid->columns));
    int *vertices = b->below.vertices;
    b->below = b->above;
    b->above = (row){index, u, vertices};
    sl_vec shift = sl_extended_shift(surface_of(b), u);
    bool pole = is_pole(grid, index);
    bool closed = !b->skin->solid->settings.options.open;
    for (int j = 0; j < grid->columns; j++) {
        if (j > 0 && (pole || (closed && j == grid->columns - 1))) {
            vertices[j] = vertices[0];
        } else if (sl_lattice_keep(grid, index)[j]) {
            vertices[j] = sl_mesh_add_vertex(b->skin->mesh,
                                             sl_vec_add(sl_lattice_point(grid, index, j), shift));
        }
    }
    return SL_OK;
}

/* On the edge of `base` from one column to another. Returns its number, or -1 at a pole. */
static int add_triangle(const builder *b, const row *base, int from, int to, const row *opposite,
                        int apex) {
    if (is_pole(&b->grid, base->index)) {
        return -1;
    }
    const double *v = b->grid.v;
    int added = sl_mesh_add_triangle(b->skin->mesh, base->vertices[from], base->vertices[to],
                                     opposite->vertices[apex], b->surface);
    b->skin->places[added] =
        (sl_places){{{base->u, v[from]}, {base->u, v[to]}, {opposite->u, v[apex]}}};
    return added;
}

/* Adds the edge that ends at `column`, unless the border is NULL. */
static void extend_border(const builder *b, sl_border *border, const row *own, int column,
                          int triangle) {
    if (!border || triangle < 0) {
        return;
    }
    if (border->count == 0) {
        border->u = own->u;
        border->v[0] = 0;
        border->vertices[border->count++] = own->vertices[0];
    }
    border->triangles[border->count - 1] = triangle;
    border->v[border->count] = b->grid.v[column];
    border->vertices[border->count++] = own->vertices[column];
}

/* Goes on to another row. `first` and `last` get the rows below and above, unless they are NULL. */
static sl_code add_strip(builder *b, int index, double u, sl_border *first, sl_border *last) {
    SL_TRY(add_row(b, index, u));
    sl_zip_place(&b->strip, b->below.index, index);
    sl_zip_join(&b->strip);
    for (int k = 1; k < b->strip.rung_count; k++) {
        sl_rung from = b->strip.rungs[k - 1];
        sl_rung to = b->strip.rungs[k];
        if (to.lower > from.lower) {
            int added = add_triangle(b, &b->below, to.lower, from.lower, &b->above, to.upper);
            extend_border(b, first, &b->below, to.lower, added);
        } else {
            int added = add_triangle(b, &b->above, from.upper, to.upper, &b->below, to.lower);
            extend_border(b, last, &b->above, to.upper, added);
        }
    }
    return SL_OK;
}

static sl_code allocate_border(const builder *b, int index, sl_border *border) {
    int count = 0;
    for (int j = 0; j < b->grid.columns; j++) {
        count += sl_lattice_keep(&b->grid, index)[j];
    }
    *border = (sl_border){.v = SL_NEW(b->arena, double, count),
                          .vertices = SL_NEW(b->arena, int, count),
                          .triangles = SL_NEW(b->arena, int, count)};
    if (!border->v || !border->vertices || !border->triangles) {
        return SL_FAIL_MEMORY(b->skin->error);
    }
    return SL_OK;
}

/* The band reaches from u = ends[0] to ends[1], which is beyond its lattice at an extension. */
static sl_code add_strips(builder *b, const double ends[2], sl_border borders[2]) {
    const sl_lattice *grid = &b->grid;
    int last = grid->rows - 1;
    SL_TRY(allocate_border(b, 0, &borders[0]));
    SL_TRY(allocate_border(b, last, &borders[1]));
    SL_TRY(add_row(b, 0, ends[0]));
    for (int i = 0; i <= last + 1; i++) {
        int index = SL_MIN(i, last);
        double u = i <= last ? grid->u[i] : ends[1];
        if (u > b->above.u && sl_lattice_keep(grid, index)[0]) {
            SL_TRY(add_strip(b, index, u, b->above.u == ends[0] ? &borders[0] : NULL,
                             u == ends[1] ? &borders[1] : NULL));
        }
    }
    return SL_OK;
}

/* ---- Bands ---- */

/* A band starts and ends with the columns of the borders that it will be stitched to. */
static sl_code add_band(builder *b, const double ends[2], const sl_border given[2],
                        sl_border borders[2]) {
    sl_lattice *grid = &b->grid;
    sl_error *error = b->skin->error;
    SL_TRY(sl_lattice_fill(grid, surface_of(b), b->worker, &b->scratch, error));
    for (int end = 0; end < 2; end++) {
        uint8_t *keep = sl_lattice_keep(grid, end * (grid->rows - 1));
        for (int i = 0; i < given[end].count; i++) {
            keep[sl_nearest_index(grid->v, grid->columns, given[end].v[i])] = 1;
        }
    }
    b->below.vertices = SL_NEW(&b->scratch, int, grid->columns);
    b->above.vertices = SL_NEW(&b->scratch, int, grid->columns);
    double within = thinning_share * b->skin->parts[b->surface].chord_error;
    if (!b->below.vertices || !b->above.vertices ||
        !sl_zip_allocate(&b->strip, grid, &b->scratch) ||
        !sl_lattice_thin(grid, within, b->tallest, &b->scratch)) {
        return SL_FAIL_MEMORY(error);
    }
    return add_strips(b, ends, borders);
}

/* Both run from 0 to 1. The border's values replace those that are nearly the same. */
static sl_code add_columns(builder *b, const sl_border *border, sl_samples *v) {
    if (border->count == 0) {
        return SL_OK;
    }
    sl_samples all = {0, SL_NEW(&b->scratch, double, v->count + border->count)};
    if (!all.values) {
        return SL_FAIL_MEMORY(b->skin->error);
    }
    for (int i = 0, k = 0; k < border->count; k++) {
        for (; i < v->count && v->values[i] <= border->v[k] + same_v; i++) {
            if (v->values[i] < border->v[k] - same_v) {
                all.values[all.count++] = v->values[i];
            }
        }
        all.values[all.count++] = border->v[k];
    }
    *v = all;
    return SL_OK;
}

static sl_border partner_border(const builder *b, int end) {
    int joined = sl_solid_joined(b->skin->solid, b->surface, end);
    return joined < 0 ? (sl_border){0} : b->borders[2 * joined + !end];
}

static sl_code add_bands(builder *b, const sl_samples *u, const sl_samples *v) {
    const sl_skin_part *part = &b->skin->parts[b->surface];
    const sl_solid *solid = b->skin->solid;
    int step = SL_MAX(BAND_POINTS / (v->count + 1), LEAST_BAND_ROWS);
    sl_border whole[2] = {{0}};
    for (int start = 0; start < u->count - 1; start += step) {
        int rows = SL_MIN(step + 1, u->count - start);
        bool first = start == 0;
        bool last = start + rows == u->count;
        b->grid = (sl_lattice){rows, v->count, u->values + start, v->values,
                               .pole = {first && sl_solid_end(solid, b->surface, 0) == SL_END_POLE,
                                        last && sl_solid_end(solid, b->surface, 1) == SL_END_POLE}};
        const double ends[2] = {first ? part->rims[0] : u->values[start],
                                last ? part->rims[1] : u->values[start + rows - 1]};
        const sl_border given[2] = {first ? partner_border(b, 0) : whole[1],
                                    last ? partner_border(b, 1) : (sl_border){0}};
        sl_border own[2];
        sl_arena_mark mark = sl_arena_here(&b->scratch);
        SL_TRY(add_band(b, ends, given, own));
        sl_arena_rewind(&b->scratch, mark);
        if (first) {
            whole[0] = own[0];
        } else {
            SL_TRY(sl_stitch(b->skin, &whole[1], &own[0], b->arena, &b->welds));
        }
        whole[1] = own[1];
    }
    b->borders[2 * b->surface] = whole[0];
    b->borders[2 * b->surface + 1] = whole[1];
    return SL_OK;
}

/* By the control polygons of the seam and of the middle row. */
static double tallest_strip(const sl_surface *surface, double within) {
    double girth = 0;
    for (int j = 1; j < surface->columns; j++) {
        girth += sl_vec_distance(sl_net_point(surface, surface->rows / 2, j - 1),
                                 sl_net_point(surface, surface->rows / 2, j));
    }
    double length = 0;
    for (int i = 1; i < surface->rows; i++) {
        length += sl_vec_distance(sl_net_point(surface, i - 1, 0), sl_net_point(surface, i, 0));
    }
    double edge = sqrt(8 * within * girth / (2 * SL_PI));
    return edge > 0 ? fmax(tallest_in_edges * edge, length / most_strips) : INFINITY;
}

static sl_code add_surface(builder *b) {
    sl_samples u, v;
    double chord_error = b->skin->parts[b->surface].chord_error;
    b->tallest = INFINITY;
    if (b->skin->by_default) {
        b->tallest = tallest_strip(surface_of(b), thinning_share * chord_error);
    }
    double share = b->skin->by_default ? loose_sampling_share : sampling_share;
    sl_arena_mark mark = sl_arena_here(&b->scratch);
    SL_TRY(sl_samples_choose(surface_of(b), share * chord_error, b->tallest, &b->scratch, &u, &v,
                             b->skin->error));
    double sane = sane_samples + sane_samples_a_point * (double)sl_surface_net(surface_of(b));
    if (b->skin->by_default && (double)u.count * v.count > sane) {
        return SL_FAIL(
            b->skin->error, SL_ERROR_INPUT,
            "surface %d swings too wildly for the default chord error; give a larger one",
            b->surface);
    }
    for (int end = 0; end < 2; end++) {
        const sl_border given = partner_border(b, end);
        SL_TRY(add_columns(b, &given, &v));
    }
    SL_TRY(add_bands(b, &u, &v));
    sl_arena_rewind(&b->scratch, mark);
    return SL_OK;
}

static sl_code add_all(builder *b, int count, bool spliced) {
    for (b->surface = 0; b->surface < count; b->surface++) {
        SL_TRY(add_surface(b));
    }
    for (int s = 0; s < count; s++) {
        int next = sl_solid_joined(b->skin->solid, s, 1);
        if (next >= 0) {
            SL_TRY(sl_stitch(b->skin, &b->borders[2 * s + 1], &b->borders[2 * next], b->arena,
                             &b->welds));
        }
    }
    SL_TRY(sl_skin_orient(b->skin, b->arena));
    if (spliced) {
        SL_TRY(sl_junctions_weld(b->skin, b->borders, b->arena, &b->welds));
    }
    return b->welds ? sl_stitch_finish(b->skin, b->welds, &b->scratch) : SL_OK;
}

sl_code sl_walls_add(sl_skin *skin, sl_worker *worker, bool spliced, sl_arena *arena) {
    int count = (int)skin->solid->result.surface_count;
    builder b = {.skin = skin,
                 .worker = worker,
                 .arena = arena,
                 .borders = SL_NEW_ZEROED(arena, sl_border, 2 * count)};
    sl_code code = b.borders ? add_all(&b, count, spliced) : SL_FAIL_MEMORY(skin->error);
    sl_arena_free(&b.scratch);
    return code;
}
