#include "contour/link.h"

#include "contour/polygons.h"

/* Side branches cut no tube if their overlap is under this share of the tube's own, and under this
 * many squares of the slices' spacing. */
#define TINY 0.05
#define SPECK 1.0

#define LIKE 0.4     /* the least ratio of like areas, and of a like overlap to the larger area */
#define STEEPEST 50  /* the greatest ratio of areas where a round disc tapers */
#define ROUND 0.45   /* the least 4 pi area / perimeter^2 of a round disc */
#define OPENING 0.01 /* a hole that opens by this share of its parent's area cuts the parent */
#define REACHED 0.7  /* of the gap: a wall that reaches an end sooner is in its way */

static void join(sl_disc *disc, int side, sl_disc *next) {
    disc->sides[side].next = next;
    next->sides[!side].next = disc;
}

static void cut(sl_disc *disc, int side) {
    disc->sides[side].next->sides[!side].next = NULL;
    disc->sides[side].next = NULL;
}

/* The ring that the disc's parent goes on to; NULL if there is none or it is a pole. */
static sl_disc *next_parent(const sl_disc *disc, int side) {
    sl_disc *next = disc->parent ? disc->parent->sides[side].next : NULL;
    return next && next->depth >= 0 ? next : NULL;
}

static void record(sl_side *side, sl_disc *other, double overlap) {
    side->all += overlap;
    if (overlap > side->overlap) {
        side->overlap = overlap;
        side->best = other;
    }
}

static bool is_like(double a, double b, double ratio) {
    return fmin(a, b) >= ratio * fmax(a, b);
}

/* Two like discs that fill most of one box must overlap well, and by how much hardly matters. That
 * is the usual case, and spares the dearest call of GEOS. */
static double rough_overlap(sl_split *split, sl_disc *a, sl_disc *b) {
    double small = fmin(a->outline->area, b->outline->area);
    double large = fmax(a->outline->area, b->outline->area);
    double least = small + large - sl_rect_area(sl_rect_join(a->box, b->box));
    bool sure = least > 0.1 * large && is_like(small, large, 0.75);
    return sure ? (least + small) / 2 : sl_polygons_overlap(split, a, b);
}

static void find_overlaps(sl_split *split, sl_disc *disc, sl_layer *above) {
    sl_disc_search search = sl_layer_search(above, disc->box, disc->depth, disc->depth);
    for (sl_disc *other; (other = sl_disc_search_next(split, &search));) {
        double overlap = rough_overlap(split, disc, other);
        if (overlap > SL_MERE_TOUCH * fmin(disc->outline->area, other->outline->area)) {
            record(&disc->sides[1], other, overlap);
            record(&other->sides[0], disc, overlap);
        }
    }
}

static double roundness(const sl_outline *outline) {
    const sl_ring *ring = &outline->ring;
    double perimeter = sl_vec_distance(ring->points[ring->count - 1], ring->points[0]);
    for (int i = 1; i < ring->count; i++) {
        perimeter += sl_vec_distance(ring->points[i - 1], ring->points[i]);
    }
    return 4 * SL_PI * outline->area / (perimeter * perimeter);
}

/* Whether one could be the other, moved. */
static bool is_shifted(const sl_outline *a, const sl_outline *b) {
    return is_like(a->area, b->area, LIKE) && is_like(a->size, b->size, sqrt(LIKE));
}

static bool continues(const sl_disc *disc, const sl_disc *other, double spacing) {
    const sl_side *up = &disc->sides[1];
    const sl_side *down = &other->sides[0];
    double beside = fmax(up->all, down->all) - up->overlap;
    if (down->best != disc || beside > fmin(TINY * up->overlap, SPECK * spacing * spacing)) {
        return false;
    }
    bool grows = disc->outline->area < other->outline->area;
    const sl_outline *small = grows ? disc->outline : other->outline;
    const sl_outline *large = grows ? other->outline : disc->outline;
    return up->overlap >= LIKE * large->area || is_shifted(small, large) ||
           (up->overlap >= small->area / 2 && large->area <= STEEPEST * small->area &&
            roundness(large) >= ROUND);
}

/* For a thin slanted disc that overlaps nothing: the only like one near where its parent goes. */
static sl_disc *find_nearby(sl_split *split, const sl_disc *disc, sl_layer *above, double spacing) {
    sl_disc *parent = next_parent(disc, 1);
    sl_xy back =
        parent ? sl_xy_sub(sl_disc_centre(disc->parent), sl_disc_centre(parent)) : (sl_xy){0, 0};
    sl_rect box = {sl_xy_sub(disc->box.low, back), sl_xy_sub(disc->box.high, back)};
    box = sl_rect_widen(box, fmin(spacing, 2 * disc->outline->size));
    sl_disc_search search = sl_layer_search(above, box, disc->depth, disc->depth);
    sl_disc *found = NULL;
    for (sl_disc *other; (other = sl_disc_search_next(split, &search));) {
        if (!other->sides[0].best && !other->sides[0].next && other->parent == parent &&
            is_shifted(disc->outline, other->outline)) {
            if (found) {
                return NULL;
            }
            found = other;
        }
    }
    return found;
}

