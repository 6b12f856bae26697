/* An arc stands for the vertex at its start too: a vertex is a set of arcs. */
#include "mesh/junction.h"

#include "kernels/bspline.h"
#include "mesh/retrace.h"
#include "solid/net.h"
#include "solid/sets.h"

/* Values of v that are closer to a knot are that knot. */
static const double same_v = 1e-9;

typedef struct {
    const sl_junction *junction;
    sl_brep *brep;
    sl_arena *arena;
    sl_cut_rims cut;
    int *sets; /* of arcs that start at one vertex */
} job;

static int wall_number(const job *j, int rim) {
    return j->junction->ends[rim] / 2;
}

/* ---- Vertices ---- */

static void unite_starts(const job *j) {
    for (int a = 0; a < j->cut.loop_arcs[0]; a++) {
        sl_sets_unite(j->sets, j->cut.arcs[a].next, a ^ 1);
    }
    for (int l = 0; l < j->cut.ledges.loop_count; l++) {
        for (int a = j->cut.loop_arcs[l]; a < j->cut.loop_arcs[l + 1]; a++) {
            sl_sets_unite(j->sets, j->cut.arcs[a].next,
                          a + 1 < j->cut.loop_arcs[l + 1] ? a + 1 : j->cut.loop_arcs[l]);
        }
    }
}

/* The arc that starts at this one's lesser v (0) or its greater (1). */
static const sl_arc *arc_at(const job *j, const sl_arc *own, int end) {
    return j->cut.trails[own->rim].backwards == (end == 1) ? own : &j->cut.arcs[own->next];
}

static double v_at(const job *j, const sl_arc *own, int end) {
    const sl_arc *there = arc_at(j, own, end);
    return end == 1 && there == &j->cut.arcs[j->cut.seam_arcs[own->rim]] ? 1 : there->v;
}

/* Slides the start of an arc to its vertex, by at most a third of the arcs beside it. */
static void slide(const job *j, sl_arc *own) {
    const sl_trail *trail = &j->cut.trails[own->rim];
    const sl_arc *before = &j->cut.arcs[own->before];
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
        for (int a = 0; a < j->cut.arc_count; a++) {
            sl_arc *own = &j->cut.arcs[a];
            sl_arc *first = &j->cut.arcs[sl_sets_find(j->sets, a)];
            if (own->pinned == pinned && first->vertex < 0) {
                first->vertex =
                    sl_sew_vertex(j->brep, sl_trail_at(&j->cut.trails[own->rim], own->v, 0));
            }
        }
    }
    for (int a = 0; a < j->cut.arc_count; a++) {
        sl_arc *own = &j->cut.arcs[a];
        own->vertex = j->cut.arcs[sl_sets_find(j->sets, a)].vertex;
        if (!own->pinned) {
            slide(j, own);
        }
        double gap = sl_vec_distance(j->brep->vertices[own->vertex],
                                     sl_trail_at(&j->cut.trails[own->rim], own->v, 0));
        j->brep->tolerance = fmax(j->brep->tolerance, gap);
    }
}

/* ---- Edges ---- */

/* Adds the linear function to a curve that takes its ends to these two points. */
static void bend(const sl_surface *curve, sl_vec start, sl_vec end) {
    const sl_vec moves[2] = {sl_vec_sub(start, sl_net_point(curve, 0, 0)),
                             sl_vec_sub(end, sl_net_point(curve, curve->rows - 1, 0))};
    const double *knots = curve->knots_u;
    for (int i = 0; i < curve->rows; i++) {
        double share = 0;
        for (int k = 1; k <= curve->degree_u; k++) {
            share += (knots[i + k] - knots[0]) / (knots[curve->rows] - knots[0]) / curve->degree_u;
        }
        sl_vec moved = sl_vec_add(sl_net_point(curve, i, 0), sl_vec_mix(moves[0], moves[1], share));
        sl_vec_store(moved, curve->control_points + 3 * (size_t)i);
    }
}

/* The outline of a plane face gets no gaps, which would fold a mesher's triangles there. */
static bool add_edge(const job *j, sl_arc *own) {
    const sl_trail *trail = &j->cut.trails[own->rim];
    const sl_surface row = sl_band_end_row(&trail->surface, trail->end);
    sl_surface curve;
    if (!sl_band_cut(&row, v_at(j, own, 0), v_at(j, own, 1), j->arena, &curve)) {
        return false;
    }
    const int ends[2] = {arc_at(j, own, 0)->vertex, arc_at(j, own, 1)->vertex};
    if (!own->splice) {
        bend(&curve, j->brep->vertices[ends[0]], j->brep->vertices[ends[1]]);
    }
    own->step.edge = sl_sew_edge(j->brep, &curve, ends[0], ends[1]);
    own->step.forwards = !trail->backwards;
    return true;
}

