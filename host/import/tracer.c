#include "import/tracer.h"

#include <string.h>

#include "base/error.h"
#include "base/limits.h"

enum {
    MOST_RUNS = 2 * SL_MAX_STACK_POINTS, /* bounds the memory of one volume */
    LEAST_POINTS = 48 /* a spline through fewer would bulge, and add to the area */
};

typedef struct {
    int32_t label, run;
} voxel;

/* The side of a voxel that faces along `outward[side]`. */
typedef struct {
    int i, j, side;
} edge;

static const int outward[4][2] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};

struct sl_tracer {
    sl_voxel_frame grid;
    sl_draft *drafts;
    size_t label_count;
    int k;
    ptrdiff_t stride;
    voxel *plane, *below; /* with an empty border */
    bool *traced;         /* side 0 of a voxel, which every outline has somewhere */
    bool has_below;
    SL_LIST(int32_t) parents; /* a forest over runs of voxels along i: a tree is a part */
    SL_LIST(edge) edges;
};

sl_tracer *sl_tracer_open(const sl_voxel_frame *grid, sl_draft *drafts, size_t label_count) {
    sl_tracer *t = calloc(1, sizeof *t);
    if (!t) {
        return NULL;
    }
    size_t size = (size_t)(grid->size[0] + 2) * (size_t)(grid->size[1] + 2);
    *t = (sl_tracer){*grid,
                     drafts,
                     label_count,
                     .stride = grid->size[0] + 2,
                     .plane = calloc(size, sizeof(voxel)),
                     .below = calloc(size, sizeof(voxel)),
                     .traced = calloc(size, sizeof(bool))};
    if (!t->plane || !t->below || !t->traced) {
        sl_tracer_close(t);
        return NULL;
    }
    return t;
}

void sl_tracer_close(sl_tracer *tracer) {
    if (tracer) {
        free(tracer->plane);
        free(tracer->below);
        free(tracer->traced);
        free(tracer->parents.items);
        free(tracer->edges.items);
        free(tracer);
    }
}

static ptrdiff_t place(const sl_tracer *t, int i, int j) {
    return (j + 1) * t->stride + i + 1;
}

static int32_t root(int32_t *parents, int32_t run) {
    while (parents[run] != run) {
        run = parents[run] = parents[parents[run]];
    }
    return run;
}

static void join(int32_t *parents, voxel a, voxel b) {
    if (a.label == b.label) {
        int32_t p = root(parents, a.run);
        int32_t q = root(parents, b.run);
        parents[SL_MAX(p, q)] = SL_MIN(p, q);
    }
}

/* Puts the voxel at `at` in a run, and joins that to the runs before it that it touches. */
static sl_code connect(sl_tracer *t, ptrdiff_t at, sl_error *error) {
    voxel *v = &t->plane[at];
    bool continues = v[-1].label == v->label;
    v->run = continues ? v[-1].run : (int32_t)t->parents.count;
    if (v->run == MOST_RUNS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its labels have too long outlines");
    }
    if (!continues && !SL_LIST_ADD(t->parents, v->run)) {
        return SL_FAIL_MEMORY(error);
    }
    for (int di = continues ? 1 : -1; di <= 1; di++) {
        join(t->parents.items, *v, v[di - t->stride]);
        for (int dj = -1; t->has_below && dj <= 1; dj++) {
            join(t->parents.items, *v, t->below[at + dj * t->stride + di]);
        }
    }
    return SL_OK;
}

/* The next edge, with the label on the left. */
static edge follow(const sl_tracer *t, edge e) {
    int32_t label = t->plane[place(t, e.i, e.j)].label;
    const int *forward = outward[(e.side + 1) % 4];
    edge ahead = {e.i + forward[0], e.j + forward[1], e.side};
    edge across = {ahead.i + outward[e.side][0], ahead.j + outward[e.side][1], (e.side + 3) % 4};
    if (t->plane[place(t, across.i, across.j)].label == label) {
        return across;
    }
    if (t->plane[place(t, ahead.i, ahead.j)].label == label) {
        return ahead;
    }
    return (edge){e.i, e.j, (e.side + 1) % 4};
}

static sl_vec point_on(edge e, double reach) {
    return (sl_vec){e.i + reach * outward[e.side][0], e.j + reach * outward[e.side][1], 0};
}

/* How far from the voxel centres the points give the outline the area of its voxels. Twice its
 * area is a + b r + c r^2 at reach r, and the root near 1/2 is wanted. */
