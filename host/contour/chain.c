#include "contour/chain.h"

#include "contour/ranks.h"

/* Each station has a port on either side of its plane. The cheapest step between free ports is
 * taken first, unless it closes a cycle. Following cheapest steps until they turn back finds those
 * same steps without a list of all pairs. */

#define SIDEWAYS 0.1 /* the least that a length counts for, which bounds a search */

enum {
    SEARCHED = 512 /* stations either way, at most */
};

typedef struct {
    int ports[2];      /* the station joined at each, or -1 */
    int far_end;       /* of the chain that this station ends */
    int neighbours[2]; /* by key, among the stations that may yet be joined; -1 for none */
    double key;        /* position along a fixed direction */
    bool waiting, retired;
} node;

typedef struct {
    const sl_station *stations;
    node *nodes;
    double noise;
} chains;

static bool has_sides(const sl_station *station) {
    return sl_vec_dot(station->normal, station->normal) > 0;
}

static sl_vec step_between(const sl_station *from, const sl_station *to) {
    sl_vec step = sl_vec_sub(to->centre, from->centre);
    sl_vec slide =
        sl_vec_step(from->slide, to->slide, sl_vec_dot(from->slide, to->slide) < 0 ? -1 : 1);
    return sl_vec_step(step, slide, -(1 - SIDEWAYS) * sl_vec_dot(step, slide) / 4);
}

/* The side of the plane that `step` leaves by, or -1 if it stays in the plane. */
static int side_of(const sl_station *station, sl_vec step, double noise) {
    double rise = sl_vec_dot(step, station->normal);
    return fabs(rise) > fmax(noise, 0.01 * sl_vec_length(step)) ? rise > 0 : -1;
}

bool sl_chain_is_passable(const sl_split *split, const sl_station *stations, int count) {
    for (int i = 0; i < count; i++) {
        const sl_station *here = &stations[i];
        sl_vec in = i > 0 ? step_between(here - 1, here) : (sl_vec){0};
        sl_vec out = i + 1 < count ? step_between(here, here + 1) : (sl_vec){0};
        int entered = side_of(here, i > 0 ? in : out, split->noise);
        int left = side_of(here, i + 1 < count ? out : in, split->noise);
        if (has_sides(here) ? entered < 0 || entered != left
                            : sl_vec_dot(sl_vec_unit(in), sl_vec_unit(out)) < -0.5) {
            return false;
        }
    }
    return true;
}

/* The free port of station `from` that a step to `to` would take, or -1. */
static int find_port(const chains *all, int from, int to) {
    const sl_station *station = &all->stations[from];
    const int *ports = all->nodes[from].ports;
    int port = has_sides(station)
                   ? side_of(station, step_between(station, &all->stations[to]), all->noise)
                   : ports[0] >= 0;
    return port >= 0 && ports[port] < 0 ? port : -1;
}

/* Length, raised steeply as the step leans from the normal, once the sections no longer overlap. */
static double leaning_cost(const sl_station *station, sl_vec step, double radius) {
    double rise = fabs(sl_vec_dot(step, station->normal));
    double across = sqrt(fmax(sl_vec_dot(step, step) - rise * rise, 0));
    across = fmax(SIDEWAYS * across, across - radius / 2);
    double secant_squared = 1 + across * across / (rise * rise);
    return rise * secant_squared * secant_squared;
}

static double cost(const chains *all, int from, int to) {
    if (all->nodes[from].far_end == to || find_port(all, from, to) < 0 ||
        find_port(all, to, from) < 0) {
        return INFINITY;
    }
    const sl_station *a = &all->stations[from];
    const sl_station *b = &all->stations[to];
    sl_vec step = step_between(a, b);
    if (!has_sides(a) && !has_sides(b)) {
        return sl_vec_length(step);
    }
    double radius = fmin(a->radius, b->radius);
    return (leaning_cost(has_sides(a) ? a : b, step, radius) +
            leaning_cost(has_sides(b) ? b : a, step, radius)) /
           2;
}

