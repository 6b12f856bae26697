/* libstackloft: where contours come from, and what had to be assumed about them. */
#ifndef STACKLOFT_IMPORT_H
#define STACKLOFT_IMPORT_H

#include "stackloft/core.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* The file's `axes` attribute, such as "LPS" or "RAS"; "" if it has none. */
const char *sl_contours_reader_axes(const sl_contours_reader *reader);

/* Sets `*text`, unless `text` is NULL, to what the import had to assume about
 * contours->stacks[stack], or to NULL if nothing. It lasts as long as the contours. The result is
 * true if another reading would change the volume by more than a few percent, so that the stack
 * deserves SL_STATUS_WARNING with SL_CAUSE_ASSUMED. */
bool sl_contours_doubt(const sl_contours *contours, size_t stack, const char **text);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
