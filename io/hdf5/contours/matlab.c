#include "io/hdf5/contours/matlab.h"

#include <string.h>

#include "base/error.h"
#include "io/hdf5/h5_watch.h"

enum {
    MAX_TEXT_UNITS = 1 << 16,
    HIGH_SURROGATES = 0xD800, /* UTF-16 spells a character beyond 16 bits as a high and a low */
    LOW_SURROGATES = 0xDC00,
    SURROGATES = 0x400, /* of each kind */
    REPLACEMENT = 0xFFFD
};

sl_matlab_class sl_matlab_class_of(const sl_h5_dataset *dataset) {
    char name[16];
    if (!sl_h5_get_text(dataset->id, "MATLAB_class", name, sizeof name)) {
        return SL_MATLAB_UNMARKED;
    }
    if (sl_h5_has_attribute(dataset->id, "MATLAB_empty")) {
        return SL_MATLAB_EMPTY;
    }
    if (strcmp(name, "char") == 0) {
        return SL_MATLAB_CHAR;
    }
    bool numbers = strcmp(name, "double") == 0 || strcmp(name, "single") == 0 ||
                   strncmp(name + (*name == 'u'), "int", 3) == 0;
    return numbers ? SL_MATLAB_NUMBERS : SL_MATLAB_OTHER;
}

sl_code sl_matlab_open_cell(const sl_h5_dataset *cells, uint64_t index, hid_t *object,
                            sl_error *error) {
    hobj_ref_t reference;
    hsize_t width = cells->shape[1] + (cells->count == 0);
    SL_TRY(sl_h5_read_block(cells, (hsize_t[SL_H5_MAX_RANK]){index / width, index % width},
                            (hsize_t[]){1, 1, 1, 1}, H5T_STD_REF_OBJ, &reference, error));
    *object =
        SL_H5_WATCH(cells->file, H5Rdereference2(cells->id, H5P_DEFAULT, H5R_OBJECT, &reference));
    if (*object < 0) {
        return SL_H5_FAIL(error, SL_ERROR_INPUT, cells->file->path, "cannot open %s/%llu",
                          cells->name, (unsigned long long)index);
    }
    return SL_OK;
}

static bool is_char_matrix(const sl_h5_dataset *dataset) {
    return dataset->kind == SL_H5_INTEGER && dataset->rank == 2 &&
           dataset->shape[0] <= MAX_TEXT_UNITS && sl_matlab_class_of(dataset) == SL_MATLAB_CHAR;
}

int64_t sl_matlab_text_count(const sl_h5_dataset *dataset) {
    if (dataset->kind == SL_H5_STRING || dataset->kind == SL_H5_REFERENCE) {
        return sl_h5_is_vector(dataset) ? (int64_t)dataset->count : -1;
    }
    return is_char_matrix(dataset) ? (int64_t)dataset->shape[1] : -1;
}

static unsigned char *put_utf8(unsigned char *to, uint32_t character) {
    static const uint32_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    *to++ = (unsigned char)(leads[more] | character >> 6 * more);
    while (more-- > 0) {
        *to++ = (unsigned char)(0x80 | (character >> 6 * more & 0x3F));
    }
    return to;
}

/* Moves past one character of UTF-16. A surrogate without its partner is replaced. */
static uint32_t take_utf16(const uint16_t **at, const uint16_t *end) {
    uint32_t unit = *(*at)++, high = unit - HIGH_SURROGATES;
    uint32_t low = *at < end ? (uint32_t) * *at - LOW_SURROGATES : SURROGATES;
    if (high < SURROGATES && low < SURROGATES) {
        ++*at;
        return 0x10000 + high * SURROGATES + low;
    }
    return high < 2 * SURROGATES ? REPLACEMENT : unit;
}

/* A char matrix pads its rows with spaces. */
static sl_code read_char_row(const sl_h5_dataset *matrix, uint64_t row, sl_arena *arena,
                             const char **text, sl_error *error) {
    size_t length = matrix->shape[0];
    uint16_t *units = SL_NEW(arena, uint16_t, length);
    unsigned char *to = SL_NEW(arena, unsigned char, 3 * length + 1);
    if (!units || !to) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_h5_read_block(matrix, (hsize_t[]){0, row}, (hsize_t[]){length, 1}, H5T_NATIVE_UINT16,
                            units, error));
    while (length > 0 && units[length - 1] == ' ') {
        length--;
    }
    *text = (const char *)to;
    for (const uint16_t *at = units; at < units + length;) {
        to = put_utf8(to, take_utf16(&at, units + length));
    }
    *to = 0;
    return SL_OK;
}

static sl_code read_cell_text(const sl_h5_dataset *cell, sl_arena *arena, const char **text,
                              sl_error *error) {
    *text = "";
    if (sl_matlab_class_of(cell) == SL_MATLAB_EMPTY) {
        return SL_OK;
    }
    if (!is_char_matrix(cell) || cell->shape[1] != 1) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: a cell of %s is not one row of characters",
                       cell->file->path, cell->name);
    }
    SL_TRY(sl_h5_dataset_check(cell, error));
    return read_char_row(cell, 0, arena, text, error);
}

sl_code sl_matlab_read_texts(const sl_h5_dataset *dataset, uint64_t first, uint64_t count,
                             sl_arena *arena, const char **texts, sl_error *error) {
    if (dataset->kind == SL_H5_STRING) {
        return sl_h5_read_strings(dataset, first, count, arena, texts, error);
    }
    for (uint64_t i = 0; i < count; i++) {
        if (dataset->kind != SL_H5_REFERENCE) {
            SL_TRY(read_char_row(dataset, first + i, arena, &texts[i], error));
            continue;
        }
        hid_t object;
        sl_h5_dataset cell;
        SL_TRY(sl_matlab_open_cell(dataset, first + i, &object, error));
        sl_code code = sl_h5_dataset_describe(dataset->file, object, dataset->name, &cell, error);
        code = code == SL_OK ? read_cell_text(&cell, arena, &texts[i], error) : code;
        sl_h5_dataset_close(&cell);
        SL_TRY(code);
    }
    return SL_OK;
}
