/* Putting HDF5 round control points that are already in place.
 *
 * HDF5 first makes a sparse scratch file that holds nothing but /surfaces/control_points, unwritten
 * and just behind the head. That head is copied to the journal's data file, which is then a valid
 * HDF5 file, and HDF5 adds the other datasets to it. A later attempt starts from a new head and
 * cuts off the rest, so no metadata that a killed run left is ever read.
 *
 * The bytes of the file depend on the entries alone, and not on how they were committed. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/vector.h"
#include "io/hdf5/surfaces/layout.h"

enum {
    BUFFER_ROWS = 2048,
    CACHE_BYTES = 1 << 18 /* HDF5's, which otherwise grows with the names */
};

typedef struct {
    hid_t dataset;
    char *buffer;
    hsize_t written, held; /* rows */
} column;

typedef struct {
    const char *path;
    const uint64_t *lengths;
    hid_t file, text_type;
    column columns[SL_TABLE_COUNT];
    int64_t done[SL_AXIS_COUNT];
    sl_arena texts; /* that the buffers point to */
    sl_code code;   /* the first failure, after which nothing more is written */
    sl_error *error;
} assembly;

static hid_t check(assembly *file, hid_t result) {
    if (result < 0 && file->code == SL_OK) {
        file->code = SL_H5_FAIL(file->error, SL_ERROR_IO, file->path, "cannot write");
    }
    return result;
}

static void check_memory(assembly *file, const void *block) {
    if (!block && file->code == SL_OK) {
        file->code = SL_FAIL_MEMORY(file->error);
    }
}

/* ---- Datasets ---- */

static hid_t type_of(const assembly *file, sl_table table) {
    return sl_table_forms[table].type == SL_H5_TEXT ? file->text_type : sl_table_number_type(table);
}

static void create_dataset(assembly *file, sl_table table) {
    hsize_t shape[3];
    hid_t space = H5Screate_simple(sl_table_shape(table, file->lengths, shape), shape, NULL);
    hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(creation, false);
    if (sl_table_forms[table].type != SL_H5_TEXT) {
        H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
        H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    }
    file->columns[table].dataset =
        check(file, H5Dcreate2(file->file, sl_table_forms[table].path, type_of(file, table), space,
                               H5P_DEFAULT, creation, H5P_DEFAULT));
    sl_h5_release(creation);
    sl_h5_release(space);
}

static void create_group(assembly *file, const char *name) {
    hid_t creation = H5Pcreate(H5P_GROUP_CREATE);
    H5Pset_obj_track_times(creation, false);
    sl_h5_release(check(file, H5Gcreate2(file->file, name, H5P_DEFAULT, creation, H5P_DEFAULT)));
    sl_h5_release(creation);
}

static void write_rows(assembly *file, sl_table table, const void *rows, hsize_t count) {
    column *to = &file->columns[table];
    if (count == 0 || file->code != SL_OK) {
        return;
    }
    hsize_t block[3];
    int rank = sl_table_shape(table, file->lengths, block);
    block[0] = count;
    hid_t memory = H5Screate_simple(rank, block, NULL);
    hid_t space = H5Dget_space(to->dataset);
    H5Sselect_hyperslab(space, H5S_SELECT_SET, (hsize_t[3]){to->written}, NULL, block, NULL);
    check(file, H5Dwrite(to->dataset, type_of(file, table), memory, space, H5P_DEFAULT, rows));
    sl_h5_release(space);
    sl_h5_release(memory);
    to->written += count;
}

static void flush(assembly *file, sl_table table) {
    write_rows(file, table, file->columns[table].buffer, file->columns[table].held);
    file->columns[table].held = 0;
}

static void append(assembly *file, sl_table table, const void *rows, size_t count) {
    column *to = &file->columns[table];
    size_t row_bytes = sl_table_row_bytes(table);
    if (to->held + count > BUFFER_ROWS) {
        flush(file, table);
    }
    if (count > BUFFER_ROWS) {
        write_rows(file, table, rows, count);
    } else if (file->code == SL_OK) {
        memcpy(to->buffer + to->held * row_bytes, rows, count * row_bytes);
        to->held += count;
    }
}

/* ---- Entries ---- */

static void advance(assembly *file, sl_table offsets, size_t count) {
    int64_t *done = &file->done[sl_table_forms[offsets].into];
    *done += (int64_t)count;
    append(file, offsets, done, 1);
}

