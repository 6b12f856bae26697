#include "solid/junctions.h"

#include "base/error.h"
#include "contour/ranks.h"
#include "solid/cross_section.h"
#include "solid/net.h"
#include "solid/pairs.h"
#include "solid/sets.h"

/* How far an end may be from a plane that it shares, as shares of the stack's size: if both are
 * flat, and at most for their warp. It is never more than a quarter of either surface's length. */
static const double flat_slack = 1e-5;
static const double most_warp_slack = 1e-2;

/* Its arrays go by 2 * surface + end. */
typedef struct {
    sl_solid *solid;
    int count;
    double size;            /* of the stack */
    sl_cross_section *rims; /* with no points for an end that cannot be in a junction */
    sl_box *boxes;
    int *sets;
} search;

static double length_of(const sl_surface *surface) {
    double length = sl_vec_length(sl_vec_load(surface->end_extension[0])) +
                    sl_vec_length(sl_vec_load(surface->end_extension[1]));
    for (int i = 1; i < surface->rows; i++) {
        length += sl_vec_distance(sl_net_point(surface, i - 1, 0), sl_net_point(surface, i, 0));
    }
    return length;
}

/* Rounded coordinates leave rims a little warped, and as much out of line with each other. */
static double slack_for(const search *s, double warp) {
    return flat_slack * s->size + fmin(4 * warp, most_warp_slack * s->size);
}

static sl_code survey_end(const search *s, int id, sl_arena *arena) {
    const sl_surface *surface = &s->solid->result.surfaces[id / 2];
    sl_cross_section *rim = &s->rims[id];
    s->boxes[id] = SL_BOX_EMPTY;
    if (sl_solid_end(s->solid, id / 2, id % 2) != SL_END_CAP ||
        sl_net_end(surface, id % 2) != SL_ROW_LOOP) {
        return SL_OK;
    }
    SL_TRY(sl_cross_section_make(surface, id % 2 ? 2 : -1, arena, rim));
    for (int i = 0; rim->area > 0 && i < rim->count; i++) {
        s->boxes[id] = sl_box_add(s->boxes[id], rim->points[i]);
    }
    double slack = slack_for(s, rim->warp);
    s->boxes[id] = sl_box_widen(s->boxes[id], slack, slack);
    return SL_OK;
}

static void try_pair(void *context, int first, int second) {
    const search *s = context;
    const sl_surface *surfaces = s->solid->result.surfaces;
    const sl_cross_section *a = &s->rims[first];
    const sl_cross_section *b = &s->rims[second];
    double distance =
        a->area < b->area ? sl_cross_section_distance(a, b) : sl_cross_section_distance(b, a);
    if (distance <= slack_for(s, a->warp + b->warp) &&
        distance <= fmin(length_of(&surfaces[first / 2]), length_of(&surfaces[second / 2])) / 4) {
        sl_sets_unite(s->sets, first, second);
    }
}

static sl_code unite_known(const search *s, const int *known, sl_arena *arena) {
    sl_rank *ranks = SL_NEW(arena, sl_rank, s->count);
    if (!ranks) {
        return SL_ERROR_MEMORY;
    }
    int used = 0;
    for (int id = 0; id < s->count; id++) {
        if (known[id] >= 0 && s->rims[id].area > 0) {
            ranks[used++] = (sl_rank){known[id], id};
        }
    }
    sl_ranks_sort(ranks, used);
    for (int i = 1; i < used; i++) {
        if (ranks[i].key == ranks[i - 1].key) {
            sl_sets_unite(s->sets, ranks[i].index, ranks[i - 1].index);
        }
    }
    return SL_OK;
}

static void number_junctions(const search *s) {
    sl_links *links = s->solid->topology.links;
    int junctions = 0;
    for (int id = 0; id < s->count; id++) {
        int least = sl_sets_find(s->sets, id);
        if (least != id) {
            sl_end *first = &links[least / 2].ends[least % 2];
            sl_end *end = &links[id / 2].ends[id % 2];
            if (first->kind != SL_END_JUNCTION) {
                first->link = junctions++;
            }
            first->kind = end->kind = SL_END_JUNCTION;
            end->link = first->link;
        }
    }
}

static sl_box box_of_end(const sl_surface *surface, int end) {
    sl_vec extension = sl_vec_load(surface->end_extension[end]);
    sl_box box = SL_BOX_EMPTY;
    for (int j = 0; j < surface->columns; j++) {
        box = sl_box_add(
            box, sl_vec_add(sl_net_point(surface, end * (surface->rows - 1), j), extension));
    }
    return box;
}

/* Whether it is one surface whose ends are far apart, which spares tracing their rims. */
static bool is_plain_tube(const search *s) {
    if (s->count != 2) {
        return false;
    }
    double slack = 2 * slack_for(s, INFINITY);
    sl_box first = sl_box_widen(box_of_end(s->solid->result.surfaces, 0), slack, slack);
    sl_box last = box_of_end(s->solid->result.surfaces, 1);
    return !sl_box_meet(&first, &last);
}

sl_code sl_junctions_find(sl_solid *solid, const int *known, sl_arena *arena) {
    const sl_result *result = &solid->result;
    int count = 2 * (int)result->surface_count;
    search s = {.solid = solid,
                .count = count,
                .size = sl_box_diagonal(sl_net_box(result->surfaces, result->surface_count)),
                .rims = SL_NEW_ZEROED(arena, sl_cross_section, count),
                .boxes = SL_NEW(arena, sl_box, count),
                .sets = sl_sets_make(count, arena)};
    if (!s.rims || !s.boxes || !s.sets) {
        return SL_ERROR_MEMORY;
    }
    if (is_plain_tube(&s)) {
        return SL_OK;
    }
    for (int id = 0; id < count; id++) {
        SL_TRY(survey_end(&s, id, arena));
    }
    SL_TRY(unite_known(&s, known, arena));
    SL_TRY(sl_pairs_visit(s.boxes, count, arena, try_pair, &s));
    number_junctions(&s);
    return SL_OK;
}
