/* The funnel algorithm. From the last point at which the string is known to bend, one chain hugs
 * the upper posts and one the lower. A new post that crosses the other chain fixes that chain's
 * start. */
#include "spline/taut.h"

#include "base/vector.h"

typedef struct {
    int gate; /* counted on from the start, past the period's end */
    double x, y;
} post;

typedef struct {
    post *posts; /* posts[first] is the funnel's apex */
    int first, last;
} chain;

typedef struct {
    const sl_gate *gates;
    int count;
    double *y;
} corridor;

static double x_of(const corridor *c, int gate) {
    return gate < c->count ? c->gates[gate].x : c->gates[gate - c->count].x + 1;
}

/* Positive if c lies above the line from a through b. */
static double side(post a, post b, post c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/* Sets the string from a up to, but not at, b. */
static void draw(const corridor *c, post a, post b) {
    double slope = (b.y - a.y) / (b.x - a.x);
    for (int gate = a.gate; gate < b.gate; gate++) {
        int laps = gate >= c->count;
        c->y[gate - laps * c->count] = a.y + slope * (x_of(c, gate) - a.x) - laps;
    }
}

/* `up` is 1 if `own` is the upper chain, and -1 if it is the lower. */
static void add_post(const corridor *c, chain *own, chain *other, post next, double up) {
    while (own->last > own->first &&
           up * side(own->posts[own->last - 1], own->posts[own->last], next) <= 0) {
        own->last--;
    }
    while (own->last == own->first && other->last > other->first) {
        const post *apex = &other->posts[other->first];
        if (apex[1].gate == next.gate || up * side(apex[0], apex[1], next) >= 0) {
            break;
        }
        draw(c, apex[0], apex[1]);
        own->posts[own->first] = apex[1];
        other->first++;
    }
    own->posts[++own->last] = next;
}

/* A post, without its side of the gate. */
typedef struct {
    int gate;
    bool upper;
} post_name;

static post post_of(const corridor *c, int gate, bool upper) {
    int laps = gate >= c->count;
    const sl_gate *at = &c->gates[gate - laps * c->count];
    return (post){gate, at->x + laps, (upper ? at->high : at->low) + laps};
}

/* Lists the posts between gate `start` and its return that stand out into the corridor from the
 * line between their neighbours. The string can bend at no others. Returns their number. */
static int list_posts(const corridor *c, int start, post_name *names) {
    int count = 0;
    post highs[2] = {post_of(c, start, true), post_of(c, start + 1, true)};
    post lows[2] = {post_of(c, start, false), post_of(c, start + 1, false)};
    for (int gate = start + 1; gate < start + c->count; gate++) {
        post high = post_of(c, gate + 1, true);
        post low = post_of(c, gate + 1, false);
        names[count] = (post_name){gate, true};
        count += side(highs[0], highs[1], high) >= 0;
        names[count] = (post_name){gate, false};
        count += side(lows[0], lows[1], low) <= 0;
        highs[0] = highs[1];
        highs[1] = high;
        lows[0] = lows[1];
        lows[1] = low;
    }
    return count;
}

/* One lap from the lower post of gate `start`, which the string is known to touch. */
static bool pull(const corridor *c, int start, sl_arena *arena) {
    chain chains[2] = {{SL_NEW(arena, post, c->count + 1), 0, 0},
                       {SL_NEW(arena, post, c->count + 1), 0, 0}};
    chain *lower = &chains[0];
    chain *upper = &chains[1];
    post_name *names = SL_NEW(arena, post_name, 2 * c->count);
    if (!upper->posts || !lower->posts || !names) {
        return false;
    }
    upper->posts[0] = lower->posts[0] = post_of(c, start, false);
    int count = list_posts(c, start, names);
    for (const post_name *name = names; name < names + count; name++) {
        add_post(c, &chains[name->upper], &chains[!name->upper],
                 post_of(c, name->gate, name->upper), 2 * name->upper - 1);
    }
    post end = post_of(c, start + c->count, false);
    add_post(c, upper, lower, end, 1);
    add_post(c, lower, upper, end, -1);
    for (int k = upper->first; k < upper->last; k++) {
        draw(c, upper->posts[k], upper->posts[k + 1]);
    }
    return true;
}

bool sl_taut_string(const sl_gate *gates, int count, double *y, sl_arena *arena) {
    /* These are heights above the line y = x. */
    int highest = 0;
    double ceiling = INFINITY;
    double middles = 0;
    for (int i = 0; i < count; i++) {
        if (gates[i].low - gates[i].x > gates[highest].low - gates[highest].x) {
            highest = i;
        }
        ceiling = SL_MIN(ceiling, gates[i].high - gates[i].x);
        middles += (gates[i].low + gates[i].high) / 2 - gates[i].x;
    }
    double bottom = gates[highest].low - gates[highest].x;
    if (bottom <= ceiling) {
        double height = SL_MIN(SL_MAX(middles / count, bottom), ceiling);
        for (int i = 0; i < count; i++) {
            y[i] = gates[i].x + height;
        }
        return true;
    }
    sl_arena_mark mark = sl_arena_here(arena);
    bool pulled = pull(&(corridor){gates, count, y}, highest, arena);
    sl_arena_rewind(arena, mark);
    return pulled;
}