/* `own` takes the edge of the arc that it is spliced to. */
static bool share_edge(const job *j, const sl_arc *other, sl_arc *own) {
    const sl_trail *trails[2] = {&j->cut.trails[other->rim], &j->cut.trails[own->rim]};
    int opposed = trails[0]->backwards == trails[1]->backwards;
    const sl_spliced_arc shared = {
        own->splice,
        {trails[0], trails[1]},
        {other->from, other->to},
        {{v_at(j, other, 0), v_at(j, other, 1)}, {v_at(j, own, opposed), v_at(j, own, !opposed)}}};
    double gap;
    if (!sl_retrace(&shared, j->cut.within / 2, j->arena, &own->trace, &gap)) {
        return false;
    }
    own->step = (sl_brep_step){other->step.edge, !other->step.forwards};
    j->brep->tolerance = fmax(j->brep->tolerance, gap);
    sl_sets_unite(j->junction->shells, wall_number(j, other->rim), wall_number(j, own->rim));
    return true;
}

static bool add_hem(const job *j, int rim) {
    const sl_arc *seam = &j->cut.arcs[j->cut.seam_arcs[rim]];
    bool backwards = j->cut.trails[rim].backwards;
    int count = 1;
    for (const sl_arc *own = &j->cut.arcs[seam->next]; own != seam; own = &j->cut.arcs[own->next]) {
        count++;
    }
    sl_hem *hem = &sl_junction_wall(j->junction, rim)->hems[j->junction->ends[rim] % 2];
    *hem = (sl_hem){count, SL_NEW(j->arena, sl_hem_arc, count), seam->vertex};
    const sl_arc *own = seam;
    for (int i = 0; hem->arcs && i < count; i++, own = &j->cut.arcs[own->next]) {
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
    const sl_arc *arcs = &j->cut.arcs[j->cut.loop_arcs[index]];
    int count = j->cut.loop_arcs[index + 1] - j->cut.loop_arcs[index];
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
    return (loop == face || j->cut.ledges.loops[loop].face == face) &&
           j->cut.loop_arcs[loop] < j->cut.loop_arcs[loop + 1];
}

static bool add_face(const job *j, int outer) {
    int count = 0;
    for (int l = outer; l < j->cut.ledges.loop_count; l++) {
        count += bounds(j, l, outer);
    }
    sl_brep_face *face = &j->brep->faces[j->brep->face_count++];
    *face = (sl_brep_face){.centre = j->cut.ledges.loops[outer].centre,
                           .normal = j->cut.ledges.loops[outer].normal,
                           .wall = wall_number(j, j->cut.arcs[j->cut.loop_arcs[outer]].rim),
                           .loops = SL_NEW(j->arena, sl_brep_loop, count)};
    bool good = face->loops != NULL;
    for (int l = outer; good && l < j->cut.ledges.loop_count; l++) {
        good = !bounds(j, l, outer) || add_loop(j, l, face);
    }
    return good;
}

/* Whether the two walls lie on the same side of the plane. */
static bool share_a_side(const job *j, int a, int b) {
    bool alike = sl_vec_dot(j->cut.trails[a].outline.normal, j->cut.trails[b].outline.normal) > 0;
    return alike ==
           (sl_junction_wall(j->junction, a)->hole == sl_junction_wall(j->junction, b)->hole);
}

/* A tangle makes a loop all of whose crossings are of walls on one side. It has a larger one beside
 * it, so the largest loop is none. */
static void find_tangles(const job *j) {
    for (int l = 1; l < j->cut.ledges.loop_count; l++) {
        const sl_ledge_loop *loop = &j->cut.ledges.loops[l];
        const sl_ledge_piece *pieces = &j->cut.ledges.pieces[loop->first];
        bool tangled = loop->area > j->junction->speck;
        for (int p = 0; tangled && p < loop->count; p++) {
            tangled =
                pieces[p].crosses &&
                share_a_side(j, pieces[p].rim, pieces[(p + loop->count - 1) % loop->count].rim);
        }
        if (tangled) {
            const sl_trail *trail = &j->cut.trails[pieces->rim];
            j->brep->tangled = true;
            j->brep->tangle = sl_trail_at(trail, sl_trail_v(trail, pieces->from), 0);
        }
    }
}

bool sl_junction_close(const sl_junction *junction, sl_brep *brep, sl_arena *arena,
                       sl_arena *scratch) {
    job j = {.junction = junction, .brep = brep, .arena = arena};
    if (!sl_rims_cut(junction, scratch, &j.cut)) {
        return false;
    }
    j.sets = sl_sets_make(j.cut.arc_count, scratch);
    if (!j.sets ||
        !sl_sew_reserve(brep, j.cut.arc_count, j.cut.arc_count, j.cut.ledges.loop_count, arena)) {
        return false;
    }
    unite_starts(&j);
    add_vertices(&j);
    find_tangles(&j);
    bool good = true;
    for (int a = 0; good && a < j.cut.arc_count; a++) {
        sl_arc *own = &j.cut.arcs[a];
        good = own->splice && a % 2 == 1 ? share_edge(&j, own - 1, own) : add_edge(&j, own);
    }
    for (int r = 0; good && r < junction->count; r++) {
        good = j.cut.seam_arcs[r] < 0 || add_hem(&j, r);
    }
    for (int l = 0; good && l < j.cut.ledges.loop_count; l++) {
        good = j.cut.ledges.loops[l].face >= 0 || !bounds(&j, l, l) || add_face(&j, l);
    }
    return good;
}
