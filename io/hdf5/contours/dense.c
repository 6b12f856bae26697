#include "io/hdf5/contours/dense.h"

#include "base/error.h"
#include "base/limits.h"
#include "base/vector.h"
#include "io/hdf5/contours/matlab.h"

/* A way to read the array: which of its three axes runs over what. */
typedef struct {
    int contour, point, coordinate;
} axes;

enum {
    DOCUMENTED,      /* [m, n, 3] */
    STACKED_COLUMNS, /* [m, 3, n] */
    REVERSED,        /* [3, n, m], which is MATLAB's m x n x 3 */
    BY_COORDINATE,   /* [3, m, n], which is NumPy's array([x, y, z]) */
    READING_COUNT
};

static const axes READINGS[READING_COUNT] = {{0, 1, 2}, {0, 2, 1}, {2, 1, 0}, {1, 2, 0}};

typedef struct {
    const double *values;
    size_t contours, points;
    size_t contour_step, point_step, coordinate_step;
} view;

static view view_of(const double *values, const hsize_t *shape, axes order) {
    size_t steps[] = {shape[1] * shape[2], shape[2], 1};
    return (view){values,
                  shape[order.contour],
                  shape[order.point],
                  steps[order.contour],
                  steps[order.point],
                  steps[order.coordinate]};
}

static sl_vec point_at(const view *v, size_t contour, size_t point) {
    const double *x = v->values + contour * v->contour_step + point * v->point_step;
    return (sl_vec){x[0], x[v->coordinate_step], x[2 * v->coordinate_step]};
}

static bool is_nan(sl_vec point) {
    return isnan(point.x) && isnan(point.y) && isnan(point.z);
}

static bool is_zero(sl_vec point) {
    return point.x == 0 && point.y == 0 && point.z == 0;
}

static size_t length_before(const view *v, size_t contour, bool (*is_padding)(sl_vec)) {
    size_t length = v->points;
    while (length > 0 && is_padding(point_at(v, contour, length - 1))) {
        length--;
    }
    return length;
}

/* Whether, read this way, the same one coordinate is constant in each contour, and the contours are
 * loops: the gaps that close them add up to at most half of their lengths. */
static bool looks_sliced(const view *v) {
    int varies = 0;
    double path = 0, gaps = 0;
    for (size_t c = 0; c < v->contours; c++) {
        size_t length = length_before(v, c, is_nan);
        for (size_t i = 1; i < length; i++) {
            sl_vec step = sl_vec_sub(point_at(v, c, i), point_at(v, c, i - 1));
            varies |= (step.x != 0) | (step.y != 0) << 1 | (step.z != 0) << 2;
            path += sl_vec_length(step);
        }
        gaps += length > 3 ? sl_vec_distance(point_at(v, c, 0), point_at(v, c, length - 1)) : 0;
    }
    return __builtin_popcount(varies) == 2 && gaps <= path / 2;
}

bool sl_dense_is_slice(const double square[9], bool columns) {
    view v =
        view_of(square, (hsize_t[]){1, 3, 3}, READINGS[columns ? STACKED_COLUMNS : DOCUMENTED]);
    return looks_sliced(&v);
}

static const hsize_t *stack_shape(const sl_h5_dataset *dataset) {
    return dataset->shape + (dataset->rank == 4);
}

bool sl_dense_is(const sl_h5_dataset *dataset) {
    if ((dataset->rank != 3 && dataset->rank != 4) || dataset->count == 0) {
        return false;
    }
    /* Three bytes a cell are the colours of a picture. */
    bool numbers = dataset->kind == SL_H5_REAL ||
                   (dataset->kind == SL_H5_INTEGER && dataset->element_bytes > 1);
    const hsize_t *shape = stack_shape(dataset);
    sl_matlab_class matlab = sl_matlab_class_of(dataset);
    return numbers && (shape[0] == 3 || shape[1] == 3 || shape[2] == 3) &&
           (matlab == SL_MATLAB_UNMARKED || matlab == SL_MATLAB_NUMBERS);
}

