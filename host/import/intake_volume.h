/* A stack for each label of each layer of a volume. */
#ifndef SL_IMPORT_INTAKE_VOLUME_H
#define SL_IMPORT_INTAKE_VOLUME_H

#include "import/intake.h"
#include "io/import/volume.h"

/* A volume that proves to be an image is skipped, or fails if it is `segmented`. */
sl_code sl_intake_volume(sl_intake *intake, const sl_volume *volume, sl_error *error);

/* The same for the file at hand. */
sl_code sl_intake_volume_file(sl_intake *intake, sl_volume_opener *open_volume, sl_error *error);

#endif
