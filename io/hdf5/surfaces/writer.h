/* Writing a surfaces file in a way that can be resumed. */
#ifndef SL_IO_HDF5_SURFACES_WRITER_H
#define SL_IO_HDF5_SURFACES_WRITER_H

#include "io/hdf5/surfaces/origin.h"
#include "io/journal/entry.h"

/* Claims the output, as sl_surfaces_writer_open() does, but leaves earlier work alone. */
sl_code sl_surfaces_writer_claim(const char *path, bool replace, const sl_origin *origin,
                                 sl_surfaces_writer **writer, sl_error *error);

/* One of these comes before the first entry. The first discards all earlier work; the second keeps
 * what was committed under the same settings and shard. */
sl_code sl_surfaces_writer_start(sl_surfaces_writer *writer, sl_error *error);
sl_code sl_surfaces_writer_resume(sl_surfaces_writer *writer, sl_journal_found *found,
                                  sl_error *error);

/* An entry without links gets those that its shapes suggest. */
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
