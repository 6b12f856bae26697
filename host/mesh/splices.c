/* Each point of a trail is tied to the nearest place on another, if there is one within reach. A
 * splice is a run of ties between which neither rim goes elsewhere. */
#include "mesh/splices.h"

#include <limits.h>
#include <stdlib.h>

#include "contour/boxes.h"
#include "kernels/bspline.h"
#include "mesh/distance.h"

/* As multiples of `within`: how far rims may part inside a splice, and the length below which
 * neither a splice nor a gap in one counts. */
static const double reach_factor = 2;
static const double short_factor = 8;

/* The share by which the two sides of a splice may differ in length. */
static const double most_stretch = 0.1;

typedef struct {
    int rims[2]; /* the lesser first */
    double ways[2];
    bool close; /* enough to start or end a splice */
} contact;

/* Points and the edges that start at them are numbered through all trails. */
typedef struct {
    const sl_trail *trails;
    double within;
    sl_vec origin, axes[2]; /* of the plane */
    int *firsts;            /* [trails + 1]: the first point of each */
    int *owners;            /* of each point: its trail */
    int *partners;          /* of each point: the trail that it is tied to, or -1 */
    sl_rect_tree edges;
    int contact_count;
    contact *contacts;
    sl_arena *arena;
    sl_splices *splices;
} search;

/* ---- Contacts ---- */

static sl_xy flatten(const search *s, sl_vec point) {
    sl_vec offset = sl_vec_sub(point, s->origin);
    return (sl_xy){sl_vec_dot(offset, s->axes[0]), sl_vec_dot(offset, s->axes[1])};
}

static sl_vec point_after(const sl_cross_section *outline, int index) {
    return outline->points[index + 1 < outline->count ? index + 1 : 0];
}

static bool plant_edges(search *s, int count) {
    s->firsts = SL_NEW_ZEROED(s->arena, int, count + 1);
    if (!s->firsts) {
        return false;
    }
    const sl_cross_section *largest = &s->trails->outline;
    for (int r = 0; r < count; r++) {
        s->firsts[r + 1] = s->firsts[r] + s->trails[r].outline.count;
        largest = s->trails[r].outline.area > largest->area ? &s->trails[r].outline : largest;
    }
    s->origin = largest->centre;
    sl_vec_frame(largest->normal, s->axes);
    int total = s->firsts[count];
    s->owners = SL_NEW(s->arena, int, total);
    s->partners = SL_NEW(s->arena, int, total);
    s->contacts = SL_NEW(s->arena, contact, total);
    if (!s->owners || !s->partners || !s->contacts ||
        !sl_rect_tree_open(&s->edges, total, s->arena)) {
        return false;
    }
    for (int r = 0; r < count; r++) {
        const sl_cross_section *outline = &s->trails[r].outline;
        for (int i = 0; i < outline->count; i++) {
            s->owners[s->firsts[r] + i] = r;
            s->edges.leaves[s->firsts[r] + i] =
                sl_rect_of(flatten(s, outline->points[i]), flatten(s, point_after(outline, i)));
        }
    }
    sl_rect_tree_refit(&s->edges);
    return true;
}

/* At a corner, either edge will do. */
static bool runs_against(const sl_cross_section *outline, int index, sl_vec direction) {
    sl_vec point = outline->points[index];
    sl_vec before = outline->points[index > 0 ? index - 1 : outline->count - 1];
    return sl_vec_dot(sl_vec_sub(point, before), direction) < 0 ||
           sl_vec_dot(sl_vec_sub(point_after(outline, index), point), direction) < 0;
}

/* The first edge from `from` on that meets the box and is not of the trail `own`, or INT_MAX. */
static int next_edge(search *s, sl_rect box, int own, int from) {
    int edge = sl_rect_tree_next(&s->edges, box, from);
    if (edge < INT_MAX && s->owners[edge] == own) {
        edge = sl_rect_tree_next(&s->edges, box, s->firsts[own + 1]);
    }
    return edge;
}

