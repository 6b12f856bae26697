/* Names for imported stacks: the file's path below its argument, then the structure. */
#ifndef SL_IMPORT_NAMING_H
#define SL_IMPORT_NAMING_H

#include "io/import/keys.h"

/* For each argument, a new string that stands for it in names: nothing for a folder and its own
 * name for a file; or, where those could clash, its path below the folder that holds them all.
 * NULL if memory is short. The list ends with NULL. */
char **sl_naming_prefixes(char *const *arguments, int count);
void sl_naming_free(char **prefixes);

/* The stem of the names from `path`, which was reached from `argument`. A new string, or NULL. */
char *sl_naming_stem(const char *prefix, const char *argument, const char *path);

/* A new string that is printable UTF-8, or NULL. */
char *sl_naming_join(const char *first, const char *between, const char *second);

/* Claims `name`, with " (2)" or the like added if it is taken. A new string, or NULL. */
char *sl_naming_claim(sl_keys *taken, const char *name);

#endif
