#include "loft/blend/spokes.h"

#include <stdlib.h>

/* Where a disc touches a front: a share of the way along an edge. */
typedef struct {
    sl_front *front; /* NULL for a ring that does not move */
    int index;
    double share;
} place;

typedef struct {
    sl_medial_disc disc;
    place places[2];
} touching;

static int next_point(const sl_front *front, int i) {
    return i + 1 < front->ring.count ? i + 1 : 0;
}

static double ahead_of(const sl_front *front, int i, sl_xy point) {
    return sl_xy_dot(sl_xy_sub(point, front->ring.points[i]), front->tangents[i]);
}

/* The place near an edge whose normal passes through `centre`. Normals are taken to turn evenly
 * along an edge, so that the discs round a convex point have places of their own, in order. */
static place place_near(const sl_field_edge *edge, sl_xy centre) {
    sl_front *front = edge->ring->owner;
    if (!front) {
        return (place){0};
    }
    int i = edge->index;
    if (ahead_of(front, i, centre) < 0) {
        i = i > 0 ? i - 1 : front->ring.count - 1;
    } else if (ahead_of(front, next_point(front, i), centre) > 0) {
        i = next_point(front, i);
    }
    double from = SL_MAX(ahead_of(front, i, centre), 0);
    double to = SL_MAX(-ahead_of(front, next_point(front, i), centre), 0);
    return (place){front, i, from + to > 0 ? from / (from + to) : 0.5};
}

static sl_xy foot_of(place p) {
    const sl_xy *points = p.front->ring.points;
    return sl_xy_mix(points[p.index], points[next_point(p.front, p.index)], p.share);
}

static sl_xy outward_at(place p) {
    return sl_xy_mix(sl_front_outward(p.front, p.index),
                     sl_front_outward(p.front, next_point(p.front, p.index)), p.share);
}

/* The second derivative in height of a wall that goes on to grow by `growth` across the gap. */
static double bend_at(place p, double growth) {
    const sl_front *front = p.front;
    double gap = 2 * front->reach;
    double slope = (1 - p.share) * front->slopes[p.index] +
                   p.share * front->slopes[next_point(front, p.index)];
    return 2 * (growth / gap - slope) / (gap + front->behind);
}

/* How far a parabola lies from its chord in the middle of the gap. It bends only as both sides
 * agree, so that nothing swells between two cylinders. */
static sl_xy bulge_of(const place places[2]) {
    if (!places[0].front->slopes || !places[1].front->slopes) {
        return (sl_xy){0, 0};
    }
    sl_xy outward = sl_xy_unit(sl_xy_mix(outward_at(places[0]), outward_at(places[1]), 0.5));
    double growth = sl_xy_dot(sl_xy_sub(foot_of(places[1]), foot_of(places[0])), outward);
    double bends[2] = {bend_at(places[0], growth), bend_at(places[1], -growth)};
    if (!(bends[0] * bends[1] > 0)) {
        return (sl_xy){0, 0};
    }
    double bend = 2 * bends[0] * bends[1] / (bends[0] + bends[1]);
    double reach = places[0].front->reach;
    return sl_xy_scale(outward, -bend * reach * reach / 2);
}

typedef struct {
    sl_field *own, *other;
    const sl_field_edge *nearest; /* in the other field, to the point before */
} grower;

static touching grow_disc(grower *g, sl_front *front, int i) {
    int group = front->ring.group;
    sl_xy start = front->ring.points[i];
    double beyond = sl_field_distance(g->other, group, start, &g->nearest);
    bool grows = g->nearest ? beyond < 0 : front->outermost_sign < 0;
    double limit = front->wall->loft->fit->diagonal;
    sl_growth growth = {.start = start,
                        .unit = sl_xy_scale(sl_front_outward(front, i), grows ? 1 : -1),
                        .ring = &front->ring,
                        .index = i,
                        .radius = limit};
    if (g->nearest) {
        sl_field_limit(g->other, group, g->nearest, &growth);
    }
    const sl_field_edge *across = growth.touched;
    sl_field_limit(g->own, SL_ANY_GROUP, sl_field_edge_near(g->own, &front->ring, i), &growth);
    touching found = {.disc = {.centre = start}, .places = {{front, i, 0}}};
    if (!growth.touched) {
        found.disc.shared = true;
        return found;
    }
    found.disc = (sl_medial_disc){.centre = sl_xy_step(start, growth.unit, growth.radius),
                                  .radius = growth.radius,
                                  .shared = growth.touched == across};
    found.places[1] = place_near(growth.touched, found.disc.centre);
    if (found.disc.shared && found.places[1].front) {
        found.disc.bulge = bulge_of(found.places);
        found.disc.calm = 1;
    }
    return found;
}

static void add_spoke(touching *t, int side) {
    place p = t->places[side];
    sl_front *front = p.front;
    sl_xy foot = foot_of(p);
    sl_xy tangent =
        sl_xy_mix(front->tangents[p.index], front->tangents[next_point(front, p.index)], p.share);
    front->spokes[front->spoke_count++] =
        (sl_spoke){.disc = &t->disc,
                   .v = front->v[p.index] + p.share * (front->v[p.index + 1] - front->v[p.index]),
                   .foot = foot,
                   .left = sl_xy_cross(tangent, sl_xy_sub(t->disc.centre, foot)) > 0,
                   .inner = t->places[!side].front == front};
}

static int compare_spokes(const void *one, const void *other) {
    const sl_spoke *a = one;
    const sl_spoke *b = other;
    if (a->v != b->v) {
        return a->v < b->v ? -1 : 1;
    }
    return (a->disc > b->disc) - (a->disc < b->disc);
}

static sl_code hand_out(sl_front *fronts, int count, touching *found, int total) {
    for (int k = 0; k < 2 * total; k++) {
        if (found[k / 2].places[k % 2].front) {
            found[k / 2].places[k % 2].front->spoke_count++;
        }
    }
    for (sl_front *front = fronts; front < fronts + count; front++) {
        front->spokes = SL_NEW(front->wall->loft->fit->scratch, sl_spoke, front->spoke_count);
        front->spoke_count = 0;
        if (!front->spokes) {
            return SL_ERROR_MEMORY;
        }
    }
    for (int k = 0; k < 2 * total; k++) {
        if (found[k / 2].places[k % 2].front) {
            add_spoke(&found[k / 2], k % 2);
        }
    }
    for (sl_front *front = fronts; front < fronts + count; front++) {
        qsort(front->spokes, (size_t)front->spoke_count, sizeof(sl_spoke), compare_spokes);
    }
    return SL_OK;
}

sl_code sl_fronts_find_spokes(sl_front *fronts, int count, sl_field fields[2], double most_effort) {
    int total = 0;
    for (int k = 0; k < count; k++) {
        total += fronts[k].ring.count;
    }
    touching *found = SL_NEW(fronts->wall->loft->fit->scratch, touching, total);
    if (!found) {
        return SL_ERROR_MEMORY;
    }
    total = 0;
    for (sl_front *front = fronts; front < fronts + count; front++) {
        grower g = {.own = &fields[!front->end], .other = &fields[front->end]};
        for (int i = 0; i < front->ring.count; i++) {
            if (fields[0].effort + fields[1].effort >= most_effort) {
                return SL_OK;
            }
            found[total++] = grow_disc(&g, front, i);
        }
    }
    return hand_out(fronts, count, found, total);
}
