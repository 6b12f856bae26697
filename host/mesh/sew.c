#include "mesh/sew.h"

#include <string.h>

#include "solid/net.h"

typedef struct {
    sl_brep *brep;
    const sl_sewn_wall *wall;
    int index;
    sl_arena *arena;
} job;

/* NULL if out of memory. */
static void *make_room(void *items, int count, int more, int *room, size_t size, sl_arena *arena) {
    if (items && count + more <= *room) {
        return items;
    }
    *room = 2 * (count + more);
    void *grown = sl_arena_allocate(arena, (size_t)*room, size);
    return grown && items ? memcpy(grown, items, size * (size_t)count) : grown;
}

bool sl_sew_reserve(sl_brep *brep, int vertices, int edges, int faces, sl_arena *arena) {
    brep->vertices = make_room(brep->vertices, brep->vertex_count, vertices, &brep->vertex_room,
                               sizeof(sl_vec), arena);
    brep->edges = make_room(brep->edges, brep->edge_count, edges, &brep->edge_room,
                            sizeof(sl_brep_edge), arena);
    brep->faces = make_room(brep->faces, brep->face_count, faces, &brep->face_room,
                            sizeof(sl_brep_face), arena);
    return brep->vertices && brep->edges && brep->faces;
}

/* ---- Rows ---- */

static bool hem_arcs(const job *j, const sl_bands *curves, sl_hem *hem) {
    int count = curves->count;
    *hem = (sl_hem){count, SL_NEW(j->arena, sl_hem_arc, count), j->brep->vertex_count};
    if (!hem->arcs || !sl_sew_reserve(j->brep, count + 1, count, 0, j->arena)) {
        return false;
    }
    int first = j->brep->vertex_count;
    for (int a = 0; a < count; a++) {
        sl_sew_vertex(j->brep, sl_net_point(&curves->items[a], 0, 0));
    }
    if (j->wall->open) {
        const sl_surface *last = &curves->items[count - 1];
        hem->last_vertex = sl_sew_vertex(j->brep, sl_net_point(last, last->rows - 1, 0));
    }
    for (int a = 0; a < count; a++) {
        const sl_surface *curve = &curves->items[a];
        int edge = sl_sew_edge(j->brep, curve, first + a,
                               a + 1 < count ? first + a + 1 : hem->last_vertex);
        hem->arcs[a] = (sl_hem_arc){curve->knots_u[0], curve->knots_u[curve->rows], first + a,
                                    .step = {edge, true}};
    }
    return true;
}

/* The row before band `row`, or after the last. */
static bool hem_row(const job *j, int row, sl_hem *hem) {
    const sl_sewn_wall *wall = j->wall;
    int end = row > 0;
    bool is_end = row == end * wall->faces.band_count;
    if (is_end && wall->pole[end]) {
        const sl_surface *band = &wall->end_bands[end];
        if (!sl_sew_reserve(j->brep, 1, 0, 0, j->arena)) {
            return false;
        }
        sl_vec pole = sl_net_point(band, end * (band->rows - 1), 0);
        *hem = (sl_hem){.last_vertex = sl_sew_vertex(j->brep, pole)};
        return true;
    }
    if (is_end && wall->hems[end].count > 0) {
        *hem = wall->hems[end];
        return true;
    }
    return hem_arcs(j, &wall->faces.rows[row], hem);
}

/* The number of arcs before `v`, which is where one of them ends. */
static int arcs_before(const sl_hem *hem, double v) {
    int count = 0;
    while (count < hem->count && hem->arcs[count].from + hem->arcs[count].to < 2 * v) {
        count++;
    }
    return count;
}

static int vertex_at(const sl_hem *hem, double v) {
    int arc = arcs_before(hem, v);
    return arc < hem->count ? hem->arcs[arc].vertex : hem->last_vertex;
}

/* ---- Faces ---- */

/* The edge up the start (0) or the end (1) in v of a sheet; -1 if out of memory. */
static int add_side(const job *j, const sl_surface *sheet, int side, const sl_hem *hems[2]) {
    sl_vec *points = SL_NEW(j->arena, sl_vec, sheet->rows);
    if (!points) {
        return -1;
    }
    for (int i = 0; i < sheet->rows; i++) {
        points[i] = sl_net_point(sheet, i, side * (sheet->columns - 1));
    }
    const sl_surface curve = {.degree_u = sheet->degree_u,
                              .rows = sheet->rows,
                              .columns = 1,
                              .knots_u = sheet->knots_u,
                              .control_points = &points->x};
    double v = sheet->knots_v[side * sheet->columns];
    return sl_sew_edge(j->brep, &curve, vertex_at(hems[0], v), vertex_at(hems[1], v));
}

