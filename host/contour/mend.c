#include "contour/mend.h"

#include "contour/channels.h"
#include "contour/contacts.h"
#include "contour/loops.h"
#include "contour/overlay.h"
#include "contour/twists.h"

/* A channel up to this share of its contour's size was meant to have no width. */
#define EXACT_CHANNEL 1e-5

/* A thin contour with less than this share of the largest area is a pole. */
#define SLIVER 1e-3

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

/* Adds the simple polygons of an inspected piece that has no channels left. */
static sl_code untangle(sl_split *split, const sl_outline *piece, sl_outlines *mended,
                        bool *touches) {
    if (piece->ring.pole || !piece->tangled) {
        return piece->ring.pole ? SL_OK : sl_outlines_push(mended, piece, split->arena);
    }
    sl_outlines loops = {0};
    SL_TRY(sl_loops_part(split, piece, &loops, touches));
    for (int i = 0; i < loops.count; i++) {
        sl_outline *loop = &loops.items[i];
        SL_TRY(inspect(split, loop));
        *touches |= loop->tangled;
        SL_TRY(loop->tangled ? sl_twists_undo(split, loop) : SL_OK);
        SL_TRY(loop->tangled ? sl_overlay_untangle(split, loop, mended)
                             : sl_outlines_push(mended, loop, split->arena));
    }
    return SL_OK;
}

sl_code sl_mend_outline(sl_split *split, const sl_outline *outline, sl_outlines *mended) {
    if (outline->ring.pole || !(outline->tangled || outline->channelled)) {
        return sl_outlines_push(mended, outline, split->arena);
    }
    sl_outlines pieces = {0};
    bool touches = false;
    double widest = 0;
    int before = mended->count;
    SL_TRY(outline->channelled ? sl_channels_close(split, outline, &pieces, &widest)
                               : untangle(split, outline, mended, &touches));
    for (int i = 0; i < pieces.count; i++) {
        SL_TRY(inspect(split, &pieces.items[i]));
        SL_TRY(untangle(split, &pieces.items[i], mended, &touches));
    }
    split->altered = true;
    if (mended->count == before) {
        sl_outline pole = *outline;
        pole.ring.pole = true;
        return sl_outlines_push(mended, &pole, split->arena);
    }
    if (touches) {
        SL_WARN(split, SL_CAUSE_MENDED, "contour %d touches or crosses itself and was mended",
                outline->ring.contour);
    } else if (widest > EXACT_CHANNEL * outline->size) {
        SL_WARN(split, SL_CAUSE_MENDED,
                "contour %d was taken as a keyhole, and its channel, %.3g wide, was closed",
                outline->ring.contour, widest);
    }
    return SL_OK;
}
