/* The segments that 3D Slicer describes in the header of a .seg.nrrd file. */
#ifndef SL_IMPORT_SLICER_H
#define SL_IMPORT_SLICER_H

#include "io/import/fields.h"
#include "io/import/volume.h"

/* Adds them to a volume that has its layers, from pairs such as "Segment0_Name:=liver". */
sl_code sl_slicer_read(const sl_fields *pairs, sl_volume *volume, sl_error *error);

#endif
