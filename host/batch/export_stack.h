/* One fitted stack as a mesh or STEP file. */
#ifndef SL_BATCH_EXPORT_STACK_H
#define SL_BATCH_EXPORT_STACK_H

#include <time.h>

#include "mesh/mesh.h"

typedef enum {
    SL_FORMAT_STL = SL_MESH_STL,
    SL_FORMAT_PLY = SL_MESH_PLY,
    SL_FORMAT_OBJ = SL_MESH_OBJ,
    SL_FORMAT_VTKHDF = SL_MESH_VTKHDF,
    SL_FORMAT_STEP,
    SL_FORMAT_CSV
} sl_format;

/* Indexed by sl_format, and ends with NULL. They are the files' extensions too. */
extern const char *const sl_format_names[];

typedef struct {
    sl_format format;   /* not CSV */
    double chord_error; /* 0 for the default */
    const char *units;  /* for STEP, one that sl_step_unit_find() knows */
    time_t date;        /* for STEP's header */
    bool replace;
} sl_export_settings;

typedef struct {
    const sl_export_settings *settings;
    const char *name; /* of the stack */
    const char *path;
} sl_export_file;

typedef struct {
    char content[128]; /* what the file holds */
    sl_error caution;  /* how it falls short of the stack; mostly empty */
} sl_export_outcome;

/* SL_ERROR_IO means that the file could not be written; any other failure is the stack's own. */
sl_code sl_export_step(const sl_export_file *file, const sl_solid *solid,
                       sl_export_outcome *outcome, sl_error *error);

/* Makes the mesh that the format needs, which the caller frees. */
sl_code sl_export_tessellate(const sl_export_settings *settings, sl_worker *worker,
                             const sl_solid *solid, sl_mesh *mesh, sl_export_outcome *outcome,
                             sl_error *error);

/* Writes such a mesh. For VTKHDF this calls HDF5. */
sl_code sl_export_mesh(const sl_export_file *file, const sl_mesh *mesh, sl_error *error);

#endif