static double find_reach(const edge *edges, size_t count) {
    double a = 0, b = 0, c = 0;
    for (size_t n = 0; n < count; n++) {
        edge p = edges[n];
        edge q = edges[n + 1 < count ? n + 1 : 0];
        const int *u = outward[p.side];
        const int *v = outward[q.side];
        a += (double)p.i * q.j - (double)p.j * q.i - 2 * u[0] * (p.i + 0.5 * u[0]);
        b += (double)p.i * v[1] - (double)p.j * v[0] + (double)u[0] * q.j - (double)u[1] * q.i;
        c += u[0] * v[1] - u[1] * v[0];
    }
    return (sqrt(b * b - 4 * a * c) - b) / (2 * c); /* c is 4 around a label, -4 around a hole */
}

static sl_code trace(sl_tracer *t, edge start, sl_error *error) {
    t->edges.count = 0;
    edge e = start;
    do {
        t->traced[place(t, e.i, e.j)] |= e.side == 0;
        if (!SL_LIST_ADD(t->edges, e)) {
            return SL_FAIL_MEMORY(error);
        }
        e = follow(t, e);
    } while (e.i != start.i || e.j != start.j || e.side != start.side);

    size_t count = t->edges.count;
    size_t pieces = (LEAST_POINTS + count - 1) / count;
    double reach = find_reach(t->edges.items, count);
    voxel owner = t->plane[place(t, start.i, start.j)];
    sl_draft *draft = &t->drafts[owner.label - 1];
    const sl_vec *steps = t->grid.steps;
    sl_vec corner = sl_voxel_frame_corner(&t->grid, t->k);
    for (size_t n = 0; n < count * pieces; n++) {
        sl_vec p = sl_vec_mix(point_on(t->edges.items[n / pieces], reach),
                              point_on(t->edges.items[(n / pieces + 1) % count], reach),
                              (double)(n % pieces) / (double)pieces);
        p = sl_vec_step(sl_vec_step(corner, steps[0], p.x), steps[1], p.y);
        SL_TRY(sl_draft_add_point(draft, p, error));
    }
    return sl_draft_end_contour(draft, owner.run, error);
}

static sl_code add_plane(sl_tracer *t, const int32_t *labels, sl_error *error) {
    for (int j = 0; j < t->grid.size[1]; j++) {
        for (ptrdiff_t at = place(t, 0, j); at < place(t, t->grid.size[0], j); at++) {
            t->traced[at] = false;
            if ((t->plane[at].label = *labels++)) {
                SL_TRY(connect(t, at, error));
            }
        }
    }
    for (int j = 0; j < t->grid.size[1]; j++) {
        for (int i = 0; i < t->grid.size[0]; i++) {
            const voxel *v = &t->plane[place(t, i, j)];
            if (v->label && v[-t->stride].label != v->label && !t->traced[place(t, i, j)]) {
                SL_TRY(trace(t, (edge){i, j, 0}, error));
            }
        }
    }
    voxel *spare = t->below;
    t->below = t->plane;
    t->plane = spare;
    return SL_OK;
}

/* Turns each contour's run into the number of its part, counted from 0 within the label. */
static void finish(sl_tracer *t) {
    const sl_vec *steps = t->grid.steps;
    double thickness = fabs(sl_vec_dot(steps[2], sl_vec_unit(sl_vec_cross(steps[0], steps[1]))));
    for (sl_draft *draft = t->drafts; draft < t->drafts + t->label_count; draft++) {
        int32_t *parts = draft->parts.items;
        for (size_t c = 0; c < draft->parts.count; c++) {
            parts[c] = root(t->parents.items, parts[c]);
        }
        int32_t count = 0;
        for (size_t c = 0; c < draft->parts.count; c++) {
            /* The forest is no longer needed, so a root's entry holds its number, complemented. */
            int32_t *number = &t->parents.items[parts[c]];
            if (*number >= 0) {
                *number = ~count++;
            }
            parts[c] = ~*number;
        }
        draft->slice_thickness = thickness;
    }
}

sl_code sl_tracer_add(sl_tracer *tracer, const int32_t *labels, sl_error *error) {
    if (labels) {
        SL_TRY(add_plane(tracer, labels, error));
    }
    tracer->has_below = labels;
    if (++tracer->k == tracer->grid.size[2]) {
        finish(tracer);
    }
    return SL_OK;
}
