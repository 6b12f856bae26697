/* The start of a stack's name: its file's path below the argument that led to it. */
#ifndef SL_IMPORT_STEMS_H
#define SL_IMPORT_STEMS_H

#include <stddef.h>

/* For each argument, a new string that stands for it in names: nothing for a folder and its own
 * name for a file; or, where those could clash, its path below the folder that holds them all.
 * NULL if memory is short. The list ends with NULL. */
char **sl_stems_prefixes(const char *const *arguments, size_t count);
void sl_stems_free(char **prefixes);

/* The stem of the names from `path`, which was reached from `argument`. A new string, or NULL. */
char *sl_stems_make(const char *prefix, const char *argument, const char *path);

#endif