static int find_cheapest(const chains *all, int from) {
    const node *nodes = all->nodes;
    int at[2] = {nodes[from].neighbours[0], nodes[from].neighbours[1]};
    int best = -1;
    double least = INFINITY;
    for (int k = 0; k < 2 * SEARCHED && (at[0] >= 0 || at[1] >= 0); k++) {
        int to = at[k % 2];
        if (to < 0 || SIDEWAYS * fabs(nodes[to].key - nodes[from].key) > least) {
            at[k % 2] = -1;
            continue;
        }
        double price = cost(all, from, to);
        if (price < least) {
            least = price;
            best = to;
        }
        at[k % 2] = nodes[to].neighbours[k % 2];
    }
    return best;
}

static void retire(node *nodes, int index) {
    const int *neighbours = nodes[index].neighbours;
    nodes[index].retired = true;
    for (int k = 0; k < 2; k++) {
        if (neighbours[k] >= 0) {
            nodes[neighbours[k]].neighbours[!k] = neighbours[!k];
        }
    }
}

static void join(const chains *all, int a, int b) {
    node *nodes = all->nodes;
    int pair[2] = {a, b};
    int far_ends[2] = {nodes[a].far_end, nodes[b].far_end};
    for (int k = 0; k < 2; k++) {
        int *ports = nodes[pair[k]].ports;
        ports[find_port(all, pair[k], pair[!k]) > 0] = pair[!k];
        nodes[far_ends[k]].far_end = far_ends[!k];
        if (ports[0] >= 0 && ports[1] >= 0) {
            retire(nodes, pair[k]);
        }
    }
}

/* `trail` has room for every station. */
static void join_all(const chains *all, int count, int *trail) {
    node *nodes = all->nodes;
    for (int start = 0, length = 0; start < count;) {
        if (!length) {
            trail[length++] = start;
        }
        int from = trail[length - 1];
        nodes[from].waiting = true;
        int to = nodes[from].retired ? -1 : find_cheapest(all, from);
        if (to >= 0 && !nodes[to].waiting) {
            trail[length++] = to;
            continue;
        }
        if (to >= 0) {
            join(all, from, to);
        } else if (!nodes[from].retired) {
            retire(nodes, from);
        }
        nodes[from].waiting = false;
        start += !--length && nodes[start].retired;
    }
}

/* Numbers each chain from its end that was given first. Returns their length, and their number. */
static double number(const chains *all, int count, int *places, int *chain_count) {
    for (int i = 0; i < count; i++) {
        places[i] = -1;
    }
    double length = 0;
    for (int start = 0, place = 0; start < count; start++) {
        const int *ports = all->nodes[start].ports;
        if (places[start] >= 0 || (ports[0] >= 0 && ports[1] >= 0)) {
            continue;
        }
        for (int before = -1, at = start; at >= 0;) {
            places[at] = place++;
            ports = all->nodes[at].ports;
            int after = ports[ports[0] == before];
            if (after >= 0) {
                length += sl_vec_length(step_between(&all->stations[at], &all->stations[after]));
            }
            before = at;
            at = after;
        }
        place++;
        ++*chain_count;
    }
    return length;
}

sl_code sl_chain_order(sl_split *split, const sl_station *stations, int count, int *places) {
    chains all = {stations, SL_NEW(split->arena, node, count), split->noise};
    sl_rank *ranks = SL_NEW(split->arena, sl_rank, count);
    if (!all.nodes || !ranks) {
        return SL_ERROR_MEMORY;
    }
    double given = 0;
    for (int i = 0; i < count; i++) {
        sl_vec offset = sl_vec_sub(stations[i].centre, split->tubes->centre);
        ranks[i] = (sl_rank){sl_vec_dot(offset, (sl_vec){0.3719, 0.5483, 0.7487}), i};
        given += i ? sl_vec_length(step_between(&stations[i - 1], &stations[i])) : 0;
    }
    sl_ranks_sort(ranks, count);
    for (int r = 0; r < count; r++) {
        all.nodes[ranks[r].index] = (node){.ports = {-1, -1},
                                           .far_end = ranks[r].index,
                                           .neighbours = {r > 0 ? ranks[r - 1].index : -1,
                                                          r + 1 < count ? ranks[r + 1].index : -1},
                                           .key = ranks[r].key};
    }
    join_all(&all, count, places);
    int chain_count = 0;
    double found = number(&all, count, places, &chain_count);
    if (sl_chain_is_passable(split, stations, count) ? chain_count > 1 || given <= 1.25 * found
                                                     : split->options->open && given <= found) {
        for (int i = 0; i < count; i++) {
            places[i] = i;
        }
    }
    return SL_OK;
}
