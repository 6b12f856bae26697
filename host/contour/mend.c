#include "contour/mend.h"

#include "contour/channels.h"
#include "contour/contacts.h"
#include "contour/loops.h"
#include "contour/overlay.h"
#include "contour/points.h"
#include "contour/touches.h"
#include "contour/twists.h"
#include "contour/warp.h"

/* A channel up to this share of its contour's size was meant to have no width. */
#define EXACT_CHANNEL 1e-5

/* A thin contour with less than this share of the largest area is a pole. */
#define SLIVER 1e-3

/* A loop is a speck up to this many pixels, where the shortest edge is taken for a pixel, or up to
 * the second share of the largest loop; but never beyond the third. */
#define SPECK_PIXELS 2.2
#define SURE_SPECK 1e-4
#define LARGEST_SPECK 0.05

enum {
    MOST_LOOPS = 256 /* more are a pattern and not specks, and would take long to test */
};

static sl_code inspect(sl_split *split, sl_outline *outline) {
    outline->tangled = outline->channelled = false;
    if (outline->ring.pole) {
        return SL_OK;
    }
    sl_arena_mark mark = sl_arena_here(split->arena);
    const sl_xy *flat = sl_outline_flatten(outline, split->arena);
    if (!flat) {
        return SL_ERROR_MEMORY;
    }
    if (!sl_contacts_ruled_out(flat, outline->ring.count)) {
        sl_contacts contacts;
        SL_TRY(sl_contacts_first(flat, outline->ring.count, split->arena, &contacts));
        outline->tangled = contacts.count > 0;
        SL_TRY(sl_channels_detect(split, outline, flat));
        if (outline->tangled && sl_outline_is_warped(split, outline)) {
            SL_TRY(sl_warp_find_view(split, outline, contacts.edges));
        }
    }
    sl_arena_rewind(split->arena, mark);
    outline->ring.pole = outline->thin && outline->tangled;
    return SL_OK;
}

sl_code sl_mend_inspect(sl_split *split, sl_outlines *outlines) {
    double largest = 0;
    for (int i = 0; i < outlines->count; i++) {
        largest = fmax(largest, outlines->items[i].area);
    }
    for (int i = 0; i < outlines->count; i++) {
        sl_outline *outline = &outlines->items[i];
        outline->ring.pole |= outline->thin && outline->area < SLIVER * largest;
        SL_TRY(inspect(split, outline));
    }
    return SL_OK;
}

/* What mending one outline has come to. */
typedef struct {
    sl_outlines *mended;
    bool touches;    /* it touches or crosses itself, other than along a keyhole's channel */
    double enclosed; /* the area within its loops */
    double doubted;  /* how much of that it goes round backwards, or more than once */
} mending;

/* Adds the simple polygons of a loop that visits no point twice, but may cross itself. */
static sl_code uncross(sl_split *split, sl_outline *loop, mending *state) {
    SL_TRY(inspect(split, loop));
    if (loop->tangled) {
        state->touches = true;
        SL_TRY(sl_twists_undo(split, loop));
    }
    if (!loop->tangled) {
        state->enclosed += loop->area;
        return sl_outlines_push(state->mended, loop, split->arena);
    }
    /* A part that is wound backwards or twice makes the two areas differ by twice its own. */
    double wound = sl_vec_length(sl_points_area(loop->ring.points, loop->ring.count)) / 2;
    double odd;
    SL_TRY(sl_overlay_untangle(split, loop, state->mended, &odd));
    state->enclosed += odd;
    state->doubted += fabs(odd - wound) / 2;
    return SL_OK;
}

/* Adds the simple polygons of an inspected piece that has no channels left. */
static sl_code untangle(sl_split *split, const sl_outline *piece, mending *state) {
    if (piece->ring.pole) {
        return SL_OK;
    }
    if (!piece->tangled) {
        state->enclosed += piece->area;
        return sl_outlines_push(state->mended, piece, split->arena);
    }
    sl_outlines loops = {0};
    sl_outline marked = *piece;
    SL_TRY(sl_touches_mark(split, &marked));
    SL_TRY(sl_loops_part(split, &marked, &loops, &state->touches));
    for (int i = 0; i < loops.count; i++) {
        SL_TRY(uncross(split, &loops.items[i], state));
    }
    return SL_OK;
}

static double shortest_edge(const sl_ring *ring) {
    double shortest = sl_vec_distance(ring->points[0], ring->points[ring->count - 1]);
    for (int i = 1; i < ring->count; i++) {
        shortest = fmin(shortest, sl_vec_distance(ring->points[i - 1], ring->points[i]));
    }
    return shortest;
}

/* Of the loops that `ring` gave, from `first` on, removes the specks outside the largest. Each
 * would be a tube of its own. */
static void drop_specks(const sl_split *split, const sl_ring *ring, int first, mending *state) {
    sl_outlines *mended = state->mended;
    int count = mended->count - first;
    if (count < 2 || count > MOST_LOOPS) {
        return;
    }
    sl_outlines loops = {mended->items + first, count, count};
    sl_outline largest = *sl_outlines_largest(&loops);
    double pixel = shortest_edge(ring);
    double speck = fmax(SPECK_PIXELS * pixel * pixel, SURE_SPECK * largest.area);
    speck = fmin(speck, fmin(split->speck, LARGEST_SPECK * largest.area));
    mended->count = first;
    for (const sl_outline *loop = loops.items; loop < loops.items + count; loop++) {
        if (loop->area > speck || sl_outline_surrounds(&largest, loop->ring.centre)) {
            mended->items[mended->count++] = *loop;
        } else {
            state->touches = true;
        }
    }
}

sl_code sl_mend_outline(sl_split *split, const sl_outline *outline, sl_outlines *mended) {
    if (outline->ring.pole || !(outline->tangled || outline->channelled)) {
        return sl_outlines_push(mended, outline, split->arena);
    }
    mending state = {.mended = mended};
    int before = mended->count;
    double widest = 0;
    if (outline->channelled) {
        sl_outlines pieces = {0};
        SL_TRY(sl_channels_close(split, outline, &pieces, &widest));
        for (int i = 0; i < pieces.count; i++) {
            SL_TRY(inspect(split, &pieces.items[i]));
            SL_TRY(untangle(split, &pieces.items[i], &state));
        }
    } else {
        SL_TRY(untangle(split, outline, &state));
    }
    drop_specks(split, &outline->ring, before, &state);
    split->altered = true;
    int contour = outline->ring.contour;
    if (sl_split_notable(split, state.doubted, state.enclosed)) {
        SL_WARN(split, SL_CAUSE_MENDED, "check the order of its points",
                "contour %d crosses itself, and what it encloses an odd number of times was kept",
                contour);
    } else if (state.touches || widest > EXACT_CHANNEL * outline->size) {
        sl_split_count_mend(split, contour);
    }
    if (mended->count > before) {
        return SL_OK;
    }
    sl_outline pole = *outline;
    pole.ring.pole = true;
    return sl_outlines_push(mended, &pole, split->arena);
}
