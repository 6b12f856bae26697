#include "contour/sweep.h"

#include <stdlib.h>

#include "base/random.h"
#include "contour/split.h"

enum {
    LEVELS = 10 /* of a skip list in which one edge in 4 reaches the next level */
};

typedef struct edge {
    sl_xy left, right;
    int levels;
    struct link {
        struct edge *below, *above;
    } * links; /* [levels] */
} edge;

/* The edges that the sweep line cuts, in a circular list from `floor` upwards. */
typedef struct {
    const sl_xy *points;
    int count;
    edge *edges, *floor;
    sl_contacts *contacts;
} sweep;

static int compare_points(sl_xy a, sl_xy b) {
    return a.x != b.x ? SL_COMPARE(a.x, b.x) : SL_COMPARE(a.y, b.y);
}

static int compare_corners(const void *first, const void *second) {
    const sl_xy *a = *(const sl_xy *const *)first;
    const sl_xy *b = *(const sl_xy *const *)second;
    int order = compare_points(*a, *b);
    return order ? order : SL_COMPARE(a, b);
}

static void report(const sweep *line, int a, int b) {
    *line->contacts = (sl_contacts){1, {SL_MIN(a, b), SL_MAX(a, b)}, false};
}

static void test(const sweep *line, const edge *one, const edge *other) {
    int a = (int)(one - line->edges);
    int b = (int)(other - line->edges);
    if (one != line->floor && other != line->floor &&
        sl_contacts_between(line->points, line->count, a, b)) {
        report(line, a, b);
    }
}

static bool starts_above(const edge *entering, const edge *other) {
    double side = sl_xy_side(other->left, other->right, entering->left);
    if (side == 0) {
        side = sl_xy_side(other->left, other->right, entering->right);
    }
    return side > 0;
}

static void enter(const sweep *line, edge *entering) {
    edge *below = line->floor;
    for (int level = LEVELS - 1; level >= 0; level--) {
        edge *above = below->links[level].above;
        while (above != line->floor && starts_above(entering, above)) {
            below = above;
            above = below->links[level].above;
        }
        if (level < entering->levels) {
            entering->links[level] = (struct link){below, above};
            below->links[level].above = above->links[level].below = entering;
        }
    }
    test(line, entering, below);
    test(line, entering, entering->links[0].above);
}

static void leave(const sweep *line, const edge *leaving) {
    for (int level = 0; level < leaving->levels; level++) {
        struct link link = leaving->links[level];
        link.below->links[level].above = link.above;
        link.above->links[level].below = link.below;
    }
    test(line, leaving->links[0].below, leaving->links[0].above);
}

static void pass_corner(const sweep *line, int corner) {
    edge *sides[2] = {&line->edges[corner ? corner - 1 : line->count - 1], &line->edges[corner]};
    for (int k = 0; k < 2; k++) {
        if (!compare_points(sides[k]->right, line->points[corner])) {
            leave(line, sides[k]);
        }
    }
    for (int k = 0; k < 2; k++) {
        if (!compare_points(sides[k]->left, line->points[corner])) {
            enter(line, sides[k]);
        }
    }
}

static int random_levels(uint64_t *state) {
    int levels = 1;
    for (uint64_t bits = sl_random_next(state); levels < LEVELS && bits % 4 == 0; bits /= 4) {
        levels++;
    }
    return levels;
}

static bool make_edges(sweep *line, sl_arena *arena) {
    uint64_t state = 0;
    for (int i = 0; i <= line->count; i++) {
        edge *made = &line->edges[i];
        made->levels = LEVELS;
        if (i < line->count) {
            bool forward = compare_points(line->points[i], line->points[i + 1]) < 0;
            made->left = line->points[forward ? i : i + 1];
            made->right = line->points[forward ? i + 1 : i];
            made->levels = random_levels(&state);
        }
        made->links = SL_NEW(arena, struct link, made->levels);
        if (!made->links) {
            return false;
        }
        for (int level = 0; level < made->levels; level++) {
            made->links[level] = (struct link){made, made};
        }
    }
    line->floor = &line->edges[line->count];
    return true;
}

sl_code sl_sweep_polygon(const sl_xy *points, int count, sl_arena *arena, sl_contacts *contacts) {
    *contacts = (sl_contacts){0};
    sl_arena_mark mark = sl_arena_here(arena);
    sweep line = {points, count, SL_NEW(arena, edge, count + 1), NULL, contacts};
    const sl_xy **corners = SL_NEW(arena, const sl_xy *, count);
    if (!line.edges || !corners || !make_edges(&line, arena)) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < count; i++) {
        corners[i] = &points[i];
    }
    qsort(corners, count, sizeof(const sl_xy *), compare_corners);
    for (int i = 1; i < count; i++) {
        if (!compare_points(*corners[i - 1], *corners[i])) {
            report(&line, (int)(corners[i - 1] - points), (int)(corners[i] - points));
        }
    }
    for (int i = 0; i < count && !contacts->count; i++) {
        pass_corner(&line, (int)(corners[i] - points));
    }
    sl_arena_rewind(arena, mark);
    return SL_OK;
}