static void tie_point(search *s, int rim, int index) {
    const sl_trail *own = &s->trails[rim];
    sl_vec point = own->outline.points[index];
    double reach = reach_factor * s->within;
    sl_xy flat = flatten(s, point);
    sl_rect box = sl_rect_widen((sl_rect){flat, flat}, reach);
    double least = reach * reach;
    int partner = -1;
    double way = 0;
    for (int e = next_edge(s, box, rim, 0); e < INT_MAX; e = next_edge(s, box, rim, e + 1)) {
        const sl_trail *other = &s->trails[s->owners[e]];
        int i = e - s->firsts[s->owners[e]];
        sl_vec from = other->outline.points[i];
        sl_vec to = point_after(&other->outline, i);
        double distance = sl_squared_distance_to_segment(point, from, to);
        if (distance < least && runs_against(&own->outline, index, sl_vec_sub(to, from))) {
            least = distance;
            partner = s->owners[e];
            way = other->ways[i] +
                  sl_segment_share(point, from, to) * (other->ways[i + 1] - other->ways[i]);
        }
    }
    s->partners[s->firsts[rim] + index] = partner;
    if (partner >= 0) {
        contact *made = &s->contacts[s->contact_count++];
        int side = rim > partner;
        made->rims[side] = rim;
        made->ways[side] = own->ways[index];
        made->rims[!side] = partner;
        made->ways[!side] = way;
        made->close = least <= s->within * s->within;
    }
}

static int by_place(const void *first, const void *second) {
    const contact *a = first;
    const contact *b = second;
    for (int side = 0; side < 2; side++) {
        if (a->rims[side] != b->rims[side]) {
            return a->rims[side] - b->rims[side];
        }
    }
    if (a->ways[0] != b->ways[0]) {
        return a->ways[0] < b->ways[0] ? -1 : 1;
    }
    return (a->ways[1] < b->ways[1]) - (a->ways[1] > b->ways[1]);
}

/* ---- Runs ---- */

/* Whether all points of a rim that lie well inside a stretch are tied to `partner`. */
static bool stays_with(const search *s, int rim, double from, double length, int partner) {
    const sl_trail *trail = &s->trails[rim];
    int count = trail->outline.count;
    double start = sl_trail_wrap(trail, from + s->within);
    double end = start + length - 2 * s->within;
    for (int i = sl_bisect(trail->ways, count, start) + 1;; i++) {
        if (i == count) {
            i = 0;
            end -= trail->length;
        }
        if (!(trail->ways[i] < end)) {
            return true;
        }
        if (s->partners[s->firsts[rim] + i] != partner) {
            return false;
        }
    }
}

/* How far the second contact lies ahead of the first on side 0, and behind it on side 1. */
static double advance(const search *s, const contact *from, const contact *to, int side) {
    const sl_trail *trail = &s->trails[from->rims[side]];
    if (side == 0) {
        return to->ways[0] - from->ways[0] + (to > from ? 0 : trail->length);
    }
    return sl_trail_lead(trail, to->ways[1], from->ways[1]);
}

static bool leads_to(const search *s, const contact *from, const contact *to) {
    double ahead = advance(s, from, to, 0);
    double behind = advance(s, from, to, 1);
    double shortest = short_factor * s->within;
    if (ahead <= shortest && fabs(behind) <= shortest) {
        return true;
    }
    return fabs(ahead - behind) <= shortest / 2 + most_stretch * ahead &&
           stays_with(s, from->rims[0], from->ways[0], ahead, from->rims[1]) &&
           stays_with(s, from->rims[1], to->ways[1], behind, from->rims[0]);
}

/* From contact `first` to `last` of the `count` that two rims have, counted round and round. Those
 * that do not lie between their neighbours on both sides are left out. */
