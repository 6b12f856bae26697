#include "mesh/arcs.h"

#include "contour/ranks.h"

/* As a multiple of `within`: vertices on a rim that are closer become one. */
static const double snap_factor = 3;

/* Of the rims' length: what wide splices must cover to be chosen, and add to the narrow ones. */
static const double blended_share = 0.75;
static const double notable_share = 0.1;

typedef struct {
    const sl_junction *junction;
    sl_arena *arena;
    double snap;
    sl_samples *stops; /* of each rim: the v at which its wall needs a vertex */
    sl_splices splices;
    sl_cut_rims cut;
} job;

/* ---- Splices ---- */

/* `*share` gets how much of the rims is spliced. */
static bool find_splices(job *j, double within, double *share) {
    int count = j->junction->count;
    j->cut.within = within;
    j->cut.trails = SL_NEW(j->arena, sl_trail, count);
    double length = 0;
    for (int r = 0; r < count; r++) {
        const sl_sewn_wall *wall = sl_junction_wall(j->junction, r);
        int end = j->junction->ends[r] % 2;
        if (!j->cut.trails ||
            !sl_trail_make(&wall->end_bands[end], end, wall->reversed != (end == 1), within / 2,
                           j->arena, &j->cut.trails[r])) {
            return false;
        }
        length += j->cut.trails[r].length;
    }
    if (!sl_splices_find(j->cut.trails, count, within, j->arena, &j->splices)) {
        return false;
    }
    *share = 0;
    for (int s = 0; s < j->splices.count; s++) {
        *share += 2 * sl_splice_length(&j->splices.items[s], 0) / length;
    }
    return true;
}

static bool choose_splices(job *j) {
    job wide = *j;
    double shares[2] = {0, 0};
    if (!find_splices(j, j->junction->withins[0], &shares[0]) ||
        (j->junction->count > 1 && !find_splices(&wide, j->junction->withins[1], &shares[1]))) {
        return false;
    }
    if (shares[1] > fmax(blended_share, shares[0] + notable_share)) {
        *j = wide;
    }
    return true;
}

/* No two stops may snap together. */
static bool list_stops(job *j) {
    j->stops = SL_NEW(j->arena, sl_samples, j->junction->count);
    j->snap = snap_factor * j->cut.within;
    for (int r = 0; j->stops && r < j->junction->count; r++) {
        const sl_faces *faces = &sl_junction_wall(j->junction, r)->faces;
        const sl_bands *row = &faces->rows[j->junction->ends[r] % 2 * faces->band_count];
        double *v = SL_NEW_ZEROED(j->arena, double, row->count + 1);
        if (!v) {
            return false;
        }
        for (int a = 0; a < row->count; a++) {
            v[a + 1] = row->items[a].knots_u[row->items[a].rows];
            double apart =
                sl_trail_way(&j->cut.trails[r], v[a + 1]) - sl_trail_way(&j->cut.trails[r], v[a]);
            j->snap = fmin(j->snap, fabs(apart) / 4);
        }
        j->stops[r] = (sl_samples){row->count + 1, v};
    }
    return j->stops != NULL;
}

/* ---- Arcs ---- */

/* These count the arcs, and store them once there is room. */
static void add_arc(job *j, int rim, double from, double to, const sl_splice *splice) {
    if (j->cut.arcs) {
        j->cut.arcs[j->cut.arc_count] = (sl_arc){rim, from, to, splice, .vertex = -1};
    }
    j->cut.arc_count++;
}

static bool cut_splice(job *j, const sl_splice *splice) {
    sl_tie *ties;
    int count =
        sl_splice_list_ties(splice, j->cut.trails, j->stops, j->snap, j->snap, j->arena, &ties);
    for (int k = 1; k < count; k++) {
        add_arc(j, splice->rims[0], ties[k - 1].ways[0], ties[k].ways[0], splice);
        add_arc(j, splice->rims[1], ties[k].ways[1], ties[k - 1].ways[1], splice);
    }
    return count > 0;
}

static bool cut_piece(job *j, const sl_ledge_piece *piece) {
    const sl_samples *stops = &j->stops[piece->rim];
    double *ways = SL_NEW(j->arena, double, stops->count);
    if (!ways) {
        return false;
    }
    int count = sl_trail_list(&j->cut.trails[piece->rim], stops, piece->from + j->snap,
                              piece->to - j->snap, ways);
    ways[count++] = piece->to;
    for (int i = 0; i < count && piece->to - piece->from > j->snap; i++) {
        add_arc(j, piece->rim, i > 0 ? ways[i - 1] : piece->from, ways[i], NULL);
    }
    return true;
}

