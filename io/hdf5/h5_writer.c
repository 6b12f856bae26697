#include "io/hdf5/h5_writer.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/vector.h"
#include "io/file/output.h"
#include "io/hdf5/h5.h"

enum {
    CHUNK_BYTES = 1 << 18,
    TEXT_CHUNK_ROWS = 1 << 10
};

/* Rows gather in a buffer of one chunk. A column that never fills it is stored contiguously, so
 * that a small file stays small. */
struct sl_h5_column {
    sl_h5_writer *writer;
    sl_h5_column *next;
    char *name;
    sl_h5_type type;
    hid_t dataset; /* 0 until the first rows are written */
    int rank;
    hsize_t shape[3]; /* of what is written */
    size_t row_bytes, capacity, held;
    char *buffer;
    sl_arena strings; /* that the buffer points to */
};

struct sl_h5_writer {
    sl_output output;
    hid_t file, text_type;
    sl_h5_column *columns, **last;
    sl_code code;
    sl_error error;
};

/* Passes on the result of an HDF5 call, and remembers it if it is the first failure. */
static hid_t note(sl_h5_writer *writer, hid_t result) {
    if (result < 0 && writer->code == SL_OK) {
        writer->code = SL_H5_FAIL(&writer->error, SL_ERROR_IO, writer->output.path, "cannot write");
    }
    return result;
}

static void note_memory(sl_h5_writer *writer) {
    if (writer->code == SL_OK) {
        writer->code = SL_FAIL_MEMORY(&writer->error);
    }
}

sl_code sl_h5_writer_status(const sl_h5_writer *writer, sl_error *error) {
    if (writer->code != SL_OK && error) {
        *error = writer->error;
    }
    return writer->code;
}

static void create_file(sl_h5_writer *writer) {
    sl_h5_quiet();
    hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    hid_t access = sl_h5_access_list();
    H5Pset_obj_track_times(creation, false);
    H5Pset_cache(access, 0, 0, 0, 0); /* whole chunks go straight to the file */
    writer->file =
        note(writer, H5Fcreate(writer->output.temporary, H5F_ACC_TRUNC, creation, access));
    sl_h5_release(access);
    sl_h5_release(creation);
    writer->text_type = note(writer, H5Tcopy(H5T_C_S1));
    H5Tset_size(writer->text_type, H5T_VARIABLE);
    H5Tset_cset(writer->text_type, H5T_CSET_UTF8);
}

sl_code sl_h5_writer_open(const char *path, bool replace, sl_h5_writer **writer, sl_error *error) {
    *writer = NULL;
    sl_h5_writer *made = calloc(1, sizeof *made);
    if (!made) {
        return SL_FAIL_MEMORY(error);
    }
    made->last = &made->columns;
    made->code = sl_output_open(path, replace, &made->output, &made->error);
    if (made->code == SL_OK) {
        create_file(made);
    }
    sl_code code = sl_h5_writer_status(made, error);
    if (code == SL_OK) {
        *writer = made;
    } else {
        sl_h5_writer_close(made);
    }
    return code;
}

static hid_t type_of(const sl_h5_writer *writer, sl_h5_type type) {
    const hid_t types[] = {H5T_NATIVE_INT8,  H5T_NATIVE_INT32,  H5T_NATIVE_UINT32,
                           H5T_NATIVE_INT64, H5T_NATIVE_DOUBLE, writer->text_type};
    return types[type];
}

static void set_attribute(sl_h5_writer *writer, const char *name, sl_h5_type type,
                          const void *value) {
    if (writer->code != SL_OK) {
        return;
    }
    if (sl_h5_has_attribute(writer->file, name)) {
        note(writer, H5Adelete(writer->file, name));
    }
    hid_t stored = type_of(writer, type);
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute =
        note(writer, H5Acreate2(writer->file, name, stored, space, H5P_DEFAULT, H5P_DEFAULT));
    note(writer, H5Awrite(attribute, stored, value));
    sl_h5_release(attribute);
    sl_h5_release(space);
}

void sl_h5_set_text(sl_h5_writer *writer, const char *name, const char *text) {
    set_attribute(writer, name, SL_H5_TEXT, (const void *)&text);
}

void sl_h5_set_real(sl_h5_writer *writer, const char *name, double value) {
    set_attribute(writer, name, SL_H5_DOUBLE, &value);
}

void sl_h5_set_integer(sl_h5_writer *writer, const char *name, int64_t value) {
    set_attribute(writer, name, SL_H5_INT64, &value);
}

