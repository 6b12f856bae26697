/* ITK's MetaImage: .mha, or .mhd with its voxels in other files. */
#ifndef SL_IMPORT_METAIMAGE_H
#define SL_IMPORT_METAIMAGE_H

#include "io/import/volume.h"

sl_volume_opener sl_metaimage_open;

#endif
