#include "io/hdf5/contours/survey.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "io/hdf5/contours/dense.h"
#include "io/hdf5/contours/label.h"
#include "io/hdf5/contours/node.h"

enum {
    MAX_DEPTH = 16,
    MAX_LISTED = 8
};

typedef struct {
    sl_contours_reader *reader;
    sl_survey *survey;
    sl_arena scratch;
    uint64_t visited, datasets;
    sl_error found; /* the first few datasets, for a message */
    sl_error *error;
} walk;

/* What is remembered of a member of a group. */
typedef struct {
    const char *name;
    sl_node_role role;
    sl_h5_kind kind;
    sl_points_form form;
    uint64_t points;
    bool is_table; /* numbers in two or four columns, as a contour of the wrong shape would be */
} member;

static sl_code add_place(walk *w, const char *path, int64_t index) {
    sl_survey *survey = w->survey;
    size_t count = w->reader->count, size = strlen(path) + SL_INDEX_BYTES;
    if (count == survey->capacity) {
        sl_stack_place *grown = realloc(survey->places, (2 * count + 1) * sizeof *grown);
        if (!grown) {
            return SL_FAIL_MEMORY(w->error);
        }
        survey->places = grown;
        survey->capacity = 2 * count + 1;
    }
    char *name = SL_NEW(&survey->strings, char, size);
    char *copy = index < 0 ? name : SL_NEW(&survey->strings, char, size);
    if (!name || !copy) {
        return SL_FAIL_MEMORY(w->error);
    }
    snprintf(copy, size, "%s", path);
    if (index >= 0) {
        snprintf(name, size, "%s/%lld", path, (long long)index);
    }
    survey->places[count] = (sl_stack_place){copy, name, index};
    return sl_contours_add_stack(w->reader, w->error);
}

/* Padding shows only in the values, so a dense array is read here to count its points. */
static sl_code add_dense_stacks(walk *w, const char *path, const sl_h5_dataset *array) {
    uint64_t contours, points;
    bool readable = sl_dense_measure(array, &contours, &points);
    for (uint64_t s = 0; s < (array->rank == 4 ? array->shape[0] : 1); s++) {
        sl_stack stack = {.contour_count = contours};
        sl_arena_mark mark = sl_arena_here(&w->scratch);
        SL_TRY(add_place(w, path, array->rank == 4 ? (int64_t)s : -1));
        SL_TRY(readable ? sl_dense_read(array, s, &w->scratch, &stack, w->error) : SL_OK);
        for (size_t c = 0; c < stack.contour_count; c++) {
            sl_contours_add_contour(
                w->reader, readable ? (uint64_t)(stack.offsets[c + 1] - stack.offsets[c]) : points);
        }
        sl_arena_rewind(&w->scratch, mark);
    }
    return SL_OK;
}

static sl_code add_dense(walk *w, sl_node *node) {
    if (node->array.rank == 4) {
        sl_node_close(node); /* opened by name, it gets a chunk cache that spans its stacks */
        SL_TRY(sl_h5_dataset_open(&w->reader->file, node->path, &node->array, w->error));
    } else {
        SL_TRY(sl_h5_dataset_check(&node->array, w->error));
    }
    return add_dense_stacks(w, node->path, &node->array);
}

static sl_code refuse(const walk *w, const sl_node *group, const char *name, const char *why) {
    return SL_FAIL(w->error, SL_ERROR_INPUT, "%s: unknown layout: /%s%s%s %s; found %s%s",
                   w->reader->file.path, group->path, *group->path ? "/" : "", name, why,
                   w->datasets > 0 ? w->found.text : "no datasets",
                   w->datasets > MAX_LISTED ? ", and more" : "");
}

static bool ends_in_digit(const char *name) {
    return *name && sl_label_has_number(name + strlen(name) - 1);
}

/* Numbered contours must be one series, and nothing else may be in it. A note such as
 * slice_2_area is not. */
static sl_code check_series(const walk *w, const sl_node *group, const member *members,
                            size_t count, const member *first) {
    for (const member *m = members; m < members + count; m++) {
        bool in_series = sl_label_same_series(first->name, m->name);
        if (m->role == SL_NODE_CONTOUR && !in_series) {
            return refuse(w, group, m->name,
                          "is shaped like a contour, but not named like the others");
        }
        if (m->role != SL_NODE_CONTOUR && in_series && (m->is_table || ends_in_digit(m->name))) {
            return refuse(w, group, m->name, "is among contours, but is not [n, 3] or [3, n]");
        }
    }
    return SL_OK;
}

/* What a group holds. Each member named here is the first of its kind, or NULL. */
typedef struct {
    const member *numbered; /* a contour with a number in its name */
    const member *large;    /* one with more points than a [3, 3] matrix has */
    const member *table;    /* a table with a number in its name */
    size_t contours, reals; /* those that have points, and how many of them are not integers */
    bool has_cloud;
} census;

static census take_census(const member *members, size_t count) {
    census found = {0};
    for (size_t i = count; i-- > 0;) {
        const member *m = &members[i];
        bool has_number = sl_label_has_number(m->name);
        found.table = m->is_table && has_number ? m : found.table;
        if (m->role == SL_NODE_CONTOUR && m->points > 0) {
            found.numbered = has_number ? m : found.numbered;
            found.large = m->points > 3 ? m : found.large;
            found.has_cloud |= sl_label_is_cloud(m->name);
            found.contours++;
            found.reals += m->kind == SL_H5_REAL;
        }
    }
    return found;
}

