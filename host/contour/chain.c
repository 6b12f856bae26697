#include "contour/chain.h"

#include "contour/ranks.h"

/* Each station has a port on either side of its plane. The cheapest step between free ports is
 * taken first, unless it closes a cycle. */

#define EASY 1.5     /* a step's cost over its length, up to which it raises no doubt */
#define DOUBTFUL 3.0 /* the same, beyond which it is said to be a guess */
#define DETOUR 1.25  /* the given order is kept up to this many times the length of the best */

enum {
    SEARCHED = 256, /* stations either way, at most */
    OFFERS = 16,    /* that a station makes, at most */
    TRUSTED = 8     /* so many stations seldom come in an easy order by chance */
};

typedef struct {
    int ports[2];      /* the station joined at each, or -1 */
    int far_end;       /* of the chain that this station ends */
    int neighbours[2]; /* by key, among the stations that have a free port; -1 for none */
    double key;        /* position along a fixed direction */
    int offers;
} node;

typedef struct {
    double cost;
    int from, to;
} offer;

typedef struct {
    const sl_station *stations;
    int count;
    node *nodes;
    offer *offers; /* a tournament: each station's from [count] on, and the cheapest at [1] */
} chains;

/* The free port of station `from` that a step to `to` would take, or -1. */
static int find_port(const chains *all, int from, int to) {
    const sl_station *station = &all->stations[from];
    const int *ports = all->nodes[from].ports;
    int port = sl_station_has_sides(station) ? sl_station_side(station, &all->stations[to])
                                             : ports[0] >= 0;
    return port >= 0 && ports[port] < 0 ? port : -1;
}

static bool can_join(const chains *all, int a, int b) {
    return all->nodes[a].far_end != b && find_port(all, a, b) >= 0 && find_port(all, b, a) >= 0;
}

static bool is_full(const node *one) {
    return one->ports[0] >= 0 && one->ports[1] >= 0;
}

static void make_offer(const chains *all, int from) {
    node *nodes = all->nodes;
    offer best = {INFINITY, from, -1};
    bool able = !is_full(&nodes[from]) && nodes[from].offers++ < OFFERS;
    for (int way = 0, at[2] = {nodes[from].neighbours[0], nodes[from].neighbours[1]};
         able && way < 2 * SEARCHED && (at[0] >= 0 || at[1] >= 0); way++) {
        int to = at[way % 2];
        bool near = to >= 0 && SL_LEAST_COST * fabs(nodes[to].key - nodes[from].key) <= best.cost;
        at[way % 2] = near ? nodes[to].neighbours[way % 2] : -1;
        if (near && can_join(all, from, to)) {
            double cost = sl_station_cost(&all->stations[from], &all->stations[to]);
            best = cost < best.cost ? (offer){cost, from, to} : best;
        }
    }
    offer *offers = all->offers;
    offers[all->count + from] = best;
    for (int k = (all->count + from) / 2; k > 0; k /= 2) {
        offers[k] = offers[2 * k + (offers[2 * k + 1].cost < offers[2 * k].cost)];
    }
}

static void join(const chains *all, int a, int b) {
    node *nodes = all->nodes;
    const int pair[2] = {a, b};
    const int far_ends[2] = {nodes[a].far_end, nodes[b].far_end};
    for (int k = 0; k < 2; k++) {
        node *one = &nodes[pair[k]];
        one->ports[find_port(all, pair[k], pair[!k]) > 0] = pair[!k];
        nodes[far_ends[k]].far_end = far_ends[!k];
        for (int way = 0; way < 2 && is_full(one); way++) {
            if (one->neighbours[way] >= 0) {
                nodes[one->neighbours[way]].neighbours[!way] = one->neighbours[!way];
            }
        }
    }
}

static void join_all(const chains *all, sl_vec origin, sl_rank *ranks) {
    int count = all->count;
    const sl_vec slant = {0.3719, 0.5483, 0.7487}; /* a unit vector that no grid lies along */
    for (int i = 0; i < count; i++) {
        ranks[i] = (sl_rank){sl_vec_dot(sl_vec_sub(all->stations[i].centre, origin), slant), i};
        all->offers[i] = all->offers[count + i] = (offer){INFINITY, i, -1};
    }
    sl_ranks_sort(ranks, count);
    for (int r = 0; r < count; r++) {
        int before = r > 0 ? ranks[r - 1].index : -1;
        int after = r + 1 < count ? ranks[r + 1].index : -1;
        all->nodes[ranks[r].index] =
            (node){{-1, -1}, ranks[r].index, {before, after}, ranks[r].key, 0};
    }
    for (int i = 0; i < count; i++) {
        make_offer(all, i);
    }
    while (all->offers[1].to >= 0) {
        offer best = all->offers[1];
        if (can_join(all, best.from, best.to)) {
            join(all, best.from, best.to);
        }
        make_offer(all, best.from);
    }
}

/* How good an order is. */
typedef struct {
    int chains;
    double length;
    double strain;   /* the greatest ratio of a step's cost to its length */
    int strained[2]; /* the contours of that step */
} verdict;

static void add_step(verdict *order, const sl_station *a, const sl_station *b) {
    double length = sl_station_distance(a, b);
    double strain = sl_station_cost(a, b) / length;
    order->length += length;
    if (strain > order->strain) {
        *order = (verdict){order->chains, order->length, strain, {a->contour, b->contour}};
    }
}

/* Numbers each chain from its end that was given first. */
static verdict number(const chains *all, int *places) {
    verdict order = {0};
    for (int i = 0; i < all->count; i++) {
        places[i] = -1;
    }
    for (int start = 0, place = 0; start < all->count; start++) {
        if (places[start] >= 0 || is_full(&all->nodes[start])) {
            continue;
        }
        for (int before = -1, at = start; at >= 0;) {
            const int *ports = all->nodes[at].ports;
            int after = ports[ports[0] == before];
            if (after >= 0) {
                add_step(&order, &all->stations[at], &all->stations[after]);
            }
            places[at] = order.chains + place++;
            before = at;
            at = after;
        }
        order.chains++;
    }
    return order;
}

sl_code sl_chain_order(sl_split *split, const sl_station *stations, int count, int *places) {
    bool open = split->options->open;
    bool passable = sl_stations_passable(stations, count);
    verdict given = {0};
    for (int i = 1; i < count; i++) {
        add_step(&given, &stations[i - 1], &stations[i]);
    }
    bool keep = passable && !open && count >= TRUSTED && given.strain <= EASY;
    if (!keep) {
        chains all = {stations, count, SL_NEW(split->arena, node, count),
                      SL_NEW(split->arena, offer, 2 * count)};
        sl_rank *ranks = SL_NEW(split->arena, sl_rank, count);
        if (!all.nodes || !all.offers || !ranks) {
            return SL_ERROR_MEMORY;
        }
        join_all(&all, split->tubes->centre, ranks);
        verdict found = number(&all, places);
        keep = passable ? found.chains > 1 || found.strain > DOUBTFUL ||
                              given.length <= DETOUR * found.length
                        : open && given.length <= found.length;
        if (!keep && found.strain > DOUBTFUL) {
            SL_WARN(split, SL_CAUSE_ASSUMED,
                    "the order of the contours is a guess, most of all from contour %d to %d",
                    found.strained[0], found.strained[1]);
        }
    }
    for (int i = 0; keep && i < count; i++) {
        places[i] = i;
    }
    return SL_OK;
}
