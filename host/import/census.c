#include "import/census.h"

#include "base/error.h"

enum {
    MOST_LABELS = 65535,
    LOWEST_LABEL = -99, /* air and fat are lower in CT */
    LEAST_SPECKLED = 8  /* labels, for a volume to pass for an image */
};

/* 0 for the background, or after giving up; -1 if memory is short. */
static int32_t place_of(sl_census *census, double value) {
    double whole = round(value);
    if (isnan(value) || fabs(value) < 1e-6) {
        return 0;
    }
    /* Labels stored with a slope come back only nearly whole. */
    if (!(fabs(value - whole) <= 0.01 && fabs(whole) <= 0x1p53)) {
        census->image = "its values are not whole numbers";
        return 0;
    }
    if (whole < LOWEST_LABEL && !census->trusted) {
        census->image = "it has values far below zero, as CT does; --labels overrides this";
        return 0;
    }
    if (whole == 0) {
        return 0;
    }
    size_t *place = sl_keys_at(&census->places, (uint64_t)(int64_t)whole);
    if (place && !*place) {
        if (census->labels.count == MOST_LABELS) {
            census->image = "it has more than 65535 values";
            return 0;
        }
        if (!SL_LIST_ADD(census->labels, (sl_label){.value = (int64_t)whole})) {
            return -1;
        }
        *place = census->labels.count;
    }
    return place ? (int32_t)*place : -1;
}

sl_code sl_census_read(sl_census *census, sl_nifti *file, const int32_t **plane, sl_error *error) {
    const double *values;
    SL_TRY(sl_nifti_read(file, &values, error));
    *plane = values ? census->plane : NULL;
    double last = 0;
    int32_t place = 0;
    for (size_t i = 0; values && i < census->voxels; i++) {
        if (values[i] != last) {
            last = values[i];
            place = place_of(census, last);
        }
        if (place < 0) {
            return SL_FAIL_MEMORY(error);
        }
        census->plane[i] = place;
    }
    return SL_OK;
}

static void count_plane(sl_census *census, const int32_t *plane, size_t width) {
    for (size_t i = 0; i < census->voxels; i++) {
        if (plane[i]) {
            sl_label *label = &census->labels.items[plane[i] - 1];
            label->voxels++;
            label->bordering += (i && plane[i - 1] && plane[i - 1] != plane[i]) ||
                                (i >= width && plane[i - width] && plane[i - width] != plane[i]);
        }
    }
}

/* Labels come in patches. An intensity is scattered, or a thin shell between others. */
static const char *judge(const sl_census *census) {
    size_t speckled = 0;
    for (size_t n = 0; n < census->labels.count; n++) {
        const sl_label *label = &census->labels.items[n];
        speckled += 5 * label->bordering > 3 * label->voxels;
    }
    return speckled >= LEAST_SPECKLED && 2 * speckled > census->labels.count
               ? "its values change from voxel to voxel; --labels overrides this"
               : NULL;
}

static int by_value(const void *a, const void *b) {
    const sl_label *p = a;
    const sl_label *q = b;
    return (p->value > q->value) - (p->value < q->value);
}

sl_code sl_census_take(sl_nifti *file, const sl_nifti_header *header, bool trusted,
                       sl_census *census, sl_error *error) {
    const int *size = header->grid.size;
    *census = (sl_census){.voxels = (size_t)size[0] * (size_t)size[1],
                          .trusted = trusted,
                          .image = header->scalar ? NULL : "its voxels are not plain numbers"};
    if (!(census->plane = calloc(census->voxels, sizeof *census->plane))) {
        return SL_FAIL_MEMORY(error);
    }
    for (int64_t k = 0; !census->image && k < size[2] * header->volumes; k++) {
        const int32_t *plane;
        SL_TRY(sl_census_read(census, file, &plane, error));
        if (plane) {
            count_plane(census, plane, (size_t)size[0]);
        }
    }
    if (census->image || !census->labels.count) {
        return SL_OK;
    }
    census->image = trusted ? NULL : judge(census);
    qsort(census->labels.items, census->labels.count, sizeof(sl_label), by_value);
    for (size_t n = 0; n < census->labels.count; n++) {
        size_t *place = sl_keys_at(&census->places, (uint64_t)census->labels.items[n].value);
        if (!place) {
            return SL_FAIL_MEMORY(error);
        }
        *place = n + 1;
    }
    return SL_OK;
}

void sl_census_free(sl_census *census) {
    free(census->labels.items);
    free(census->places.slots);
    free(census->plane);
}