static bool add_splice(const search *s, const contact *all, int count, int first, int last) {
    size_t room = (size_t)last - (size_t)first + 1;
    double *rising = SL_NEW(s->arena, double, 2 * room);
    if (!rising) {
        return false;
    }
    double *falling = rising + 2 * room - 1; /* filled downwards */
    double ways[2] = {all[first % count].ways[0], all[first % count].ways[1]};
    int kept = 0;
    for (int i = first; i <= last; i++) {
        while (i == last && kept > 0 &&
               (ways[0] <= rising[kept - 1] || ways[1] >= falling[1 - kept])) {
            kept--;
        }
        if (kept == 0 || (ways[0] > rising[kept - 1] && ways[1] < falling[1 - kept])) {
            rising[kept] = ways[0];
            falling[-kept++] = ways[1];
        }
        ways[0] += advance(s, &all[i % count], &all[(i + 1) % count], 0);
        ways[1] -= advance(s, &all[i % count], &all[(i + 1) % count], 1);
    }
    const sl_splice made = {{all->rims[0], all->rims[1]}, kept, {rising, falling + 1 - kept}};
    double shortest = short_factor * s->within;
    if (sl_splice_length(&made, 0) >= shortest && sl_splice_length(&made, 1) >= shortest &&
        sl_splice_length(&made, 1) <= s->trails[made.rims[1]].length + s->within) {
        s->splices->items[s->splices->count++] = made;
    }
    return true;
}

/* For all contacts of two rims. */
static bool add_runs(const search *s, const contact *all, int count) {
    int gap = 0;
    bool touch = false;
    for (; gap < count && leads_to(s, &all[gap], &all[(gap + 1) % count]); gap++) {
        touch |= all[gap].close;
    }
    if (gap == count) {
        return !touch || add_splice(s, all, count, 0, count);
    }
    int first = -1; /* and last close contact of the run at hand */
    int last = -1;
    for (int i = gap + 1; i <= gap + count; i++) {
        if (all[i % count].close) {
            first = first < 0 ? i : first;
            last = i;
        }
        if (!leads_to(s, &all[i % count], &all[(i + 1) % count])) {
            if (first < last && !add_splice(s, all, count, first, last)) {
                return false;
            }
            first = last = -1;
        }
    }
    return true;
}

/* ---- Overlaps, where three rims come together ---- */

double sl_splice_across(const sl_splice *splice, int side, double way) {
    const double *own = splice->ways[side];
    int k = sl_bisect(own, splice->count - 1, way);
    const double *other = splice->ways[!side] + splice->count - 1 - k;
    return other[0] + (way - own[k]) / (own[k + 1] - own[k]) * (other[-1] - other[0]);
}

/* Makes it start at that way of `side`. If too little is left, its count becomes 0. */
static void cut_start(const search *s, sl_splice *splice, int side, double way) {
    if (sl_splice_end(splice, side) - way < short_factor * s->within) {
        splice->count = 0;
        return;
    }
    double across = sl_splice_across(splice, side, way);
    int dropped = sl_bisect(splice->ways[side], splice->count - 1, way);
    splice->ways[side] += dropped;
    splice->count -= dropped;
    splice->ways[side][0] = way;
    splice->ways[!side][splice->count - 1] = across;
}

/* Keeps a side of `splice` clear of the stretch of its rim that has this start and length. */
static void give_way(const search *s, sl_splice *splice, int side, double start, double length) {
    const sl_trail *trail = &s->trails[splice->rims[side]];
    double inside = sl_trail_wrap(trail, sl_splice_start(splice, side) - start);
    if (inside < length) {
        cut_start(s, splice, side, sl_splice_start(splice, side) + length - inside);
    }
    if (splice->count == 0) {
        return;
    }
    double from = sl_splice_start(splice, side);
    double until = from + sl_trail_wrap(trail, start - from);
    if (until < sl_splice_end(splice, side)) {
        cut_start(s, splice, !side, sl_splice_across(splice, side, until));
    }
}

static int longest_first(const void *first, const void *second) {
    const sl_splice *a = first;
    const sl_splice *b = second;
    const double keys[3][2] = {{sl_splice_length(b, 0), sl_splice_length(a, 0)},
                               {a->rims[0], b->rims[0]},
                               {sl_splice_start(a, 0), sl_splice_start(b, 0)}};
    for (int k = 0; k < 3; k++) {
        if (keys[k][0] != keys[k][1]) {
            return keys[k][0] < keys[k][1] ? -1 : 1;
        }
    }
    return a->rims[1] - b->rims[1];
}

