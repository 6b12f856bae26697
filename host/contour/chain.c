#include "contour/chain.h"

#include "contour/ranks.h"

/* Each station has a port on either side of its plane. The cheapest step between free ports is
 * taken first, unless it closes a cycle. */

#define EASY 1.5        /* a step's cost over its length, up to which it raises no doubt */
#define DOUBTFUL 3.0    /* the same, beyond which it is said to be a guess */
#define WIDEST_SEAM 1.5 /* the step that closes a shuffled ring, over the longest other */
#define DETOUR 1.25     /* the given order is kept up to this many times the length of the best */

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
    int port = ports[0] >= 0 ? 1 : 0; /* without a plane, either will do */
    if (sl_station_has_sides(station)) {
        port = sl_station_side(station, &all->stations[to]);
    }
    return port >= 0 && ports[port] < 0 ? port : -1;
}

static bool can_join(const chains *all, int a, int b) {
    return all->nodes[a].far_end != b && find_port(all, a, b) >= 0 && find_port(all, b, a) >= 0;
}

static bool is_full(const node *one) {
    return one->ports[0] >= 0 && one->ports[1] >= 0;
}

/* The cheapest step that a station can take. It looks both ways along the keys in turn, until they
 * are too far off for any step to be cheaper. */
static offer find_offer(const chains *all, int from) {
    const node *nodes = all->nodes;
    offer best = {INFINITY, from, -1};
    int at[2] = {nodes[from].neighbours[0], nodes[from].neighbours[1]};
    for (int turn = 0; turn < 2 * SEARCHED && (at[0] >= 0 || at[1] >= 0); turn++) {
        int way = turn % 2;
        int to = at[way];
        if (to < 0 || SL_LEAST_COST * fabs(nodes[to].key - nodes[from].key) > best.cost) {
            at[way] = -1;
            continue;
        }
        at[way] = nodes[to].neighbours[way];
        if (can_join(all, from, to)) {
            double cost = sl_station_cost(&all->stations[from], &all->stations[to]);
            if (cost < best.cost) {
                best = (offer){cost, from, to};
            }
        }
    }
    return best;
}

static void make_offer(const chains *all, int from) {
    node *one = &all->nodes[from];
    offer *offers = all->offers;
    offers[all->count + from] = (offer){INFINITY, from, -1};
    if (!is_full(one) && one->offers < OFFERS) {
        one->offers++;
        offers[all->count + from] = find_offer(all, from);
    }
    for (int k = (all->count + from) / 2; k > 0; k /= 2) {
        int left = 2 * k;
        offers[k] = offers[left + 1].cost < offers[left].cost ? offers[left + 1] : offers[left];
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
            int after = ports[0] == before ? ports[1] : ports[0];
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

/* Puts in `places` the best order that can be found, and sets `better` if it beats the given. */
static sl_code search_order(sl_split *split, const sl_station *stations, int count, int *places,
                            bool *better) {
    bool open = split->options->open;
    bool passable = sl_stations_passable(stations, count);
    verdict given = {0};
    for (int i = 1; i < count; i++) {
        add_step(&given, &stations[i - 1], &stations[i]);
    }
    *better = false;
    if (passable && !open && count >= TRUSTED && given.strain <= EASY) {
        return SL_OK;
    }
    chains all = {stations, count, SL_NEW(split->arena, node, count),
                  SL_NEW(split->arena, offer, 2 * count)};
    sl_rank *ranks = SL_NEW(split->arena, sl_rank, count);
    if (!all.nodes || !all.offers || !ranks) {
        return SL_ERROR_MEMORY;
    }
    join_all(&all, split->tubes->centre, ranks);
    verdict found = number(&all, places);
    if (passable) {
        *better =
            found.chains == 1 && found.strain <= DOUBTFUL && given.length > DETOUR * found.length;
    } else {
        *better = !open || given.length > found.length;
    }
    if (*better && found.strain > DOUBTFUL) {
        SL_WARN(split, SL_CAUSE_ASSUMED,
                "add sections there, or list them in order and use --align none",
                "the order of the contours is a guess, most of all from contour %d to %d",
                found.strained[0], found.strained[1]);
    }
    return SL_OK;
}

/* Whether a tube through the stations, in their order, can go on from the last to the first. */
static bool comes_round(const sl_station *stations, int count) {
    const sl_station *last = &stations[count - 1];
    return sl_station_passable(last - 1, last, stations) &&
           sl_station_passable(last, stations, stations + 1);
}

/* Whether the step from the last station to the first is no more of a gap than the others. */
static bool has_no_seam(const sl_station *stations, int count) {
    double longest = 0;
    for (int i = 1; i < count; i++) {
        longest = fmax(longest, sl_station_distance(&stations[i - 1], &stations[i]));
    }
    return sl_station_distance(&stations[count - 1], stations) <= WIDEST_SEAM * longest;
}

/* The place of the repeated station at which the stations, in their order, close a ring; or -1.
 * Unless they were shuffled, the copy must come after them all, and repeat the first. */
static int find_closure(const sl_station *stations, int count, bool shuffled) {
    if (count < 3 || !comes_round(stations, count)) {
        return -1;
    }
    int first = 0;
    int last = 0;
    for (int i = 1; i < count; i++) {
        if (stations[i].contour < stations[first].contour) {
            first = i;
        }
        if (stations[i].contour > stations[last].contour) {
            last = i;
        }
    }
    if (stations[first].repeated_by > stations[last].contour) {
        return first;
    }
    if (shuffled && has_no_seam(stations, count)) {
        for (int i = 0; i < count; i++) {
            if (stations[i].repeated_by) {
                return i;
            }
        }
    }
    return -1;
}

sl_code sl_chain_order(sl_split *split, const sl_station *stations, int count, int *places,
                       bool *closes) {
    bool shuffled;
    SL_TRY(search_order(split, stations, count, places, &shuffled));
    for (int i = 0; i < count && !shuffled; i++) {
        places[i] = i;
    }
    *closes = false;
    sl_station *ordered = SL_NEW(split->arena, sl_station, count);
    if (!ordered) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < count; i++) {
        if (places[i] >= count) {
            return SL_OK; /* there are several chains */
        }
        ordered[places[i]] = stations[i];
    }
    int start = find_closure(ordered, count, shuffled);
    *closes = start >= 0;
    for (int i = 0; i < count && *closes; i++) {
        places[i] = (places[i] - start + count) % count;
    }
    return SL_OK;
}
