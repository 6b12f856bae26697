/* Around each triangle that crosses, all flips and collapses and some moves are tried, and the one
 * that leaves the fewest crossings is taken. Small shifts come first, and larger ones only for what
 * is left. */
#include "mesh/unpick.h"

#include "mesh/crossings.h"
#include "mesh/edit.h"
#include "mesh/pierce.h"

enum {
    STAGES = 6, /* each allows twice the shift of the one before */
    MOST_PASSES = 12
};

/* Of 1 degree: no edit makes a worse triangle, unless it replaces one. */
static const double least_quality = 3e-4;

typedef struct {
    sl_editor editor;
    sl_crossings tree;
    bool *suspects; /* each pair that crosses has one */
    int suspect_count;
    double reach; /* at this stage */
    bool stuck;   /* so a collapse is taken that only does no harm */
    double shift;
    int tries; /* left */

    /* The best edit so far, for the triangle at hand. */
    sl_edit best;
    int gain;
    double slack;
} job;

/* ---- Counting crossings ---- */

typedef struct {
    const sl_edit *edit; /* whose triangles are passed over, or NULL */
    int count;
    int last;
} tally;

static void count_crossing(void *context, int label, int other) {
    (void)label;
    tally *t = context;
    for (int i = 0; t->edit && i < t->edit->old_count; i++) {
        if (t->edit->slots[i] == other) {
            return;
        }
    }
    t->count++;
    t->last = other;
}

static tally crossings_of(const job *j, int triangle) {
    tally t = {NULL, 0, -1};
    sl_crossings_visit_one(&j->tree, &j->editor.mesh->triangles[triangle], 0, count_crossing, &t);
    return t;
}

/* Of triangles[count] in the place of the edit's old ones. It stops beyond `most`. */
static int count_with(const job *j, const sl_edit *edit, const sl_triangle *triangles, int count,
                      int most) {
    tally t = {edit, 0, -1};
    for (int i = 0; i < count && t.count <= most; i++) {
        sl_crossings_visit_one(&j->tree, &triangles[i], 0, count_crossing, &t);
        for (int k = 0; k < i; k++) {
            t.count += sl_triangles_cross(j->editor.mesh->vertices, &triangles[i], &triangles[k],
                                          j->tree.margin);
        }
    }
    return t.count;
}

static int count_before(const job *j, const sl_edit *edit) {
    sl_triangle old[SL_EDIT_TRIANGLES];
    for (int i = 0; i < edit->old_count; i++) {
        old[i] = j->editor.mesh->triangles[edit->slots[i]];
    }
    return count_with(j, edit, old, edit->old_count, SL_MAX_TRIANGLES);
}

/* ---- Trying edits ---- */

/* `before` is the number of crossings of the triangles that it replaces. */
static void consider(job *j, const sl_edit *edit, int before) {
    const sl_editor *editor = &j->editor;
    double slack = sl_edit_slack(editor, edit);
    int needed = SL_MAX(j->gain + (slack <= j->slack), !j->stuck || edit->kind != SL_EDIT_COLLAPSE);
    if (!(slack >= -j->reach) || needed > before) {
        return;
    }
    double quality = fmin(least_quality, sl_edit_old_quality(editor, edit));
    sl_vec *moved = edit->kind == SL_EDIT_MOVE ? &editor->mesh->vertices[edit->vertex] : NULL;
    sl_vec home = moved ? *moved : (sl_vec){0, 0, 0};
    if (moved) {
        *moved = edit->place;
    }
    if (sl_edit_new_quality(editor, edit) >= quality) {
        int gain = before - count_with(j, edit, edit->made, edit->new_count, before - needed);
        if (gain >= needed) {
            j->best = *edit;
            j->gain = gain;
            j->slack = slack;
        }
    }
    if (moved) {
        *moved = home;
    }
}

static sl_vec rounded(const sl_mesh *mesh, sl_vec point) {
    return mesh->single ? (sl_vec){(float)point.x, (float)point.y, (float)point.z} : point;
}

/* Towards the middle of its neighbours, and either way along its own normal and that of the
 * triangle that is crossed. A vertex of a cap stays in that plane. */
static void try_moves(job *j, sl_edit *edit, sl_vec crossed, int before) {
    const sl_mesh *mesh = j->editor.mesh;
    const sl_vec home = edit->place;
    double room = 0.99 * (j->reach + sl_edit_slack(&j->editor, edit));
    sl_vec middle = {0, 0, 0};
    sl_vec normal = {0, 0, 0};
    sl_vec cap = {0, 0, 0};
    for (int i = 0; i < edit->old_count; i++) {
        sl_vec own = sl_mesh_normal(mesh, edit->slots[i]);
        sl_vec spoke = sl_vec_sub(mesh->vertices[edit->made[i].corners[1]], home);
        middle = sl_vec_step(middle, spoke, 1.0 / edit->old_count);
        normal = sl_vec_add(normal, sl_vec_unit(own));
        if (edit->made[i].surface < 0 && sl_vec_dot(own, own) > sl_vec_dot(cap, cap)) {
            cap = own;
        }
    }
    cap = sl_vec_unit(cap);
    const sl_vec ways[5] = {middle, normal, sl_vec_scale(normal, -1), crossed,
                            sl_vec_scale(crossed, -1)};
    for (int w = 0; w < 5; w++) {
        sl_vec way = sl_vec_step(ways[w], cap, -sl_vec_dot(ways[w], cap));
        double length = w == 0 ? fmin(room, sl_vec_length(way)) : room;
        if (sl_vec_length(way) > 0.1 * sl_vec_length(ways[w])) {
            edit->place = rounded(mesh, sl_vec_step(home, sl_vec_unit(way), length));
            consider(j, edit, before);
        }
    }
}

