/* DICOM RT Structure Sets. Nothing about the patient is read. */
#ifndef SL_IMPORT_RTSTRUCT_H
#define SL_IMPORT_RTSTRUCT_H

#include "io/import/dicom.h"
#include "io/import/draft.h"
#include "io/import/remarks.h"

typedef struct {
    char *name; /* UTF-8; may be empty */
    long number;
    uint64_t frame; /* equal for structures in one frame of reference */
    sl_draft draft; /* the closed contours, in LPS millimetres */
    SL_LIST(size_t)
    images;         /* each one's place in the file's list of images and frames, from 1; or 0 */
    double spacing; /* of the planes that it was drawn on, if stated; else 0 */
    double slab;    /* the thickness of a contour, if stated; else 0 */
    size_t points, open; /* contours of these kinds, which are left out */
    bool exclusive;      /* its contours are CLOSEDPLANAR_XOR */
    char *failure;       /* why the structure cannot be used, or NULL */
} sl_structure;

typedef struct {
    SL_LIST(sl_structure) structures;
    size_t image_count;
} sl_structure_set;

/* The set must be freed even after a failure. */
sl_code sl_rtstruct_read(sl_dicom *file, const sl_remarks *remarks, sl_structure_set *set,
                         sl_error *error);
void sl_rtstruct_free(sl_structure_set *set);

#endif
