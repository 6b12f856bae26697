/* Users' text in JSON. */
#ifndef SL_BATCH_JSON_H
#define SL_BATCH_JSON_H

#include <stdio.h>

/* Prints `text` as a string, quotes and all. Bytes that are not UTF-8 become U+FFFD. */
void sl_json_print_text(FILE *stream, const char *text);

#endif
