#include "io/hdf5/h5_writer.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/vector.h"
#include "io/hdf5/h5_file.h"
#include "io/hdf5/h5_text.h"

enum {
    CHUNK_BYTES = 1 << 18,  /* the buffer of a growing column */
    BUFFER_BYTES = 1 << 15, /* that of any other */
    TEXT_ROWS = 1 << 10,    /* that of texts, either way */
    CACHE_BYTES = 1 << 18   /* HDF5's, which otherwise grows with the texts */
};

/* Rows gather in a buffer. A growing column that never fills it is stored contiguously after all,
 * so that a small file stays small. */
struct sl_h5_column {
    sl_h5_writer *writer;
    sl_h5_column *next;
    sl_h5_form form;
    bool grows;
    hid_t dataset; /* 0 until it is created */
    uint64_t written;
    size_t row_bytes, capacity, held;
    char *buffer;
    sl_arena texts; /* that the buffer points to */
};

struct sl_h5_writer {
    const sl_output *output;
    hid_t file, text_type;
    sl_h5_column *columns, **last;
    sl_code code;
    sl_error error;
};

/* Passes on the result of an HDF5 call, and remembers it if it is the first failure. */
static hid_t note(sl_h5_writer *writer, hid_t result) {
    if (result < 0 && writer->code == SL_OK) {
        writer->code =
            SL_H5_FAIL(&writer->error, SL_ERROR_IO, writer->output->path, "cannot write");
    }
    return result;
}

static void note_memory(sl_h5_writer *writer, const void *block) {
    if (!block && writer->code == SL_OK) {
        writer->code = SL_FAIL_MEMORY(&writer->error);
    }
}

sl_code sl_h5_writer_status(const sl_h5_writer *writer, sl_error *error) {
    if (writer->code != SL_OK && error) {
        *error = writer->error;
    }
    return writer->code;
}

static hid_t type_of(const sl_h5_writer *writer, sl_h5_type type) {
    return type == SL_H5_TEXT ? writer->text_type : sl_h5_number_type(type);
}

/* A creation list that keeps the time out of the file. */
static hid_t timeless(hid_t list_class) {
    hid_t creation = H5Pcreate(list_class);
    H5Pset_obj_track_times(creation, false);
    return creation;
}

/* ---- Opening ---- */

static void open_file(sl_h5_writer *writer, bool afresh, size_t head_bytes) {
    const char *path = writer->output->temporary;
    sl_h5_quiet();
    hid_t creation = timeless(H5P_FILE_CREATE);
    hid_t access = sl_h5_access_list();
    H5Pset_cache(access, 0, 0, 0, 0); /* whole chunks go straight to the file */
    if (head_bytes) {
        H5Pset_meta_block_size(access, head_bytes); /* values follow the first such block */
    }
    writer->file = note(writer, afresh ? H5Fcreate(path, H5F_ACC_TRUNC, creation, access)
                                       : H5Fopen(path, H5F_ACC_RDWR, access));
    sl_h5_release(access);
    sl_h5_release(creation);
    sl_h5_fix_cache(writer->file, CACHE_BYTES);
    writer->text_type = note(writer, H5Tcopy(H5T_C_S1));
    H5Tset_size(writer->text_type, H5T_VARIABLE);
    H5Tset_cset(writer->text_type, H5T_CSET_UTF8);
}

static sl_code open_writer(const sl_output *output, bool afresh, size_t head_bytes,
                           sl_h5_writer **writer, sl_error *error) {
    *writer = NULL;
    sl_h5_writer *made = malloc(sizeof *made);
    if (!made) {
        return SL_FAIL_MEMORY(error);
    }
    *made = (sl_h5_writer){.output = output, .last = &made->columns};
    open_file(made, afresh, head_bytes);
    sl_code code = sl_h5_writer_status(made, error);
    if (code == SL_OK) {
        *writer = made;
    } else {
        sl_h5_writer_close(made);
    }
    return code;
}

sl_code sl_h5_writer_create(const sl_output *output, size_t head_bytes, sl_h5_writer **writer,
                            sl_error *error) {
    return open_writer(output, true, head_bytes, writer, error);
}

sl_code sl_h5_writer_extend(const sl_output *output, sl_h5_writer **writer, sl_error *error) {
    return open_writer(output, false, 0, writer, error);
}

/* ---- Attributes and groups ---- */

