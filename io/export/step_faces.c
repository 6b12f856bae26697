#include "io/export/step_faces.h"

#include "contour/ranks.h"

/* It holds the numbers of the entities that are written so far. */
typedef struct {
    sl_part21 *file;
    const sl_brep *brep;
    int parameter_space;
    int vertices;  /* the first; they are consecutive */
    int *surfaces; /* of each face */
    int *edges;
    int *bounds; /* of each face, the first; they are consecutive */
    int *loops;  /* room for those of any face */
} writer;

int sl_step_add_placement(sl_part21 *file, sl_vec origin, sl_vec normal) {
    sl_vec axes[2];
    sl_vec_frame(normal, axes);
    int point = sl_part21_add(file, "CARTESIAN_POINT('',%v)", origin);
    int z = sl_part21_add(file, "DIRECTION('',%v)", normal);
    int x = sl_part21_add(file, "DIRECTION('',%v)", axes[0]);
    return sl_part21_add(file, "AXIS2_PLACEMENT_3D('',#%d,#%d,#%d)", point, z, x);
}

static int add_surface(sl_part21 *file, const sl_brep_face *face) {
    if (face->sheet) {
        return sl_part21_surface(file, face->sheet, sl_part21_net(file, face->sheet));
    }
    int placement = sl_step_add_placement(file, face->centre, face->normal);
    return sl_part21_add(file, "PLANE('',#%d)", placement);
}

/* Returns the number of the first. */
static int add_vertices(sl_part21 *file, const sl_brep *brep) {
    int points = file->last + 1;
    for (int v = 0; v < brep->vertex_count; v++) {
        sl_part21_add(file, "CARTESIAN_POINT('',%v)", brep->vertices[v]);
    }
    for (int v = 0; v < brep->vertex_count; v++) {
        sl_part21_add(file, "VERTEX_POINT('',#%d)", points + v);
    }
    return points + brep->vertex_count;
}

/* ---- Edges ---- */

/* It spares a reader from projecting the edge on the face. */
static int add_pcurve(const writer *w, const sl_brep_trace *trace) {
    sl_part21 *file = w->file;
    int first = file->last + 1;
    for (int i = 0; i < trace->count; i++) {
        double place[2] = {trace->values[i], trace->values[i]};
        place[!trace->fixed_u] = trace->fixed;
        sl_part21_add(file, "CARTESIAN_POINT('',(%r,%r))", place[0], place[1]);
    }
    int line = sl_part21_polyline(file, first, trace->at, trace->count);
    int drawing =
        sl_part21_add(file, "DEFINITIONAL_REPRESENTATION('',(#%d),#%d)", line, w->parameter_space);
    return sl_part21_add(file, "PCURVE('',#%d,#%d)", w->surfaces[trace->face], drawing);
}

static int add_edge(const writer *w, const sl_brep_edge *edge) {
    sl_part21 *file = w->file;
    int curve = sl_part21_column(file, &edge->curve, sl_part21_net(file, &edge->curve), 0);
    int pcurves[2] = {0, 0};
    for (int t = 0; t < edge->trace_count; t++) {
        pcurves[t] = add_pcurve(w, &edge->traces[t]);
    }
    const char *format = edge->trace_count == 2 ? "SURFACE_CURVE('',#%d,(#%d,#%d),.CURVE_3D.)"
                                                : "SURFACE_CURVE('',#%d,(#%d),.CURVE_3D.)";
    curve = sl_part21_add(file, format, curve, pcurves[0], pcurves[1]);
    return sl_part21_add(file, "EDGE_CURVE('',#%d,#%d,#%d,.T.)", w->vertices + edge->ends[0],
                         w->vertices + edge->ends[1], curve);
}

/* ---- Faces ---- */

static int add_loop(const writer *w, const sl_brep_loop *loop) {
    sl_part21 *file = w->file;
    for (const sl_brep_step *step = loop->steps; step < loop->steps + loop->count; step++) {
        sl_part21_add(file, "ORIENTED_EDGE('',*,*,#%d,%b)", w->edges[step->edge], step->forwards);
    }
    sl_part21_print(file, "#%d=EDGE_LOOP('',", ++file->last);
    sl_part21_list(file, file->last - loop->count, loop->count, 1);
    sl_part21_print(file, ");\n");
    return file->last;
}

/* Whether the face looks the same way as its surface. */
static bool sense_of(const writer *w, const sl_brep_face *face) {
    const sl_brep_wall *wall = &w->brep->walls[face->wall];
    bool in_void = wall->body != wall->shell;
    return face->reversed == in_void;
}

/* Returns the number of the first. */
static int add_bounds(const writer *w, const sl_brep_face *face) {
    for (int l = 0; l < face->loop_count; l++) {
        w->loops[l] = add_loop(w, &face->loops[l]);
    }
    for (int l = 0; l < face->loop_count; l++) {
        sl_part21_add(w->file, "FACE_%sBOUND('',#%d,%b)", l ? "" : "OUTER_", w->loops[l],
                      sense_of(w, face));
    }
    return w->file->last + 1 - face->loop_count;
}

static int add_shell(const writer *w, const sl_rank *faces, int count) {
    sl_part21 *file = w->file;
    for (int i = 0; i < count; i++) {
        int f = faces[i].index;
        sl_part21_print(file, "#%d=ADVANCED_FACE('',", ++file->last);
        sl_part21_list(file, w->bounds[f], w->brep->faces[f].loop_count, 1);
        sl_part21_print(file, ",#%d,%b);\n", w->surfaces[f], sense_of(w, &w->brep->faces[f]));
    }
    sl_part21_print(file, "#%d=%s_SHELL('',", ++file->last, w->brep->capped ? "CLOSED" : "OPEN");
    sl_part21_list(file, file->last - count, count, 1);
    sl_part21_print(file, ");\n");
    return file->last;
}

bool sl_step_add_shells(sl_part21 *file, const sl_brep *brep, int parameter_space, sl_arena *arena,
                        int *shells) {
    writer w = {.file = file,
                .brep = brep,
                .parameter_space = parameter_space,
                .surfaces = SL_NEW(arena, int, brep->face_count),
                .edges = SL_NEW(arena, int, brep->edge_count),
                .bounds = SL_NEW(arena, int, brep->face_count),
                .loops = SL_NEW(arena, int, brep->edge_count)};
    sl_rank *ranks = SL_NEW(arena, sl_rank, brep->face_count); /* by shell */
    if (!w.surfaces || !w.edges || !w.bounds || !w.loops || !ranks) {
        return false;
    }
    for (int f = 0; f < brep->face_count; f++) {
        w.surfaces[f] = add_surface(file, &brep->faces[f]);
    }
    w.vertices = add_vertices(file, brep);
    for (int e = 0; e < brep->edge_count; e++) {
        w.edges[e] = add_edge(&w, &brep->edges[e]);
    }
    for (int f = 0; f < brep->face_count; f++) {
        w.bounds[f] = add_bounds(&w, &brep->faces[f]);
        ranks[f] = (sl_rank){brep->walls[brep->faces[f].wall].shell, f};
    }
    sl_ranks_sort(ranks, brep->face_count);
    for (int first = 0, end = 0; first < brep->face_count; first = end) {
        while (end < brep->face_count && ranks[end].key == ranks[first].key) {
            end++;
        }
        shells[(int)ranks[first].key] = add_shell(&w, ranks + first, end - first);
    }
    return true;
}
