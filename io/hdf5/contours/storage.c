/* The memory behind an sl_contours. */
#include <stdlib.h>

#include "base/error.h"
#include "io/hdf5/contours.h"

sl_code sl_contours_allocate(size_t count, sl_contours *contours, sl_error *error) {
    sl_contours_storage *storage = calloc(1, sizeof *storage);
    *contours = (sl_contours){.storage = storage};
    if (!storage) {
        return SL_FAIL_MEMORY(error);
    }
    contours->stacks = SL_NEW_ZEROED(&storage->arena, sl_stack, count);
    contours->refusals = SL_NEW_ZEROED(&storage->arena, const char *, count);
    storage->provenances = SL_NEW_ZEROED(&storage->arena, sl_provenance, count);
    if (!contours->stacks || !contours->refusals || !storage->provenances) {
        return SL_FAIL_MEMORY(error);
    }
    contours->count = count;
    return SL_OK;
}

static sl_provenance provenance_of(const sl_contours *contours, size_t stack) {
    const sl_contours_storage *storage = contours->storage;
    return storage && stack < contours->count ? storage->provenances[stack] : (sl_provenance){0};
}

const char *sl_contours_source(const sl_contours *contours, size_t stack) {
    const char *source = provenance_of(contours, stack).source;
    return source ? source : "";
}

bool sl_contours_doubt(const sl_contours *contours, size_t stack, const char **text) {
    sl_provenance provenance = provenance_of(contours, stack);
    if (text) {
        *text = provenance.doubt;
    }
    return provenance.warns;
}

void sl_contours_free(sl_contours *contours) {
    if (contours && contours->storage) {
        sl_contours_storage *storage = contours->storage;
        sl_arena_free(&storage->arena);
        free(storage);
        *contours = (sl_contours){0};
    }
}
