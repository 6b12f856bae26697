/* There are two remedies. A loop goes if the short edges around it are collapsed, whatever that
 * does at first. Two sheets that graze each other part by the flip, collapse or move that leaves
 * the fewest crossings. Both are applied in stages that reach ever further, to what is left. */
#include "mesh/unpick.h"

#include <string.h>

#include "mesh/crossings.h"
#include "mesh/distance.h"
#include "mesh/edit.h"
#include "mesh/pierce.h"
#include "solid/sets.h"

enum {
    STAGES = 7,     /* each allows twice the shift of the one before */
    MOST_PASSES = 3 /* of the second remedy, in a stage */
};

/* Of 1 degree: no edit makes a worse triangle, unless it replaces one. */
static const double least_quality = 3e-4;

typedef struct {
    sl_editor editor;
    sl_crossings tree;
    bool *suspects; /* each pair that crosses has one */
    int suspect_count;
    double *radii;  /* of each vertex: how far those that were collapsed into it lay */
    bool *hopeless; /* of each vertex: no edit around it gains anything at this stage */
    sl_vec *homes;  /* of each vertex: where it was */
    int *heirs;     /* of each vertex: the one that it was collapsed into, or itself */
    double flipped; /* the furthest shift by flips */
    double reach;   /* at this stage */
    bool lax;       /* caps may leave their planes */
    int tries;      /* of the second remedy, that are left */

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

/* ---- The edit that leaves the fewest crossings ---- */

/* `before` is the number of crossings of the triangles that it replaces. */
static void consider(job *j, const sl_edit *edit, int before) {
    const sl_editor *editor = &j->editor;
    double slack = sl_edit_slack(editor, edit);
    int needed = SL_MAX(j->gain + (slack <= j->slack), 1);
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
            (j->lax || sl_edit_keeps_caps(&j->editor, &edit))) {
            consider(j, &edit, before);
        }
    }
    try_moves(j, &move, crossed, before);
}

