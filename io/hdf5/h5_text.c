#include "io/hdf5/h5_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "base/vector.h"
#include "io/hdf5/h5_dataset.h"
#include "io/hdf5/h5_file.h"
#include "io/hdf5/h5_watch.h"

enum {
    MAX_FIXED_STRING = 1 << 20,
    STRING_BLOCK_BYTES = 1 << 20
};

static bool is_utf8(const char *text) {
    uint32_t character;
    size_t length = 1;
    while (*text && length > 0) {
        length = sl_text_decode(text, &character);
        text += length;
    }
    return length > 0;
}

const char *sl_h5_utf8(const char *text, size_t length, sl_arena *arena) {
    length = length == SIZE_MAX ? strlen(text) : strnlen(text, length);
    char *copy = SL_NEW(arena, char, length + 1);
    if (!copy) {
        return NULL;
    }
    memcpy(copy, text, length);
    copy[length] = 0;
    if (is_utf8(copy)) {
        return copy;
    }
    unsigned char *wide = SL_NEW_ZEROED(arena, unsigned char, 2 * length + 1);
    for (size_t from = 0, to = 0; wide && from < length; from++) {
        unsigned char byte = (unsigned char)text[from];
        if (byte >= 0x80) {
            wide[to++] = (unsigned char)(0xC0 | byte >> 6);
            byte &= 0xBF;
        }
        wide[to++] = byte;
    }
    return (const char *)wide;
}

/* How strings of one stored type are read: each as `size` bytes of the memory type `type`. */
typedef struct {
    hid_t type;
    size_t size;
    bool variable, space_padded;
} string_form;

/* Releases `stored`. The size is 0 if it is not a string that can be read. */
static string_form string_form_of(hid_t stored) {
    string_form form = {.variable = H5Tis_variable_str(stored) > 0,
                        .space_padded = H5Tget_strpad(stored) == H5T_STR_SPACEPAD};
    if (H5Tget_class(stored) == H5T_STRING && H5Tget_size(stored) <= MAX_FIXED_STRING) {
        form.type = H5Tcopy(stored);
        form.size = form.variable ? sizeof(char *) : H5Tget_size(stored);
    }
    sl_h5_release(stored);
    return form;
}

/* Frees what HDF5 allocated for the element, and zeroes it. */
static const char *take_string(const string_form *form, char *element, sl_arena *arena) {
    if (form->variable) {
        char **pointer = (char **)(void *)element;
        const char *text = sl_h5_utf8(*pointer ? *pointer : "", SIZE_MAX, arena);
        H5free_memory(*pointer);
        *pointer = NULL;
        return text;
    }
    size_t length = strnlen(element, form->size);
    while (form->space_padded && length > 0 && element[length - 1] == ' ') {
        length--;
    }
    return sl_h5_utf8(element, length, arena);
}

sl_code sl_h5_read_strings(const sl_h5_dataset *dataset, uint64_t first, uint64_t count,
                           sl_arena *arena, const char **strings, sl_error *error) {
    sl_h5_quiet();
    string_form form = string_form_of(H5Dget_type(dataset->id));
    if (form.size == 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: %s does not hold strings", dataset->file->path,
                       dataset->name);
    }
    size_t block = SL_MIN(count, STRING_BLOCK_BYTES / form.size) + 1;
    char *raw = calloc(block, form.size);
    sl_code code = raw ? SL_OK : SL_FAIL_MEMORY(error);
    for (uint64_t done = 0; done < count && code == SL_OK; done += block) {
        size_t taken = SL_MIN(block, count - done);
        sl_code read = sl_h5_read_vector(dataset, first + done, taken, form.type, raw, error);
        code = read;
        for (size_t i = 0; i < taken && read == SL_OK; i++) {
            strings[done + i] = take_string(&form, raw + i * form.size, arena);
            code = strings[done + i] ? code : SL_FAIL_MEMORY(error);
        }
    }
    free(raw);
    sl_h5_release(form.type);
    return code;
}

bool sl_h5_has_attribute(hid_t object, const char *name) {
    sl_h5_quiet();
    return SL_H5_WATCH(NULL, H5Aexists(object, name)) > 0;
}

/* Negative unless the attribute holds one value. */
static hid_t open_single(hid_t object, const char *name) {
    if (!sl_h5_has_attribute(object, name)) {
        return H5I_INVALID_HID;
    }
    hid_t attribute = SL_H5_WATCH(NULL, H5Aopen(object, name, H5P_DEFAULT));
    hid_t space = H5Aget_space(attribute);
    bool single = H5Sget_simple_extent_npoints(space) == 1;
    sl_h5_release(space);
    if (!single) {
        sl_h5_release(attribute);
    }
    return single ? attribute : H5I_INVALID_HID;
}

bool sl_h5_get_text(hid_t object, const char *name, char *text, size_t size) {
    hid_t attribute = open_single(object, name);
    if (attribute < 0) {
        return false;
    }
    sl_arena arena = {0};
    string_form form = string_form_of(H5Aget_type(attribute));
    char *raw = form.size > 0 ? calloc(1, form.size) : NULL;
    bool read = raw && SL_H5_WATCH(NULL, H5Aread(attribute, form.type, raw)) >= 0;
    const char *whole = read ? take_string(&form, raw, &arena) : NULL;
    if (whole) {
        size_t length = strnlen(whole, size - 1);
        while (((unsigned char)whole[length] & 0xC0) == 0x80) {
            length--;
        }
        memcpy(text, whole, length);
        text[length] = 0;
    }
    free(raw);
    sl_arena_free(&arena);
    sl_h5_release(form.type);
    sl_h5_release(attribute);
    return whole != NULL;
}

bool sl_h5_get_number(hid_t object, const char *name, double *value) {
    hid_t attribute = open_single(object, name);
    if (attribute < 0) {
        return false;
    }
    hid_t type = H5Aget_type(attribute);
    sl_h5_kind kind = sl_h5_type_kind(type);
    bool read = (kind == SL_H5_INTEGER || kind == SL_H5_REAL) &&
                SL_H5_WATCH(NULL, H5Aread(attribute, H5T_NATIVE_DOUBLE, value)) >= 0;
    sl_h5_release(type);
    sl_h5_release(attribute);
    return read;
}

sl_code sl_h5_check_format(const sl_h5_file *file, const char *format, int newest,
                           sl_error *error) {
    char text[64] = "";
    if (!sl_h5_has_attribute(file->id, "format")) {
        return SL_OK;
    }
    if (!sl_h5_get_text(file->id, "format", text, sizeof text) || strcmp(text, format) != 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: its format is \"%s\", not \"%s\"", file->path,
                       text, format);
    }
    double version = 1;
    if (sl_h5_get_text(file->id, "version", text, sizeof text)) {
        version = strtod(text, NULL);
    } else if (sl_h5_has_attribute(file->id, "version") &&
               !sl_h5_get_number(file->id, "version", &version)) {
        version = NAN;
    }
    if (version > newest) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: it is version %g of its format, and this release reads up to version "
                       "%d; use a newer stackloft",
                       file->path, version, newest);
    }
    if (!(version >= 1)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: its version is not a number from 1 up",
                       file->path);
    }
    return SL_OK;
}
