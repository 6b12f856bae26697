/* The grid that DICOM frames lie on: those of a scan, a dose or a segmentation. It runs from the
 * lowest frame to the highest, with any planes that are left out. Nothing about the patient is
 * read.
 */
#ifndef SL_IO_EXPORT_DICOM_GRID_H
#define SL_IO_EXPORT_DICOM_GRID_H

#include "io/import/seg_frames.h"

/* The frames of one series. Set `gathering`, and zero the rest. */
typedef struct {
    bool gathering; /* from files that nobody has named, of which only a scan's slices count */
    bool chosen;    /* the series is, so that others are passed over */
    bool whole;     /* one file has given all frames */
    bool sparse;    /* as in a segmentation, whose empty frames are left out */
    char series[80];
    int columns, rows;
    SL_LIST(sl_seg_frame) frames;
} sl_dicom_grid;

sl_code sl_dicom_grid_add(sl_dicom_grid *grid, const char *path, sl_error *error);
sl_code sl_dicom_grid_finish(sl_dicom_grid *grid, sl_voxel_frame *frame, sl_error *error);
void sl_dicom_grid_clear(sl_dicom_grid *grid);

#endif