static void append_texts(assembly *file, const char *name, const char *message) {
    if (file->columns[SL_TABLE_NAME].held == BUFFER_ROWS) {
        flush(file, SL_TABLE_NAME);
        flush(file, SL_TABLE_MESSAGE);
        sl_arena_reset(&file->texts);
    }
    name = sl_h5_utf8(name, SIZE_MAX, &file->texts);
    message = sl_h5_utf8(message, SIZE_MAX, &file->texts);
    check_memory(file, name ? message : NULL);
    append(file, SL_TABLE_NAME, (const void *)&name, 1);
    append(file, SL_TABLE_MESSAGE, (const void *)&message, 1);
}

static void append_surface(assembly *file, const sl_surface *surface) {
    append(file, SL_TABLE_DEGREE, (int32_t[]){surface->degree_u, surface->degree_v}, 1);
    append(file, SL_TABLE_SHAPE, (int32_t[]){surface->rows, surface->columns}, 1);
    append(file, SL_TABLE_SIGN, (int32_t[]){surface->sign}, 1);
    append(file, SL_TABLE_END_EXTENSION, surface->end_extension, 1);
    append(file, SL_TABLE_KNOTS_U, surface->knots_u, sl_surface_knots_u(surface));
    append(file, SL_TABLE_KNOTS_V, surface->knots_v, sl_surface_knots_v(surface));
    advance(file, SL_TABLE_KNOTS_U_OFFSETS, sl_surface_knots_u(surface));
    advance(file, SL_TABLE_KNOTS_V_OFFSETS, sl_surface_knots_v(surface));
    advance(file, SL_TABLE_NET_OFFSETS, sl_surface_net(surface));
}

/* A result counts its surfaces from 0, and the file counts them all. */
static void append_points(assembly *file, const sl_result *result) {
    int32_t first = (int32_t)file->done[SL_AXIS_SURFACES], on[BUFFER_ROWS];
    double uv[BUFFER_ROWS][2];
    for (size_t done = 0; done < result->point_count && file->code == SL_OK; done += BUFFER_ROWS) {
        size_t count = SL_MIN(result->point_count - done, BUFFER_ROWS);
        for (size_t i = 0, p = done; i < count; i++, p++) {
            bool placed = result->point_surface && result->point_surface[p] >= 0;
            on[i] = placed ? first + result->point_surface[p] : -1;
            uv[i][0] = placed ? result->point_uv[2 * p] : -1;
            uv[i][1] = placed ? result->point_uv[2 * p + 1] : -1;
        }
        append(file, SL_TABLE_POINT_SURFACE, on, count);
        append(file, SL_TABLE_POINT_UV, uv, count);
    }
}

static sl_code append_entry(void *context, const sl_entry *entry, sl_error *error) {
    (void)error; /* it is the assembly's */
    assembly *file = context;
    const sl_result *result = &entry->result;
    append_texts(file, entry->name, result->message);
    append(file, SL_TABLE_STATUS, (int32_t[]){(int32_t)result->status}, 1);
    append(file, SL_TABLE_CAUSES, &result->causes, 1);
    append(file, SL_TABLE_VOLUME, &result->volume, 1);
    append(file, SL_TABLE_AREA, &result->area, 1);
    append(file, SL_TABLE_CENTROID, result->centroid, 1);
    append(file, SL_TABLE_RESIDUAL, &result->residual, 1);
    append(file, SL_TABLE_STRAY, &result->stray, 1);
    for (size_t i = 0; i < result->surface_count; i++) {
        append_surface(file, &result->surfaces[i]);
    }
    if (file->columns[SL_TABLE_POINT_UV].buffer) {
        append_points(file, result);
    }
    advance(file, SL_TABLE_SURFACE_OFFSETS, result->surface_count);
    advance(file, SL_TABLE_POINT_OFFSETS, result->point_count);
    return file->code;
}

/* ---- The file ---- */

static void write_attribute(assembly *file, const sl_attribute *attribute) {
    bool is_text = attribute->kind == SL_VALUE_TEXT;
    const char *text = sl_h5_utf8(attribute->text, SIZE_MAX, &file->texts);
    check_memory(file, text);
    hid_t given = is_text ? file->text_type : H5T_NATIVE_DOUBLE;
    hid_t stored = attribute->kind == SL_VALUE_INTEGER ? H5T_NATIVE_INT64 : given;
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t id = check(
        file, H5Acreate2(file->file, attribute->name, stored, space, H5P_DEFAULT, H5P_DEFAULT));
    check(file, H5Awrite(id, given, is_text ? (const void *)&text : &attribute->number));
    sl_h5_release(id);
    sl_h5_release(space);
}

