/* Splices and ledges cut the rims into arcs, and each arc becomes an edge. An arc stands for the
 * vertex at its start too: a vertex is a set of arcs. */
#include "mesh/junction.h"

#include "contour/ranks.h"
#include "kernels/bspline.h"
#include "mesh/ledges.h"
#include "mesh/retrace.h"
#include "solid/net.h"
#include "solid/sets.h"

/* As a multiple of `within`: vertices on a rim that are closer become one. */
static const double snap_factor = 3;

/* Of the rims' length: what wide splices must cover to be chosen, and add to the narrow ones. */
static const double blended_share = 0.75;
static const double notable_share = 0.1;

/* Values of v that are closer to a knot are that knot. */
static const double same_v = 1e-9;

typedef struct {
    int rim;
    double from, to;         /* ways */
    const sl_splice *splice; /* or NULL. Its side 0 is at an even place, with side 1 behind it */
    int before, next;        /* along the rim */
    double v;                /* at its start, below 1 */
    bool pinned;             /* a face of its wall starts or ends there */
    int vertex;
    sl_brep_step step; /* as its cap walks it */
    sl_brep_trace trace;
} arc;

typedef struct {
    const sl_junction *junction;
    sl_brep *brep;
    sl_arena *arena, *scratch;
    double within, snap;
    sl_trail *trails;
    sl_samples *stops; /* of each rim: the v at which its wall needs a vertex */
    sl_splices splices;
    sl_ledges ledges;
    int arc_count;
    arc *arcs;
    int *loop_arcs; /* [loop_count + 1]: the first of each ledge's loop */
    int *seam_arcs; /* of each rim: the one that starts at v = 0, or -1 if it has none */
    int *sets;      /* of arcs that start at one vertex */
} job;

static int wall_number(const job *j, int rim) {
    return j->junction->ends[rim] / 2;
}

static sl_sewn_wall *wall_of(const job *j, int rim) {
    return &j->junction->walls[wall_number(j, rim)];
}

/* ---- Splices ---- */

