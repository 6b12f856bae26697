/* The count changes by a surface's sign across its wall. So it keeps to 0 and 1 if the others come
 * to 0 on the wall of each solid and to 1 on that of each hole, as tested at sample points. */
#include "loft/overlap/overlap.h"

#include "base/error.h"
#include "contour/ranks.h"
#include "loft/overlap/slab.h"

enum {
    KEPT_BYTES = 1 << 22, /* of samples, or those of KEPT_SLABS of the largest slab if more */
    KEPT_SLABS = 16,
    FREE_WORK = 1 << 25, /* boxes that may be compared, and how many more for each sample point */
    WORK_A_POINT = 200
};

typedef struct {
    sl_fit *fit;
    sl_axes axes; /* of the bounds */
    int count;
    sl_slab *slabs;
    sl_box *bounds;
    sl_box_tree tree;
    bool *named;  /* [tubes.count] */
    int *sampled; /* the slabs that have samples */
    int sampled_count;
    size_t largest; /* bytes of one slab's samples */
    int64_t allowed_work;
} checker;

typedef struct {
    const sl_slab *slab;
    int step;
} place;

/* The signed count of the surfaces about a point, and the smallest hole and solid among them. */
typedef struct {
    int least, most;
    place hole, solid;
} tally;

static int sign_of(const sl_slab *slab) {
    return slab->loft->tube->sign;
}

static bool is_smaller(const checker *c, const sl_slab *slab, const sl_slab *other) {
    const sl_box *a = &c->bounds[slab - c->slabs];
    const sl_box *b = &c->bounds[other - c->slabs];
    return sl_vec_distance(a->low, a->high) < sl_vec_distance(b->low, b->high);
}

static sl_code sample(checker *c, sl_slab *slab) {
    if (!slab->samples) {
        size_t before = c->fit->arena->used;
        if (!sl_slab_sample(slab)) {
            return SL_ERROR_MEMORY;
        }
        c->largest = SL_MAX(c->largest, c->fit->arena->used - before);
        c->sampled[c->sampled_count++] = (int)(slab - c->slabs);
    }
    return SL_OK;
}

/* The next slab that meets `box` and is not of `except`, or NULL. */
static sl_slab *next_slab(checker *c, const sl_box *box, const sl_loft *except, int *cursor) {
    for (int i; (i = sl_box_tree_next(&c->tree, box, cursor)) >= 0;) {
        if (c->slabs[i].loft != except) {
            return &c->slabs[i];
        }
    }
    return NULL;
}

static sl_box box_about(const checker *c, sl_vec point, double radius) {
    sl_vec at = sl_axes_enter(&c->axes, point);
    return sl_box_widen((sl_box){at, at}, radius, c->fit->tubes.parallel ? 0 : radius);
}

static double depth_of(const sl_slab *slab) {
    return slab->depth + 2 * slab->samples->warp;
}

static void add_to(const checker *c, tally *t, const sl_slab *slab, sl_enclosure one) {
    bool solid = sign_of(slab) > 0;
    t->least += solid ? one.least : -one.most;
    t->most += solid ? one.most : -one.least;
    place *smallest = solid ? &t->solid : &t->hole;
    if (one.most > 0 && (!smallest->slab || is_smaller(c, slab, smallest->slab))) {
        *smallest = (place){slab, one.step};
    }
}

/* Whether the other surfaces may come to what a point on the wall of `own` needs. */
static bool suits(const tally *t, const sl_slab *own) {
    int wanted = sign_of(own) < 0;
    return t->least <= wanted && wanted <= t->most;
}

/* Counts the surfaces other than that of `own`. */
static sl_code count_about(checker *c, const sl_slab *own, sl_vec point, tally *t) {
    *t = (tally){0};
    sl_box box = box_about(c, point, depth_of(own));
    int cursor = 0;
    for (sl_slab *slab; (slab = next_slab(c, &box, own->loft, &cursor));) {
        SL_TRY(sample(c, slab));
        double depth = SL_MAX(depth_of(own), depth_of(slab));
        add_to(c, t, slab, sl_slab_encloses(slab, point, depth, depth));
    }
    return SL_OK;
}

