#include "solid/around.h"

#include "base/error.h"
#include "solid/cross_section.h"
#include "solid/net.h"

enum {
    PROBES = 7, /* points around a section that stand for it */
    MAJORITY = PROBES / 2 + 1,
    BISECTIONS = 20
};

/* Of a surface's size: how far beyond its end a section still counts as level with it. */
static const double end_slack = 1e-9;

typedef struct {
    sl_cross_section hole;
    sl_vec probes[PROBES];
    sl_arena *arena;

    /* The best so far. */
    int surface, votes;
    double area;
} search;

/* Of the surface's section at u, above the plane of the hole's. */
static double height(const search *s, const sl_surface *surface, double u) {
    double sum = 0;
    for (int i = 0; i < PROBES; i++) {
        sl_vec point = sl_extended_point(surface, u, (double)i / PROBES);
        sum += sl_vec_dot(sl_vec_sub(point, s->hole.centre), s->hole.normal);
    }
    return sum / PROBES;
}

static double level_between(const search *s, const sl_surface *surface, double from, double to) {
    bool rising = height(s, surface, from) < height(s, surface, to);
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (from + to) / 2;
        if ((height(s, surface, middle) < 0) == rising) {
            from = middle;
        } else {
            to = middle;
        }
    }
    return (from + to) / 2;
}

static sl_code try_section(search *s, const sl_surface *surface, int index, double u) {
    sl_arena_mark mark = sl_arena_here(s->arena);
    sl_cross_section section;
    SL_TRY(sl_cross_section_make(surface, u, s->arena, &section));
    int votes = 0;
    for (int i = 0; i < PROBES && votes < MAJORITY; i++) {
        votes += sl_cross_section_encloses(&section, s->probes[i]);
    }
    sl_arena_rewind(s->arena, mark);
    if (votes > s->votes || (votes > 0 && votes == s->votes && section.area < s->area)) {
        s->surface = index;
        s->votes = votes;
        s->area = section.area;
    }
    return SL_OK;
}

/* A tube that bends may pass through the plane more than once. */
static sl_code try_surface(search *s, const sl_surface *surface, int index, double slack) {
    double from = -1;
    double before = height(s, surface, from);
    for (int knot = surface->degree_u; knot <= surface->rows + 1; knot++) {
        double to = knot <= surface->rows ? surface->knots_u[knot] : 2;
        if (to > from) {
            double after = height(s, surface, to);
            if (fmin(before, after) <= slack && fmax(before, after) >= -slack) {
                SL_TRY(try_section(s, surface, index, level_between(s, surface, from, to)));
            }
            from = to;
            before = after;
        }
    }
    return SL_OK;
}

static sl_code find_boxes(sl_around *around) {
    around->boxes = SL_NEW(around->arena, sl_box, around->result->surface_count);
    if (!around->boxes) {
        return SL_ERROR_MEMORY;
    }
    for (size_t i = 0; i < around->result->surface_count; i++) {
        around->boxes[i] = sl_net_box(&around->result->surfaces[i], 1);
    }
    return SL_OK;
}

sl_code sl_around_find(sl_around *around, const sl_surface *hole, double u, int *surface) {
    if (!around->boxes) {
        SL_TRY(find_boxes(around));
    }
    sl_arena_mark mark = sl_arena_here(around->arena);
    search s = {.arena = around->arena, .surface = -1};
    SL_TRY(sl_cross_section_make(hole, u, s.arena, &s.hole));
    sl_box reach = SL_BOX_EMPTY;
    for (int i = 0; i < PROBES; i++) {
        s.probes[i] = s.hole.points[(size_t)i * s.hole.count / PROBES];
        reach = sl_box_add(reach, s.probes[i]);
    }
    for (int i = 0; i < (int)around->result->surface_count; i++) {
        const sl_surface *candidate = &around->result->surfaces[i];
        double slack = end_slack * sl_box_diagonal(around->boxes[i]);
        sl_box box = sl_box_widen(around->boxes[i], slack, slack);
        if (candidate->sign > 0 && sl_box_meet(&box, &reach)) {
            SL_TRY(try_surface(&s, candidate, i, slack));
        }
    }
    sl_arena_rewind(around->arena, mark);
    *surface = s.surface;
    return SL_OK;
}
