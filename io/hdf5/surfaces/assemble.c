/* Putting HDF5 round control points that are already in place.
 *
 * HDF5 first makes a sparse scratch file that holds nothing but /surfaces/control_points, unwritten
 * and just behind the head. That head is copied to the journal's data file, which is then a valid
 * HDF5 file, and HDF5 adds the other datasets to it. A later attempt starts from a new head and
 * cuts off the rest, so no metadata that a killed run left is ever read.
 *
 * The bytes of the file depend on the entries alone, and not on how they were committed. */
#include "io/hdf5/surfaces/assemble.h"

#include <unistd.h>

#include "base/error.h"
#include "base/vector.h"
#include "io/hdf5/h5_writer.h"
#include "io/hdf5/surfaces/layout.h"

enum {
    POINTS_A_STEP = 2048
};

typedef struct {
    sl_h5_writer *writer;
    sl_h5_column *columns[SL_DATASET_COUNT]; /* NULL for a table that is left out */
    int64_t done[SL_DIMENSION_COUNT];
} assembly;

/* ---- Entries ---- */

static void append(assembly *file, sl_dataset table, const void *rows, size_t count) {
    sl_h5_append(file->columns[table], rows, count);
}

static void advance(assembly *file, sl_dataset offsets, size_t count) {
    int64_t *done = &file->done[sl_dataset_forms[offsets].into];
    *done += (int64_t)count;
    append(file, offsets, done, 1);
}

static void append_surface(assembly *file, const sl_surface *surface) {
    append(file, SL_DATASET_DEGREE, (int32_t[]){surface->degree_u, surface->degree_v}, 1);
    append(file, SL_DATASET_SHAPE, (int32_t[]){surface->rows, surface->columns}, 1);
    append(file, SL_DATASET_SIGN, (int32_t[]){surface->sign}, 1);
    append(file, SL_DATASET_END_EXTENSION, surface->end_extension, 1);
    append(file, SL_DATASET_KNOTS_U, surface->knots_u, sl_surface_knots_u(surface));
    append(file, SL_DATASET_KNOTS_V, surface->knots_v, sl_surface_knots_v(surface));
    advance(file, SL_DATASET_KNOTS_U_OFFSETS, sl_surface_knots_u(surface));
    advance(file, SL_DATASET_KNOTS_V_OFFSETS, sl_surface_knots_v(surface));
    advance(file, SL_DATASET_NET_OFFSETS, sl_surface_net(surface));
}

static void append_links(assembly *file, const sl_links *links) {
    const sl_end *ends = links->ends;
    append(file, SL_DATASET_END_KIND, (int32_t[]){(int32_t)ends[0].kind, (int32_t)ends[1].kind}, 1);
    append(file, SL_DATASET_END_LINK, (int32_t[]){ends[0].link, ends[1].link}, 1);
    append(file, SL_DATASET_END_APEX, (sl_vec[]){ends[0].apex, ends[1].apex}, 1);
    append(file, SL_DATASET_PARENT, (int32_t[]){links->parent}, 1);
}

/* A result counts its surfaces from 0, and the file counts them all. */
static void append_points(assembly *file, const sl_result *result) {
    int32_t first = (int32_t)file->done[SL_DIMENSION_SURFACES], on[POINTS_A_STEP];
    double uv[POINTS_A_STEP][2];
    for (size_t done = 0; done < result->point_count; done += POINTS_A_STEP) {
        size_t count = SL_MIN(result->point_count - done, POINTS_A_STEP);
        for (size_t i = 0, p = done; i < count; i++, p++) {
            bool placed = result->point_surface && result->point_surface[p] >= 0;
            on[i] = placed ? first + result->point_surface[p] : -1;
            uv[i][0] = placed ? result->point_uv[2 * p] : -1;
            uv[i][1] = placed ? result->point_uv[2 * p + 1] : -1;
        }
        append(file, SL_DATASET_POINT_SURFACE, on, count);
        append(file, SL_DATASET_POINT_UV, uv, count);
    }
}

