#include "loft/rows/approximate.h"

#include "base/error.h"

enum {
    FOOT_STEPS = 4,
    EDGE_STEPS = 12,
    NUDGES = 7,      /* solves, of which only the last may add a key for a near miss */
    MOST_SOLVES = 64 /* after which all drawn points become keys */
};

/* As multiples of the distance that is allowed. */
#define AIM 0.85       /* the miss that a nudge aims at */
#define KEY_OFFSET 0.6 /* of a new key from its point */
#define SLIDE 6.0      /* how far along the curve a point looks for its nearest place */
#define NEAR_MISS 2.0  /* that nudging may mend */

/* The worst miss on an edge between two keys. */
typedef struct {
    double excess; /* over what is allowed, as a ratio */
    int source;    /* the drawn point; -1 for a place on a drawn edge */
    double t;
    sl_vec target, gap; /* that place, and the way from there to the curve */
} miss;

typedef struct {
    const sl_fit *fit;
    sl_row *row;
    miss *misses; /* of each edge */
} survey;

static sl_vec curve_at(const sl_row *row, double t, int order) {
    return sl_curve_at(row->space, row->curve, t, order);
}

static sl_vec drawn_point(const sl_drawn *drawn, int k) {
    return drawn->points[k % drawn->count];
}

static double drawn_edge(const sl_drawn *drawn, int k) {
    return sl_vec_distance(drawn_point(drawn, k), drawn_point(drawn, k + 1));
}

/* The key at or before point i that stands for a drawn point. */
static int key_before(const sl_row *row, int i) {
    while (row->sources[i] < 0) {
        i = sl_row_previous(row, i);
    }
    return i;
}

/* The drawn points from the one of a key to that of the next key that has one. They are spread over
 * the parameter by length, which a new key among them does not change. */
typedef struct {
    int next;        /* key */
    int first, last; /* drawn points, counted on past the end */
    double slowness; /* of the parameter */
} run;

static run run_from(const sl_row *row, int i) {
    const sl_drawn *drawn = row->drawn;
    run r = {sl_row_next(row, i), row->sources[i], 0, 0};
    while (row->sources[r.next] < 0) {
        r.next = sl_row_next(row, r.next);
    }
    r.last = r.first + (row->sources[r.next] - r.first + drawn->count - 1) % drawn->count + 1;
    double length = 0;
    for (int k = r.first; k < r.last; k++) {
        length += drawn_edge(drawn, k);
    }
    r.slowness = (row->t[r.next] + (r.next <= i) - row->t[i]) / length;
    return r;
}

/* The parameter within `reach` of t at which the curve is about nearest to a point. */
static double foot(const sl_row *row, sl_vec point, double t, double reach) {
    double low = row->closed ? t - reach : SL_MAX(t - reach, 0);
    double high = row->closed ? t + reach : SL_MIN(t + reach, 1);
    double best = t;
    double least = INFINITY;
    for (int k = 0; k < FOOT_STEPS; k++) {
        sl_vec gap = sl_vec_sub(point, curve_at(row, t, 0));
        best = sl_vec_dot(gap, gap) < least ? t : best;
        least = SL_MIN(least, sl_vec_dot(gap, gap));
        if (k + 1 == FOOT_STEPS || least < row->drawn->within * row->drawn->within / 4) {
            break;
        }
        sl_vec tangent = curve_at(row, t, 1);
        t += sl_vec_dot(gap, tangent) / (sl_vec_dot(tangent, tangent) + DBL_MIN);
        t = SL_MIN(SL_MAX(t, low), high);
    }
    return best;
}

/* `found` has its place and its gap. It counts for the edge that holds its parameter, unless it
 * lies on a key there. */
static void note(const survey *s, miss found, double allowed) {
    const sl_row *row = s->row;
    found.t = sl_snap(row->closed ? sl_wrap(found.t) : found.t);
    int edge = sl_row_edge_at(row, found.t);
    double along = sl_wrap(found.t - row->t[edge]);
    found.excess = sl_vec_length(found.gap) / allowed;
    if (along > SL_LEAST_STEP && along < sl_row_step(row, edge) - SL_LEAST_STEP &&
        !(found.excess <= s->misses[edge].excess)) {
        s->misses[edge] = found;
    }
}

