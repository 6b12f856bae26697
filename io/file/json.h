/* JSON values that are safe on a terminal and inside an HTML script element. */
#ifndef SL_IO_FILE_JSON_H
#define SL_IO_FILE_JSON_H

#include <stdint.h>
#include <stdio.h>

/* A string, quotes and all, with '<' and control characters escaped. Bytes that are not UTF-8
 * become U+FFFD, and NULL is empty. */
void sl_json_text(FILE *stream, const char *text);

/* A comma, then seven significant digits, or null for what is not finite. */
void sl_json_next_number(FILE *stream, double value);

/* Adds an integer to an open string: its step from *previous, which it then replaces. The step is
 * made unsigned (0, -1, 1, -2 become 0, 1, 2, 3) and written five bits a character, lowest first,
 * plus 32 while more follow. The characters run from '?' to '~', with '0' for the backslash. */
void sl_json_pack(FILE *stream, int64_t value, int64_t *previous);

#endif