/* `*share` gets how much of the rims is spliced. */
static bool find_splices(job *j, double within, double *share) {
    int count = j->junction->count;
    j->within = within;
    j->trails = SL_NEW(j->scratch, sl_trail, count);
    double length = 0;
    for (int r = 0; r < count; r++) {
        const sl_sewn_wall *wall = wall_of(j, r);
        int end = j->junction->ends[r] % 2;
        if (!j->trails || !sl_trail_make(&wall->end_bands[end], end, wall->reversed != (end == 1),
                                         within / 2, j->scratch, &j->trails[r])) {
            return false;
        }
        length += j->trails[r].length;
    }
    if (!sl_splices_find(j->trails, count, within, j->scratch, &j->splices)) {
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
    double shares[2];
    if (!find_splices(j, j->junction->withins[0], &shares[0]) ||
        !find_splices(&wide, j->junction->withins[1], &shares[1])) {
        return false;
    }
    if (shares[1] > fmax(blended_share, shares[0] + notable_share)) {
        *j = wide;
    }
    return true;
}

/* No two stops may snap together. */
static bool list_stops(job *j) {
    j->stops = SL_NEW(j->scratch, sl_samples, j->junction->count);
    j->snap = snap_factor * j->within;
    for (int r = 0; j->stops && r < j->junction->count; r++) {
        const sl_faces *faces = &wall_of(j, r)->faces;
        const sl_bands *row = &faces->rows[j->junction->ends[r] % 2 * faces->band_count];
        double *v = SL_NEW_ZEROED(j->scratch, double, row->count + 1);
        if (!v) {
            return false;
        }
        for (int a = 0; a < row->count; a++) {
            v[a + 1] = row->items[a].knots_u[row->items[a].rows];
            double apart =
                sl_trail_way(&j->trails[r], v[a + 1]) - sl_trail_way(&j->trails[r], v[a]);
            j->snap = fmin(j->snap, fabs(apart) / 4);
        }
        j->stops[r] = (sl_samples){row->count + 1, v};
    }
    return j->stops != NULL;
}

/* ---- Arcs ---- */

/* These count the arcs, and store them once there is room. */
static void add_arc(job *j, int rim, double from, double to, const sl_splice *splice) {
    if (j->arcs) {
        j->arcs[j->arc_count] = (arc){rim, from, to, splice, .vertex = -1};
    }
    j->arc_count++;
}

static bool cut_splice(job *j, const sl_splice *splice) {
    sl_tie *ties;
    int count = sl_splice_list_ties(splice, j->trails, j->stops, j->snap, j->scratch, &ties);
    for (int k = 1; k < count; k++) {
        add_arc(j, splice->rims[0], ties[k - 1].ways[0], ties[k].ways[0], splice);
        add_arc(j, splice->rims[1], ties[k].ways[1], ties[k - 1].ways[1], splice);
    }
    return count > 0;
}

static bool cut_piece(job *j, const sl_ledge_piece *piece) {
    const sl_samples *stops = &j->stops[piece->rim];
    double *ways = SL_NEW(j->scratch, double, stops->count);
    if (!ways) {
        return false;
    }
    int count = sl_trail_list(&j->trails[piece->rim], stops, piece->from + j->snap,
                              piece->to - j->snap, ways);
    ways[count++] = piece->to;
    for (int i = 0; i < count && piece->to - piece->from > j->snap; i++) {
        add_arc(j, piece->rim, i > 0 ? ways[i - 1] : piece->from, ways[i], NULL);
    }
    return true;
}

static bool cut_rims(job *j) {
    j->arc_count = 0;
    bool good = true;
    for (int s = 0; good && s < j->splices.count; s++) {
        good = cut_splice(j, &j->splices.items[s]);
    }
    for (int l = 0; good && l < j->ledges.loop_count; l++) {
        const sl_ledge_loop *loop = &j->ledges.loops[l];
        j->loop_arcs[l] = j->arc_count;
        for (int p = 0; good && p < loop->count; p++) {
            good = cut_piece(j, &j->ledges.pieces[loop->first + p]);
        }
    }
    j->loop_arcs[j->ledges.loop_count] = j->arc_count;
    return good;
}

/* Of the arcs of one rim, in ranks[count], the one that starts nearest to a stop takes its v. */
static int pin(const job *j, const sl_rank *ranks, int count, double v) {
    const sl_trail *trail = &j->trails[j->arcs[ranks->index].rim];
    double way = sl_trail_way(trail, v);
    int nearest = ranks->index;
    for (int i = 1; i < count; i++) {
        if (fabs(sl_trail_lead(trail, way, j->arcs[ranks[i].index].from)) <
            fabs(sl_trail_lead(trail, way, j->arcs[nearest].from))) {
            nearest = ranks[i].index;
        }
    }
    j->arcs[nearest].v = v;
    j->arcs[nearest].pinned = true;
    return nearest;
}

static void link_rim(const job *j, const sl_rank *ranks, int count) {
    int rim = j->arcs[ranks->index].rim;
    for (int i = 0; i < count; i++) {
        arc *own = &j->arcs[ranks[i].index];
        own->before = ranks[(i + count - 1) % count].index;
        own->next = ranks[(i + 1) % count].index;
        own->v = sl_trail_v(&j->trails[rim], own->from);
    }
    for (int s = j->stops[rim].count - 2; s >= 0; s--) {
        j->seam_arcs[rim] = pin(j, ranks, count, j->stops[rim].values[s]);
    }
}

static bool link_rims(const job *j) {
    sl_rank *ranks = SL_NEW(j->scratch, sl_rank, j->arc_count);
    if (!ranks) {
        return false;
    }
    for (int r = 0; r < j->junction->count; r++) {
        j->seam_arcs[r] = -1;
    }
    for (int a = 0; a < j->arc_count; a++) {
        const sl_trail *trail = &j->trails[j->arcs[a].rim];
        ranks[a] = (sl_rank){
            2 * j->arcs[a].rim + sl_trail_wrap(trail, j->arcs[a].from) / trail->length, a};
    }
    sl_ranks_sort(ranks, j->arc_count);
    for (int first = 0, end = 0; first < j->arc_count; first = end) {
        int rim = j->arcs[ranks[first].index].rim;
        while (end < j->arc_count && j->arcs[ranks[end].index].rim == rim) {
            end++;
        }
        link_rim(j, ranks + first, end - first);
    }
    return true;
}

/* ---- Vertices ---- */

static void unite_starts(const job *j) {
    for (int a = 0; a < j->loop_arcs[0]; a++) {
        sl_sets_unite(j->sets, j->arcs[a].next, a ^ 1);
    }
    for (int l = 0; l < j->ledges.loop_count; l++) {
        for (int a = j->loop_arcs[l]; a < j->loop_arcs[l + 1]; a++) {
            sl_sets_unite(j->sets, j->arcs[a].next,
                          a + 1 < j->loop_arcs[l + 1] ? a + 1 : j->loop_arcs[l]);
        }
    }
}

/* The arc that starts at this one's lesser v (0) or its greater (1). */
static const arc *arc_at(const job *j, const arc *own, int end) {
    return j->trails[own->rim].backwards == (end == 1) ? own : &j->arcs[own->next];
}

static double v_at(const job *j, const arc *own, int end) {
    const arc *there = arc_at(j, own, end);
    return end == 1 && there == &j->arcs[j->seam_arcs[own->rim]] ? 1 : there->v;
}

/* Slides the start of an arc to its vertex, by at most a third of the arcs beside it. */
static void slide(const job *j, arc *own) {
    const sl_trail *trail = &j->trails[own->rim];
    const arc *before = &j->arcs[own->before];
    double reach = fmin(v_at(j, own, 1) - v_at(j, own, 0), v_at(j, before, 1) - v_at(j, before, 0));
    own->v = sl_trail_project(trail, j->brep->vertices[own->vertex], own->v, own->v - reach / 3,
                              own->v + reach / 3);
    const double *knots = trail->surface.knots_v;
    double knot = knots[sl_bisect(knots, trail->surface.columns, own->v + same_v)];
    if (own->v - knot < same_v && reach > 8 * same_v) {
        own->v = knot;
    }
}

/* Arcs that are pinned have the first say in where a vertex lies. */
static void add_vertices(const job *j) {
    for (int pinned = 1; pinned >= 0; pinned--) {
        for (int a = 0; a < j->arc_count; a++) {
            arc *own = &j->arcs[a];
            arc *first = &j->arcs[sl_sets_find(j->sets, a)];
            if (own->pinned == pinned && first->vertex < 0) {
                first->vertex =
                    sl_sew_vertex(j->brep, sl_trail_at(&j->trails[own->rim], own->v, 0));
            }
        }
    }
    for (int a = 0; a < j->arc_count; a++) {
        arc *own = &j->arcs[a];
        own->vertex = j->arcs[sl_sets_find(j->sets, a)].vertex;
        if (!own->pinned) {
            slide(j, own);
        }
        double gap = sl_vec_distance(j->brep->vertices[own->vertex],
                                     sl_trail_at(&j->trails[own->rim], own->v, 0));
        j->brep->tolerance = fmax(j->brep->tolerance, gap);
    }
}

/* ---- Edges ---- */

static bool add_edge(const job *j, arc *own) {
    const sl_trail *trail = &j->trails[own->rim];
    const sl_surface row = sl_band_end_row(&trail->surface, trail->end);
    sl_surface curve;
    if (!sl_band_cut(&row, v_at(j, own, 0), v_at(j, own, 1), j->arena, &curve)) {
        return false;
    }
    own->step.edge =
        sl_sew_edge(j->brep, &curve, arc_at(j, own, 0)->vertex, arc_at(j, own, 1)->vertex);
    own->step.forwards = !trail->backwards;
    return true;
}

/* `own` takes the edge of the arc that it is spliced to. */
static bool share_edge(const job *j, const arc *other, arc *own) {
    const sl_trail *trails[2] = {&j->trails[other->rim], &j->trails[own->rim]};
    int opposed = trails[0]->backwards == trails[1]->backwards;
    const sl_spliced_arc shared = {
        own->splice,
        {trails[0], trails[1]},
        {other->from, other->to},
        {{v_at(j, other, 0), v_at(j, other, 1)}, {v_at(j, own, opposed), v_at(j, own, !opposed)}}};
    double gap;
    if (!sl_retrace(&shared, j->within / 2, j->arena, &own->trace, &gap)) {
        return false;
    }
    own->step = (sl_brep_step){other->step.edge, !other->step.forwards};
    j->brep->tolerance = fmax(j->brep->tolerance, gap);
    sl_sets_unite(j->junction->shells, wall_number(j, other->rim), wall_number(j, own->rim));
    return true;
}

static bool add_hem(const job *j, int rim) {
    const arc *seam = &j->arcs[j->seam_arcs[rim]];
    bool backwards = j->trails[rim].backwards;
    int count = 1;
    for (const arc *own = &j->arcs[seam->next]; own != seam; own = &j->arcs[own->next]) {
        count++;
    }
    sl_hem *hem = &wall_of(j, rim)->hems[j->junction->ends[rim] % 2];
    *hem = (sl_hem){count, SL_NEW(j->arena, sl_hem_arc, count), seam->vertex};
    const arc *own = seam;
    for (int i = 0; hem->arcs && i < count; i++, own = &j->arcs[own->next]) {
        hem->arcs[backwards ? count - 1 - i : i] =
            (sl_hem_arc){v_at(j, own, 0),
                         v_at(j, own, 1),
                         arc_at(j, own, 0)->vertex,
                         {own->step.edge, own->step.forwards != backwards},
                         own->trace};
    }
    return hem->arcs != NULL;
}

/* ---- Plane faces ---- */

/* A curve is no further from a plane than its control points. */
static bool add_loop(const job *j, int index, sl_brep_face *face) {
    const arc *arcs = &j->arcs[j->loop_arcs[index]];
    int count = j->loop_arcs[index + 1] - j->loop_arcs[index];
    sl_brep_step *steps = SL_NEW(j->arena, sl_brep_step, count);
    for (int a = 0; steps && a < count; a++) {
        steps[a] = arcs[a].step;
        sl_sets_unite(j->junction->shells, face->wall, wall_number(j, arcs[a].rim));
        const sl_surface *curve = &j->brep->edges[steps[a].edge].curve;
        for (int i = 0; i < curve->rows; i++) {
            sl_vec offset = sl_vec_sub(sl_net_point(curve, i, 0), face->centre);
            j->brep->tolerance = fmax(j->brep->tolerance, fabs(sl_vec_dot(offset, face->normal)));
        }
    }
    face->loops[face->loop_count++] = (sl_brep_loop){count, steps};
    return steps != NULL;
}

/* A loop that was too small to keep any arc is part of no face. */
static bool bounds(const job *j, int loop, int face) {
    return (loop == face || j->ledges.loops[loop].face == face) &&
           j->loop_arcs[loop] < j->loop_arcs[loop + 1];
}

static bool add_face(const job *j, int outer) {
    int count = 0;
    for (int l = outer; l < j->ledges.loop_count; l++) {
        count += bounds(j, l, outer);
    }
    sl_brep_face *face = &j->brep->faces[j->brep->face_count++];
    *face = (sl_brep_face){.centre = j->ledges.loops[outer].centre,
                           .normal = j->ledges.loops[outer].normal,
                           .wall = wall_number(j, j->arcs[j->loop_arcs[outer]].rim),
                           .loops = SL_NEW(j->arena, sl_brep_loop, count)};
    bool good = face->loops != NULL;
    for (int l = outer; good && l < j->ledges.loop_count; l++) {
        good = !bounds(j, l, outer) || add_loop(j, l, face);
    }
    return good;
}

/* Whether the two walls lie on the same side of the plane. */
static bool share_a_side(const job *j, int a, int b) {
    bool alike = sl_vec_dot(j->trails[a].outline.normal, j->trails[b].outline.normal) > 0;
    return alike == (wall_of(j, a)->hole == wall_of(j, b)->hole);
}

/* A tangle makes a loop all of whose crossings are of walls on one side. It has a larger one beside
 * it, so the largest loop is none. */
static void find_tangles(const job *j) {
    for (int l = 1; l < j->ledges.loop_count; l++) {
        const sl_ledge_loop *loop = &j->ledges.loops[l];
        const sl_ledge_piece *pieces = &j->ledges.pieces[loop->first];
        bool tangled = loop->area > j->junction->speck;
        for (int p = 0; tangled && p < loop->count; p++) {
            tangled =
                pieces[p].crosses &&
                share_a_side(j, pieces[p].rim, pieces[(p + loop->count - 1) % loop->count].rim);
        }
        if (tangled) {
            const sl_trail *trail = &j->trails[pieces->rim];
            j->brep->tangled = true;
            j->brep->tangle = sl_trail_at(trail, sl_trail_v(trail, pieces->from), 0);
        }
    }
}

/* ---- All steps ---- */

static bool find_arcs(job *j) {
    int count = j->junction->count;
    if (!choose_splices(j) || !list_stops(j) ||
        !sl_ledges_find(j->trails, count, &j->splices, j->within, j->snap, j->scratch,
                        &j->ledges)) {
        return false;
    }
    j->loop_arcs = SL_NEW(j->scratch, int, j->ledges.loop_count + 1);
    j->seam_arcs = SL_NEW(j->scratch, int, count);
    if (!j->loop_arcs || !j->seam_arcs || !cut_rims(j)) {
        return false;
    }
    j->arcs = SL_NEW(j->scratch, arc, j->arc_count);
    j->sets = sl_sets_make(j->arc_count, j->scratch);
    return j->arcs && j->sets && cut_rims(j) && link_rims(j);
}

bool sl_junction_close(const sl_junction *junction, sl_brep *brep, sl_arena *arena,
                       sl_arena *scratch) {
    job j = {.junction = junction, .brep = brep, .arena = arena, .scratch = scratch};
    if (!find_arcs(&j) ||
        !sl_sew_reserve(brep, j.arc_count, j.arc_count, j.ledges.loop_count, arena)) {
        return false;
    }
    unite_starts(&j);
    add_vertices(&j);
    find_tangles(&j);
    bool good = true;
    for (int a = 0; good && a < j.arc_count; a++) {
        arc *own = &j.arcs[a];
        good = own->splice && a % 2 == 1 ? share_edge(&j, own - 1, own) : add_edge(&j, own);
    }
    for (int r = 0; good && r < junction->count; r++) {
        good = j.seam_arcs[r] < 0 || add_hem(&j, r);
    }
    for (int l = 0; good && l < j.ledges.loop_count; l++) {
        good = j.ledges.loops[l].face >= 0 || !bounds(&j, l, l) || add_face(&j, l);
    }
    return good;
}
