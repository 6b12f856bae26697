/* DICOM Segmentations: binary, fractional and label maps. Nothing about the patient is read.
 *
 * Segments may overlap, and each may have planes of its own, so each is a volume. A label map is
 * one volume, and a file with several times has volumes for each. */
#ifndef SL_IMPORT_SEG_H
#define SL_IMPORT_SEG_H

#include "io/import/dicom.h"
#include "io/import/remarks.h"
#include "io/import/volume.h"

typedef struct sl_seg sl_seg;

/* Close it even after a failure, and before its file. */
sl_code sl_seg_open(sl_dicom *file, const sl_remarks *remarks, sl_seg **seg, sl_error *error);
void sl_seg_close(sl_seg *seg);

/* How many volumes it has, and how many segments have no frame and so no volume. */
size_t sl_seg_count(const sl_seg *seg);
size_t sl_seg_count_empty(const sl_seg *seg);

/* Fills a zeroed volume, which must be closed even after a failure, and before the next is opened.
 * Without `doubt_gaps`, the user has said what to do where frames are missing. */
sl_code sl_seg_volume(sl_seg *seg, size_t index, bool doubt_gaps, sl_volume *volume,
                      sl_error *error);

#endif
