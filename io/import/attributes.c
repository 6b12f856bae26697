#include "io/import/attributes.h"

#include <stdio.h>
#include <string.h>

#include "base/vector.h"
#include "io/import/charset.h"
#include "io/import/number.h"

enum {
    CHARACTER_SET = 0x00080005,
    MOST_NAME_BYTES = 1024
};

static sl_dicom_value trimmed(sl_dicom_value value) {
    while (value.length && *value.bytes == ' ') {
        value.bytes++;
        value.length--;
    }
    while (value.length && value.bytes[value.length - 1] == ' ') {
        value.length--;
    }
    return value;
}

bool sl_attribute_take_number(sl_dicom_value *rest, double *value) {
    const char *stop = memchr(rest->bytes, '\\', rest->length);
    size_t length = stop ? (size_t)(stop - rest->bytes) : rest->length;
    sl_dicom_value word = trimmed((sl_dicom_value){rest->bytes, length});
    length += stop != NULL;
    *rest = (sl_dicom_value){rest->bytes + length, rest->length - length};
    sl_number number;
    bool valid = sl_number_read(word.bytes, word.length, 0, &number);
    *value = valid ? number.value : 0;
    return valid;
}

bool sl_attribute_numbers(sl_dicom_item *item, uint32_t tag, int count, double *values) {
    sl_dicom_value rest = sl_dicom_get(item, tag);
    for (int i = 0; i < count; i++) {
        if (!sl_attribute_take_number(&rest, &values[i])) {
            return false;
        }
    }
    return true;
}

double sl_attribute_number(sl_dicom_item *item, uint32_t tag) {
    double number;
    sl_attribute_numbers(item, tag, 1, &number);
    return fabs(number) <= INT32_MAX ? number : 0;
}

bool sl_attribute_contains(sl_dicom_item *item, uint32_t tag, const char *word) {
    sl_dicom_value value = sl_dicom_get(item, tag);
    return memmem(value.bytes, value.length, word, strlen(word));
}

char *sl_attribute_name(sl_dicom_item *root, sl_dicom_item *item, uint32_t tag,
                        const sl_remarks *remarks) {
    sl_dicom_value value =
        sl_dicom_get(sl_dicom_has(item, CHARACTER_SET) ? item : root, CHARACTER_SET);
    char terms[256];
    snprintf(terms, sizeof terms, "%.*s", (int)value.length, value.bytes);
    value = trimmed(sl_dicom_get(item, tag));
    bool guessed;
    char *name =
        sl_charset_decode(terms, value.bytes, SL_MIN(value.length, MOST_NAME_BYTES), &guessed);
    if (name && guessed) {
        SL_REMARK(remarks, "a name is not valid in the file's character set, and is read as '%s'",
                  name);
    }
    return name;
}
