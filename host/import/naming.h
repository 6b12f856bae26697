/* Printable and unique names for imported stacks. */
#ifndef SL_IMPORT_NAMING_H
#define SL_IMPORT_NAMING_H

#include "io/import/keys.h"

/* A new string that is printable UTF-8, or NULL. `between` is left out beside empty text. */
char *sl_naming_join(const char *first, const char *between, const char *second);

/* Claims `name`, with " (2)" or the like added if it is taken. A new string, or NULL. */
char *sl_naming_claim(sl_keys *taken, const char *name);

#endif
