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
    sl_arena *arena;
    int parameter_space;
    bool is_void;
    int *rims; /* by id: the loop */
    face *faces;
    int face_count;
} shell_writer;

/* The entities of a face of a wall. */
typedef struct {
    const sl_surface *shape;
    int net, surface;
} sheet;

typedef struct {
    int count;
    sheet *sheets;
} band;

/* The row along which one band ends and the next starts. */
typedef struct {
    const sl_bands *arcs; /* NULL at a pole */
    int *vertices;        /* at the start of each arc, and at the end of the last */
    int edges;            /* consecutive, one for each arc */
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

/* An edge in the sheet's parameters, which spares a reader from projecting it. One of them is
 * `fixed`, and the other runs over the knots of `along`. */
static int add_pcurve(const shell_writer *w, const sheet *on, bool fixed_u, double fixed,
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
    return sl_part21_add(file, "PCURVE('',#%d,#%d)", on->surface, drawing);
}

/* `second` is 0 for a curve with one pcurve. */
static int add_curve(sl_part21 *file, int curve, int first, int second) {
    const char *format = second ? "SURFACE_CURVE('',#%d,(#%d,#%d),.CURVE_3D.)"
                                : "SURFACE_CURVE('',#%d,(#%d),.CURVE_3D.)";
    return sl_part21_add(file, format, curve, first, second);
}

static int add_edge(sl_part21 *file, int from, int to, int curve) {
    return sl_part21_add(file, "EDGE_CURVE('',#%d,#%d,#%d,.T.)", from, to, curve);
}

static int add_vertex(sl_part21 *file, int point) {
    return sl_part21_add(file, "VERTEX_POINT('',#%d)", point);
}

static double middle_of(const sl_surface *arc) {
    return (arc->knots_u[0] + arc->knots_u[arc->rows]) / 2;
}

/* The arc along that end of the band, in the sheet that it borders; 0 if the band is NULL. */
static int add_arc_pcurve(const shell_writer *w, const band *on, int end, const sl_surface *arc) {
    if (!on) {
        return 0;
    }
    const sheet *own = &on->sheets[on->count - 1];
    while (own > on->sheets && own->shape->knots_v[0] > middle_of(arc)) {
        own--;
    }
    return add_pcurve(w, own, true, own->shape->knots_u[end * own->shape->rows], arc);
}

/* Between two bands, of which one may be NULL. False if out of memory. */
static bool add_joint(const shell_writer *w, const band *below, const band *above, joint *made) {
    sl_part21 *file = w->file;
    int count = made->arcs->count;
    int *curves = SL_NEW(w->arena, int, count);
    made->vertices = SL_NEW(w->arena, int, count + 1);
    if (!curves || !made->vertices) {
        return false;
    }
    for (int a = 0; a < count; a++) {
        const sl_surface *arc = &made->arcs->items[a];
        int net = sl_part21_net(file, arc);
        made->vertices[a] = add_vertex(file, net);
        if (a == count - 1) {
            made->vertices[count] =
                w->brep->open ? add_vertex(file, net + arc->rows - 1) : made->vertices[0];
        }
        int curve = sl_part21_column(file, arc, net, 0);
        int first = add_arc_pcurve(w, below, 1, arc);
        int second = add_arc_pcurve(w, above, 0, arc);
        curves[a] =
            first ? add_curve(file, curve, first, second) : add_curve(file, curve, second, 0);
    }
    made->edges = file->last + 1;
    for (int a = 0; a < count; a++) {
        add_edge(file, made->vertices[a], made->vertices[a + 1], curves[a]);
    }
    return true;
}

/* At that end of the band. */
static bool add_pole(const shell_writer *w, const band *on, int end, joint *made) {
    const sheet *own = on->sheets;
    *made = (joint){.vertices = SL_NEW(w->arena, int, 1)};
    if (made->vertices) {
        int point = own->net + end * (own->shape->rows - 1) * own->shape->columns;
        made->vertices[0] = add_vertex(w->file, point);
    }
    return made->vertices != NULL;
}

/* The number of arcs before `v`, which is where one of them ends. */
static int arcs_before(const joint *row, double v) {
    int count = 0;
    while (row->arcs && count < row->arcs->count && middle_of(&row->arcs->items[count]) < v) {
        count++;
    }
    return count;
}

/* The edge up the start (0) or the end (1) in v of a sheet, where `other` goes on unless it is
 * NULL. */
static int add_side(const shell_writer *w, const sheet *on, int side, const sheet *other,
                    const joint *rows[2]) {
    const sl_surface *shape = on->shape;
    double v = shape->knots_v[side * shape->columns];
    int curve = sl_part21_column(w->file, shape, on->net, side * (shape->columns - 1));
    int first = add_pcurve(w, on, false, v, shape);
    int second = 0;
    if (other) {
        second = add_pcurve(w, other, false, other->shape->knots_v[!side * other->shape->columns],
                            shape);
    }
    curve = add_curve(w->file, curve, first, second);
    return add_edge(w->file, rows[0]->vertices[arcs_before(rows[0], v)],
                    rows[1]->vertices[arcs_before(rows[1], v)], curve);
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

static void walk_row(sl_part21 *file, const joint *row, const sl_surface *shape, bool forwards) {
    int first = arcs_before(row, shape->knots_v[0]);
    walk(file, row->edges + first, arcs_before(row, shape->knots_v[shape->columns]) - first,
         forwards);
}

/* Each loop runs anticlockwise in (u, v). */
static void add_band_faces(shell_writer *w, const band *on, const joint *rows[2], bool sense) {
    const sheet *last = &on->sheets[on->count - 1];
    int seam = add_side(w, on->sheets, 0, w->brep->open ? NULL : last, rows);
    int left = seam;
    for (const sheet *own = on->sheets; own <= last; own++) {
        int right = seam;
        if (own < last || w->brep->open) {
            right = add_side(w, own, 1, own < last ? own + 1 : NULL, rows);
        }
        int before = w->file->last;
        walk(w->file, left, 1, true);
        walk_row(w->file, rows[1], own->shape, true);
        walk(w->file, right, 1, false);
        walk_row(w->file, rows[0], own->shape, false);
        int loop = add_loop(w->file, before);
        int bound = sl_part21_add(w->file, "FACE_OUTER_BOUND('',#%d,%b)", loop, sense);
        w->faces[w->face_count++] = (face){own->surface, bound, 1, sense};
        left = right;
    }
}

static bool add_band(const shell_writer *w, const sl_bands *shapes, band *made) {
    *made = (band){shapes->count, SL_NEW(w->arena, sheet, shapes->count)};
    for (int i = 0; made->sheets && i < made->count; i++) {
        const sl_surface *shape = &shapes->items[i];
        int net = sl_part21_net(w->file, shape);
        made->sheets[i] = (sheet){shape, net, sl_part21_surface(w->file, shape, net)};
    }
    return made->sheets != NULL;
}

/* The row before band `index`, or after the last. */
static bool add_row(const shell_writer *w, const sl_brep_wall *wall, const band *bands, int index,
                    joint *made) {
    int count = wall->faces.band_count;
    if (index == 0 && wall->pole[0]) {
        return add_pole(w, bands, 0, made);
    }
    if (index == count && wall->pole[1]) {
        return add_pole(w, &bands[count - 1], 1, made);
    }
    const band *below = index > 0 || wall->loop ? &bands[(index + count - 1) % count] : NULL;
    made->arcs = &wall->faces.rows[index];
    return add_joint(w, below, index < count ? &bands[index] : NULL, made);
}

/* A cap walks a rim against the direction of its wall. */
static void add_rim(const shell_writer *w, int id, const joint *rim) {
    const sl_brep_wall *wall = &w->brep->walls[id / 2];
    if (w->brep->capped && !wall->loop && rim->arcs) {
        int before = w->file->last;
        walk(w->file, rim->edges, rim->arcs->count, wall->reversed == (id % 2 == 1));
        w->rims[id] = add_loop(w->file, before);
    }
}

static bool add_wall(shell_writer *w, int index) {
    const sl_brep_wall *wall = &w->brep->walls[index];
    int count = wall->faces.band_count;
    int row_count = count + !wall->loop;
    band *bands = SL_NEW(w->arena, band, count);
    joint *rows = SL_NEW(w->arena, joint, row_count);
    bool good = bands && rows;
    for (int b = 0; good && b < count; b++) {
        good = add_band(w, &wall->faces.bands[b], &bands[b]);
    }
    for (int r = 0; good && r < row_count; r++) {
        good = add_row(w, wall, bands, r, &rows[r]);
    }
    if (!good) {
        return false;
    }
    for (int b = 0; b < count; b++) {
        const joint *beside[2] = {&rows[b], &rows[(b + 1) % row_count]};
        add_band_faces(w, &bands[b], beside, wall->reversed == w->is_void);
    }
    add_rim(w, 2 * index, &rows[0]);
    add_rim(w, 2 * index + 1, &rows[row_count - 1]);
    return true;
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
        const sl_faces *faces = &brep->walls[i].faces;
        for (int b = 0; brep->walls[i].shell == shell && b < faces->band_count; b++) {
            room += faces->bands[b].count;
        }
    }
    sl_arena_mark mark = sl_arena_here(arena);
    shell_writer w = {.file = file,
                      .brep = brep,
                      .arena = arena,
                      .parameter_space = parameter_space,
                      .is_void = brep->walls[shell].body != shell,
                      .rims = SL_NEW(arena, int, 2 * brep->wall_count),
                      .faces = SL_NEW(arena, face, room)};
    if (!w.rims || !w.faces) {
        return 0;
    }
    for (int i = shell; i < brep->wall_count; i++) {
        if (brep->walls[i].shell == shell && !add_wall(&w, i)) {
            return 0;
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
