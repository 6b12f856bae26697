/* Exporting the stacks of a surfaces file. */
#ifndef SL_BATCH_EXPORT_H
#define SL_BATCH_EXPORT_H

#include "stackloft/export.h"

typedef enum {
    SL_FORMAT_STL = SL_MESH_STL,
    SL_FORMAT_PLY = SL_MESH_PLY,
    SL_FORMAT_OBJ = SL_MESH_OBJ,
    SL_FORMAT_VTKHDF = SL_MESH_VTKHDF,
    SL_FORMAT_STEP,
    SL_FORMAT_CSV,
    SL_FORMAT_NIFTI,
    SL_FORMAT_CONTOURS
} sl_format;

/* Indexed by sl_format, and ends with NULL. */
extern const char *const sl_format_names[];

/* The format that the extension of a file stands for, or -1. */
int sl_format_of_path(const char *path);

typedef struct {
    const char *input, *output;
    sl_format format;
    const char *stack;        /* its name or "~INDEX"; NULL for all */
    const char *units, *axes; /* NULL for the file's own */
    double chord_error;       /* 0 for the default */
    const char *like;         /* the image whose grid is taken; or NULL, and then: */
    double spacing[3];        /* of voxels; the first is that of planes too */
    const double *normal;     /* of planes; NULL for each stack's own */
    bool fraction;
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
