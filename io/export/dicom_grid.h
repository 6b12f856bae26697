/* The grid that the frames of a DICOM object lie on. Nothing about the patient is read. */
#ifndef SL_IO_EXPORT_DICOM_GRID_H
#define SL_IO_EXPORT_DICOM_GRID_H

#include "io/import/volume.h"

/* Of a segmentation: from its lowest frame to its highest, with the planes that it leaves out. */
sl_code sl_dicom_grid_read(const char *path, sl_voxel_frame *grid, sl_error *error);

#endif
