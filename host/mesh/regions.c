#include "mesh/regions.h"

#include <stdlib.h>
#include <string.h>

#include "base/random.h"

/* Of the extent: far above rounding, and far below any chord error. */
static const double shake = 1e-9;

static void shake_nodes(sl_regions *regions) {
    double extent = 0;
    for (int i = 0; i < regions->node_count; i++) {
        extent = fmax(extent, fabs(regions->nodes[i].x) + fabs(regions->nodes[i].y));
    }
    uint64_t seed = 1;
    for (int i = 0; i < regions->node_count; i++) {
        regions->nodes[i].x += extent * sl_random_real(&seed, -shake, shake);
        regions->nodes[i].y += extent * sl_random_real(&seed, -shake, shake);
    }
}

bool sl_regions_project(const sl_cross_section *rims, int count, sl_arena *arena,
                        sl_regions *regions) {
    int total = 0;
    const sl_cross_section *largest = sl_cross_section_largest(rims, count);
    for (int r = 0; r < count; r++) {
        total += rims[r].count;
    }
    *regions = (sl_regions){total, total, 0, SL_NEW(arena, sl_rim_node, total), NULL};
    if (!regions->nodes) {
        return false;
    }
    sl_vec axes[2];
    sl_vec_frame(largest->normal, axes);
    for (int r = 0, first = 0; r < count; first += rims[r++].count) {
        for (int i = 0; i < rims[r].count; i++) {
            sl_vec offset = sl_vec_sub(rims[r].points[i], largest->centre);
            regions->nodes[first + i] = (sl_rim_node){.x = sl_vec_dot(offset, axes[0]),
                                                      .y = sl_vec_dot(offset, axes[1]),
                                                      .rim = r,
                                                      .edge = i,
                                                      .along = first + (i + 1) % rims[r].count,
                                                      .twin = first + i};
        }
    }
    shake_nodes(regions);
    return true;
}

/* ---- Crossings ---- */

