/* What the program needs of surfaces files, beyond the public interface. */
#ifndef SL_IO_HDF5_SURFACES_H
#define SL_IO_HDF5_SURFACES_H

#include "io/journal/entry.h"

#define SL_SURFACES_FORMAT "stackloft-surfaces"
#define SL_SURFACES_VERSION 1

/* Whether the file says that it is one, sound or not. */
bool sl_is_surfaces_file(const char *path);

/* ---- Root attributes ---- */

/* Where a file's surfaces come from. The names of several backends or devices are joined by " + ".
 */
typedef struct {
    sl_surfaces_attributes attributes;
    char program_version[32];
    char backend[32];
    char input_digest[17];  /* of the whole input, in hexadecimal; empty if not known */
    int shard, shard_count; /* a count of 0 for a file that is not a shard */
    int first_stack;        /* of a shard, within the input */
    int input_stacks;
} sl_origin;

/* For surfaces that this release makes. */
sl_origin sl_origin_make(const sl_surfaces_attributes *attributes);

typedef enum {
    SL_ROLE_SETTING, /* decides the result, so all parts of one agree on it */
    SL_ROLE_RECORD,  /* says what ran, and on what */
    SL_ROLE_SHARD    /* only in shards */
} sl_attribute_role;

typedef struct {
    const char *name;
    sl_attribute_role role;
    enum {
        SL_VALUE_TEXT,
        SL_VALUE_INTEGER,
        SL_VALUE_REAL
    } kind;
    char text[256]; /* a number is spelled so that it reads back exactly */
    double number;
} sl_attribute;

/* Gives the attribute of each index from 0 up, and false after the last. */
bool sl_origin_attribute(const sl_origin *origin, size_t index, sl_attribute *attribute);

/* Whether a setting differs; if so `how` is "its method is park, not minimal". */
bool sl_origin_differs(const sl_origin *origin, const sl_origin *expected, sl_error *how);

const sl_origin *sl_surfaces_reader_origin(const sl_surfaces_reader *reader);

/* ---- Writing that can be resumed ---- */

/* Claims the output, as sl_surfaces_writer_open() does, but leaves earlier work alone. */
sl_code sl_surfaces_writer_claim(const char *path, bool replace, const sl_origin *origin,
                                 sl_surfaces_writer **writer, sl_error *error);

/* One of these comes before the first entry. The first discards all earlier work; the second keeps
 * what was committed under the same settings and shard. */
sl_code sl_surfaces_writer_start(sl_surfaces_writer *writer, sl_error *error);
sl_code sl_surfaces_writer_resume(sl_surfaces_writer *writer, sl_journal_found *found,
                                  sl_error *error);

/* Why the writer would refuse the result, such as "lacks its surfaces"; or NULL. */
const char *sl_result_fault(const sl_result *result);

sl_code sl_surfaces_writer_put(sl_surfaces_writer *writer, const sl_entry *entry, sl_error *error);

/* Makes the entries so far survive a kill. */
sl_code sl_surfaces_writer_commit(sl_surfaces_writer *writer, sl_error *error);
sl_code sl_surfaces_writer_replay(sl_surfaces_writer *writer, sl_entry_visitor *visit,
                                  void *context, sl_error *error);

/* Waits until the control points so far are on disk. Any thread may call it while entries are put.
 */
sl_code sl_surfaces_writer_sync(const sl_surfaces_writer *writer, sl_error *error);

/* What finishing will store, which may be changed until then. Entries set backend and device. */
sl_origin *sl_surfaces_writer_origin(sl_surfaces_writer *writer);

/* As sl_surfaces_writer_close(), but what is committed stays for a later run to resume. */
void sl_surfaces_writer_suspend(sl_surfaces_writer *writer);

#endif