static void try_vertex(job *j, int vertex, sl_vec crossed) {
    sl_edit move;
    if (!sl_edit_move(&j->editor, vertex, &move)) {
        return;
    }
    int before = count_before(j, &move);
    for (int i = 0; i < move.old_count; i++) {
        sl_edit edit;
        if (sl_edit_collapse(&j->editor, vertex, move.made[i].corners[1], &edit) &&
            (j->stuck || sl_edit_keeps_caps(&j->editor, &edit))) {
            consider(j, &edit, before);
        }
    }
    try_moves(j, &move, crossed, before);
}

static void try_triangle(job *j, int triangle, sl_vec crossed) {
    for (int corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        sl_edit edit;
        if (sl_edit_flip(&j->editor, corner, &edit) &&
            (j->stuck || sl_edit_keeps_caps(&j->editor, &edit))) {
            consider(j, &edit, count_before(j, &edit));
        }
        try_vertex(j, sl_editor_vertex(&j->editor, corner, 0), crossed);
    }
}

/* ---- Passes ---- */

static void suspect(job *j, int triangle) {
    j->suspect_count += !j->suspects[triangle];
    j->suspects[triangle] = true;
}

static void suspect_both(void *context, int first, int second) {
    suspect(context, first);
    suspect(context, second);
}

static void apply_best(job *j) {
    sl_edit_apply(&j->editor, &j->best, j->slack);
    j->shift = fmax(j->shift, -j->slack);
    for (int i = 0; i < j->best.new_count; i++) {
        sl_crossings_update(&j->tree, j->best.slots[i]);
    }
    for (int i = 0; i < j->best.new_count; i++) {
        int slot = j->best.slots[i];
        sl_crossings_visit_one(&j->tree, &j->editor.mesh->triangles[slot], slot, suspect_both, j);
    }
}

/* Clears the suspects that no longer cross, and edits around the others while it has tries. Returns
 * whether it has changed anything. */
static bool make_pass(job *j) {
    sl_mesh *mesh = j->editor.mesh;
    bool changed = false;
    for (int t = 0; t < mesh->triangle_count; t++) {
        if (!j->suspects[t]) {
            continue;
        }
        int other = sl_editor_has(&j->editor, t) ? crossings_of(j, t).last : -1;
        if (other < 0) {
            j->suspects[t] = false;
            j->suspect_count--;
            continue;
        }
        mesh->crossing = sl_mesh_corner(mesh, t, 0);
        j->gain = -1;
        if (j->tries > 0) {
            j->tries--;
            try_triangle(j, t, sl_mesh_normal(mesh, other));
        }
        if (j->gain >= 0) {
            apply_best(j);
            changed = true;
        }
    }
    return changed;
}

static void make_stage(job *j, bool last) {
    j->stuck = false;
    for (int pass = 0; pass < MOST_PASSES && j->suspect_count > 0; pass++) {
        if (!make_pass(j)) {
            if (j->stuck || !last) {
                return;
            }
            j->stuck = true;
        }
    }
}

bool sl_mesh_unpick(sl_mesh *mesh, const sl_unpicking *options, sl_arena *arena, double *shift) {
    job j = {.suspects = SL_NEW_ZEROED(arena, bool, mesh->triangle_count)};
    *shift = 0;
    mesh->crosses = false;
    if (!j.suspects || !sl_crossings_open(&j.tree, mesh, options->normal, options->margin, arena) ||
        !sl_crossings_visit_all(&j.tree, arena, suspect_both, &j)) {
        return false;
    }
    if (j.suspect_count == 0) {
        return true;
    }
    if (!sl_editor_open(&j.editor, mesh, options->closed, 0, arena)) {
        return false;
    }
    j.tries = j.suspect_count <= options->most_tangled ? 2 * options->most_tangled : 0;
    for (int stage = 1; stage <= STAGES && j.tries > 0; stage++) {
        j.reach = ldexp(options->reach, stage - STAGES);
        make_stage(&j, stage > STAGES - 3);
    }
    j.tries = 0;
    make_pass(&j);
    mesh->crosses = j.suspect_count > 0;
    *shift = j.shift;
    sl_editor_close(&j.editor);
    return true;
}
