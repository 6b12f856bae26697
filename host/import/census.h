/* Which labels a volume has, and whether it is one of labels at all. */
#ifndef SL_IMPORT_CENSUS_H
#define SL_IMPORT_CENSUS_H

#include "io/import/keys.h"
#include "io/import/list.h"
#include "io/import/nifti.h"

typedef struct {
    int64_t value;
    uint64_t voxels, bordering; /* those that follow another label along i or j */
} sl_label;

typedef struct {
    SL_LIST(sl_label) labels; /* by rising value, without the background */
    sl_keys places;           /* in `labels`, from 1, by value */
    const char *image;        /* why the values are taken for intensities; or NULL */
    int32_t *plane;           /* see sl_census_read() */
    size_t voxels;            /* of a plane */
    bool trusted;
} sl_census;

/* Reads the whole file, unless it proves to be an image early. If `trusted`, any whole numbers
 * pass for labels. The census must be freed even after a failure. */
sl_code sl_census_take(sl_nifti *file, const sl_nifti_header *header, bool trusted,
                       sl_census *census, sl_error *error);

/* Reads the next plane as places in `labels`, with 0 for the background and NaN; NULL if there is
 * nothing else. */
sl_code sl_census_read(sl_census *census, sl_nifti *file, const int32_t **plane, sl_error *error);
void sl_census_free(sl_census *census);

#endif
