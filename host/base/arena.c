#include "base/arena.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/vector.h"

/* Under AddressSanitizer, bytes that were not handed out are poisoned, so overruns still show. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)0)
#endif

enum {
    ALIGNMENT = 32,
    FIRST_BLOCK_BYTES = 1 << 16,
    BLOCK_BYTES = 1 << 20,
    KEPT_BYTES = 32 << 20
};

struct sl_arena_block {
    sl_arena_block *next;
    size_t size;
    _Alignas(ALIGNMENT) char bytes[];
};

/* Moves on to a block of at least `bytes`. A spare one that is too small is replaced. Blocks
 * start small, since short-lived arenas of large blocks come to touch the whole heap. */
static bool advance(sl_arena *arena, size_t bytes) {
    sl_arena_block **link = arena->current ? &arena->current->next : &arena->first;
    if (!*link || (*link)->size < bytes) {
        size_t usual = SL_MIN(SL_MAX(arena->used, FIRST_BLOCK_BYTES), BLOCK_BYTES);
        size_t size = SL_MAX(bytes, usual);
        sl_arena_block *block = aligned_alloc(ALIGNMENT, sizeof *block + size);
        if (!block) {
            return false;
        }
        block->size = size;
        block->next = *link ? (*link)->next : NULL;
        ASAN_POISON_MEMORY_REGION(block->bytes, size);
        free(*link);
        *link = block;
    }
    arena->current = *link;
    arena->offset = 0;
    return true;
}

void *sl_arena_allocate(sl_arena *arena, size_t count, size_t size) {
    if (size && count > SIZE_MAX / 4 / size) {
        return NULL;
    }
    size_t bytes = (count * size + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
    if (arena->budget && arena->used + bytes > arena->budget) {
        return NULL;
    }
    if ((!arena->current || arena->current->size - arena->offset < bytes) &&
        !advance(arena, bytes)) {
        return NULL;
    }
    char *memory = arena->current->bytes + arena->offset;
    arena->offset += bytes;
    arena->used += bytes;
    ASAN_POISON_MEMORY_REGION(memory, bytes);
    ASAN_UNPOISON_MEMORY_REGION(memory, count * size);
    return memory;
}

void *sl_arena_allocate_zeroed(sl_arena *arena, size_t count, size_t size) {
    void *memory = sl_arena_allocate(arena, count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

sl_arena_mark sl_arena_here(const sl_arena *arena) {
    return (sl_arena_mark){arena->current, arena->offset, arena->used};
}

void sl_arena_rewind(sl_arena *arena, sl_arena_mark mark) {
    arena->current = mark.block;
    arena->offset = mark.offset;
    arena->used = mark.used;
}

static void keep_only(sl_arena *arena, size_t bytes) {
    for (sl_arena_block **link = &arena->first; *link;) {
        sl_arena_block *block = *link;
        if (block->size <= bytes) {
            bytes -= block->size;
            link = &block->next;
        } else {
            *link = block->next;
            free(block);
        }
    }
    sl_arena_rewind(arena, (sl_arena_mark){0});
}

void sl_arena_reset(sl_arena *arena) {
    keep_only(arena, KEPT_BYTES);
}

void sl_arena_free(sl_arena *arena) {
    keep_only(arena, 0);
}