static void try_triangle(job *j, int triangle, sl_vec crossed) {
    for (int corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        int vertex = sl_editor_vertex(&j->editor, corner, 0);
        if (j->hopeless[vertex]) {
            continue;
        }
        sl_edit edit;
        if (sl_edit_flip(&j->editor, corner, &edit) &&
            (j->lax || sl_edit_keeps_caps(&j->editor, &edit))) {
            consider(j, &edit, count_before(j, &edit));
        }
        try_vertex(j, vertex, crossed);
        j->hopeless[vertex] = j->gain == 0;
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

static void apply(job *j, const sl_edit *edit, double slack) {
    if (edit->kind == SL_EDIT_COLLAPSE) {
        j->heirs[edit->vertex] = edit->made->corners[0];
    } else if (edit->kind == SL_EDIT_FLIP) {
        j->flipped = fmax(j->flipped, -slack);
    }
    sl_edit_apply(&j->editor, edit, slack);
    for (int i = 0; i < edit->new_count; i++) {
        sl_crossings_update(&j->tree, edit->slots[i]);
        for (int k = 0; k < 3; k++) {
            j->hopeless[edit->made[i].corners[k]] = false;
        }
    }
    for (int i = 0; i < edit->new_count; i++) {
        int slot = edit->slots[i];
        sl_crossings_visit_one(&j->tree, &j->editor.mesh->triangles[slot], slot, suspect_both, j);
    }
}

/* Each remedy is given a triangle and one that it crosses, and returns whether it has made an edit.
 */
typedef bool remedy(job *j, int triangle, int other);

static bool take_best_edit(job *j, int triangle, int other) {
    if (j->tries == 0) {
        return false;
    }
    j->tries--;
    j->gain = 0;
    try_triangle(j, triangle, sl_mesh_normal(j->editor.mesh, other));
    if (j->gain > 0) {
        apply(j, &j->best, j->slack);
    }
    return j->gain > 0;
}

/* Keeps the collapse as the best if it gives a radius below `*least`. */
static void try_shrinking(job *j, int from, int to, double *least) {
    const sl_vec *vertices = j->editor.mesh->vertices;
    double radius = j->radii[from] + sl_vec_distance(vertices[from], vertices[to]);
    sl_edit edit;
    if (radius < *least && sl_edit_collapse(&j->editor, from, to, &edit) &&
        (j->lax || sl_edit_keeps_caps(&j->editor, &edit))) {
        j->best = edit;
        *least = radius;
    }
}

static bool collapse_shortest(job *j, int triangle, int other) {
    (void)other;
    const sl_editor *editor = &j->editor;
    double least = j->reach;
    for (int k = 0; k < 3; k++) {
        int vertex = editor->mesh->triangles[triangle].corners[k];
        for (int at = editor->firsts[vertex]; at >= 0; at = editor->nexts[at]) {
            try_shrinking(j, sl_editor_vertex(editor, at, 1), vertex, &least);
            try_shrinking(j, vertex, sl_editor_vertex(editor, at, 1), &least);
        }
    }
    if (!(least < j->reach)) {
        return false;
    }
    double *radius = &j->radii[j->best.made->corners[0]];
    *radius = fmax(*radius, least);
    apply(j, &j->best, 0);
    return true;
}

/* Clears the suspects that no longer cross, and treats the others unless `treat` is NULL. Returns
 * whether it has changed anything. */
static bool make_pass(job *j, remedy *treat) {
    sl_mesh *mesh = j->editor.mesh;
    bool changed = false;
    for (int t = 0; t < mesh->triangle_count && j->suspect_count > 0; t++) {
        if (!j->suspects[t]) {
            continue;
        }
        int other = sl_editor_has(&j->editor, t) ? crossings_of(j, t).last : -1;
        if (other < 0) {
            j->suspects[t] = false;
            j->suspect_count--;
        } else {
            mesh->crossing = sl_mesh_corner(mesh, t, 0);
            changed |= treat && treat(j, t, other);
        }
    }
    return changed;
}

static void make_stage(job *j) {
    const sl_mesh *mesh = j->editor.mesh;
    memset(j->editor.slacks, 0, sizeof(double) * (size_t)mesh->triangle_count);
    memset(j->radii, 0, sizeof(double) * (size_t)mesh->vertex_count);
    memset(j->hopeless, 0, sizeof(bool) * (size_t)mesh->vertex_count);
    bool changed = true;
    while (changed) {
        changed = make_pass(j, collapse_shortest);
    }
    changed = true;
    for (int pass = 0; changed && pass < MOST_PASSES; pass++) {
        changed = make_pass(j, take_best_edit);
    }
    make_pass(j, NULL);
}

/* From where each vertex was to the triangles around its heir. */
static double measure_shift(const job *j) {
    const sl_mesh *mesh = j->editor.mesh;
    double furthest = j->flipped * j->flipped;
    for (int v = 0; v < mesh->vertex_count; v++) {
        int heir = v;
        while (j->heirs[heir] != heir) {
            heir = j->heirs[heir];
        }
        sl_vec moved = sl_vec_sub(mesh->vertices[heir], j->homes[v]);
        double least = sl_vec_dot(moved, moved);
        for (int at = j->editor.firsts[heir]; least > furthest && at >= 0;
             at = j->editor.nexts[at]) {
            const sl_facet facet =
                sl_facet_make(sl_mesh_corner(mesh, at / 3, 0), sl_mesh_corner(mesh, at / 3, 1),
                              sl_mesh_corner(mesh, at / 3, 2));
            least = fmin(least, sl_squared_distance_to_facet(j->homes[v], &facet));
        }
        furthest = fmax(furthest, least);
    }
    return sqrt(furthest);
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
    j.radii = SL_NEW(arena, double, mesh->vertex_count);
    j.homes = SL_NEW(arena, sl_vec, mesh->vertex_count);
    j.heirs = sl_sets_make(mesh->vertex_count, arena);
    j.hopeless = SL_NEW(arena, bool, mesh->vertex_count);
    if (!j.radii || !j.hopeless || !j.homes || !j.heirs ||
        !sl_editor_open(&j.editor, mesh, options->closed, 0, arena)) {
        return false;
    }
    memcpy(j.homes, mesh->vertices, sizeof(sl_vec) * (size_t)mesh->vertex_count);
    make_pass(&j, NULL);
    j.tries = 2 * options->most_tangled;
    for (int stage = 1; stage <= STAGES; stage++) {
        if (j.suspect_count > 0 && j.suspect_count <= options->most_tangled) {
            j.reach = ldexp(options->reach, stage - STAGES);
            j.lax = stage > STAGES - 2;
            make_stage(&j);
        }
    }
    mesh->crosses = j.suspect_count > 0;
    *shift = measure_shift(&j);
    sl_editor_close(&j.editor);
    return true;
}
