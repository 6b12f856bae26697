/* Text in any encoding, as UTF-8. */
#ifndef SL_IMPORT_ENCODING_H
#define SL_IMPORT_ENCODING_H

#include "stackloft/core.h"

bool sl_encoding_is_known(const char *encoding);

/* A new string, or NULL with errno set. `encoding` is a name that iconv knows. NUL characters are
 * invalid, except as padding at the end. */
char *sl_encoding_convert(const char *encoding, const char *bytes, size_t length);

/* The same for text that does not say what it is: UTF-8 if that fits, else Windows-1252, which
 * sets `guessed`. */
char *sl_encoding_guess(const char *bytes, size_t length, bool *guessed);

/* Decodes a text file by its byte-order mark, else by `encoding` unless that is NULL, else by its
 * look. */
sl_code sl_encoding_decode(const char *bytes, size_t length, const char *encoding, char **text,
                           bool *guessed, sl_error *error);

#endif
