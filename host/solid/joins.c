#include "solid/joins.h"

#include <float.h>

#include "solid/net.h"
#include "solid/pairs.h"

/* Curves are the same within this share of their surfaces' size, plus this many units in the last
 * place of their coordinates. */
static const double same_share = 1e-6;
static const double same_ulps = 256;

static double allowance(const sl_surface *surface, int end) {
    int row = end * (surface->rows - 1);
    sl_vec start = sl_net_point(surface, row, 0);
    double size = sl_vec_distance(start, sl_net_point(surface, surface->rows - 1 - row, 0));
    for (int j = 1; j < surface->columns; j++) {
        size = fmax(size, sl_vec_distance(start, sl_net_point(surface, row, j)));
    }
    return same_share * size + same_ulps * DBL_EPSILON * sl_vec_length(start);
}

static bool is_drawn_out(const sl_surface *surface, int end) {
    return sl_vec_length(sl_vec_load(surface->end_extension[end])) > 0;
}

/* At the start and the middle of each span of `spans`. */
static bool curves_agree(const sl_surface *before, const sl_surface *after, const sl_surface *spans,
                         double within) {
    const double *knots = spans->knots_v + spans->degree_v;
    for (int i = 0; i < 2 * (spans->columns - spans->degree_v); i++) {
        double v = (knots[i / 2] + knots[(i + 1) / 2]) / 2;
        if (!(sl_vec_distance(sl_net_evaluate(before, 1, v), sl_net_evaluate(after, 0, v)) <=
              within)) {
            return false;
        }
    }
    return true;
}

bool sl_surfaces_join(const sl_surface *before, const sl_surface *after) {
    if (before->sign != after->sign || is_drawn_out(before, 1) || is_drawn_out(after, 0)) {
        return false;
    }
    double within = allowance(before, 1) + allowance(after, 0);
    return curves_agree(before, after, before, within) &&
           curves_agree(before, after, after, within);
}

typedef struct {
    const sl_surface *surfaces;
    int *next;
    bool *taken; /* the end u = 0 of each */
} search;

/* Ends are numbered 2 * surface + end. */
static void try_pair(void *context, int first, int second) {
    const search *s = context;
    if (first % 2 == second % 2) {
        return;
    }
    int before = (first % 2 ? first : second) / 2;
    int after = (first % 2 ? second : first) / 2;
    if (s->next[before] < 0 && !s->taken[after] &&
        sl_net_end(&s->surfaces[before], 1) == SL_ROW_LOOP &&
        sl_surfaces_join(&s->surfaces[before], &s->surfaces[after])) {
        s->next[before] = after;
        s->taken[after] = true;
    }
}

sl_code sl_joins_find(const sl_surface *surfaces, int count, sl_arena *arena, int *next) {
    search s = {surfaces, next, SL_NEW_ZEROED(arena, bool, count)};
    sl_box *seams = SL_NEW(arena, sl_box, 2 * count);
    if (!s.taken || !seams) {
        return SL_ERROR_MEMORY;
    }
    for (int id = 0; id < 2 * count; id++) {
        sl_vec seam = sl_net_evaluate(&surfaces[id / 2], id % 2, 0);
        double within = allowance(&surfaces[id / 2], id % 2);
        seams[id] = sl_box_widen((sl_box){seam, seam}, within, within);
        next[id / 2] = -1;
    }
    return sl_pairs_visit(seams, 2 * count, arena, try_pair, &s);
}
