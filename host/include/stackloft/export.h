/* Solids as triangle meshes, and as files for other programs. */
#ifndef STACKLOFT_EXPORT_H
#define STACKLOFT_EXPORT_H

#include "solid.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct sl_mesh sl_mesh;

typedef enum {
    SL_MESH_STL, /* needs a mesh in single precision */
    SL_MESH_PLY,
    SL_MESH_OBJ,
    SL_MESH_VTKHDF /* calls HDF5 */
} sl_mesh_format;

/* Makes a mesh that faces outward, and is watertight if the solid has caps.
 *
 * With a `chord_error`, the vertices lie on the surfaces, and no point of those is further from the
 * mesh. With 0 the error follows the solid's size and tolerance, and the mesh keeps its volume.
 * With `single`, every coordinate is a float32, even where that adds to the error. */
sl_code sl_solid_mesh(const sl_solid *solid, double chord_error, bool single, sl_mesh **mesh,
                      sl_error *error);
void sl_mesh_free(sl_mesh *mesh);

size_t sl_mesh_vertex_count(const sl_mesh *mesh);
size_t sl_mesh_triangle_count(const sl_mesh *mesh);
/* [vertex count, 3]. They belong to the mesh. */
const double *sl_mesh_vertices(const sl_mesh *mesh);
/* Fills corners[triangle count, 3], anticlockwise from outside; and unless it is NULL,
 * surfaces[triangle count] with the surface that each lies on, or -1 for a cap. */
void sl_mesh_copy_triangles(const sl_mesh *mesh, int32_t *corners, int32_t *surfaces);
/* No point of a surface is further than this from the mesh. */
double sl_mesh_chord_error(const sl_mesh *mesh);
/* How the mesh falls short of the solid, in one line; nearly always "". */
const char *sl_mesh_warning(const sl_mesh *mesh);

/* These two write under a temporary name, and refuse an existing file unless `replace`. `name` and
 * `units` may be NULL. SL_ERROR_IO means that the file could not be written. */
sl_code sl_mesh_write(const sl_mesh *mesh, sl_mesh_format format, const char *name,
                      const char *units, const char *path, bool replace, sl_error *error);

/* Writes the exact surfaces as STEP. Without `units` it takes the solid's own, or else mm; nothing
 * is scaled. `warning`, unless it is NULL, gets what a CAD system may have to heal, or "". */
sl_code sl_solid_write_step(const sl_solid *solid, const char *name, const char *units,
                            const char *path, bool replace, sl_error *warning, sl_error *error);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
