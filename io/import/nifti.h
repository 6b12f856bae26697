/* NIfTI-1 and NIfTI-2 volumes, read a plane at a time. */
#ifndef SL_IMPORT_NIFTI_H
#define SL_IMPORT_NIFTI_H

#include "base/vector.h"
#include "stackloft/core.h"

/* Where voxels are: the centre of (i, j, k) is origin + i steps[0] + j steps[1] + k steps[2]. */
typedef struct {
    int size[3];
    sl_vec origin, steps[3];
} sl_voxel_frame;

typedef struct {
    sl_voxel_frame grid; /* in RAS millimetres */
    int64_t volumes;     /* the product of all further dimensions */
    bool oriented;       /* false with neither sform nor qform */
    bool scalar;         /* false for colours and complex numbers, which cannot be read */
    bool labelled;       /* the header says that the values are labels */
} sl_nifti_header;

typedef struct sl_nifti sl_nifti;

/* Close the file even after a failure. */
sl_code sl_nifti_open(const char *path, sl_nifti **file, sl_nifti_header *header, sl_error *error);
void sl_nifti_close(sl_nifti *file);

/* The scaled values of the next plane, i running fastest; NULL if all are 0. They last until the
 * next call. Reading the last plane checks the file's end, and goes back to the first. */
sl_code sl_nifti_read(sl_nifti *file, const double **values, sl_error *error);

/* The label table that Connectome Workbench and TotalSegmentator embed, as XML; or "". */
const char *sl_nifti_label_table(const sl_nifti *file);

#endif
