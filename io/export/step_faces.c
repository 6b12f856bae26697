#include "io/export/step_faces.h"

/* A face before its entity is written. Those come together, so that the shell lists a range. */
typedef struct {
    int surface;
    int bounds, bound_count; /* consecutive */
    bool sense;
} face;

typedef struct {
    sl_part21 *file;
    const sl_brep *brep;
    int parameter_space;
    bool is_void;
    int *rims; /* by id: the loop */
    face *faces;
    int face_count;
} shell_writer;

/* The entities of a band. */
typedef struct {
    const sl_surface *shape;
    int net, surface;
} band;

/* The curve along which one band ends and the next starts. */
typedef struct {
    int vertices[2];  /* at v = 0 and v = 1 */
    int edges, count; /* consecutive; none at a pole */
} joint;

int sl_step_add_placement(sl_part21 *file, sl_vec origin, sl_vec normal) {
    sl_vec axes[2];
    sl_vec_frame(normal, axes);
    int point = sl_part21_add(file, "CARTESIAN_POINT('',%v)", origin);
    int z = sl_part21_add(file, "DIRECTION('',%v)", normal);
    int x = sl_part21_add(file, "DIRECTION('',%v)", axes[0]);
    return sl_part21_add(file, "AXIS2_PLACEMENT_3D('',#%d,#%d,#%d)", point, z, x);
}

/* ---- Edges ---- */

/* An edge in the band's parameters, which spares a reader from projecting it. One of them is
 * `fixed`, and the other runs over the knots of `along`. */
static int add_pcurve(const shell_writer *w, band on, bool fixed_u, double fixed,
                      const sl_surface *along) {
    sl_part21 *file = w->file;
    const double range[2] = {along->knots_u[0], along->knots_u[along->rows]};
    for (int end = 0; end < 2; end++) {
        sl_part21_add(file, "CARTESIAN_POINT('',(%r,%r))", fixed_u ? fixed : range[end],
                      fixed_u ? range[end] : fixed);
    }
    int line = sl_part21_add(file,
                             "B_SPLINE_CURVE_WITH_KNOTS('',1,(#%d,#%d),.UNSPECIFIED.,.F.,.F.,\n"
                             "(2,2),(%r,%r),.UNSPECIFIED.)",
                             file->last - 1, file->last, range[0], range[1]);
    int drawing =
        sl_part21_add(file, "DEFINITIONAL_REPRESENTATION('',(#%d),#%d)", line, w->parameter_space);
    return sl_part21_add(file, "PCURVE('',#%d,#%d)", on.surface, drawing);
}

/* `second` is 0 for a curve with one pcurve. */
static int add_curve(sl_part21 *file, const char *kind, int curve, int first, int second) {
    const char *format = second ? "%s('',#%d,(#%d,#%d),.CURVE_3D.)" : "%s('',#%d,(#%d),.CURVE_3D.)";
    return sl_part21_add(file, format, kind, curve, first, second);
}

static int add_edge(sl_part21 *file, int from, int to, int curve) {
    return sl_part21_add(file, "EDGE_CURVE('',#%d,#%d,#%d,.T.)", from, to, curve);
}

static int add_vertex(sl_part21 *file, int point) {
    return sl_part21_add(file, "VERTEX_POINT('',#%d)", point);
}

/* At an end of `on`, where `next` starts unless it is NULL. */
static joint add_joint(const shell_writer *w, band on, int end, const band *next,
                       const sl_surface *arcs, int count) {
    sl_part21 *file = w->file;
    int start = on.net + end * (on.shape->rows - 1) * on.shape->columns;
    joint made = {.vertices = {add_vertex(file, start)}, .count = count};
    made.vertices[1] =
        w->brep->open && count ? add_vertex(file, start + on.shape->columns - 1) : made.vertices[0];
    int curves[SL_MOST_ARCS];
    int vertices[SL_MOST_ARCS + 1];
    for (int a = 0; a < count; a++) {
        int net = sl_part21_net(file, &arcs[a]);
        vertices[a] = a ? add_vertex(file, net) : made.vertices[0];
        int curve = sl_part21_column(file, &arcs[a], net, 0);
        int first = add_pcurve(w, on, true, on.shape->knots_u[end * on.shape->rows], &arcs[a]);
        int second = next ? add_pcurve(w, *next, true, next->shape->knots_u[0], &arcs[a]) : 0;
        curves[a] = add_curve(file, "SURFACE_CURVE", curve, first, second);
    }
    vertices[count] = made.vertices[1];
    made.edges = file->last + 1;
    for (int a = 0; a < count; a++) {
        add_edge(file, vertices[a], vertices[a + 1], curves[a]);
    }
    return made;
}

/* The edges at v = 0 and v = 1, which are one seam unless sections are open. */
static void add_sides(const shell_writer *w, band on, joint below, joint above, int sides[2]) {
    int pcurves[2];
    for (int side = 0; side < 2; side++) {
        pcurves[side] = add_pcurve(w, on, false, side, on.shape);
    }
    bool open = w->brep->open;
    for (int side = 0; side <= open; side++) {
        int curve = sl_part21_column(w->file, on.shape, on.net, side * (on.shape->columns - 1));
        curve = add_curve(w->file, open ? "SURFACE_CURVE" : "SEAM_CURVE", curve, pcurves[side],
                          open ? 0 : pcurves[1]);
        sides[side] = sides[1] =
            add_edge(w->file, below.vertices[side], above.vertices[side], curve);
    }
}