/* An identifier whose closing failed is never touched again: HDF5 has half freed it. */
static void close_file(assembly *file) {
    for (column *each = file->columns; each < file->columns + SL_TABLE_COUNT; each++) {
        if (each->dataset > 0) {
            check(file, H5Dclose(each->dataset));
        }
        free(each->buffer);
        *each = (column){0};
    }
    if (file->file > 0) {
        check(file, H5Fclose(file->file));
    }
    file->file = H5I_INVALID_HID;
}

static void make_head(assembly *file, sl_journal *journal) {
    hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    hid_t access = sl_h5_access_list();
    H5Pset_obj_track_times(creation, false);
    H5Pset_meta_block_size(access, SL_JOURNAL_HEAD); /* raw data follows the first such block */
    file->file = check(file, H5Fcreate(journal->lock.temporary, H5F_ACC_TRUNC, creation, access));
    sl_h5_release(access);
    sl_h5_release(creation);
    create_group(file, "surfaces");
    create_dataset(file, SL_TABLE_CONTROL_POINTS);
    haddr_t offset = H5Dget_offset(file->columns[SL_TABLE_CONTROL_POINTS].dataset);
    close_file(file);
    char head[SL_JOURNAL_HEAD] = {0};
    int scratch = fileno(journal->lock.stream);
    bool fits = file->lengths[SL_AXIS_NET] == 0 || offset == SL_JOURNAL_HEAD;
    bool read = pread(scratch, head, sizeof head, 0) > 0 && ftruncate(scratch, 0) == 0;
    if (file->code == SL_OK) {
        file->code = fits && read
                         ? sl_journal_set_head(journal, head, file->error)
                         : SL_FAIL(file->error, SL_ERROR_IO,
                                   "%s: cannot write: HDF5 made no head that fits", file->path);
    }
}

static void open_tables(assembly *file, const char *path, const sl_origin *origin) {
    hid_t access = sl_h5_access_list();
    file->file = check(file, H5Fopen(path, H5F_ACC_RDWR, access));
    sl_h5_release(access);
    sl_h5_fix_cache(file->file, CACHE_BYTES);
    write_attribute(file, &(sl_attribute){.name = "format", .text = SL_SURFACES_FORMAT});
    sl_attribute each = {
        .name = "version", .kind = SL_VALUE_INTEGER, .number = SL_SURFACES_VERSION};
    size_t index = 0;
    do {
        write_attribute(file, &each);
    } while (sl_origin_attribute(origin, index++, &each));
    bool with_points = origin->attributes.options.save_parameters;
    create_group(file, "stacks");
    if (with_points) {
        create_group(file, "points");
    }
    for (sl_table table = 0; table < SL_TABLE_COUNT; table++) {
        const sl_table_form *form = &sl_table_forms[table];
        if (form->axis != SL_AXIS_NET && (form->axis != SL_AXIS_POINTS || with_points)) {
            create_dataset(file, table);
            file->columns[table].buffer = malloc(BUFFER_ROWS * sl_table_row_bytes(table));
            check_memory(file, file->columns[table].buffer);
        }
        if (form->into) {
            advance(file, table, 0);
        }
    }
}

sl_code sl_surfaces_assemble(sl_journal *journal, const sl_origin *origin, const uint64_t *lengths,
                             sl_error *error) {
    sl_h5_quiet();
    assembly file = {.path = journal->lock.path, .lengths = lengths, .error = error};
    file.text_type = check(&file, H5Tcopy(H5T_C_S1));
    H5Tset_size(file.text_type, H5T_VARIABLE);
    H5Tset_cset(file.text_type, H5T_CSET_UTF8);
    make_head(&file, journal);
    if (file.code == SL_OK) {
        open_tables(&file, journal->data.temporary, origin);
    }
    if (file.code == SL_OK) {
        file.code = sl_entry_replay(journal, append_entry, &file, error);
    }
    for (sl_table table = 0; table < SL_TABLE_COUNT; table++) {
        flush(&file, table);
    }
    close_file(&file);
    sl_h5_release(file.text_type);
    sl_arena_free(&file.texts);
    return file.code;
}
