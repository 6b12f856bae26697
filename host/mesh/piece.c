#include "mesh/piece.h"

#include "base/error.h"
#include "solid/net.h"

typedef struct {
    bool started;
    sl_vec centre, area; /* of the last section */
    double volume;       /* positive if the sections wind anticlockwise about the tube's way */
    double girth;
} survey;

static sl_code add_section(survey *s, const sl_surface *surface, double u, sl_arena *arena) {
    sl_arena_mark mark = sl_arena_here(arena);
    sl_cross_section section;
    SL_TRY(sl_cross_section_make(surface, u, arena, &section));
    sl_arena_rewind(arena, mark);
    sl_vec area = sl_vec_scale(section.normal, section.area);
    if (s->started) {
        s->volume +=
            sl_vec_dot(sl_vec_add(s->area, area), sl_vec_sub(section.centre, s->centre)) / 2;
    }
    *s = (survey){true, section.centre, area, s->volume, fmax(s->girth, section.area)};
    return SL_OK;
}

/* At both ends, and in the middle of each span. */
static sl_code add_surface(survey *s, const sl_surface *surface, sl_arena *arena) {
    SL_TRY(add_section(s, surface, -1, arena));
    for (const double *knot = surface->knots_u + surface->degree_u;
         knot < surface->knots_u + surface->rows; knot++) {
        if (knot[0] < knot[1]) {
            SL_TRY(add_section(s, surface, (knot[0] + knot[1]) / 2, arena));
        }
    }
    return add_section(s, surface, 2, arena);
}

static sl_piece_end whole_end(const sl_solid *solid, int surface, int end) {
    sl_vec extension =
        sl_net_extension(&solid->result.surfaces[surface], end, solid->settings.options.open);
    return (sl_piece_end){surface, sl_vec_length(extension) > 0 ? 3 * end - 1 : end,
                          sl_solid_junction(solid, surface, end)};
}

sl_code sl_piece_make(const sl_solid *solid, const int *chain, int count, sl_arena *arena,
                      sl_piece *piece) {
    const sl_surface *surfaces = solid->result.surfaces;
    survey s = {0};
    for (int i = 0; i < count; i++) {
        SL_TRY(add_surface(&s, &surfaces[chain[i]], arena));
    }
    int sign = surfaces[chain[0]].sign;
    *piece =
        (sl_piece){.ends = {whole_end(solid, chain[0], 0), whole_end(solid, chain[count - 1], 1)},
                   .closed = sl_solid_joined(solid, chain[0], 0) >= 0,
                   .hole = sign < 0,
                   .reversed = solid->settings.options.open || s.volume * sign > 0,
                   .girth = s.girth};
    return SL_OK;
}

double sl_piece_inside(const sl_surface *surfaces, const sl_piece *piece, int end, double share) {
    const sl_piece_end *ends = piece->ends;
    const sl_surface *surface = &surfaces[ends[end].surface];
    double inwards = end ? -1 : 1;
    double span = ends[0].surface == ends[1].surface ? (ends[1].u - ends[0].u) / 2 : 1;
    for (int i = 0; i <= surface->rows; i++) {
        double way = inwards * (surface->knots_u[i] - ends[end].u);
        span = way > 0 ? fmin(span, way) : span;
    }
    return ends[end].u + inwards * share * span;
}
