/* Which labels a volume has, and whether it is one of labels at all. */
#ifndef SL_IMPORT_CENSUS_H
#define SL_IMPORT_CENSUS_H

#include "io/import/keys.h"
#include "io/import/volume.h"

typedef struct {
    int64_t value;
    double first;               /* the value as it was first met, which may be only nearly whole */
    uint64_t voxels, bordering; /* those that follow another label along i or j */
} sl_label;

typedef struct {
    const sl_volume *volume;
    SL_LIST(sl_label) labels; /* by rising value, without the background */
    sl_keys places;           /* in `labels`, from 1, by value */
    const char *image;        /* why the values are taken for intensities; or NULL */
    int32_t *plane;           /* see sl_census_read() */
    size_t voxels;            /* of a plane */
    double background;        /* its value as it was first met, or NaN */
    bool trusted;
} sl_census;

/* Reads the whole volume, unless it proves to be an image early. If `trusted`, any whole numbers
 * pass for labels. The census must be freed even after a failure. */
sl_code sl_census_take(const sl_volume *volume, bool trusted, sl_census *census, sl_error *error);

/* Reads the next plane, which is `index`, as places in `labels`, with 0 for the background and NaN;
 * NULL if there is nothing else. */
sl_code sl_census_read(sl_census *census, int64_t index, const int32_t **plane, sl_error *error);
void sl_census_free(sl_census *census);

#endif