static sl_code append_entry(void *context, const sl_entry *entry, sl_error *error) {
    assembly *file = context;
    const sl_result *result = &entry->result;
    append(file, SL_DATASET_NAME, (const void *)&entry->name, 1);
    append(file, SL_DATASET_MESSAGE, (const void *)&result->message, 1);
    append(file, SL_DATASET_STATUS, (int32_t[]){(int32_t)result->status}, 1);
    append(file, SL_DATASET_CAUSES, &result->causes, 1);
    append(file, SL_DATASET_VOLUME, &result->volume, 1);
    append(file, SL_DATASET_AREA, &result->area, 1);
    append(file, SL_DATASET_CENTROID, result->centroid, 1);
    append(file, SL_DATASET_RESIDUAL, &result->residual, 1);
    append(file, SL_DATASET_STRAY, &result->stray, 1);
    append(file, SL_DATASET_NORMAL, &entry->topology.normal, 1);
    for (size_t i = 0; i < result->surface_count; i++) {
        append_surface(file, &result->surfaces[i]);
        append_links(file, &entry->topology.links[i]);
    }
    if (file->columns[SL_DATASET_POINT_UV]) {
        append_points(file, result);
    }
    advance(file, SL_DATASET_SURFACE_OFFSETS, result->surface_count);
    advance(file, SL_DATASET_POINT_OFFSETS, result->point_count);
    return sl_h5_writer_status(file->writer, error);
}

/* ---- The file ---- */

static sl_code make_head(sl_journal *journal, uint64_t control_points, sl_error *error) {
    sl_h5_writer *writer;
    SL_TRY(sl_h5_writer_create(&journal->lock, SL_JOURNAL_HEAD, &writer, error));
    sl_h5_group_add(writer, "surfaces");
    haddr_t offset = sl_h5_column_offset(sl_h5_column_add(
        writer, sl_dataset_forms[SL_DATASET_CONTROL_POINTS].dataset, control_points));
    sl_code code = sl_h5_writer_finish(writer, error);
    sl_h5_writer_close(writer);
    SL_TRY(code);
    char head[SL_JOURNAL_HEAD] = {0};
    int scratch = fileno(journal->lock.stream);
    bool fits = control_points == 0 || offset == SL_JOURNAL_HEAD;
    if (!fits || pread(scratch, head, sizeof head, 0) <= 0 || ftruncate(scratch, 0) != 0) {
        return SL_FAIL(error, SL_ERROR_IO, "%s: cannot write: HDF5 made no head that fits",
                       journal->lock.path);
    }
    return sl_journal_set_head(journal, head, error);
}

static void set_attributes(sl_h5_writer *writer, const sl_origin *origin) {
    sl_h5_set_text(writer, "format", SL_SURFACES_FORMAT);
    sl_h5_set_integer(writer, "version", SL_SURFACES_VERSION);
    sl_attribute each;
    for (size_t i = 0; sl_origin_attribute(origin, i, &each); i++) {
        if (each.kind == SL_VALUE_TEXT) {
            sl_h5_set_text(writer, each.name, each.text);
        } else if (each.kind == SL_VALUE_INTEGER) {
            sl_h5_set_integer(writer, each.name, (int64_t)each.number);
        } else {
            sl_h5_set_real(writer, each.name, each.number);
        }
    }
}

static void add_tables(assembly *file, const uint64_t *lengths, bool with_points) {
    sl_h5_group_add(file->writer, "stacks");
    if (with_points) {
        sl_h5_group_add(file->writer, "points");
    }
    for (sl_dataset table = 0; table < SL_DATASET_COUNT; table++) {
        const sl_dataset_form *form = &sl_dataset_forms[table];
        if (form->axis != SL_DIMENSION_NET && (form->axis != SL_DIMENSION_POINTS || with_points)) {
            file->columns[table] =
                sl_h5_column_add(file->writer, form->dataset, sl_dataset_rows(table, lengths));
        }
        if (form->into) {
            advance(file, table, 0);
        }
    }
}

sl_code sl_surfaces_assemble(sl_journal *journal, const sl_origin *origin, const uint64_t *lengths,
                             sl_error *error) {
    assembly file = {0};
    SL_TRY(make_head(journal, lengths[SL_DIMENSION_NET], error));
    SL_TRY(sl_h5_writer_extend(&journal->data, &file.writer, error));
    set_attributes(file.writer, origin);
    add_tables(&file, lengths, origin->settings.options.save_parameters);
    sl_code code = sl_entry_replay(journal, append_entry, &file, error);
    code = code == SL_OK ? sl_h5_writer_finish(file.writer, error) : code;
    sl_h5_writer_close(file.writer);
    return code;
}
