#include "import/sink.h"

#include <string.h>

#include "base/error.h"

typedef struct {
    sl_arena *arena;
    bool failed;
} copier;

/* NULL stays NULL. */
static void *copy(copier *c, const void *items, size_t count, size_t size) {
    if (!items) {
        return NULL;
    }
    void *block = sl_arena_allocate(c->arena, count, size);
    c->failed |= !block;
    return block ? memcpy(block, items, count * size) : NULL;
}

static const char *copy_text(copier *c, const char *text) {
    return text ? copy(c, text, strlen(text) + 1, 1) : NULL;
}

static sl_code start_copying(sl_sink *sink, copier *c, sl_error *error) {
    if (!sink->kept.storage) {
        SL_TRY(sl_contours_allocate(0, &sink->kept, error));
    }
    sl_contours_storage *storage = sink->kept.storage;
    *c = (copier){.arena = &storage->arena};
    return SL_OK;
}

sl_code sl_sink_add(sl_sink *sink, const sl_stack *stack, const sl_provenance *provenance,
                    sl_error *error) {
    if (sink->writer) {
        return sl_contours_writer_add_from(sink->writer, stack, provenance, error);
    }
    copier c;
    SL_TRY(start_copying(sink, &c, error));
    size_t count = stack->contour_count;
    sl_stack kept = *stack;
    kept.name = copy_text(&c, stack->name);
    kept.offsets = copy(&c, stack->offsets, count + 1, sizeof *stack->offsets);
    kept.points = copy(&c, stack->points, 3 * (size_t)stack->offsets[count], sizeof(double));
    kept.parts = copy(&c, stack->parts, count, sizeof *stack->parts);
    sl_provenance noted = {copy_text(&c, provenance->source), copy_text(&c, provenance->doubt),
                           provenance->warns};
    if (c.failed || !SL_LIST_ADD(sink->stacks, kept) || !SL_LIST_ADD(sink->provenances, noted)) {
        return SL_FAIL_MEMORY(error);
    }
    return SL_OK;
}

sl_code sl_sink_take(sl_sink *sink, sl_contours *contours, sl_error *error) {
    copier c;
    SL_TRY(start_copying(sink, &c, error));
    size_t count = sink->stacks.count;
    sl_contours_storage *storage = sink->kept.storage;
    storage->provenances = copy(&c, sink->provenances.items, count, sizeof(sl_provenance));
    sl_stack *stacks = copy(&c, sink->stacks.items, count, sizeof *stacks);
    const char **refusals = SL_NEW_ZEROED(c.arena, const char *, count);
    if (c.failed || !refusals) {
        return SL_FAIL_MEMORY(error);
    }
    *contours = (sl_contours){count, stacks, refusals, storage};
    sink->kept = (sl_contours){0};
    return SL_OK;
}

void sl_sink_close(sl_sink *sink) {
    sl_contours_writer_close(sink->writer);
    sl_contours_free(&sink->kept);
    free(sink->stacks.items);
    free(sink->provenances.items);
}
