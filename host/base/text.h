/* Users' text, made safe to show. */
#ifndef SL_BASE_TEXT_H
#define SL_BASE_TEXT_H

#include <stddef.h>
#include <stdint.h>

/* Decodes the character at `text` and returns its length in bytes, or 0 if it is not valid UTF-8.
 * The terminating NUL is a character of length 1. */
size_t sl_text_decode(const char *text, uint32_t *character);

/* Replaces control characters and bytes that are not UTF-8 with '?', in place. */
void sl_text_make_printable(char *text);

#endif