static bool cut_rims(job *j) {
    j->cut.arc_count = 0;
    bool good = true;
    for (int s = 0; good && s < j->splices.count; s++) {
        good = cut_splice(j, &j->splices.items[s]);
    }
    for (int l = 0; good && l < j->cut.ledges.loop_count; l++) {
        const sl_ledge_loop *loop = &j->cut.ledges.loops[l];
        j->cut.loop_arcs[l] = j->cut.arc_count;
        for (int p = 0; good && p < loop->count; p++) {
            good = cut_piece(j, &j->cut.ledges.pieces[loop->first + p]);
        }
    }
    j->cut.loop_arcs[j->cut.ledges.loop_count] = j->cut.arc_count;
    return good;
}

/* Of the arcs of one rim, in ranks[count], the one that starts nearest to a stop takes its v. */
static int pin(const job *j, const sl_rank *ranks, int count, double v) {
    const sl_trail *trail = &j->cut.trails[j->cut.arcs[ranks->index].rim];
    double way = sl_trail_way(trail, v);
    int nearest = ranks->index;
    for (int i = 1; i < count; i++) {
        if (fabs(sl_trail_lead(trail, way, j->cut.arcs[ranks[i].index].from)) <
            fabs(sl_trail_lead(trail, way, j->cut.arcs[nearest].from))) {
            nearest = ranks[i].index;
        }
    }
    j->cut.arcs[nearest].v = v;
    j->cut.arcs[nearest].pinned = true;
    return nearest;
}

static void link_rim(const job *j, const sl_rank *ranks, int count) {
    int rim = j->cut.arcs[ranks->index].rim;
    for (int i = 0; i < count; i++) {
        sl_arc *own = &j->cut.arcs[ranks[i].index];
        own->before = ranks[(i + count - 1) % count].index;
        own->next = ranks[(i + 1) % count].index;
        own->v = sl_trail_v(&j->cut.trails[rim], own->from);
    }
    for (int s = j->stops[rim].count - 2; s >= 0; s--) {
        j->cut.seam_arcs[rim] = pin(j, ranks, count, j->stops[rim].values[s]);
    }
}

static bool link_rims(const job *j) {
    sl_rank *ranks = SL_NEW(j->arena, sl_rank, j->cut.arc_count);
    if (!ranks) {
        return false;
    }
    for (int r = 0; r < j->junction->count; r++) {
        j->cut.seam_arcs[r] = -1;
    }
    for (int a = 0; a < j->cut.arc_count; a++) {
        const sl_trail *trail = &j->cut.trails[j->cut.arcs[a].rim];
        ranks[a] = (sl_rank){
            2 * j->cut.arcs[a].rim + sl_trail_wrap(trail, j->cut.arcs[a].from) / trail->length, a};
    }
    sl_ranks_sort(ranks, j->cut.arc_count);
    for (int first = 0, end = 0; first < j->cut.arc_count; first = end) {
        int rim = j->cut.arcs[ranks[first].index].rim;
        while (end < j->cut.arc_count && j->cut.arcs[ranks[end].index].rim == rim) {
            end++;
        }
        link_rim(j, ranks + first, end - first);
    }
    return true;
}

bool sl_rims_cut(const sl_junction *junction, sl_arena *arena, sl_cut_rims *cut) {
    job j = {.junction = junction, .arena = arena};
    if (!choose_splices(&j) || !list_stops(&j) ||
        !sl_ledges_find(j.cut.trails, junction->count, &j.splices, j.cut.within, j.snap, arena,
                        &j.cut.ledges)) {
        return false;
    }
    j.cut.loop_arcs = SL_NEW(arena, int, j.cut.ledges.loop_count + 1);
    j.cut.seam_arcs = SL_NEW(arena, int, junction->count);
    if (!j.cut.loop_arcs || !j.cut.seam_arcs || !cut_rims(&j)) {
        return false;
    }
    j.cut.arcs = SL_NEW(arena, sl_arc, j.cut.arc_count);
    *cut = j.cut;
    return j.cut.arcs && cut_rims(&j) && link_rims(&j);
}