/* Adds a step to the loop of the last face, and that face's trace to the edge. */
static bool walk(const job *j, sl_brep_step step, sl_brep_trace trace) {
    sl_brep_edge *edge = &j->brep->edges[step.edge];
    trace.face = j->brep->face_count - 1;
    if (trace.count == 0) {
        double *range = SL_NEW(j->arena, double, 2);
        if (!range) {
            return false;
        }
        range[0] = edge->curve.knots_u[0];
        range[1] = edge->curve.knots_u[edge->curve.rows];
        trace.count = 2;
        trace.at = trace.values = range;
    }
    edge->traces[edge->trace_count++] = trace;
    sl_brep_loop *loop = j->brep->faces[trace.face].loops;
    loop->steps[loop->count++] = step;
    return true;
}

/* Along v at the sheet's end 1, and against it at end 0. */
static bool walk_row(const job *j, const sl_surface *sheet, int end, const sl_hem *hem) {
    int first = arcs_before(hem, sheet->knots_v[0]);
    int count = arcs_before(hem, sheet->knots_v[sheet->columns]) - first;
    for (int i = 0; i < count; i++) {
        sl_hem_arc arc = hem->arcs[first + (end ? i : count - 1 - i)];
        arc.step.forwards = arc.step.forwards == (end == 1);
        arc.trace.fixed_u = true;
        arc.trace.fixed = sheet->knots_u[end * sheet->rows];
        if (!walk(j, arc.step, arc.trace)) {
            return false;
        }
    }
    return true;
}

/* Its loop runs anticlockwise in (u, v). */
static bool add_face(const job *j, const sl_surface *sheet, const int sides[2],
                     const sl_hem *hems[2]) {
    sl_brep_loop *loop = SL_NEW_ZEROED(j->arena, sl_brep_loop, 1);
    sl_brep_step *steps = SL_NEW(j->arena, sl_brep_step, hems[0]->count + hems[1]->count + 2);
    if (!loop || !steps) {
        return false;
    }
    loop->steps = steps;
    j->brep->faces[j->brep->face_count++] = (sl_brep_face){.sheet = sheet,
                                                           .reversed = j->wall->reversed,
                                                           .wall = j->index,
                                                           .loop_count = 1,
                                                           .loops = loop};
    return walk(j, (sl_brep_step){sides[0], true}, (sl_brep_trace){.fixed = sheet->knots_v[0]}) &&
           walk_row(j, sheet, 1, hems[1]) &&
           walk(j, (sl_brep_step){sides[1], false},
                (sl_brep_trace){.fixed = sheet->knots_v[sheet->columns]}) &&
           walk_row(j, sheet, 0, hems[0]);
}

static bool add_band(const job *j, const sl_bands *sheets, const sl_hem *hems[2]) {
    if (!sl_sew_reserve(j->brep, 0, sheets->count + 1, sheets->count, j->arena)) {
        return false;
    }
    int seam = add_side(j, sheets->items, 0, hems);
    int sides[2] = {-1, seam};
    for (int i = 0; i < sheets->count; i++) {
        bool closes = i + 1 == sheets->count && !j->wall->open;
        sides[0] = sides[1];
        sides[1] = closes ? seam : add_side(j, &sheets->items[i], 1, hems);
        if (sides[0] < 0 || sides[1] < 0 || !add_face(j, &sheets->items[i], sides, hems)) {
            return false;
        }
    }
    return true;
}

bool sl_sew_wall(sl_brep *brep, const sl_sewn_wall *wall, int index, sl_arena *arena) {
    const job j = {brep, wall, index, arena};
    int band_count = wall->faces.band_count;
    int row_count = band_count + !wall->loop;
    sl_hem *hems = SL_NEW(arena, sl_hem, row_count);
    bool good = hems != NULL;
    for (int r = 0; good && r < row_count; r++) {
        good = hem_row(&j, r, &hems[r]);
    }
    for (int b = 0; good && b < band_count; b++) {
        const sl_hem *beside[2] = {&hems[b], &hems[b + 1 < row_count ? b + 1 : 0]};
        good = add_band(&j, &wall->faces.bands[b], beside);
    }
    return good;
}
