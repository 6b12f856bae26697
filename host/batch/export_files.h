/* Running the stacks of an export through its exporter, on many threads. */
#ifndef SL_BATCH_EXPORT_FILES_H
#define SL_BATCH_EXPORT_FILES_H

#include "batch/exporter.h"

/* Tells of the stacks in their order, and calls HDF5 on the caller's thread alone. It stops at the
 * first file that cannot be written, by when some later ones may be complete. */
sl_code sl_export_files(sl_export_plan *plan, sl_export_totals *totals, sl_error *error);

#endif