static void join_rings(sl_split *split, sl_layer layers[2], double spacing) {
    sl_disc *first = layers[0].discs + layers[0].poles;
    sl_disc *end = layers[0].discs + layers[0].count;
    for (sl_disc *disc = first; disc < end; disc++) {
        if (!disc->sides[1].next) {
            find_overlaps(split, disc, &layers[1]);
        }
    }
    for (sl_disc *disc = first; disc < end; disc++) {
        sl_disc *parent = next_parent(disc, 1);
        if (disc->sides[1].next || (disc->parent && !parent)) {
            continue;
        }
        sl_disc *next = disc->sides[1].best;
        if (!next) {
            next = find_nearby(split, disc, &layers[1], spacing);
        } else if (next->parent != parent || !continues(disc, next, spacing)) {
            next = NULL;
        }
        if (next) {
            join(disc, 1, next);
        }
    }
}

/* Gives each free end the nearest pole in front of it. */
static void join_poles(sl_split *split, sl_layer *layer, int side, sl_layer *other) {
    for (sl_disc *disc = layer->discs + layer->poles; disc < layer->discs + layer->count; disc++) {
        if (disc->sides[side].next || disc->sides[side].best ||
            (disc->parent && !next_parent(disc, side))) {
            continue;
        }
        bool alone = layer->solids == 1 && !other->solids;
        sl_rect box = sl_rect_widen(disc->box, disc->parent ? 0 : disc->outline->size / 2);
        sl_disc_search search = sl_layer_search(other, alone ? other->boxes.nodes[1] : box, -1, -1);
        sl_disc *nearest = NULL;
        double least = INFINITY;
        for (sl_disc *pole; (pole = sl_disc_search_next(split, &search));) {
            double distance = sl_xy_distance(sl_disc_centre(disc), sl_disc_centre(pole));
            if (!pole->sides[0].next && !pole->sides[1].next && distance < least) {
                nearest = pole;
                least = distance;
            }
        }
        if (nearest) {
            join(disc, side, nearest);
        }
    }
}

/* A disc that ends in a tube that goes on may open into a bay of that, or have another to meet
 * where the tube's wall is in the way. The tube is then cut as at a branch. Returns whether it is.
 */
static bool opens_wall(sl_split *split, sl_disc *disc, int side) {
    sl_side *end = &disc->sides[side];
    sl_disc *around = disc->parent ? disc->parent->sides[side].next : NULL;
    if (end->next || end->cleared || !around) {
        return false;
    }
    end->cleared = true;
    if (sl_polygons_relate(split, around, disc) == SL_INSIDE) {
        return false;
    }
    double wall = sl_polygons_wall(split, disc);
    double excess = sl_polygons_excess(split, disc, around);
    bool in_the_way = wall < REACHED * (wall + excess);
    double notable = OPENING * disc->parent->outline->area;
    if (around->depth < 0 || disc->outline->area < notable ||
        !((end->best && in_the_way) || sl_polygons_bay(split, disc, around) > notable)) {
        return false;
    }
    cut(disc->parent, side);
    return true;
}

static void cut_at_openings(sl_split *split, sl_layer layers[2]) {
    for (bool again = true; again;) {
        again = false;
        for (int k = 0; k < 2; k++) {
            for (int i = layers[k].count - 1; i >= layers[k].poles; i--) {
                again |= opens_wall(split, &layers[k].discs[i], !k);
            }
        }
    }
    for (int k = 0; k < 2; k++) {
        for (int i = layers[k].poles; i < layers[k].count; i++) {
            sl_disc *disc = &layers[k].discs[i];
            if (disc->parent && !next_parent(disc, !k) && disc->sides[!k].next) {
                cut(disc, !k);
            }
        }
    }
}

sl_code sl_link_layers(sl_split *split, sl_layer layers[2], bool single, double spacing) {
    if (single && layers[0].solids && layers[1].solids) {
        join(&layers[0].discs[layers[0].poles], 1, &layers[1].discs[layers[1].poles]);
        if (layers[0].count == 1 && layers[1].count == 1) {
            return SL_OK;
        }
    }
    SL_TRY(sl_layer_index(&layers[0], split->arena));
    SL_TRY(sl_layer_index(&layers[1], split->arena));
    join_rings(split, layers, spacing);
    for (int k = 0; k < 2; k++) {
        if (layers[!k].poles) {
            join_poles(split, &layers[k], !k, &layers[!k]);
        }
    }
    cut_at_openings(split, layers);
    return SL_OK;
}