static void part_splices(const search *s) {
    sl_splice *items = s->splices->items;
    qsort(items, (size_t)s->splices->count, sizeof *items, longest_first);
    int kept = 0;
    for (int i = 0; i < s->splices->count; i++) {
        sl_splice own = items[i];
        for (int k = 0; k < 2 * kept; k++) {
            const sl_splice *longer = &items[k / 2];
            int side = longer->rims[k % 2] == own.rims[1];
            if (own.count > 0 && longer->rims[k % 2] == own.rims[side]) {
                give_way(s, &own, side, sl_splice_start(longer, k % 2),
                         sl_splice_length(longer, k % 2));
            }
        }
        items[kept] = own;
        kept += own.count > 0;
    }
    s->splices->count = kept;
}

bool sl_splices_find(const sl_trail *trails, int count, double within, sl_arena *arena,
                     sl_splices *splices) {
    *splices = (sl_splices){0};
    search s = {.trails = trails, .within = within, .arena = arena, .splices = splices};
    if (count < 2) {
        return true;
    }
    if (!plant_edges(&s, count)) {
        return false;
    }
    for (int point = 0; point < s.firsts[count]; point++) {
        tie_point(&s, s.owners[point], point - s.firsts[s.owners[point]]);
    }
    qsort(s.contacts, (size_t)s.contact_count, sizeof(contact), by_place);
    splices->items = SL_NEW(arena, sl_splice, s.contact_count);
    if (!splices->items) {
        return false;
    }
    for (int first = 0, end = 0; first < s.contact_count; first = end) {
        const contact *all = &s.contacts[first];
        while (end < s.contact_count && s.contacts[end].rims[0] == all->rims[0] &&
               s.contacts[end].rims[1] == all->rims[1]) {
            end++;
        }
        if (!add_runs(&s, all, end - first)) {
            return false;
        }
    }
    part_splices(&s);
    return true;
}

/* ---- Ties ---- */

int sl_splice_list_ties(const sl_splice *splice, const sl_trail *trails, const sl_samples *marks,
                        double margin, double snap, sl_arena *arena, sl_tie **ties) {
    double *ways[2];
    int counts[2];
    for (int side = 0; side < 2; side++) {
        int rim = splice->rims[side];
        ways[side] = SL_NEW(arena, double, marks[rim].count);
        if (!ways[side]) {
            return 0;
        }
        counts[side] =
            sl_trail_list(&trails[rim], &marks[rim], sl_splice_start(splice, side) + margin,
                          sl_splice_end(splice, side) - margin, ways[side]);
    }
    sl_tie *list = *ties = SL_NEW(arena, sl_tie, counts[0] + counts[1] + 2);
    if (!list) {
        return 0;
    }
    int count = 0;
    list[count++] = (sl_tie){{sl_splice_start(splice, 0), sl_splice_end(splice, 1)}};
    for (int i = 0, k = counts[1] - 1; i < counts[0] || k >= 0;) {
        double own = i < counts[0] ? ways[0][i] : INFINITY;
        double other = k >= 0 ? sl_splice_across(splice, 1, ways[1][k]) : INFINITY;
        /* A mark is not tied to one that lies beyond the next of its own side. */
        bool own_first = own < other - snap || (i + 1 < counts[0] && ways[0][i + 1] <= other);
        bool other_first =
            other < own - snap || (k > 0 && sl_splice_across(splice, 1, ways[1][k - 1]) <= own);
        if (own_first) {
            list[count++] = (sl_tie){{ways[0][i++], sl_splice_across(splice, 0, own)}};
        } else if (other_first) {
            list[count++] = (sl_tie){{other, ways[1][k--]}};
        } else {
            list[count++] = (sl_tie){{ways[0][i++], ways[1][k--]}};
        }
    }
    list[count++] = (sl_tie){{sl_splice_end(splice, 0), sl_splice_start(splice, 1)}};
    return count;
}