/* Decides whether the members that are shaped like contours are a stack. */
static sl_code judge(const walk *w, const sl_node *group, const member *members, size_t count,
                     bool *is_stack) {
    census found = take_census(members, count);
    const member *numbered = found.numbered, *large = found.large, *table = found.table;
    *is_stack = numbered || large;
    if (*is_stack && sl_label_is_slice(group->name)) {
        return refuse(w, group, (numbered ? numbered : large)->name,
                      "is in a group for one slice; keep a stack's contours in one group");
    }
    if (numbered && group->role == SL_NODE_CELLS && !sl_h5_is_vector(&group->array)) {
        return refuse(w, group, numbered->name,
                      "is in a matrix of cells, which could be one stack or many");
    }
    if (numbered) {
        return check_series(w, group, members, count, numbered);
    }
    /* One such array could be a whole stack, and reals beside integers could be a mesh. */
    bool mixed = found.reals > 0 && found.reals < found.contours;
    if (large && (found.contours == 1 || found.has_cloud || !*group->path || mixed)) {
        return refuse(w, group, large->name,
                      "is shaped like points, but has neither offsets nor a number in its name");
    }
    return table && !large ? refuse(w, group, table->name, "is not [n, 3] or [3, n]") : SL_OK;
}

static void note_dataset(walk *w, const sl_node *node, member *m) {
    const sl_h5_dataset *array = &node->array;
    bool numbers = array->kind == SL_H5_REAL || array->kind == SL_H5_INTEGER;
    hsize_t narrow = array->shape[array->shape[1] < array->shape[0]];
    m->is_table = numbers && array->rank == 2 && (narrow == 2 || narrow == 4) &&
                  node->form == SL_POINTS_NONE && array->count > narrow * 4;
    if (w->datasets++ < MAX_LISTED) {
        sl_error_set(&w->found, "%s%s%.60s (%s)", w->found.text, *w->found.text ? ", " : "",
                     array->name, sl_h5_dataset_summary(array).text);
    }
}

static sl_code visit_group(walk *w, const sl_node *group, int depth);

/* NOLINTNEXTLINE(misc-no-recursion): the depth is bounded by MAX_DEPTH */
static sl_code visit_member(walk *w, sl_node *node, int depth, member *m) {
    m->role = node->role;
    m->kind = node->array.kind;
    m->form = node->form;
    m->points = sl_points_count(&node->array, node->form);
    if (*node->array.name) {
        note_dataset(w, node, m);
    }
    if (depth > MAX_DEPTH || ++w->visited > sl_node_budget(&w->reader->file)) {
        return SL_FAIL(
            w->error, SL_ERROR_INPUT,
            "%s: its links form a cycle, repeat without end, or nest over %d deep, at /%s",
            w->reader->file.path, MAX_DEPTH, node->path);
    }
    switch (node->role) {
    case SL_NODE_CONTOUR:
        return sl_h5_dataset_check(&node->array, w->error);
    case SL_NODE_DENSE:
        return add_dense(w, node);
    case SL_NODE_OTHER:
        return SL_OK;
    default:
        return visit_group(w, node, depth);
    }
}

static sl_code add_group(walk *w, const sl_node *group, const member *members, size_t count) {
    SL_TRY(add_place(w, group->path, -1));
    w->reader->layout = "groups";
    for (const member *m = members; m < members + count; m++) {
        if (m->role == SL_NODE_CONTOUR) {
            sl_contours_add_contour(w->reader, m->points);
            w->survey->has_rows |= m->form == SL_POINTS_ROWS;
            w->survey->has_columns |= m->form == SL_POINTS_COLUMNS;
        }
    }
    return SL_OK;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth is bounded by MAX_DEPTH */
static sl_code visit_group(walk *w, const sl_node *group, int depth) {
    const char **names;
    size_t count;
    SL_TRY(sl_node_list(group, &w->scratch, &names, &count, w->error));
    member *members = SL_NEW_ZEROED(&w->scratch, member, count);
    if (!members) {
        return SL_FAIL_MEMORY(w->error);
    }
    for (size_t i = 0; i < count; i++) {
        sl_arena_mark mark = sl_arena_here(&w->scratch);
        sl_node node;
        members[i].name = names[i];
        sl_code code = sl_node_open_member(group, names[i], &w->scratch, &node, w->error);
        code = code == SL_OK ? visit_member(w, &node, depth + 1, &members[i]) : code;
        sl_node_close(&node);
        sl_arena_rewind(&w->scratch, mark);
        SL_TRY(code);
    }
    bool is_stack;
    SL_TRY(judge(w, group, members, count, &is_stack));
    /* A group with nothing in it, not even an attribute, is a structure that was never drawn. */
    bool is_bare =
        count == 0 && depth > 0 && group->role == SL_NODE_GROUP && !sl_node_has_attributes(group);
    return is_stack || is_bare ? add_group(w, group, members, count) : SL_OK;
}

sl_code sl_survey_take(sl_contours_reader *reader, sl_survey *survey, sl_error *error) {
    walk w = {.reader = reader, .survey = survey, .error = error};
    sl_node root;
    reader->layout = "dense";
    sl_code code = sl_node_open(&reader->file, "", &w.scratch, &root, error);
    code = code == SL_OK ? visit_group(&w, &root, 0) : code;
    sl_node_close(&root);
    sl_arena_free(&w.scratch);
    if (code == SL_OK && reader->starts[reader->count].contours == 0) {
        return refuse(&w, &(sl_node){.path = ""}, "",
                      "has no offsets, no group of [n, 3] contours and no [m, n, 3] array");
    }
    return code;
}

void sl_survey_free(sl_survey *survey) {
    free(survey->places);
    sl_arena_free(&survey->strings);
}
