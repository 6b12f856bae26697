/* Exporting the stacks of a surfaces file. */
#ifndef SL_BATCH_EXPORT_H
#define SL_BATCH_EXPORT_H

#include "batch/export_stack.h"

typedef struct {
    const char *input, *output;
    sl_format format;
    const char *stack;  /* its name or "~INDEX"; NULL for all, into the folder `output` */
    const char *units;  /* NULL for the file's own */
    double chord_error; /* 0 for the default */
    sl_backend backend;
    const char *device;
    size_t threads; /* 0 for all allowed cores */
    bool replace;
    /* On any thread, but one at a time. A line is safe to print. */
    void (*say)(const char *line, bool matters, void *context);
    void *context;
} sl_export_request;

typedef struct {
    size_t written; /* stacks */
    size_t warned;  /* of those written */
    size_t skipped;
} sl_export_totals;

/* A stack that cannot be exported is named through `say`, counted and passed over. Nothing is
 * written if any file is in the way. */
sl_code sl_export_run(const sl_export_request *request, sl_export_totals *totals, sl_error *error);

#endif
