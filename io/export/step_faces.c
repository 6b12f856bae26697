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
    int *rims; /* by id: the edge */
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
    int vertices[2]; /* at v = 0 and v = 1 */
    int edge;        /* 0 at a pole */
} joint;

int sl_step_add_placement(sl_part21 *file, sl_vec origin, sl_vec normal) {
    sl_vec axes[2];
    sl_vec_frame(normal, axes);
    int point = sl_part21_add(file, "CARTESIAN_POINT('',%v)", origin);
    int z = sl_part21_add(file, "DIRECTION('',%v)", normal);
    int x = sl_part21_add(file, "DIRECTION('',%v)", axes[0]);
    return sl_part21_add(file, "AXIS2_PLACEMENT_3D('',#%d,#%d,#%d)", point, z, x);
}

/* An edge in the band's parameters, which spares a reader from projecting it. */
static int add_pcurve(const shell_writer *w, band on, double u, double v, bool along_u) {
    sl_part21 *file = w->file;
    int point = sl_part21_add(file, "CARTESIAN_POINT('',(%r,%r))", u, v);
    int direction = sl_part21_add(file, "DIRECTION('',(%s))", along_u ? "1.,0." : "0.,1.");
    int vector = sl_part21_add(file, "VECTOR('',#%d,1.)", direction);
    int line = sl_part21_add(file, "LINE('',#%d,#%d)", point, vector);
    int drawing =
        sl_part21_add(file, "DEFINITIONAL_REPRESENTATION('',(#%d),#%d)", line, w->parameter_space);
    return sl_part21_add(file, "PCURVE('',#%d,#%d)", on.surface, drawing);
}

/* `second` is 0 for an edge with one pcurve. */
static int add_edge(sl_part21 *file, const char *kind, int curve, int first, int second, int from,
                    int to) {
    const char *format = second ? "%s('',#%d,(#%d,#%d),.CURVE_3D.)" : "%s('',#%d,(#%d),.CURVE_3D.)";
    int geometry = sl_part21_add(file, format, kind, curve, first, second);
    return sl_part21_add(file, "EDGE_CURVE('',#%d,#%d,#%d,.T.)", from, to, geometry);
}

/* At an end of `on`, where `next` starts unless it is NULL. */
static joint add_joint(const shell_writer *w, band on, int end, const band *next, bool pole) {
    const sl_surface *shape = on.shape;
    int row = end * (shape->rows - 1);
    int start = on.net + row * shape->columns;
    joint made = {{sl_part21_add(w->file, "VERTEX_POINT('',#%d)", start)}, 0};
    made.vertices[1] = w->brep->open && !pole ? sl_part21_add(w->file, "VERTEX_POINT('',#%d)",
                                                              start + shape->columns - 1)
                                              : made.vertices[0];
    if (!pole) {
        int curve = sl_part21_row(w->file, shape, on.net, row, !w->brep->open);
        int first = add_pcurve(w, on, shape->knots_u[end * shape->rows], 0, false);
        int second = next ? add_pcurve(w, *next, next->shape->knots_u[0], 0, false) : 0;
        made.edge = add_edge(w->file, "SURFACE_CURVE", curve, first, second, made.vertices[0],
                             made.vertices[1]);
    }
    return made;
}

/* The edges at v = 0 and v = 1, which are one seam unless sections are open. */
static void add_sides(const shell_writer *w, band on, joint below, joint above, int sides[2]) {
    int pcurves[2] = {add_pcurve(w, on, 0, 0, true), 0};
    pcurves[1] = add_pcurve(w, on, 0, 1, true);
    bool open = w->brep->open;
    for (int side = 0; side <= open; side++) {
        int curve = sl_part21_column(w->file, on.shape, on.net, side * (on.shape->columns - 1));
        sides[side] = sides[1] =
            add_edge(w->file, open ? "SURFACE_CURVE" : "SEAM_CURVE", curve, pcurves[side],
                     open ? 0 : pcurves[1], below.vertices[side], above.vertices[side]);
    }
}

/* The loop runs anticlockwise in (u, v). */
static void add_band_face(shell_writer *w, band on, joint below, joint above, bool sense) {
    int sides[2];
    add_sides(w, on, below, above, sides);
    const int edges[] = {sides[0], above.edge, sides[1], below.edge};
    int first = w->file->last + 1;
    for (int i = 0; i < 4; i++) {
        if (edges[i]) {
            sl_part21_add(w->file, "ORIENTED_EDGE('',*,*,#%d,%b)", edges[i], i < 2);
        }
    }
    int loop = ++w->file->last;
    sl_part21_print(w->file, "#%d=EDGE_LOOP('',", loop);
    sl_part21_list(w->file, first, loop - first, 1);
    sl_part21_print(w->file, ");\n");
    int bound = sl_part21_add(w->file, "FACE_OUTER_BOUND('',#%d,%b)", loop, sense);
    w->faces[w->face_count++] = (face){on.surface, bound, 1, sense};
}

static band add_band(const shell_writer *w, const sl_surface *shape) {
    int net = sl_part21_net(w->file, shape);
    return (band){shape, net, sl_part21_surface(w->file, shape, net, !w->brep->open)};
}

static void add_wall(shell_writer *w, int index) {
    const sl_brep_wall *wall = &w->brep->walls[index];
    band next = add_band(w, wall->bands.items);
    joint below = add_joint(w, next, 0, NULL, wall->pole[0]);
    w->rims[2 * index] = below.edge;
    for (int i = 1; i <= wall->bands.count; i++) {
        band on = next;
        bool last = i == wall->bands.count;
        next = last ? on : add_band(w, &wall->bands.items[i]);
        joint above = add_joint(w, on, 1, last ? NULL : &next, last && wall->pole[1]);
        add_band_face(w, on, below, above, wall->reversed == w->is_void);
        below = above;
    }
    w->rims[2 * index + 1] = below.edge;
}

/* Each rim is walked against its wall's direction. */
static void add_cap(shell_writer *w, const sl_brep_cap *cap) {
    sl_part21 *file = w->file;
    int placement = sl_step_add_placement(file, cap->centre, cap->normal);
    int plane = sl_part21_add(file, "PLANE('',#%d)", placement);
    for (int r = 0; r < cap->count; r++) {
        int id = cap->rims[r];
        int edge = sl_part21_add(file, "ORIENTED_EDGE('',*,*,#%d,%b)", w->rims[id],
                                 w->brep->walls[id / 2].reversed == (id % 2 == 1));
        sl_part21_add(file, "EDGE_LOOP('',(#%d))", edge);
    }
    w->faces[w->face_count++] = (face){plane, file->last + 1, cap->count, !w->is_void};
    for (int r = 0; r < cap->count; r++) {
        sl_part21_add(file, "FACE_%sBOUND('',#%d,%b)", r ? "" : "OUTER_", plane + 2 * r + 2,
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
