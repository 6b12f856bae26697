/* Going through files and folders in depth. */
#ifndef SL_IMPORT_WALK_H
#define SL_IMPORT_WALK_H

#include <sys/stat.h>

#include "io/import/keys.h"
#include "io/import/list.h"
#include "stackloft/core.h"

typedef enum {
    SL_ENTRY_FILE,
    SL_ENTRY_SPECIAL,  /* a pipe, a socket or a device, which is never opened */
    SL_ENTRY_HIDDEN,   /* its name starts with a dot */
    SL_ENTRY_REPEATED, /* reached before, by a link or another argument */
    SL_ENTRY_FAILED,
    SL_ENTRY_END
} sl_found_kind;

typedef struct {
    sl_found_kind kind;
    const char *path; /* valid until the next step */
    bool named;       /* it is the start itself */
    struct stat status;
} sl_found;

/* A zeroed walk has been nowhere. It holds the listings of one folder and those above it, and a
 * key for each folder and start that it has been to. */
typedef struct {
    SL_LIST(char *) pending; /* last first */
    char *current;
    bool at_start;
    sl_keys seen;
} sl_walk;

/* Sets out from a file or folder, once the walk from the one before has ended. */
sl_code sl_walk_start(sl_walk *walk, const char *path, sl_error *error);

/* Follows links. Names come in the same order anywhere, with 2 before 10. `why` is set for
 * SL_ENTRY_FAILED. */
sl_found sl_walk_next(sl_walk *walk, sl_error *why);
void sl_walk_free(sl_walk *walk);

#endif