/* Sets `clear` if the count suits `own` on the whole of a level disc. */
static sl_code try_disc(checker *c, const sl_slab *own, sl_vec centre, double radius, bool *clear) {
    tally t = {0};
    sl_box box = box_about(c, centre, radius);
    int cursor = 0;
    *clear = true;
    for (sl_slab *slab; *clear && (slab = next_slab(c, &box, own->loft, &cursor));) {
        SL_TRY(sample(c, slab));
        double along = SL_MAX(depth_of(own), depth_of(slab));
        sl_enclosure one = sl_slab_encloses(slab, centre, radius, along);
        add_to(c, &t, slab, one);
        *clear = !one.on_wall;
    }
    *clear &= suits(&t, own);
    return SL_OK;
}

static int contour_of(place at) {
    return sl_slab_row(at.slab, at.step)->ring->contour;
}

static void warn(checker *c, place a, place b, sl_vec point) {
    sl_fit *fit = c->fit;
    bool alike = sign_of(a.slab) == sign_of(b.slab);
    bool swap = alike ? is_smaller(c, b.slab, a.slab) : sign_of(a.slab) > 0;
    place first = swap ? b : a;
    place second = swap ? a : b;
    bool *named = &c->named[first.slab->loft - fit->lofts];
    if (!*named) {
        *named = true;
        sl_vec at = sl_vec_step(fit->tubes.centre, point, fit->unit);
        bool same = contour_of(first) == contour_of(second); /* as when it was a keyhole */
        sl_notes_add(&fit->notes, SL_STATUS_WARNING, SL_CAUSE_CROSSING,
                     "the %s of contour %d %s the %s of contour %d%s near (%.6g, %.6g, %.6g)",
                     sign_of(first.slab) > 0 ? "solid" : "hole", contour_of(first),
                     alike ? "overlaps" : "breaks out of",
                     sign_of(second.slab) > 0 ? "solid" : "hole", contour_of(second),
                     same ? ", which outlines both," : "", at.x, at.y, at.z);
    }
}

static sl_code check_point(checker *c, place own, sl_vec point) {
    tally t;
    SL_TRY(count_about(c, own.slab, point, &t));
    bool hole = sign_of(own.slab) < 0;
    bool excess = t.least > hole;
    /* Where two others overlap, it is they that are named. */
    if (suits(&t, own.slab) || (hole ? excess : !excess && t.solid.slab)) {
        return SL_OK;
    }
    place other = excess ? t.solid : t.hole;
    if (!other.slab) {
        /* The hole is in nothing here: name the solid that it was drawn in. */
        SL_TRY(count_about(c, own.slab, sl_slab_row(own.slab, own.step)->points[0], &t));
        other = t.solid.slab ? t.solid : own;
    }
    warn(c, own, other, point);
    return SL_OK;
}

static double reach_of(const sl_vec *points, int count, sl_vec from) {
    double square = 0;
    for (int i = 0; i < count; i++) {
        sl_vec gap = sl_vec_sub(points[i], from);
        square = SL_MAX(square, sl_vec_dot(gap, gap));
    }
    return sqrt(square);
}

/* In a parallel stack a stretch of points passes at once if it keeps within the allowed depth of a
 * clear disc. Stretches are halved until they do, and doubled after. */
static sl_code check_section(checker *c, place own) {
    const sl_slab_samples *samples = own.slab->samples;
    const sl_vec *points = samples->sections[own.step].points;
    bool level = c->fit->tubes.parallel && 8 * samples->warp < own.slab->depth;
    c->allowed_work += (int64_t)WORK_A_POINT * samples->count;
    for (int first = 0, count = level ? samples->count : 1; first < samples->count;) {
        count = SL_MIN(count, samples->count - first);
        sl_vec middle = points[first + count / 2];
        sl_vec point = sl_axes_leave(&samples->axes, middle);
        bool done = true;
        if (count == 1) {
            SL_TRY(check_point(c, own, point));
        } else {
            double radius = reach_of(points + first, count, middle) - own.slab->depth;
            SL_TRY(try_disc(c, own.slab, point, SL_MAX(radius, 0), &done));
        }
        first += done ? count : 0;
        count = done ? count << level : count / 2;
    }
    return SL_OK;
}

