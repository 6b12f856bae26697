/* The files that `export` writes. A stream's errors are left for whoever closes it. */
#ifndef SL_IO_EXPORT_FORMATS_H
#define SL_IO_EXPORT_FORMATS_H

#include <stdio.h>

#include "mesh/mesh.h"

/* What a mesh file says of its content. Both are users' text; `units` may be empty. */
typedef struct {
    const char *name, *units;
} sl_mesh_label;

/* The mesh must be single. */
void sl_stl_write(FILE *stream, const sl_mesh *mesh, sl_mesh_label label);
void sl_ply_write(FILE *stream, const sl_mesh *mesh, sl_mesh_label label);
void sl_obj_write(FILE *stream, const sl_mesh *mesh, sl_mesh_label label);
sl_code sl_vtkhdf_write(FILE *stream, const sl_mesh *mesh, sl_mesh_label label, sl_error *error);

void sl_csv_write_header(FILE *stream);
void sl_csv_write_row(FILE *stream, size_t index, const char *name, const char *units,
                      const sl_result *result);

#endif