static void set_attribute(sl_h5_writer *writer, const char *name, sl_h5_type type,
                          const void *value) {
    if (writer->code != SL_OK) {
        return;
    }
    sl_h5_quiet();
    if (H5Aexists(writer->file, name) > 0) {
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
    sl_arena arena = {0};
    const char *valid = sl_h5_utf8(text, SIZE_MAX, &arena);
    note_memory(writer, valid);
    set_attribute(writer, name, SL_H5_TEXT, (const void *)&valid);
    sl_arena_free(&arena);
}

void sl_h5_set_real(sl_h5_writer *writer, const char *name, double value) {
    set_attribute(writer, name, SL_H5_DOUBLE, &value);
}

void sl_h5_set_integer(sl_h5_writer *writer, const char *name, int64_t value) {
    set_attribute(writer, name, SL_H5_INT64, &value);
}

void sl_h5_group_add(sl_h5_writer *writer, const char *name) {
    hid_t creation = timeless(H5P_GROUP_CREATE);
    sl_h5_release(note(writer, H5Gcreate2(writer->file, name, H5P_DEFAULT, creation, H5P_DEFAULT)));
    sl_h5_release(creation);
}

/* ---- Columns ---- */

/* For a growing column, `rows` are those of a chunk. */
static void create_dataset(sl_h5_column *column, uint64_t rows) {
    sl_h5_writer *writer = column->writer;
    hsize_t shape[3], most[3];
    int rank = sl_h5_form_shape(&column->form, rows, shape);
    sl_h5_form_shape(&column->form, column->grows ? H5S_UNLIMITED : rows, most);
    hid_t space = H5Screate_simple(rank, shape, most);
    hid_t creation = timeless(H5P_DATASET_CREATE);
    if (column->grows) {
        H5Pset_chunk(creation, rank, shape);
    } else if (column->form.type != SL_H5_TEXT) {
        H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
        H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    }
    column->dataset =
        note(writer, H5Dcreate2(writer->file, column->form.path, type_of(writer, column->form.type),
                                space, H5P_DEFAULT, creation, H5P_DEFAULT));
    sl_h5_release(creation);
    sl_h5_release(space);
}

sl_h5_column *sl_h5_column_add(sl_h5_writer *writer, sl_h5_form form, uint64_t rows) {
    sl_h5_column *column = malloc(sizeof *column);
    note_memory(writer, column);
    if (!column) {
        return NULL;
    }
    bool grows = rows == SL_H5_GROWING;
    size_t row_bytes = sl_h5_form_row_bytes(&form);
    size_t capacity =
        form.type == SL_H5_TEXT ? TEXT_ROWS : (grows ? CHUNK_BYTES : BUFFER_BYTES) / row_bytes;
    *column = (sl_h5_column){.writer = writer,
                             .form = form,
                             .grows = grows,
                             .row_bytes = row_bytes,
                             .capacity = capacity,
                             .buffer = malloc(capacity * row_bytes)};
    *writer->last = column;
    writer->last = &column->next;
    note_memory(writer, column->buffer);
    if (!grows && writer->code == SL_OK) {
        create_dataset(column, rows);
    }
    return writer->code == SL_OK ? column : NULL;
}

haddr_t sl_h5_column_offset(const sl_h5_column *column) {
    return column ? H5Dget_offset(column->dataset) : HADDR_UNDEF;
}

static void write_held(sl_h5_column *column) {
    sl_h5_writer *writer = column->writer;
    hsize_t block[3], whole[3];
    int rank = sl_h5_form_shape(&column->form, column->held, block);
    sl_h5_quiet();
    if (!column->dataset) {
        column->grows = column->held == column->capacity;
        create_dataset(column, column->held);
    } else if (column->grows) {
        sl_h5_form_shape(&column->form, column->written + column->held, whole);
        note(writer, H5Dset_extent(column->dataset, whole));
    }
    if (column->held > 0 && writer->code == SL_OK) {
        hsize_t start[3] = {column->written};
        hid_t memory = H5Screate_simple(rank, block, NULL);
        hid_t space = H5Dget_space(column->dataset);
        note(writer, H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, block, NULL));
        note(writer, H5Dwrite(column->dataset, type_of(writer, column->form.type), memory, space,
                              H5P_DEFAULT, column->buffer));
        sl_h5_release(space);
        sl_h5_release(memory);
    }
    column->written += column->held;
    column->held = 0;
    sl_arena_reset(&column->texts);
}

static void keep_texts(sl_h5_column *column, const char **texts, size_t count) {
    for (size_t i = 0; i < count; i++) {
        texts[i] = sl_h5_utf8(texts[i] ? texts[i] : "", SIZE_MAX, &column->texts);
        note_memory(column->writer, texts[i]);
    }
}

void sl_h5_append(sl_h5_column *column, const void *rows, size_t count) {
    for (size_t done = 0; column && done < count && column->writer->code == SL_OK;) {
        size_t taken = SL_MIN(count - done, column->capacity - column->held);
        void *room = column->buffer + column->held * column->row_bytes;
        if (rows) {
            memcpy(room, (const char *)rows + done * column->row_bytes, taken * column->row_bytes);
        } else {
            memset(room, 0, taken * column->row_bytes);
        }
        if (column->form.type == SL_H5_TEXT) {
            keep_texts(column, (const char **)room, taken);
        }
        done += taken;
        column->held += taken;
        if (column->held == column->capacity) {
            write_held(column);
        }
    }
}

/* ---- Closing ---- */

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
        write_held(column);
    }
    close_file(writer);
    SL_TRY(sl_h5_writer_status(writer, error));
    writer->code =
        SL_FAIL(&writer->error, SL_ERROR_ARGUMENT, "%s: is closed", writer->output->path);
    return SL_OK;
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
        sl_arena_free(&column->texts);
        free(column->buffer);
        free(column);
    }
    free(writer);
}
