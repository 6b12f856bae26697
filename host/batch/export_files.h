/* Exporting a run of stacks to one file each, on many threads. */
#ifndef SL_BATCH_EXPORT_FILES_H
#define SL_BATCH_EXPORT_FILES_H

#include <limits.h>

#include "batch/export.h"

typedef struct {
    const sl_export_request *request;
    sl_export_settings settings;
    sl_surfaces_reader *reader;
    sl_engine *engine;  /* for meshes */
    size_t first, end;  /* the stacks to export */
    const char **stems; /* of the files of all stacks; NULL if the output is itself the file */
} sl_export_plan;

/* The file of a stack, perhaps in `room`. */
const char *sl_export_path(const sl_export_plan *plan, size_t stack, char room[PATH_MAX + 1]);

/* Gives a line to the request's `say`. */
void sl_export_say(const sl_export_request *request, bool matters, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Tells of the stacks in their order, and calls HDF5 on the caller's thread alone. It stops at the
 * first file that cannot be written, by when some later ones may be complete. */
sl_code sl_export_files(const sl_export_plan *plan, sl_export_totals *totals, sl_error *error);

#endif
