/* What there is to say about one stack: its status, causes and message. */
#ifndef SL_BASE_NOTES_H
#define SL_BASE_NOTES_H

#include "stackloft/core.h"

/* Zeroed notes say "fine". */
typedef struct {
    sl_status status;
    uint32_t causes;
    int counts[SL_CAUSE_COUNT];
    char text[2048];  /* the warnings, or the failure */
    char asides[512]; /* the remarks that raise no status, which come last in the message */
} sl_notes;

/* Adds a remark, and raises the status to at least `status`. A failure replaces what was said
 * before. Only the first few remarks of a cause are spelled out; the rest are counted. */
void sl_notes_add(sl_notes *notes, sl_status status, sl_cause cause, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Adds a warning. `advice` says what to do about it, and follows the first remark that has it. */
void sl_notes_warn(sl_notes *notes, sl_cause cause, const char *advice, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Sets the status, causes and message of `result`. */
void sl_notes_store(const sl_notes *notes, sl_result *result);

#endif
