/* Headers whose voxels lie in other files.
 *
 * A header is as little to be trusted as any input. Unless external files are allowed, it may name
 * only regular files that lie in or below its own folder once links are followed, and none that is
 * hidden. */
#ifndef SL_IMPORT_DETACHED_H
#define SL_IMPORT_DETACHED_H

#include "io/import/fields.h"
#include "io/import/raster.h"

/* Adds the files that `words` name, relative to the header. They are one name; or a series such as
 * "slice%03d.raw 1 40 1", with its first, last and step; or "LIST", for the header's further lines.
 */
sl_code sl_detached_add(const sl_volume_request *request, sl_fields *header, const char *words,
                        sl_raster *raster, sl_error *error);

bool sl_detached_is_list(const char *words);

/* The regular file that is named like `path`, but with one of `endings` for its last extension
 * before any ".gz". The list ends with NULL. A new string, or NULL if there is none. */
char *sl_detached_sibling(const char *path, const char *const *endings);

#endif
