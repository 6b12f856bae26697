/* What had to be assumed about one stack. It is stored with the stack. */
#ifndef SL_IMPORT_DOUBT_H
#define SL_IMPORT_DOUBT_H

#include "base/error.h"

/* An assumption warns if another reading would change the volume by more than this share. */
#define SL_DOUBT_SHARE 0.03

/* A zeroed doubt is none. */
typedef struct {
    sl_error said; /* the assumptions, with semicolons between them */
    bool warns;
} sl_doubt;

void sl_doubt_add(sl_doubt *doubt, bool warns, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
