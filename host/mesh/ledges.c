#include "mesh/ledges.h"

#include "contour/ranks.h"
#include "kernels/bspline.h"
#include "mesh/regions.h"

enum {
    NEWTON_STEPS = 6
};

/* As a multiple of `within`: how far the curves may cross from where their polygons do. */
static const double crossing_reach = 16;

/* An edge of a loop's polygon. */
typedef struct {
    int rim;
    double from, to;
    bool first; /* after a splice */
} edge;

/* The sides of splices are numbered 2 * splice + side. */
typedef struct {
    const sl_trail *trails;
    const sl_splices *splices;
    double within, snap;
    int *following; /* of each side: the next along its rim */
    int edge_count, loop_count;
    edge *edges;
    sl_vec *points; /* at which the edges start */
    sl_cross_section *loops;
    sl_regions regions;
    double *ways; /* of each node */
    sl_arena *arena;
} job;

/* ---- The loops that the splices leave ---- */

static int rim_of(const job *j, int side) {
    return j->splices->items[side / 2].rims[side % 2];
}

static double start_of(const job *j, int side) {
    return sl_trail_wrap(&j->trails[rim_of(j, side)],
                         sl_splice_start(&j->splices->items[side / 2], side % 2));
}

static bool order_sides(const job *j) {
    int count = 2 * j->splices->count;
    sl_rank *ranks = SL_NEW(j->arena, sl_rank, count);
    if (!ranks) {
        return false;
    }
    for (int side = 0; side < count; side++) {
        int rim = rim_of(j, side);
        ranks[side] = (sl_rank){2 * rim + start_of(j, side) / j->trails[rim].length, side};
    }
    sl_ranks_sort(ranks, count);
    for (int i = 0, first = 0; i < count; i++) {
        bool last = i + 1 == count || rim_of(j, ranks[i + 1].index) != rim_of(j, ranks[i].index);
        j->following[ranks[i].index] = ranks[last ? first : i + 1].index;
        first = last ? i + 1 : first;
    }
    return true;
}

static void add_edge(job *j, int rim, double from, double to, bool first) {
    const sl_trail *trail = &j->trails[rim];
    j->points[j->edge_count] = sl_trail_at(trail, sl_trail_v(trail, from), 0);
    j->edges[j->edge_count++] = (edge){rim, from, to, first};
}

/* In two edges at least. */
static void add_stretch(job *j, int rim, double from, double length) {
    const sl_trail *trail = &j->trails[rim];
    int count = trail->outline.count;
    from = sl_trail_wrap(trail, from);
    double to = from + length;
    bool first = true;
    for (int i = sl_bisect(trail->ways, count, from + j->snap) + 1; i < 2 * count; i++) {
        double way = i < count ? trail->ways[i] : trail->ways[i - count] + trail->length;
        if (way >= to - j->snap) {
            break;
        }
        if (way > from) {
            add_edge(j, rim, from, way, first);
            from = way;
            first = false;
        }
    }
    if (first) {
        add_edge(j, rim, from, (from + to) / 2, true);
        from = (from + to) / 2;
    }
    add_edge(j, rim, from, to, false);
}

static void close_loop(job *j, int first) {
    if (j->edge_count > first) {
        sl_cross_section *loop = &j->loops[j->loop_count++];
        *loop = (sl_cross_section){.count = j->edge_count - first, .points = j->points + first};
        sl_cross_section_measure(loop);
    }
}

/* It starts behind `side`, and takes each side that it passes off the list. */
static void follow_loop(job *j, int side) {
    int first = j->edge_count;
    while (j->following[side] >= 0) {
        int next = j->following[side];
        int rim = rim_of(j, side);
        double start = start_of(j, side);
        double length = sl_splice_length(&j->splices->items[side / 2], side % 2);
        double apart = start_of(j, next) - start;
        double gap = (apart > 0 ? apart : apart + j->trails[rim].length) - length;
        if (gap > j->snap) {
            add_stretch(j, rim, start + length, gap);
        }
        j->following[side] = -1;
        side = next ^ 1;
    }
    close_loop(j, first);
}

static bool find_loops(job *j, int count) {
    int sides = 2 * j->splices->count;
    size_t room = 2 * (size_t)sides;
    for (int r = 0; r < count; r++) {
        room += (size_t)j->trails[r].outline.count + 2;
    }
    j->following = SL_NEW(j->arena, int, sides);
    j->edges = SL_NEW(j->arena, edge, room);
    j->points = SL_NEW(j->arena, sl_vec, room);
    j->loops = SL_NEW(j->arena, sl_cross_section, sides + count);
    bool *spliced = SL_NEW_ZEROED(j->arena, bool, count);
    if (!j->following || !j->edges || !j->points || !j->loops || !spliced || !order_sides(j)) {
        return false;
    }
    for (int side = 0; side < sides; side++) {
        spliced[rim_of(j, side)] = true;
        follow_loop(j, side);
    }
    for (int r = 0; r < count; r++) {
        int first = j->edge_count;
        if (!spliced[r]) {
            add_stretch(j, r, 0, j->trails[r].length);
            close_loop(j, first);
        }
    }
    return true;
}

/* ---- Crossings ---- */

