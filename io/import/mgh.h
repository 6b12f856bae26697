/* FreeSurfer's volumes: .mgh, and .mgz, which is the same gzipped. */
#ifndef SL_IMPORT_MGH_H
#define SL_IMPORT_MGH_H

#include "io/import/volume.h"

sl_volume_opener sl_mgh_open;

#endif
