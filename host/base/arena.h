/* Scratch memory that is given back all at once, under a budget. */
#ifndef SL_BASE_ARENA_H
#define SL_BASE_ARENA_H

#include <stddef.h>

typedef struct sl_arena_block sl_arena_block;

/* A zeroed arena is empty and has no budget. */
typedef struct {
    sl_arena_block *first, *current;
    size_t offset; /* into the current block */
    size_t used;   /* bytes handed out */
    size_t budget; /* allocations fail once `used` would pass this; 0 for no limit */
} sl_arena;

typedef struct {
    sl_arena_block *block;
    size_t offset, used;
} sl_arena_mark;

/* Uninitialised and aligned for any vector type. NULL only on failure, even for a count of 0. */
void *sl_arena_allocate(sl_arena *arena, size_t count, size_t size);
void *sl_arena_allocate_zeroed(sl_arena *arena, size_t count, size_t size);
#define SL_NEW(arena, type, count) ((type *)sl_arena_allocate(arena, (size_t)(count), sizeof(type)))
#define SL_NEW_ZEROED(arena, type, count)                                                          \
    ((type *)sl_arena_allocate_zeroed(arena, (size_t)(count), sizeof(type)))

/* Rewinding gives back everything allocated since the mark. */
sl_arena_mark sl_arena_here(const sl_arena *arena);
void sl_arena_rewind(sl_arena *arena, sl_arena_mark mark);

/* Gives everything back, keeping a modest amount of memory for reuse. */
void sl_arena_reset(sl_arena *arena);
void sl_arena_free(sl_arena *arena);

#endif