static const edge *edge_of(const job *j, int node) {
    const sl_rim_node *own = &j->regions.nodes[node];
    return &j->edges[j->loops[own->rim].points - j->points + own->edge];
}

/* Moves the ways of a crossing's two nodes to where the curves themselves cross, if Newton's method
 * finds that nearby. Each step solves a + s a' = b + t b' across the normal a' x b'. */
static void sharpen(const job *j, const int nodes[2]) {
    const sl_trail *trails[2];
    double v[2];
    for (int k = 0; k < 2; k++) {
        trails[k] = &j->trails[edge_of(j, nodes[k])->rim];
        v[k] = sl_trail_v(trails[k], j->ways[nodes[k]]);
    }
    for (int step = 0; step < NEWTON_STEPS; step++) {
        sl_vec gap = sl_vec_sub(sl_trail_at(trails[1], v[1], 0), sl_trail_at(trails[0], v[0], 0));
        const sl_vec tangents[2] = {sl_trail_at(trails[0], v[0], 1),
                                    sl_trail_at(trails[1], v[1], 1)};
        sl_vec normal = sl_vec_cross(tangents[0], tangents[1]);
        for (int k = 0; k < 2; k++) {
            v[k] +=
                sl_vec_dot(sl_vec_cross(gap, tangents[!k]), normal) / sl_vec_dot(normal, normal);
            v[k] -= floor(v[k]);
        }
    }
    double moves[2];
    for (int k = 0; k < 2; k++) {
        if (!isfinite(v[k])) {
            return;
        }
        moves[k] = sl_trail_lead(trails[k], j->ways[nodes[k]], sl_trail_way(trails[k], v[k]));
    }
    double gap = sl_vec_distance(sl_trail_at(trails[0], v[0], 0), sl_trail_at(trails[1], v[1], 0));
    if (fmax(fabs(moves[0]), fabs(moves[1])) <= crossing_reach * j->within && gap < j->within / 4) {
        j->ways[nodes[0]] += moves[0];
        j->ways[nodes[1]] += moves[1];
    }
}

static void place_nodes(const job *j) {
    for (int n = 0; n < j->regions.node_count; n++) {
        const sl_rim_node *node = &j->regions.nodes[n];
        const edge *own = edge_of(j, n);
        j->ways[n] = own->from + node->share * (own->to - own->from);
        if (node->twin < n) {
            sharpen(j, (const int[]){node->twin, n});
        }
    }
}

/* ---- Faces ---- */

static bool starts_piece(const job *j, int node) {
    return node >= j->regions.point_count || edge_of(j, node)->first;
}

static void add_loop(const job *j, const sl_cycle *cycle, sl_vec normal, sl_ledges *ledges) {
    const sl_regions *regions = &j->regions;
    sl_ledge_loop *loop = &ledges->loops[ledges->loop_count++];
    *loop = (sl_ledge_loop){.first = ledges->piece_count,
                            .face = cycle->face,
                            .area = fabs(cycle->area),
                            .normal = sl_vec_scale(normal, cycle->area < 0 ? -1 : 1)};
    int at = cycle->start;
    while (!starts_piece(j, at)) {
        at = sl_regions_next(regions, at);
    }
    sl_vec origin = j->points[edge_of(j, at) - j->edges];
    sl_vec sum = {0, 0, 0};
    for (int i = 0; i < cycle->count; i++) {
        int leaving = regions->nodes[at].twin;
        int next = sl_regions_next(regions, at);
        const edge *own = edge_of(j, leaving);
        if (starts_piece(j, at)) {
            ledges->pieces[ledges->piece_count++] =
                (sl_ledge_piece){own->rim, j->ways[leaving], .crosses = leaving != at};
        }
        ledges->pieces[ledges->piece_count - 1].to =
            next < regions->point_count ? own->to : j->ways[next];
        sum = sl_vec_add(sum, sl_vec_sub(j->points[own - j->edges], origin));
        at = next;
    }
    loop->count = ledges->piece_count - loop->first;
    loop->centre = sl_vec_step(origin, sum, 1.0 / cycle->count);
}

bool sl_ledges_find(const sl_trail *trails, int count, const sl_splices *splices, double within,
                    double snap, sl_arena *arena, sl_ledges *ledges) {
    *ledges = (sl_ledges){0};
    job j = {.trails = trails, .splices = splices, .within = within, .snap = snap, .arena = arena};
    if (!find_loops(&j, count)) {
        return false;
    }
    if (j.loop_count == 0) {
        return true;
    }
    if (!sl_regions_project(j.loops, j.loop_count, arena, &j.regions) ||
        !sl_regions_cross(&j.regions, arena) || !sl_regions_nest(&j.regions, arena)) {
        return false;
    }
    j.ways = SL_NEW(arena, double, j.regions.node_count);
    ledges->pieces = SL_NEW(arena, sl_ledge_piece, j.regions.node_count);
    ledges->loops = SL_NEW(arena, sl_ledge_loop, j.regions.cycle_count);
    if (!j.ways || !ledges->pieces || !ledges->loops) {
        return false;
    }
    place_nodes(&j);
    sl_vec normal = sl_cross_section_largest(j.loops, j.loop_count)->normal;
    for (int c = 0; c < j.regions.cycle_count; c++) {
        add_loop(&j, &j.regions.cycles[c], normal, ledges);
    }
    return true;
}