sl_h5_column *sl_h5_column_add(sl_h5_writer *writer, const char *name, sl_h5_type type, int width,
                               int depth) {
    static const size_t sizes[] = {1, 4, 4, 8, sizeof(double), sizeof(char *)};
    sl_h5_column *column = calloc(1, sizeof *column);
    if (!column) {
        note_memory(writer);
        return NULL;
    }
    size_t row_bytes = sizes[type] * SL_MAX(width, 1) * SL_MAX(depth, 1);
    size_t capacity = type == SL_H5_TEXT ? TEXT_CHUNK_ROWS : SL_MAX(CHUNK_BYTES / row_bytes, 1);
    *column = (sl_h5_column){.writer = writer,
                             .name = strdup(name),
                             .type = type,
                             .rank = 1 + (width > 0) + (depth > 0),
                             .shape = {0, width, depth},
                             .row_bytes = row_bytes,
                             .capacity = capacity,
                             .buffer = malloc(capacity * row_bytes)};
    *writer->last = column;
    writer->last = &column->next;
    if (!column->name || !column->buffer) {
        note_memory(writer);
    }
    return writer->code == SL_OK ? column : NULL;
}

static void create_dataset(sl_h5_column *column, const hsize_t *block, bool grows) {
    sl_h5_writer *writer = column->writer;
    hsize_t most[] = {grows ? H5S_UNLIMITED : block[0], block[1], block[2]};
    hid_t space = H5Screate_simple(column->rank, block, most);
    hid_t links = H5Pcreate(H5P_LINK_CREATE);
    hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_create_intermediate_group(links, 1);
    H5Pset_obj_track_times(creation, false);
    if (grows) {
        H5Pset_chunk(creation, column->rank, block);
    }
    column->dataset =
        note(writer, H5Dcreate2(writer->file, column->name, type_of(writer, column->type), space,
                                links, creation, H5P_DEFAULT));
    sl_h5_release(creation);
    sl_h5_release(links);
    sl_h5_release(space);
}

static void write_held(sl_h5_column *column) {
    sl_h5_writer *writer = column->writer;
    hsize_t start[] = {column->shape[0], 0, 0};
    hsize_t block[] = {column->held, column->shape[1], column->shape[2]};
    sl_h5_quiet();
    column->shape[0] += column->held;
    if (!column->dataset) {
        create_dataset(column, block, column->held == column->capacity);
    } else {
        note(writer, H5Dset_extent(column->dataset, column->shape));
    }
    if (column->held > 0 && writer->code == SL_OK) {
        hid_t memory = H5Screate_simple(column->rank, block, NULL);
        hid_t space = H5Dget_space(column->dataset);
        note(writer, H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, block, NULL));
        note(writer, H5Dwrite(column->dataset, type_of(writer, column->type), memory, space,
                              H5P_DEFAULT, column->buffer));
        sl_h5_release(space);
        sl_h5_release(memory);
    }
    column->held = 0;
    sl_arena_reset(&column->strings);
}

static void keep_strings(sl_h5_column *column, const char **strings, size_t count) {
    for (size_t i = 0; i < count; i++) {
        strings[i] = sl_h5_utf8(strings[i] ? strings[i] : "", SIZE_MAX, &column->strings);
        if (!strings[i]) {
            note_memory(column->writer);
        }
    }
}

void sl_h5_append(sl_h5_column *column, const void *rows, size_t count) {
    for (size_t done = 0; column && done < count && column->writer->code == SL_OK;) {
        size_t taken = SL_MIN(count - done, column->capacity - column->held);
        size_t bytes = taken * column->row_bytes;
        void *room = column->buffer + column->held * column->row_bytes;
        if (rows) {
            memcpy(room, (const char *)rows + done * column->row_bytes, bytes);
        } else {
            memset(room, 0, bytes);
        }
        if (column->type == SL_H5_TEXT) {
            keep_strings(column, (const char **)room, bytes / sizeof(char *));
        }
        done += taken;
        column->held += taken;
        if (column->held == column->capacity) {
            write_held(column);
        }
    }
}

/* An identifier whose closing failed is never touched again: HDF5 has half freed it. */
static void close_file(sl_h5_writer *writer) {
    sl_h5_quiet();
    for (sl_h5_column *column = writer->columns; column; column = column->next) {
        if (column->dataset > 0) {
            note(writer, H5Dclose(column->dataset));
        }
        column->dataset = H5I_INVALID_HID;
    }
    if (writer->file > 0) {
        note(writer, H5Fclose(writer->file));
    }
    writer->file = H5I_INVALID_HID;
}

sl_code sl_h5_writer_finish(sl_h5_writer *writer, sl_error *error) {
    for (sl_h5_column *column = writer->columns; column && writer->code == SL_OK;
         column = column->next) {
        if (column->held > 0 || !column->dataset) {
            write_held(column);
        }
    }
    close_file(writer);
    SL_TRY(sl_h5_writer_status(writer, error));
    sl_code code = sl_output_finish(&writer->output, error);
    writer->code = SL_FAIL(&writer->error, SL_ERROR_ARGUMENT, "%s: is closed", writer->output.path);
    return code;
}

void sl_h5_writer_close(sl_h5_writer *writer) {
    if (!writer) {
        return;
    }
    close_file(writer);
    sl_h5_release(writer->text_type);
    while (writer->columns) {
        sl_h5_column *column = writer->columns;
        writer->columns = column->next;
        sl_arena_free(&column->strings);
        free(column->buffer);
        free(column->name);
        free(column);
    }
    sl_output_close(&writer->output);
    free(writer);
}
