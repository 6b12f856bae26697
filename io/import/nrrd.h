/* NRRD volumes, with attached or detached headers, and 3D Slicer's segmentations among them. */
#ifndef SL_IMPORT_NRRD_H
#define SL_IMPORT_NRRD_H

#include "io/import/volume.h"

sl_volume_opener sl_nrrd_open;

#endif
