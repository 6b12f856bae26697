/* NIfTI-1 and NIfTI-2 volumes, as single files or as .hdr and .img pairs, and Analyze 7.5 pairs. */
#ifndef SL_IMPORT_NIFTI_H
#define SL_IMPORT_NIFTI_H

#include "io/import/volume.h"

sl_volume_opener sl_nifti_open;

#endif
