#include "contour/assemble.h"

#include <string.h>

enum {
    SAMPLES = 16 /* at which two open sections are compared */
};

/* SAMPLES + 1 points at equal steps along an open section. */
static void sample(const sl_ring *ring, sl_vec *samples) {
    double length = 0;
    for (int i = 1; i < ring->count; i++) {
        length += sl_vec_distance(ring->points[i - 1], ring->points[i]);
    }
    int k = 0;
    double walked = 0;
    for (int i = 1; i < ring->count; i++) {
        double edge = sl_vec_distance(ring->points[i - 1], ring->points[i]);
        for (; k < SAMPLES && length * k / SAMPLES < walked + edge; k++) {
            samples[k] = sl_vec_mix(ring->points[i - 1], ring->points[i],
                                    (length * k / SAMPLES - walked) / edge);
        }
        walked += edge;
    }
    for (; k <= SAMPLES; k++) {
        samples[k] = ring->points[ring->count - 1];
    }
}

/* Reverses an open section if that brings its course closer to that of the one before. */
static void follow(sl_ring *ring, const sl_ring *before) {
    sl_vec a[SAMPLES + 1];
    sl_vec b[SAMPLES + 1];
    sample(before, a);
    sample(ring, b);
    double gain = 0;
    for (int k = 0; k <= SAMPLES; k++) {
        gain += sl_vec_dot(sl_vec_sub(a[k], before->centre), sl_vec_sub(b[SAMPLES - k], b[k]));
    }
    if (gain > 0) {
        sl_ring_reverse(ring, 0, ring->count - 1);
    }
}

static sl_ring make_ring(const sl_split *split, const sl_disc *disc, const sl_layer *layer,
                         bool parallel) {
    sl_ring ring = disc->outline->ring;
    bool open = split->options->open;
    double sense = !open && sl_vec_dot(ring.normal, layer->normal) < 0 ? -1 : 1;
    if (parallel || open || ring.pole) {
        ring.normal = sl_vec_scale(layer->normal, sense);
    }
    if (sense < 0 && split->options->align) {
        sl_ring_reverse(&ring, 1, ring.count - 1);
        ring.normal = sl_vec_scale(ring.normal, -1);
    }
    return ring;
}

static void set_end(sl_tube *tube, int side, const sl_disc *disc, const sl_layer *layer) {
    const sl_side *end = &disc->sides[side];
    sl_vec outward = sl_vec_scale(layer->normal, side ? 1 : -1);
    /* Caps that meet must be coplanar, even if the contours of a slice are not quite. */
    double ahead = sl_vec_dot(sl_vec_sub(disc->outline->ring.centre, layer->centre), outward);
    double reach = end->reach > 0 ? fmax(end->reach - ahead, end->reach / 2) : 0;
    tube->extension[side] = reach > 0 ? sl_vec_scale(outward, reach) : (sl_vec){0};
    tube->meets[side] = end->root && end->root->sides[side].meets;
}

/* Appends the tube that starts at `first`, with its rings at `rings`. Returns their number. */
static int add_tube(sl_split *split, sl_disc *first, const sl_layer *layer, bool parallel,
                    sl_ring *rings) {
    sl_tube *tube = &split->tubes->tubes[split->tubes->count++];
    *tube = (sl_tube){.rings = rings};
    set_end(tube, 0, first, layer);
    for (sl_disc *disc = first; disc; disc = disc->sides[1].next, layer++) {
        disc->tube = split->tubes->count - 1;
        sl_ring *ring = &rings[tube->ring_count++];
        *ring = make_ring(split, disc, layer, parallel);
        if (split->options->open && split->options->align && disc != first) {
            follow(ring, ring - 1);
        }
        if (!ring->pole) {
            tube->sign = sl_disc_sign(disc);
            tube->parent = disc->parent ? disc->parent->tube : -1;
        }
        if (!disc->sides[1].next) {
            set_end(tube, 1, disc, layer);
        }
    }
    return tube->ring_count;
}

/* Gives a ring on the slice that closes a series the sources of the contour that repeats it. */
static void name_repeats(sl_split *split, sl_ring *ring) {
    for (int i = 0; i < ring->count; i++) {
        int source = ring->sources[i] < 0 ? -1 : split->repeats[ring->sources[i]];
        ring->sources[i] = source;
        if (source >= 0) {
            sl_vec given = sl_vec_load(split->stack->points + 3 * (size_t)source);
            split->tubes->merged =
                fmax(split->tubes->merged, sl_vec_distance(given, ring->points[i]));
        }
    }
}

/* For a tube that reaches the slice that closes its series. */
static void close_tube(sl_split *split, sl_tube *tube, int series_slices) {
    const sl_ring *first = tube->rings;
    sl_ring *last = &tube->rings[tube->ring_count - 1];
    /* Strands that are wound round each other can come back to one another's starts. */
    double apart = sl_vec_distance(first->centre, last->centre);
    tube->loop = tube->ring_count == series_slices && first->count == last->count &&
                 apart <= split->noise && !first->pole;
    if (tube->loop) {
        memcpy(last->points, first->points, first->count * sizeof *first->points);
        memcpy(last->sources, first->sources, first->count * sizeof *first->sources);
        last->centre = first->centre;
        last->normal = first->normal;
    }
    name_repeats(split, last);
}

static bool starts_tube(const sl_disc *disc) {
    return !disc->sides[0].next && (disc->depth >= 0 || disc->sides[1].next);
}

sl_code sl_assemble_tubes(sl_split *split, const sl_series *series, int count) {
    int discs = 0;
    int starts = 0;
    for (const sl_series *one = series; one < series + count; one++) {
        for (const sl_layer *layer = one->layers; layer < one->layers + one->count; layer++) {
            discs += layer->count;
            for (int i = 0; i < layer->count; i++) {
                starts += starts_tube(&layer->discs[i]);
            }
        }
    }
    sl_ring *rings = SL_NEW(split->arena, sl_ring, discs);
    split->tubes->tubes = SL_NEW(split->arena, sl_tube, starts);
    if (!rings || !split->tubes->tubes) {
        return SL_ERROR_MEMORY;
    }
    int used = 0;
    int slice = 0;
    for (const sl_series *one = series; one < series + count; one++) {
        for (const sl_layer *layer = one->layers; layer < one->layers + one->count; layer++) {
            /* Poles sort first, but come last here: a hole can start at one. */
            for (int i = 0; i < layer->count; i++) {
                sl_disc *disc = &layer->discs[(i + layer->poles) % layer->count];
                if (starts_tube(disc)) {
                    used += add_tube(split, disc, layer, one->parallel, rings + used);
                    sl_tube *tube = &split->tubes->tubes[split->tubes->count - 1];
                    tube->first_slice = slice;
                    if (one->closes && layer + tube->ring_count == one->layers + one->count) {
                        close_tube(split, tube, one->count);
                    }
                }
            }
            slice++;
        }
        slice++; /* a number is left out between two series */
    }
    split->altered |= used < discs;
    return SL_OK;
}
