/* One fitted stack as a mesh or STEP file. */
#ifndef SL_BATCH_EXPORT_STACK_H
#define SL_BATCH_EXPORT_STACK_H

#include "mesh/tessellate.h"

typedef enum {
    SL_FORMAT_STL,
    SL_FORMAT_PLY,
    SL_FORMAT_OBJ,
    SL_FORMAT_VTKHDF,
    SL_FORMAT_STEP,
    SL_FORMAT_CSV
} sl_format;

/* Indexed by sl_format, and ends with NULL. They are the files' extensions too. */
extern const char *const sl_format_names[];

typedef struct {
    sl_format format; /* not CSV */
    sl_tessellation tessellation;
    const char *units; /* for STEP, one that sl_step_unit_find() knows */
    bool replace;
} sl_export_settings;

typedef struct {
    char content[128]; /* what the file holds */
    char caution[512]; /* how it falls short of the stack; mostly empty */
} sl_export_outcome;

/* SL_ERROR_IO means that the file could not be written; any other failure is the stack's own. */
sl_code sl_export_stack(const sl_export_settings *settings, const char *name,
                        const sl_result *result, const char *path, sl_export_outcome *outcome,
                        sl_error *error);

#endif
