#include "mesh/retrace.h"

#include "kernels/bspline.h"

/* Values of v on both sides that lie on each other. */
typedef struct {
    int count;
    double *at, *values;
} table;

static void append(table *t, double at, double value) {
    t->at[t->count] = at;
    t->values[t->count++] = value;
}

/* At each place of the splice from `first` to `last`, and at both ends of the arc. */
static void tabulate(const sl_spliced_arc *arc, int first, int last, table *t) {
    const sl_splice *splice = arc->splice;
    const double *ends = arc->v[1];
    append(t, arc->v[0][0], ends[0]);
    for (int i = first; i <= last; i++) {
        int k = arc->trails[0]->backwards ? first + last - i : i;
        double at = sl_trail_v(arc->trails[0], splice->ways[0][k]);
        double guess = sl_trail_v(arc->trails[1], splice->ways[1][splice->count - 1 - k]);
        double value = sl_trail_project(arc->trails[1], sl_trail_at(arc->trails[0], at, 0), guess,
                                        fmin(ends[0], ends[1]), fmax(ends[0], ends[1]));
        bool between = (value - t->values[t->count - 1]) * (ends[1] - value) > 0;
        if (between && at > t->at[t->count - 1] && at < arc->v[0][1]) {
            append(t, at, value);
        }
    }
    append(t, arc->v[0][1], ends[1]);
}

/* Each line goes on for as long as its slope suits all the entries that it passes. */
static void thin(const table *all, const sl_trail *trail, double within, table *kept) {
    append(kept, all->at[0], all->values[0]);
    double least = -INFINITY;
    double most = INFINITY;
    for (int i = 1; i < all->count; i++) {
        double run = all->at[i] - kept->at[kept->count - 1];
        double slope = (all->values[i] - kept->values[kept->count - 1]) / run;
        if (i > 1 && (slope < least || slope > most)) {
            append(kept, all->at[i - 1], all->values[i - 1]);
            run = all->at[i] - all->at[i - 1];
            slope = (all->values[i] - all->values[i - 1]) / run;
            least = -INFINITY;
            most = INFINITY;
        }
        double play = within / sl_vec_length(sl_trail_at(trail, all->values[i], 1)) / run;
        least = fmax(least, slope - play);
        most = fmin(most, slope + play);
    }
    append(kept, all->at[all->count - 1], all->values[all->count - 1]);
}

static double gap_at(const sl_spliced_arc *arc, const table *t, double at) {
    int i = sl_bisect(t->at, t->count - 1, at);
    double share = (at - t->at[i]) / (t->at[i + 1] - t->at[i]);
    double value = t->values[i] + share * (t->values[i + 1] - t->values[i]);
    return sl_vec_distance(sl_trail_at(arc->trails[0], at, 0),
                           sl_trail_at(arc->trails[1], value, 0));
}

bool sl_retrace(const sl_spliced_arc *arc, double within, sl_arena *arena, sl_brep_trace *trace,
                double *gap) {
    const sl_splice *splice = arc->splice;
    int first = sl_bisect(splice->ways[0], splice->count, arc->ways[0] + within) + 1;
    int last = sl_bisect(splice->ways[0], splice->count, arc->ways[1] - within);
    size_t room = (size_t)SL_MAX(last - first + 1, 0) + 2;
    double *numbers = SL_NEW(arena, double, 4 * room);
    if (!numbers) {
        return false;
    }
    table all = {0, numbers, numbers + room};
    table kept = {0, numbers + 2 * room, numbers + 3 * room};
    tabulate(arc, first, last, &all);
    thin(&all, arc->trails[1], within, &kept);
    *gap = 0;
    for (int i = 0; i + 1 < all.count; i++) {
        *gap = fmax(*gap, gap_at(arc, &kept, all.at[i]));
        *gap = fmax(*gap, gap_at(arc, &kept, (all.at[i] + all.at[i + 1]) / 2));
    }
    *trace = (sl_brep_trace){.count = kept.count, .at = kept.at, .values = kept.values};
    return true;
}
