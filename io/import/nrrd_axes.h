/* Which axes of a NRRD array run through space, and where its voxels are. */
#ifndef SL_IMPORT_NRRD_AXES_H
#define SL_IMPORT_NRRD_AXES_H

#include "io/import/fields.h"
#include "io/import/volume.h"

/* Sets the volume's grid and layers. Other axes may come before those of space, or after them. */
sl_code sl_nrrd_axes_read(const sl_fields *fields, sl_volume *volume, sl_error *error);

#endif
