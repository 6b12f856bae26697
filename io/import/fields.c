#include "io/import/fields.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "io/import/number.h"
#include "io/import/source.h"

enum {
    MOST_HEADER_BYTES = 1 << 24
};

static const char blanks[] = " \t\r";

sl_code sl_fields_open(const char *path, sl_fields *fields, sl_error *error) {
    *fields = (sl_fields){0};
    return sl_source_open(path, &fields->file, error);
}

void sl_fields_close(sl_fields *fields) {
    for (size_t f = 0; f < fields->list.count; f++) {
        free(fields->list.items[f].key);
    }
    free(fields->list.items);
    free(fields->line.items);
    if (fields->file) {
        gzclose(fields->file);
    }
    *fields = (sl_fields){0};
}

static char *trim(char *text) {
    size_t length = strlen(text);
    while (length && strchr(blanks, text[length - 1])) {
        text[--length] = 0;
    }
    return text + strspn(text, blanks);
}

sl_code sl_fields_read_line(sl_fields *fields, const char **line, sl_error *error) {
    bool first = fields->offset == 0;
    fields->line.count = 0;
    int byte;
    while ((byte = gzgetc(fields->file)) >= 0) {
        if (++fields->offset > MOST_HEADER_BYTES) {
            return SL_FAIL(error, SL_ERROR_INPUT, "its header is over 16 MiB long");
        }
        if (byte == '\n') {
            break;
        }
        if (!SL_LIST_ADD(fields->line, (char)byte)) {
            return SL_FAIL_MEMORY(error);
        }
    }
    *line = NULL;
    if (byte < 0 && !fields->line.count) {
        return SL_OK;
    }
    if (!SL_LIST_ADD(fields->line, 0)) {
        return SL_FAIL_MEMORY(error);
    }
    bool marked = first && strncmp(fields->line.items, "\xef\xbb\xbf", 3) == 0;
    *line = trim(fields->line.items + (marked ? 3 : 0));
    return SL_OK;
}

sl_code sl_fields_add(sl_fields *fields, const char *line, const char *separator, size_t length,
                      sl_error *error) {
    char *key = strdup(line);
    if (!key) {
        return SL_FAIL_MEMORY(error);
    }
    char *end = key + (separator - line);
    *end = 0;
    trim(key);
    if (!SL_LIST_ADD(fields->list, (sl_header_field){key, trim(end + length)})) {
        free(key);
        return SL_FAIL_MEMORY(error);
    }
    return SL_OK;
}

bool sl_fields_match(const char *word, const char *alternatives) {
    while (word && *alternatives) {
        size_t length = strcspn(alternatives, "|");
        if (strncasecmp(word, alternatives, length) == 0 && !word[length]) {
            return true;
        }
        alternatives += length + (alternatives[length] == '|');
    }
    return false;
}

static const sl_header_field *find(const sl_fields *fields, const char *keys) {
    for (size_t f = fields->list.count; f > 0; f--) {
        if (sl_fields_match(fields->list.items[f - 1].key, keys)) {
            return &fields->list.items[f - 1];
        }
    }
    return NULL;
}

const char *sl_fields_get(const sl_fields *fields, const char *keys) {
    const sl_header_field *field = find(fields, keys);
    return field ? field->value : NULL;
}

bool sl_fields_next_number(const char **at, const char *separators, double *value) {
    const char *word = *at + strspn(*at, separators);
    size_t length = strcspn(word, separators);
    *at = word + length;
    sl_number number = {.value = NAN};
    bool is_nan = length == 3 && strncasecmp(word, "nan", 3) == 0;
    if (!is_nan && !sl_number_read(word, length, 0, &number)) {
        return false;
    }
    *value = number.value;
    return true;
}

sl_code sl_fields_numbers(const sl_fields *fields, const char *keys, int count, double *values,
                          sl_error *error) {
    const sl_header_field *field = find(fields, keys);
    if (!field) {
        return SL_OK;
    }
    const char *at = field->value;
    int found = 0;
    while (found < count && sl_fields_next_number(&at, blanks, &values[found])) {
        found++;
    }
    if (found < count || *at) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its %s is '%.80s', not %d number%s", field->key,
                       field->value, count, count == 1 ? "" : "s");
    }
    return SL_OK;
}

sl_code sl_fields_integer(const sl_fields *fields, const char *keys, int64_t least, int64_t most,
                          int64_t *value, sl_error *error) {
    const sl_header_field *field = find(fields, keys);
    if (!field) {
        return SL_OK;
    }
    double number = NAN;
    SL_TRY(sl_fields_numbers(fields, keys, 1, &number, error));
    if (!(number >= (double)least && number <= (double)most) || number != floor(number)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its %s is %g, not a whole number from %lld to %lld",
                       field->key, number, (long long)least, (long long)most);
    }
    *value = (int64_t)number;
    return SL_OK;
}
