#include "contour/mend.h"

#include "contour/channels.h"
#include "contour/contacts.h"
#include "contour/loops.h"
#include "contour/overlay.h"
#include "contour/twists.h"

/* A channel up to this share of its contour's size was meant to have no width. */
#define EXACT_CHANNEL 1e-5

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
        outline->ring.pole |= outline->thin && outline->area < 1e-3 * largest;
        SL_TRY(inspect(split, outline));
    }
    return SL_OK;
}

static sl_code untangle(sl_split *split, sl_outline *loop, sl_outlines *mended) {
    if (loop->tangled && !loop->ring.pole) {
        SL_TRY(sl_twists_undo(split, loop));
    }
    if (loop->ring.pole) {
        return SL_OK;
    }
    return loop->tangled ? sl_overlay_untangle(split, loop, mended)
                         : sl_outlines_push(mended, loop, split->arena);
}

static sl_code mend_loop(sl_split *split, sl_outline *loop, sl_outlines *mended, bool *touches,
                         double *widest) {
    SL_TRY(inspect(split, loop));
    sl_outlines pieces = {loop, 1, 1};
    if (loop->channelled) {
        pieces = (sl_outlines){0};
        SL_TRY(sl_channels_close(split, loop, &pieces, widest));
    }
    for (int i = 0; i < pieces.count; i++) {
        SL_TRY(pieces.items == loop ? SL_OK : inspect(split, &pieces.items[i]));
        *touches |= pieces.items[i].tangled;
        SL_TRY(untangle(split, &pieces.items[i], mended));
    }
    return SL_OK;
}

sl_code sl_mend_outline(sl_split *split, const sl_outline *outline, sl_outlines *mended) {
    if (outline->ring.pole || !(outline->tangled || outline->channelled)) {
        return sl_outlines_push(mended, outline, split->arena);
    }
    sl_outlines loops = {0};
    bool touches = false;
    double widest = 0;
    int before = mended->count;
    SL_TRY(sl_loops_part(split, outline, &loops, &touches));
    for (int i = 0; i < loops.count; i++) {
        SL_TRY(mend_loop(split, &loops.items[i], mended, &touches, &widest));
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
