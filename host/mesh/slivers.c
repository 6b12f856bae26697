#include "mesh/slivers.h"

enum {
    MOST_PASSES = 8
};

/* The factor by which an edit must raise the quality. */
static const double least_gain = 1.1;

/* The least cosine between a triangle's normals before and after, and the quality below which it
 * has no normal to speak of. */
static const double turn_cosine = 0.3;
static const double flat_quality = 1e-4;

typedef struct {
    const sl_editor *editor;
    bool *waiting; /* of each triangle: it is to be looked at */
} job;

static bool keeps_facing(sl_vec before, const sl_vec *vertices, const sl_triangle *made) {
    sl_vec first = vertices[made->corners[0]];
    sl_vec after = sl_vec_cross(sl_vec_sub(vertices[made->corners[1]], first),
                                sl_vec_sub(vertices[made->corners[2]], first));
    double along = sl_vec_dot(before, after);
    return along * fabs(along) >
           turn_cosine * turn_cosine * sl_vec_dot(before, before) * sl_vec_dot(after, after);
}

/* Whether any triangle would be turned over. */
static bool folds(const sl_mesh *mesh, const sl_edit *edit) {
    bool flip = edit->kind == SL_EDIT_FLIP;
    for (int i = 0; i < edit->new_count; i++) {
        int old = edit->slots[flip ? 0 : i];
        if (!keeps_facing(sl_mesh_normal(mesh, old), mesh->vertices, &edit->made[i]) &&
            (flip || sl_triangle_quality(mesh->vertices, &mesh->triangles[old]) > flat_quality)) {
            return true;
        }
    }
    return false;
}

/* `quality` is that of the sliver, which the edit replaces. */
static bool try_edit(const job *j, const sl_edit *edit, double quality) {
    const sl_editor *editor = j->editor;
    double gained = sl_edit_new_quality(editor, edit);
    if (!(gained > least_gain * quality) || !sl_edit_keeps_caps(editor, edit)) {
        return false;
    }
    double slack = sl_edit_slack(editor, edit);
    if (!(slack >= 0) || folds(editor->mesh, edit)) {
        return false;
    }
    sl_edit_apply(editor, edit, slack);
    for (int i = 0; i < edit->new_count; i++) {
        j->waiting[edit->slots[i]] = true;
    }
    return true;
}

/* A wide sliver has its longest edge flipped, and a pointed one its shortest collapsed. Each remedy
 * is then tried for the other kind. */
static bool improve(const job *j, int triangle, double quality) {
    const sl_editor *editor = j->editor;
    double lengths[3];
    int longest = 0;
    int shortest = 0;
    for (int k = 0; k < 3; k++) {
        sl_vec edge = sl_vec_sub(sl_mesh_corner(editor->mesh, triangle, (k + 1) % 3),
                                 sl_mesh_corner(editor->mesh, triangle, k));
        lengths[k] = sl_vec_dot(edge, edge);
        longest = lengths[k] > lengths[longest] ? k : longest;
        shortest = lengths[k] < lengths[shortest] ? k : shortest;
    }
    int a = sl_editor_vertex(editor, 3 * triangle + shortest, 0);
    int b = sl_editor_vertex(editor, 3 * triangle + shortest, 1);
    bool pointed = lengths[shortest] < 2 * quality * lengths[longest];
    sl_edit edit;
    if (!pointed && sl_edit_flip(editor, 3 * triangle + longest, &edit) &&
        try_edit(j, &edit, quality)) {
        return true;
    }
    return (sl_edit_collapse(editor, a, b, &edit) && try_edit(j, &edit, quality)) ||
           (sl_edit_collapse(editor, b, a, &edit) && try_edit(j, &edit, quality)) ||
           (pointed && sl_edit_flip(editor, 3 * triangle + longest, &edit) &&
            try_edit(j, &edit, quality));
}

bool sl_slivers_remove(const sl_editor *editor, sl_arena *arena) {
    const sl_mesh *mesh = editor->mesh;
    const job j = {editor, SL_NEW_ZEROED(arena, bool, mesh->triangle_count)};
    bool changed = j.waiting != NULL;
    for (int pass = 0; changed && pass < MOST_PASSES; pass++) {
        changed = false;
        for (int t = 0; t < mesh->triangle_count; t++) {
            if ((pass > 0 && !j.waiting[t]) || !sl_editor_has(editor, t)) {
                continue;
            }
            double quality = sl_triangle_quality(mesh->vertices, &mesh->triangles[t]);
            /* The worst are tried again, since their neighbours may have made room. */
            j.waiting[t] = quality < SL_SLIVER_QUALITY / 16;
            changed |= quality < SL_SLIVER_QUALITY && improve(&j, t, quality);
        }
    }
    return j.waiting != NULL;
}