/* Two solids that coincide have no wall inside each other, but they have a middle. */
static sl_code check_middle(checker *c, const sl_slab *slab) {
    place own = {slab, SL_SLAB_STEPS / 2};
    sl_vec middle = slab->samples->sections[own.step].centre;
    tally t;
    SL_TRY(count_about(c, slab, middle, &t));
    if (t.least > 0 && t.solid.slab &&
        sl_slab_encloses(slab, middle, depth_of(slab), depth_of(slab)).least > 0) {
        warn(c, own, t.solid, middle);
    }
    return SL_OK;
}

static sl_code check_slab(checker *c, int index) {
    sl_slab *slab = &c->slabs[index];
    bool solid = sign_of(slab) > 0;
    int cursor = 0;
    if (solid && !next_slab(c, &c->bounds[index], slab->loft, &cursor)) {
        return SL_OK;
    }
    SL_TRY(sample(c, slab));
    for (int step = 0; step < SL_SLAB_STEPS + slab->ends[1]; step++) {
        SL_TRY(check_section(c, (place){slab, step}));
    }
    return solid ? check_middle(c, slab) : SL_OK;
}

/* From the lowest slab up, so that samples are soon done with and can be dropped. */
static sl_code check_slabs(checker *c) {
    sl_arena *arena = c->fit->arena;
    sl_rank *order = SL_NEW(arena, sl_rank, c->count);
    if (!order) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < c->count; i++) {
        order[i] = (sl_rank){c->bounds[i].low.z, i};
    }
    sl_ranks_sort(order, c->count);
    sl_arena_mark mark = sl_arena_here(arena);
    for (int i = 0; i < c->count; i++) {
        if (c->tree.work > c->allowed_work) {
            sl_notes_add(&c->fit->notes, SL_STATUS_WARNING, SL_CAUSE_LIMIT,
                         "the surfaces are too entwined for all to be checked against each other");
            break;
        }
        SL_TRY(check_slab(c, order[i].index));
        if (arena->used - mark.used > SL_MAX(KEPT_BYTES, KEPT_SLABS * c->largest)) {
            while (c->sampled_count) {
                c->slabs[c->sampled[--c->sampled_count]].samples = NULL;
            }
            sl_arena_rewind(arena, mark);
        }
    }
    return SL_OK;
}

static sl_code check(sl_fit *fit) {
    size_t most = 0;
    for (int i = 0; i < fit->tubes.count; i++) {
        most += (size_t)fit->lofts[i].row_count + 1;
    }
    checker c = {.fit = fit,
                 .axes = sl_axes_along(fit->lofts->rows->forward),
                 .slabs = SL_NEW(fit->arena, sl_slab, most),
                 .bounds = SL_NEW(fit->arena, sl_box, most),
                 .named = SL_NEW_ZEROED(fit->arena, bool, fit->tubes.count),
                 .sampled = SL_NEW(fit->arena, int, most),
                 .allowed_work = FREE_WORK};
    if (!c.slabs || !c.bounds || !c.named || !c.sampled) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < fit->tubes.count; i++) {
        int count = sl_slabs_list(&fit->lofts[i], &c.axes, c.slabs + c.count, c.bounds + c.count);
        if (count < 0) {
            return SL_ERROR_MEMORY;
        }
        c.count += count;
    }
    return sl_box_tree_build(&c.tree, c.bounds, c.count, fit->arena) ? check_slabs(&c)
                                                                     : SL_ERROR_MEMORY;
}

sl_code sl_fit_check_overlaps(sl_fit *fit) {
    if (fit->tubes.count < 2 || fit->options->open) {
        return SL_OK;
    }
    sl_arena_mark mark = sl_arena_here(fit->arena);
    sl_code code = check(fit);
    sl_arena_rewind(fit->arena, mark);
    return code;
}