/* Twice the signed area of a triangle. */
static double turn(const sl_rim_node *a, const sl_rim_node *b, const sl_rim_node *c) {
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

typedef struct {
    double left, right;
    int from, to;
} edge;

static int by_left(const void *a, const void *b) {
    double difference = ((const edge *)a)->left - ((const edge *)b)->left;
    return (difference > 0) - (difference < 0);
}

/* How far along `e` the line of `other` cuts it, or -1. */
static double cut(const sl_rim_node *nodes, const edge *e, const edge *other) {
    double from = turn(&nodes[other->from], &nodes[other->to], &nodes[e->from]);
    double to = turn(&nodes[other->from], &nodes[other->to], &nodes[e->to]);
    return (from < 0) != (to < 0) ? from / (from - to) : -1;
}

/* Links a new node into an edge, in order among those that cut it already. */
static void insert(sl_regions *regions, const edge *e, double share, int twin) {
    sl_rim_node *nodes = regions->nodes;
    int before = e->from;
    while (nodes[before].along != e->to && nodes[nodes[before].along].share < share) {
        before = nodes[before].along;
    }
    sl_rim_node node = nodes[before];
    node.x = nodes[e->from].x + share * (nodes[e->to].x - nodes[e->from].x);
    node.y = nodes[e->from].y + share * (nodes[e->to].y - nodes[e->from].y);
    node.share = share;
    node.twin = twin;
    nodes[before].along = regions->node_count;
    nodes[regions->node_count++] = node;
}

/* Sweeps from left to right, and returns the number of crossings. */
static size_t sweep(sl_regions *regions, const edge *edges, bool record) {
    size_t found = 0;
    const edge *end = edges + regions->point_count;
    for (const edge *a = edges; a < end; a++) {
        for (const edge *b = a + 1; b < end && b->left <= a->right; b++) {
            double on_a = a->to == b->from || b->to == a->from ? -1 : cut(regions->nodes, a, b);
            double on_b = on_a < 0 ? -1 : cut(regions->nodes, b, a);
            found += on_b >= 0;
            if (on_b >= 0 && record) {
                insert(regions, a, on_a, regions->node_count + 1);
                insert(regions, b, on_b, regions->node_count - 1);
            }
        }
    }
    return found;
}

bool sl_regions_cross(sl_regions *regions, sl_arena *arena) {
    size_t count = (size_t)regions->point_count;
    edge *edges = SL_NEW(arena, edge, count);
    if (!edges) {
        return false;
    }
    for (int i = 0; i < regions->point_count; i++) {
        int to = regions->nodes[i].along;
        double x[2] = {regions->nodes[i].x, regions->nodes[to].x};
        edges[i] = (edge){fmin(x[0], x[1]), fmax(x[0], x[1]), i, to};
    }
    qsort(edges, count, sizeof *edges, by_left);
    size_t total = count + 2 * sweep(regions, edges, false);
    sl_rim_node *nodes = total < INT32_MAX / 4 ? SL_NEW(arena, sl_rim_node, total) : NULL;
    if (!nodes) {
        return false;
    }
    regions->nodes = memcpy(nodes, regions->nodes, count * sizeof *nodes);
    if (total > count) {
        sweep(regions, edges, true);
    }
    return true;
}

/* ---- Cycles ---- */

static sl_cycle trace(sl_regions *regions, int start, int label) {
    sl_rim_node *first = &regions->nodes[start];
    sl_cycle cycle = {start, 0, 0, {first->x, first->y, first->x, first->y}, -1, -1};
    int at = start;
    do {
        sl_rim_node *node = &regions->nodes[at];
        at = sl_regions_next(regions, at);
        node->cycle = label;
        cycle.count++;
        cycle.area += turn(first, node, &regions->nodes[at]) / 2;
        for (int axis = 0; axis < 2; axis++) {
            cycle.box[axis] = fmin(cycle.box[axis], axis ? node->y : node->x);
            cycle.box[axis + 2] = fmax(cycle.box[axis + 2], axis ? node->y : node->x);
        }
    } while (at != start);
    return cycle;
}

static int by_size(const void *a, const void *b) {
    double difference = fabs(((const sl_cycle *)b)->area) - fabs(((const sl_cycle *)a)->area);
    return (difference > 0) - (difference < 0);
}

static bool encloses(const sl_regions *regions, const sl_cycle *cycle, const sl_rim_node *point) {
    if (point->x < cycle->box[0] || point->y < cycle->box[1] || point->x > cycle->box[2] ||
        point->y > cycle->box[3]) {
        return false;
    }
    bool inside = false;
    for (int i = 0, at = cycle->start; i < cycle->count; i++) {
        const sl_rim_node *a = &regions->nodes[at];
        at = sl_regions_next(regions, at);
        const sl_rim_node *b = &regions->nodes[at];
        inside ^= (a->y <= point->y) != (b->y <= point->y) &&
                  (turn(a, b, point) > 0) == (a->y <= point->y);
    }
    return inside;
}

/* Cycles touch at crossings, so the middle of an edge stands for a cycle. */
static void adopt(sl_regions *regions, int index) {
    sl_cycle *cycle = &regions->cycles[index];
    const sl_rim_node *a = &regions->nodes[cycle->start];
    const sl_rim_node *b = &regions->nodes[sl_regions_next(regions, cycle->start)];
    sl_rim_node middle = {.x = (a->x + b->x) / 2, .y = (a->y + b->y) / 2};
    for (int c = index - 1; c >= 0; c--) {
        sl_cycle *parent = &regions->cycles[c];
        if (encloses(regions, parent, &middle)) {
            if (parent->face < 0 && (parent->area < 0) != (cycle->area < 0)) {
                cycle->face = c;
                cycle->next_hole = parent->next_hole;
                parent->next_hole = index;
            }
            return;
        }
    }
}

bool sl_regions_nest(sl_regions *regions, sl_arena *arena) {
    regions->cycles = SL_NEW(arena, sl_cycle, regions->node_count);
    if (!regions->cycles) {
        return false;
    }
    for (int i = 0; i < regions->node_count; i++) {
        regions->nodes[i].cycle = -1;
    }
    for (int i = 0; i < regions->node_count; i++) {
        if (regions->nodes[i].cycle < 0) {
            regions->cycles[regions->cycle_count++] = trace(regions, i, 0);
        }
    }
    qsort(regions->cycles, (size_t)regions->cycle_count, sizeof(sl_cycle), by_size);
    for (int c = 0; c < regions->cycle_count; c++) {
        trace(regions, regions->cycles[c].start, c);
        adopt(regions, c);
    }
    return true;
}
