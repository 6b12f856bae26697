/* File names for stacks. */
#ifndef SL_IO_EXPORT_NAMES_H
#define SL_IO_EXPORT_NAMES_H

#include <stdbool.h>

#include "base/arena.h"

/* Replaces each of `names` with a stem, in the arena, that is safe on any file system and in a
 * shell, and differs from the others in more than case. False if out of memory. */
bool sl_file_stems(const char **names, size_t count, sl_arena *arena);

#endif
