#include "io/hdf5/contours/tree.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "io/hdf5/contours/dense.h"
#include "io/hdf5/contours/matlab.h"
#include "io/hdf5/contours/node.h"
#include "io/hdf5/contours/survey.h"

typedef struct {
    sl_survey survey;
    sl_arena scratch;
    sl_h5_dataset many; /* the array of four axes that was read last */
} tree;

/* A stack that is being filled, with room for what the survey counted. */
typedef struct {
    int64_t *offsets;
    double *points;
    size_t contours, contour_room;
    uint64_t point_room;
} filling;

static sl_code fail_changed(const sl_h5_file *file, sl_error *error) {
    return SL_FAIL(error, SL_ERROR_INPUT, "%s: it changed while it was being read", file->path);
}

/* A [3, 3] array lies like the other contours of the file. Failing that its values decide, and
 * failing that the habit of its writer. */
static sl_code orient_square(const sl_survey *survey, sl_node *node, sl_error *error) {
    double square[9];
    bool rows = survey->has_rows, columns = survey->has_columns;
    if (rows == columns) {
        SL_TRY(sl_points_read(&node->array, SL_POINTS_ROWS, 0, 3, square, error));
        rows = sl_dense_is_slice(square, false);
        columns = sl_dense_is_slice(square, true);
    }
    if (rows == columns && survey->has_rows) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: %s is [3, 3] among both [n, 3] and [3, n] contours; store all one way",
                       node->array.file->path, node->array.name);
    }
    columns = rows == columns ? sl_matlab_class_of(&node->array) != SL_MATLAB_UNMARKED : columns;
    node->form = columns ? SL_POINTS_COLUMNS : SL_POINTS_ROWS;
    return SL_OK;
}

static sl_code read_contour(const tree *layout, sl_node *node, filling *fill, sl_error *error) {
    uint64_t count = sl_points_count(&node->array, node->form);
    int64_t start = fill->offsets[fill->contours];
    if (fill->contours == fill->contour_room || count > fill->point_room - start) {
        return fail_changed(node->array.file, error);
    }
    SL_TRY(node->form == SL_POINTS_SQUARE ? orient_square(&layout->survey, node, error) : SL_OK);
    fill->offsets[++fill->contours] = start + (int64_t)count;
    return sl_points_read(&node->array, node->form, 0, count, fill->points + 3 * start, error);
}

static sl_code read_group(tree *layout, const sl_node *group, const sl_stack_start *start,
                          sl_arena *arena, sl_stack *stack, sl_error *error) {
    size_t contours = start[1].contours - start->contours, count;
    uint64_t points = start[1].points - start->points;
    filling fill = {SL_NEW_ZEROED(arena, int64_t, contours + 1), SL_NEW(arena, double, 3 * points),
                    0, contours, points};
    const char **names;
    if (!fill.offsets || !fill.points) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_node_list(group, &layout->scratch, &names, &count, error));
    for (size_t i = 0; i < count; i++) {
        sl_node node;
        sl_code code = sl_node_open_member(group, names[i], &layout->scratch, &node, error);
        if (code == SL_OK && node.role == SL_NODE_CONTOUR) {
            code = read_contour(layout, &node, &fill, error);
        }
        sl_node_close(&node);
        SL_TRY(code);
    }
    *stack =
        (sl_stack){.contour_count = fill.contours, .offsets = fill.offsets, .points = fill.points};
    return SL_OK;
}

static sl_code read_stack(const sl_contours_reader *reader, size_t s, sl_arena *arena,
                          sl_stack *stack, sl_error *error) {
    tree *layout = reader->state;
    const sl_stack_place *place = &layout->survey.places[s];
    if (place->index >= 0) {
        if (layout->many.id <= 0 || strcmp(layout->many.name + 1, place->path) != 0) {
            sl_h5_dataset_close(&layout->many);
            SL_TRY(sl_h5_dataset_open(&reader->file, place->path, &layout->many, error));
        }
        return sl_dense_read(&layout->many, place->index, arena, stack, error);
    }
    sl_node node;
    sl_code code = sl_node_open(&reader->file, place->path, &layout->scratch, &node, error);
    if (code == SL_OK) {
        code = node.role == SL_NODE_DENSE
                   ? sl_dense_read(&node.array, 0, arena, stack, error)
                   : read_group(layout, &node, &reader->starts[s], arena, stack, error);
    }
    sl_node_close(&node);
    sl_arena_reset(&layout->scratch);
    return code;
}

static sl_code read_tree(sl_contours_reader *reader, size_t first, size_t count, sl_stack *stacks,
                         sl_arena *arena, sl_error *error) {
    for (size_t s = 0; s < count; s++) {
        const sl_stack_start *start = &reader->starts[first + s];
        SL_TRY(read_stack(reader, first + s, arena, &stacks[s], error));
        if ((uint64_t)stacks[s].offsets[stacks[s].contour_count] !=
            start[1].points - start->points) {
            return fail_changed(&reader->file, error);
        }
    }
    return SL_OK;
}

static const char *name_of(const sl_contours_reader *reader, size_t stack) {
    return ((const tree *)reader->state)->survey.places[stack].name;
}

static void close_tree(void *state) {
    tree *layout = state;
    sl_h5_dataset_close(&layout->many);
    sl_survey_free(&layout->survey);
    sl_arena_free(&layout->scratch);
    free(layout);
}

/* Whether the stacks are the elements 0, 1, 2... of one array, so that a list can name them. */
static bool is_one_array(const sl_survey *survey, size_t count) {
    const char *first = survey->places->name;
    size_t stem = strcspn(first, "/");
    for (size_t s = 0; s < count; s++) {
        const char *name = survey->places[s].name;
        char *end;
        if (!first[stem] || strncmp(name, first, stem + 1) != 0 ||
            strtoull(name + stem + 1, &end, 10) != s || end == name + stem + 1 || *end) {
            return false;
        }
    }
    return true;
}

sl_code sl_contours_tree_open(sl_contours_reader *reader, sl_error *error) {
    tree *layout = calloc(1, sizeof *layout);
    if (!layout) {
        return SL_FAIL_MEMORY(error);
    }
    reader->state = layout;
    reader->read = read_tree;
    reader->name = name_of;
    reader->close = close_tree;
    SL_TRY(sl_survey_take(reader, &layout->survey, error));
    /* Here /names is a bonus: it may be a list of something else. */
    if (is_one_array(&layout->survey, reader->count) &&
        sl_contours_open_names(reader, NULL) != SL_OK) {
        sl_h5_dataset_close(&reader->names);
    }
    return SL_OK;
}