/* A long edge is sampled as if it had points. A short one strays little more than its ends. */
static void check_drawn_edge(const survey *s, int k, double t, double slowness) {
    sl_row *row = s->row;
    const sl_drawn *drawn = row->drawn;
    double length = drawn_edge(drawn, k);
    int steps = (int)SL_MIN(length / (2 * drawn->within), EDGE_STEPS);
    for (int n = 0; n < steps; n++) {
        double share = (n + 0.5) / steps;
        sl_vec target = sl_vec_mix(drawn_point(drawn, k), drawn_point(drawn, k + 1), share);
        double at = t + share * length * slowness;
        double reach = SL_MAX(SLIDE * drawn->within, length / 2) * slowness;
        sl_vec gap = sl_vec_sub(curve_at(row, foot(row, target, at, reach), 0), target);
        row->stray = sl_worse(sl_vec_length(gap), row->stray);
        note(s, (miss){0, -1, at, target, gap}, SL_MAX(sl_row_limit(row), drawn->within));
    }
}

static void check_run(const survey *s, int i) {
    sl_row *row = s->row;
    sl_drawn *drawn = row->drawn;
    run r = run_from(row, i);
    double t = row->t[i];
    for (int k = r.first; k <= r.last; k++) {
        bool is_key = k == r.first || k == r.last;
        sl_vec point = drawn_point(drawn, k);
        double nearest = row->t[k == r.first ? i : r.next];
        if (!is_key) {
            nearest = foot(row, point, t, SLIDE * drawn->within * r.slowness);
        }
        sl_vec gap = sl_vec_sub(curve_at(row, nearest, 0), point);
        row->residual = sl_worse(sl_vec_length(gap), row->residual);
        drawn->t[k % drawn->count] = row->closed ? nearest - floor(nearest) : nearest;
        if (!is_key) {
            note(s, (miss){0, k % drawn->count, t, point, gap}, drawn->within);
        }
        if (k < r.last) {
            check_drawn_edge(s, k, t, r.slowness);
            t += drawn_edge(drawn, k) * r.slowness;
        }
    }
}

/* Moves key i by `move`, as far as it stays near its drawn point. Returns whether it may move. */
static bool nudge(sl_row *row, int i, sl_vec move) {
    if (row->sources[i] < 0 || row->marks[i] || (!row->closed && (i == 0 || i == row->count - 1))) {
        return false;
    }
    sl_vec point = row->drawn->points[row->sources[i]];
    sl_vec offset = sl_vec_sub(sl_vec_add(row->points[i], move), point);
    double share = SL_MIN(0.98 * row->drawn->within / (sl_vec_length(offset) + DBL_MIN), 1);
    row->points[i] = sl_vec_step(point, offset, share);
    return true;
}

static void append(sl_row *row, double t, sl_vec point, int source, int marks) {
    row->t[row->count] = t;
    row->points[row->count] = point;
    row->marks[row->count] = (uint8_t)marks;
    row->sources[row->count++] = source;
}

static sl_code reopen(const sl_fit *fit, sl_row *row, int room) {
    bool opened = sl_row_allocate(row, room, fit->arena);
    row->count = 0;
    return opened ? SL_OK : SL_ERROR_MEMORY;
}

static void close_row(sl_row *row) {
    row->stale = true;
    if (row->closed) {
        sl_row_shift(row, 0);
    }
}

static sl_code add_keys(const survey *s, int count) {
    sl_row *row = s->row;
    sl_row old = *row;
    SL_TRY(reopen(s->fit, row, old.count + count));
    for (int i = 0; i < old.count; i++) {
        append(row, old.t[i], old.points[i], old.sources[i], old.marks[i]);
        const miss *m = &s->misses[i];
        if (m->excess > 1) {
            sl_vec point =
                sl_vec_step(m->target, m->gap, m->source < 0 ? 0 : KEY_OFFSET / m->excess);
            append(row, m->t + (m->t < old.t[i]), point, m->source, 0);
        }
    }
    close_row(row);
    return SL_OK;
}

