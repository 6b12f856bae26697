#include "loft/contact/search.h"

#include "base/error.h"
#include "loft/contact/passing.h"
#include "loft/contact/tree.h"

enum {
    MOST_PENDING = 256, /* pairs of nodes: two for each level of two hulls, with room to spare */
    LEAF_EFFORT = 40    /* of searching two leaves, in comparisons of nodes */
};

typedef struct {
    const sl_hull_node *a, *b; /* the same for a stretch against itself */
} node_pair;

typedef struct {
    const sl_sweep_search *search;
    sl_screen *screen;
    const sl_hull *hulls[2];
    sl_instants instants; /* none until they are needed */
} comparison;

static bool is_leaf(const sl_hull_node *node) {
    return node->first == node->last;
}

/* Within one sweep both are blended alike, so each Bezier curve is compared with itself only. */
static bool are_apart(const comparison *c, const sl_hull_node *a, const sl_hull_node *b) {
    sl_flags4 below = {-1, -1, -1, -1};
    sl_flags4 above = below;
    if (c->hulls[0] == c->hulls[1]) {
        for (int k = 0; k < c->hulls[0]->sweep->order; k++) {
            below &= a->high[k] < b->low[k];
            above &= a->low[k] > b->high[k];
        }
        return sl_flags4_any(below | above);
    }
    sl_axes4 low = b->low[0];
    sl_axes4 high = b->high[0];
    for (int k = 1; k < c->hulls[1]->sweep->order; k++) {
        low = sl_axes4_min(low, b->low[k]);
        high = sl_axes4_max(high, b->high[k]);
    }
    for (int k = 0; k < c->hulls[0]->sweep->order; k++) {
        below &= a->high[k] < low;
        above &= a->low[k] > high;
    }
    return sl_flags4_any(below | above);
}

/* Whether the stretch from `a` on to `b` keeps one heading, if at most a leaf lies between them. */
static bool keeps_heading(const sl_hull *hull, const sl_hull_node *a, const sl_hull_node *b) {
    int between = b->first - a->last - 1;
    between += between < 0 ? hull->leaves : 0;
    if (between > 1) {
        return false;
    }
    const sl_hull_node *middle = between ? hull->leaf_nodes[(a->last + 1) % hull->leaves] : a;
    return sl_flags4_any((a->rising & middle->rising & b->rising) |
                         (a->falling & middle->falling & b->falling));
}

static bool is_settled(const comparison *c, node_pair pair) {
    if (pair.a == pair.b) {
        return sl_flags4_any(pair.a->rising | pair.a->falling);
    }
    const sl_hull *hull = c->hulls[0];
    return are_apart(c, pair.a, pair.b) ||
           (hull == c->hulls[1] &&
            (keeps_heading(hull, pair.a, pair.b) || keeps_heading(hull, pair.b, pair.a)));
}

/* The least width of a sweep's curves, and the farthest that any stretch of them moves. */
static void gauge(const sl_hull *hull, float *width, float *travel) {
    int last = hull->sweep->order - 1;
    for (int k = 0; k <= last; k += SL_MAX(last, 1)) {
        sl_axes4 extent = hull->nodes->high[k] - hull->nodes->low[k];
        *width = SL_MIN(*width, SL_MAX(extent[0], extent[1]));
    }
    for (int leaf = 0; last && leaf < hull->leaves; leaf++) {
        const sl_hull_node *node = hull->leaf_nodes[leaf];
        sl_axes4 move = node->low[last] - node->low[0];
        *travel = SL_MAX(*travel, fabsf(move[0]) + fabsf(move[1]));
    }
}

/* A wall must not pass over a whole small curve between two instants. */
static void choose_instants(comparison *c) {
    float width = INFINITY;
    float travel = 0;
    for (int side = 0; c->hulls[0] != c->hulls[1] && side < 2; side++) {
        gauge(c->hulls[side], &width, &travel);
    }
    int count = 4 * travel > SL_FEW_INSTANTS * width ? SL_MANY_INSTANTS : SL_FEW_INSTANTS;
    sl_instants_choose(c->hulls[0]->sweep, c->hulls[1]->sweep, count, &c->instants);
    sl_screen_forget(c->screen);
}

