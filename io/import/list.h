/* Arrays that grow. */
#ifndef SL_IMPORT_LIST_H
#define SL_IMPORT_LIST_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

/* A zeroed list is empty. Its owner frees `items`. */
#define SL_LIST(type)                                                                              \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type cannot be bracketed */          \
        size_t count, capacity;                                                                    \
    }

/* Returns a larger block, or `items` with `capacity` unchanged when memory is short. */
static inline void *sl_list_grow(void *items, size_t *capacity, size_t size) {
    size_t wanted = *capacity ? 2 * *capacity : 4;
    void *grown = reallocarray(items, wanted, size);
    *capacity = grown ? wanted : *capacity;
    return grown ? grown : items;
}

/* Appends a value; false when memory is short. */
#define SL_LIST_ADD(list, ...)                                                                     \
    (((list).count < (list).capacity ||                                                            \
      ((list).items = sl_list_grow((list).items, &(list).capacity, sizeof(list).items[0]),         \
       (list).count < (list).capacity)) &&                                                         \
     ((list).items[(list).count] = (__VA_ARGS__), ++(list).count))

#endif