static sl_code mend(const survey *s) {
    sl_row *row = s->row;
    int added = 0;
    for (int i = 0; i < sl_row_edges(row); i++) {
        miss *m = &s->misses[i];
        row->stale |= m->excess > 1;
        if (m->excess > 1 && m->excess < NEAR_MISS && row->solves % NUDGES) {
            sl_vec move = sl_vec_scale(m->gap, AIM / m->excess - 1);
            bool first = nudge(row, i, move);
            bool second = nudge(row, sl_row_next(row, i), move);
            m->excess = first || second ? 0 : m->excess;
        }
        added += m->excess > 1;
    }
    return added ? add_keys(s, added) : SL_OK;
}

sl_code sl_approximation_review(const sl_fit *fit, sl_row *row) {
    sl_arena_mark mark = sl_arena_here(fit->scratch);
    survey s = {fit, row, SL_NEW_ZEROED(fit->scratch, miss, row->count)};
    if (!s.misses) {
        return SL_ERROR_MEMORY;
    }
    row->stray = 0;
    for (int i = 0; i < sl_row_edges(row); i++) {
        if (row->sources[i] >= 0) {
            check_run(&s, i);
        }
    }
    row->stray = sl_worse(row->residual, row->stray);
    bool changed;
    sl_code code = SL_OK;
    if (row->solves < MOST_SOLVES && isfinite(row->residual)) {
        code = mend(&s);
    } else if (!(row->residual <= row->drawn->within)) {
        code = sl_approximation_restore(fit, row, NULL, &changed);
    }
    sl_arena_rewind(fit->scratch, mark);
    return code;
}

/* Whether point i is on a stretch between two drawn keys that has one of the edges. */
static bool *widen_to_keys(const sl_fit *fit, const sl_row *row, const bool *edges) {
    bool *chosen = SL_NEW_ZEROED(fit->scratch, bool, row->count);
    for (int i = 0; chosen && i < sl_row_edges(row); i++) {
        chosen[key_before(row, i)] |= !edges || edges[i];
    }
    return chosen;
}

static void restore_run(const sl_row *old, int i, double t, sl_row *row) {
    run r = run_from(old, i);
    for (int k = r.first + 1; k < r.last; k++) {
        t += r.slowness * drawn_edge(old->drawn, k - 1);
        append(row, sl_snap(t), drawn_point(old->drawn, k), k % old->drawn->count, SL_MARK_EXACT);
    }
}

sl_code sl_approximation_restore(const sl_fit *fit, sl_row *row, const bool *edges, bool *changed) {
    sl_row old = *row;
    const sl_drawn *drawn = row->drawn;
    const bool *chosen = widen_to_keys(fit, row, edges);
    SL_TRY(chosen ? reopen(fit, row, old.count + drawn->count) : SL_ERROR_MEMORY);
    *changed = false;
    int start = 0; /* a key, so that the parameters rise from there */
    while (old.sources[start] < 0) {
        start++;
    }
    for (int k = 0; k < old.count; k++) {
        int i = (start + k) % old.count;
        int source = old.sources[i];
        double t = old.t[i] + (i < start);
        bool has_before = i > 0 || old.closed;
        if (source < 0) {
            if (!chosen[key_before(&old, i)]) {
                append(row, t, old.points[i], source, old.marks[i]);
            }
        } else if (chosen[i] ||
                   (has_before && chosen[key_before(&old, sl_row_previous(&old, i))])) {
            *changed |= !(old.marks[i] & SL_MARK_EXACT);
            append(row, t, drawn->points[source], source, old.marks[i] | SL_MARK_EXACT);
            int count = row->count;
            if (chosen[i]) {
                restore_run(&old, i, t, row);
            }
            *changed |= row->count > count;
        } else {
            append(row, t, old.points[i], source, old.marks[i]);
        }
    }
    if (*changed) {
        close_row(row);
    } else {
        *row = old;
    }
    return SL_OK;
}