static void search_leaves(comparison *c, node_pair pair) {
    if (!c->instants.count) {
        choose_instants(c);
    }
    int leaves[2] = {pair.a->first, pair.b->first};
    if (c->hulls[0] == c->hulls[1] && leaves[0] == 0 && leaves[1] > 1 &&
        leaves[1] == c->hulls[0]->leaves - 1) {
        leaves[0] = leaves[1]; /* they adjoin at the seam */
        leaves[1] = 0;
    }
    *c->search->effort -= LEAF_EFFORT;
    sl_leaves_search(c->screen, c->hulls, leaves, &c->instants, c->search->visit,
                     c->search->context);
}

static void compare(const sl_sweep_search *search, sl_screen *screen, const sl_hull *first,
                    const sl_hull *second) {
    comparison c;
    c.search = search;
    c.screen = screen;
    c.hulls[0] = first;
    c.hulls[1] = second;
    c.instants.count = 0;
    node_pair pending[MOST_PENDING];
    int count = 0;
    pending[count++] = (node_pair){first->nodes, second->nodes};
    while (count && --*search->effort > 0) {
        node_pair pair = pending[--count];
        const sl_hull_node *a = pair.a;
        const sl_hull_node *b = pair.b;
        if (is_settled(&c, pair)) {
            continue;
        }
        if (is_leaf(a) && is_leaf(b)) {
            search_leaves(&c, pair);
        } else if (a == b) {
            b = sl_hull_second_child(a);
            pending[count++] = (node_pair){b, b}; /* in order along the curve, for the screen */
            pending[count++] = (node_pair){a + 1, b};
            pending[count++] = (node_pair){a + 1, a + 1};
        } else if (a->last - a->first >= b->last - b->first) {
            pending[count++] = (node_pair){a + 1, b};
            pending[count++] = (node_pair){sl_hull_second_child(a), b};
        } else {
            pending[count++] = (node_pair){a, b + 1};
            pending[count++] = (node_pair){a, sl_hull_second_child(b)};
        }
    }
    if (first != second && c.instants.count > 1) {
        sl_hulls_search_passing(c.hulls, &c.instants, search->visit, search->context);
    }
}

/* The larger of two leads, so that its hull is built once for all its partners. */
static bool leads(const sl_sweep *a, const sl_sweep *b) {
    return a->space->spans != b->space->spans ? a->space->spans > b->space->spans : a < b;
}

static sl_code search_from(const sl_sweep_search *search, const sl_sweep *sweep, sl_box_tree *tree,
                           sl_screen *screen, sl_arena *arena) {
    sl_hull hull = {0};
    if (sweep->fresh && !sweep->known) {
        if (!sl_hull_build(sweep, arena, &hull)) {
            return SL_ERROR_MEMORY;
        }
        compare(search, screen, &hull, &hull);
        if (search->inspect) {
            search->inspect(search->context, &hull);
        }
    }
    for (int cursor = 0, k; tree && (k = sl_box_tree_next(tree, &sweep->box, &cursor)) >= 0;) {
        const sl_sweep *other = &search->sweeps[k];
        if (--*search->effort <= 0) {
            break;
        }
        if (!leads(sweep, other) || !(sweep->fresh || other->fresh) ||
            !search->compares(search->context, sweep, other)) {
            continue;
        }
        if (!hull.sweep && !sl_hull_build(sweep, arena, &hull)) {
            return SL_ERROR_MEMORY;
        }
        sl_arena_mark mark = sl_arena_here(arena);
        sl_hull second;
        if (!sl_hull_build(other, arena, &second)) {
            return SL_ERROR_MEMORY;
        }
        *search->effort -= other->space->spans;
        compare(search, screen, &hull, &second);
        sl_arena_rewind(arena, mark);
    }
    return SL_OK;
}

sl_code sl_sweeps_search(const sl_sweep_search *search, sl_arena *arena) {
    sl_screen *screen = sl_screen_open(arena);
    if (!screen) {
        return SL_ERROR_MEMORY;
    }
    sl_box_tree tree;
    bool pairs = search->compares && search->count > 1;
    if (pairs) {
        sl_box *boxes = SL_NEW(arena, sl_box, search->count);
        for (int k = 0; boxes && k < search->count; k++) {
            boxes[k] = search->sweeps[k].box;
        }
        if (!boxes || !sl_box_tree_build(&tree, boxes, search->count, arena)) {
            return SL_ERROR_MEMORY;
        }
    }
    for (int k = 0; *search->effort > 0 && k < search->count; k++) {
        sl_arena_mark mark = sl_arena_here(arena);
        SL_TRY(search_from(search, &search->sweeps[k], pairs ? &tree : NULL, screen, arena));
        sl_arena_rewind(arena, mark);
    }
    return SL_OK;
}