/* The reading that the shape and the writer suggest. */
static int usual_reading(const sl_h5_dataset *dataset) {
    const hsize_t *shape = stack_shape(dataset);
    if (shape[0] == 3 && shape[1] != 3 && sl_matlab_class_of(dataset) == SL_MATLAB_NUMBERS) {
        return REVERSED;
    }
    if (shape[2] == 3) {
        return DOCUMENTED;
    }
    return shape[1] == 3 ? STACKED_COLUMNS : REVERSED;
}

bool sl_dense_measure(const sl_h5_dataset *dataset, uint64_t *contours, uint64_t *points_each) {
    view v = view_of(NULL, stack_shape(dataset), READINGS[usual_reading(dataset)]);
    *contours = v.contours;
    *points_each = v.points;
    return v.contours <= SL_MAX_STACK_CONTOURS && v.points <= SL_MAX_CONTOUR_POINTS &&
           v.contours * v.points <= SL_MAX_STACK_POINTS;
}

/* The values decide where the shape allows several readings; the usual one wins a tie. */
static sl_code choose_view(const sl_h5_dataset *dataset, const double *values, view *v,
                           sl_error *error) {
    const hsize_t *shape = stack_shape(dataset);
    int usual = usual_reading(dataset);
    *v = view_of(values, shape, READINGS[usual]);
    if (looks_sliced(v)) {
        return SL_OK;
    }
    for (int r = 0; r < READING_COUNT; r++) {
        view other = view_of(values, shape, READINGS[r]);
        if (shape[READINGS[r].coordinate] == 3 && looks_sliced(&other)) {
            *v = other;
            return SL_OK;
        }
    }
    if (usual == REVERSED && sl_matlab_class_of(dataset) == SL_MATLAB_UNMARKED) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: %s is %s, and nothing shows which axis runs around a contour; store "
                       "it as [contours, points, 3]",
                       dataset->file->path, dataset->name, sl_h5_dataset_summary(dataset).text);
    }
    return SL_OK;
}

/* Zeros could be points, so they are never dropped; but as padding they would spoil the surface.
 * A contour that is all zeros is a pole, unless the one before is so too. */
static sl_code check_padding(const sl_h5_dataset *dataset, const view *v, sl_error *error) {
    for (size_t c = 0, before = 1; c < v->contours; c++) {
        size_t length = length_before(v, c, is_zero);
        if (length > 0 ? length + 2 <= v->points : before == 0) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "%s: contour %zu of %s seems to be padded with zeros; pad with NaN",
                           dataset->file->path, c, dataset->name);
        }
        before = length;
    }
    return SL_OK;
}

static void gather(const view *v, int64_t *offsets, double *points, sl_stack *stack) {
    *stack = (sl_stack){.offsets = offsets, .points = points};
    offsets[0] = 0;
    for (size_t c = 0; c < v->contours; c++) {
        size_t length = length_before(v, c, is_nan);
        for (size_t i = 0; i < length; i++) {
            sl_vec_store(point_at(v, c, i), points + 3 * (offsets[c] + i));
        }
        offsets[c + 1] = offsets[c] + (int64_t)length;
        stack->contour_count = length > 0 ? c + 1 : stack->contour_count;
    }
}

sl_code sl_dense_read(const sl_h5_dataset *dataset, uint64_t index, sl_arena *arena,
                      sl_stack *stack, sl_error *error) {
    const hsize_t *shape = stack_shape(dataset);
    size_t count = shape[0] * shape[1] * shape[2];
    int64_t *offsets = SL_NEW(arena, int64_t, SL_MAX(shape[0], SL_MAX(shape[1], shape[2])) + 1);
    double *points = SL_NEW(arena, double, count);
    sl_arena_mark mark = sl_arena_here(arena);
    double *values = SL_NEW(arena, double, count);
    if (!offsets || !points || !values) {
        return SL_FAIL_MEMORY(error);
    }
    bool many = dataset->rank == 4;
    view v;
    SL_TRY(sl_h5_read(dataset, many ? index : 0, many ? 1 : shape[0], H5T_NATIVE_DOUBLE, values,
                      error));
    SL_TRY(choose_view(dataset, values, &v, error));
    SL_TRY(check_padding(dataset, &v, error));
    gather(&v, offsets, points, stack);
    sl_arena_rewind(arena, mark);
    return SL_OK;
}
