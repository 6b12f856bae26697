/* Where the frames of a DICOM segmentation lie, and how they stack up into planes. */
#ifndef SL_IMPORT_SEG_FRAMES_H
#define SL_IMPORT_SEG_FRAMES_H

#include "io/import/dicom.h"
#include "io/import/volume.h"

typedef struct {
    size_t index;              /* in the Pixel Data */
    long segment, time;        /* 0 if not stated */
    sl_vec corner, steps[2];   /* the centre of its first pixel, and the way to the next ones */
    double height;             /* along the normal of its plane */
    double spacing, thickness; /* 0 if not stated */
} sl_seg_frame;

/* Reads the functional groups of `count` frames, and sorts them by segment, time and height. */
sl_code sl_seg_frames_read(sl_dicom_item *root, bool by_segment, sl_seg_frame *frames, size_t count,
                           sl_error *error);

/* The least distance between two frames that are parallel to the first; infinite if none. */
sl_code sl_seg_frames_finest(const sl_seg_frame *frames, size_t count, double *finest,
                             sl_error *error);

/* The planes of one segment. Empty frames are commonly left out of a file, so each gap has one
 * plane without frames, however wide it is. */
typedef struct {
    SL_LIST(sl_vec) corners;
    SL_LIST(size_t) starts; /* each plane's first frame, and the end */
} sl_seg_planes;

typedef struct {
    const sl_seg_frame *frames; /* lowest first */
    size_t count;
    double finest;   /* of the whole file */
    bool doubt_gaps; /* the user has not said what to do at gaps */
} sl_seg_pile;

/* Fills zeroed planes, and the volume's grid, which points to their corners and has no size yet. */
sl_code sl_seg_frames_stack(const sl_seg_pile *pile, sl_seg_planes *planes, sl_volume *volume,
                            sl_error *error);

#endif
