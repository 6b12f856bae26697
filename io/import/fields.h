/* The text headers of NRRD and MetaImage: lines, each with a key and a value. */
#ifndef SL_IMPORT_FIELDS_H
#define SL_IMPORT_FIELDS_H

#include <zlib.h>

#include "io/import/list.h"
#include "stackloft/core.h"

typedef struct {
    char *key; /* one block with the value */
    const char *value;
} sl_header_field;

/* Zeroed fields may be closed. */
typedef struct {
    gzFile file;
    int64_t offset; /* of what follows the last line that was read */
    SL_LIST(char) line;
    SL_LIST(sl_header_field) list;
} sl_fields;

sl_code sl_fields_open(const char *path, sl_fields *fields, sl_error *error);
void sl_fields_close(sl_fields *fields);

/* The next line, without blanks at its ends, until the next call; NULL at the end of the file. */
sl_code sl_fields_read_line(sl_fields *fields, const char **line, sl_error *error);

/* Keeps a line as a field. Its value follows the `length` bytes at `separator`. */
sl_code sl_fields_add(sl_fields *fields, const char *line, const char *separator, size_t length,
                      sl_error *error);

/* Whether `word` is one of the alternatives, such as "uchar|uint8", in any case. */
bool sl_fields_match(const char *word, const char *alternatives);

/* The value of the last field whose key is one of `keys`, given likewise; or NULL. */
const char *sl_fields_get(const sl_fields *fields, const char *keys);

/* Reads exactly `count` numbers, which blanks set apart; "nan" is one. Leaves `values` as they are
 * if there is no such field. */
sl_code sl_fields_numbers(const sl_fields *fields, const char *keys, int count, double *values,
                          sl_error *error);

/* The same for one whole number from `least` to `most`. */
sl_code sl_fields_integer(const sl_fields *fields, const char *keys, int64_t least, int64_t most,
                          int64_t *value, sl_error *error);

/* Reads the next word from `*at` on as a number, and moves past it. Words end at `separators`. */
bool sl_fields_next_number(const char **at, const char *separators, double *value);

#endif