/* ---- Faces ---- */

static void walk(sl_part21 *file, int edges, int count, bool forwards) {
    for (int i = 0; i < count; i++) {
        sl_part21_add(file, "ORIENTED_EDGE('',*,*,#%d,%b)", edges + (forwards ? i : count - 1 - i),
                      forwards);
    }
}

/* Of all that was walked since the entity `before`. */
static int add_loop(sl_part21 *file, int before) {
    sl_part21_print(file, "#%d=EDGE_LOOP('',", ++file->last);
    sl_part21_list(file, before + 1, file->last - before - 1, 1);
    sl_part21_print(file, ");\n");
    return file->last;
}

/* The loop runs anticlockwise in (u, v). */
static void add_band_face(shell_writer *w, band on, joint below, joint above, bool sense) {
    int sides[2];
    add_sides(w, on, below, above, sides);
    int before = w->file->last;
    walk(w->file, sides[0], 1, true);
    walk(w->file, above.edges, above.count, true);
    walk(w->file, sides[1], 1, false);
    walk(w->file, below.edges, below.count, false);
    int loop = add_loop(w->file, before);
    int bound = sl_part21_add(w->file, "FACE_OUTER_BOUND('',#%d,%b)", loop, sense);
    w->faces[w->face_count++] = (face){on.surface, bound, 1, sense};
}

static band add_band(const shell_writer *w, const sl_surface *shape) {
    int net = sl_part21_net(w->file, shape);
    return (band){shape, net, sl_part21_surface(w->file, shape, net, !w->brep->open)};
}

/* A cap walks a rim against the direction of its wall. */
static void add_rim(const shell_writer *w, int id, joint rim) {
    if (w->brep->capped && rim.count) {
        int before = w->file->last;
        walk(w->file, rim.edges, rim.count, w->brep->walls[id / 2].reversed == (id % 2 == 1));
        w->rims[id] = add_loop(w->file, before);
    }
}

static void add_wall(shell_writer *w, int index) {
    const sl_brep_wall *wall = &w->brep->walls[index];
    const sl_bands *bands = &wall->bands;
    band next = add_band(w, bands->items);
    joint below = add_joint(w, next, 0, NULL, bands->arcs, wall->pole[0] ? 0 : bands->arc_count);
    add_rim(w, 2 * index, below);
    for (int i = 1; i <= bands->count; i++) {
        band on = next;
        bool last = i == bands->count;
        next = last ? on : add_band(w, &bands->items[i]);
        joint above = add_joint(w, on, 1, last ? NULL : &next, bands->arcs + i * bands->arc_count,
                                last && wall->pole[1] ? 0 : bands->arc_count);
        add_band_face(w, on, below, above, wall->reversed == w->is_void);
        below = above;
    }
    add_rim(w, 2 * index + 1, below);
}

static void add_cap(shell_writer *w, const sl_brep_cap *cap) {
    int placement = sl_step_add_placement(w->file, cap->centre, cap->normal);
    int plane = sl_part21_add(w->file, "PLANE('',#%d)", placement);
    w->faces[w->face_count++] = (face){plane, plane + 1, cap->count, !w->is_void};
    for (int r = 0; r < cap->count; r++) {
        sl_part21_add(w->file, "FACE_%sBOUND('',#%d,%b)", r ? "" : "OUTER_", w->rims[cap->rims[r]],
                      !w->is_void);
    }
}

static int add_faces(const shell_writer *w) {
    sl_part21 *file = w->file;
    for (const face *f = w->faces; f < w->faces + w->face_count; f++) {
        sl_part21_print(file, "#%d=ADVANCED_FACE('',", ++file->last);
        sl_part21_list(file, f->bounds, f->bound_count, 1);
        sl_part21_print(file, ",#%d,%b);\n", f->surface, f->sense);
    }
    sl_part21_print(file, "#%d=%s_SHELL('',", ++file->last, w->brep->capped ? "CLOSED" : "OPEN");
    sl_part21_list(file, file->last - w->face_count, w->face_count, 1);
    sl_part21_print(file, ");\n");
    return file->last;
}

int sl_step_add_shell(sl_part21 *file, const sl_brep *brep, int shell, int parameter_space,
                      sl_arena *arena) {
    int room = brep->cap_count;
    for (int i = shell; i < brep->wall_count; i++) {
        room += brep->walls[i].shell == shell ? brep->walls[i].bands.count : 0;
    }
    sl_arena_mark mark = sl_arena_here(arena);
    shell_writer w = {.file = file,
                      .brep = brep,
                      .parameter_space = parameter_space,
                      .is_void = brep->walls[shell].solid != shell,
                      .rims = SL_NEW(arena, int, 2 * brep->wall_count),
                      .faces = SL_NEW(arena, face, room)};
    if (!w.rims || !w.faces) {
        return 0;
    }
    for (int i = shell; i < brep->wall_count; i++) {
        if (brep->walls[i].shell == shell) {
            add_wall(&w, i);
        }
    }
    for (int i = 0; i < brep->cap_count; i++) {
        if (brep->walls[brep->caps[i].rims[0] / 2].shell == shell) {
            add_cap(&w, &brep->caps[i]);
        }
    }
    int made = add_faces(&w);
    sl_arena_rewind(arena, mark);
    return made;
}
