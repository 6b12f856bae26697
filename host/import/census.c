#include "import/census.h"

enum {
    MOST_LABELS = 65535,
    LOWEST_LABEL = -99, /* air and fat are lower in CT */
    LEAST_SPECKLED = 8  /* labels, for a volume to pass for an image */
};

/* Scaling leaves labels only nearly whole. Any value this near a whole number is that label. */
static const double surely_whole = 0.02;
/* So is one this near, or within the rounding of its storage, if the label has no other value. */
static const double nearly_whole = 0.1;

static const char fractions[] = "its values are not whole numbers";

/* Whether `value` stands for the label `whole`, whose first value was `first`. */
static bool is_label(const sl_volume *volume, double value, double whole, double first) {
    if (fabs(value - whole) <= surely_whole && fabs(first - whole) <= surely_whole) {
        return true;
    }
    double rounding = volume->quantum < 1 ? 0.51 * volume->quantum : 0;
    return value == first && fabs(value - whole) <= fmax(nearly_whole, rounding);
}

/* The label's place, from 1, which is new if need be. 0 after giving up; -1 if memory is short. */
static int32_t find_label(sl_census *census, double value, double whole) {
    size_t *place = sl_keys_at(&census->places, (uint64_t)(int64_t)whole);
    if (place && !*place) {
        if (census->labels.count == MOST_LABELS) {
            census->image = "it has more than 65535 values";
            return 0;
        }
        if (!SL_LIST_ADD(census->labels, (sl_label){.value = (int64_t)whole, .first = value})) {
            return -1;
        }
        *place = census->labels.count;
    }
    return place ? (int32_t)*place : -1;
}

/* The same for any value, with 0 for the background. */
static int32_t place_of(sl_census *census, double value) {
    const sl_volume *volume = census->volume;
    double whole = round(value);
    if (isnan(value)) {
        return 0;
    }
    if (!(fabs(whole) <= 0x1p53)) {
        census->image = fractions;
        return 0;
    }
    if (whole == 0 && !volume->zero_is_label) {
        if (isnan(census->background)) {
            census->background = value;
        }
        if (!is_label(volume, value, 0, census->background)) {
            census->image = fractions;
        }
        return 0;
    }
    if (whole < LOWEST_LABEL && !census->trusted) {
        census->image = "it has values far below zero, as CT does; --labels overrides this";
        return 0;
    }
    int32_t place = find_label(census, value, whole);
    if (place > 0 && !is_label(volume, value, whole, census->labels.items[place - 1].first)) {
        census->image = fractions;
    }
    return place;
}

sl_code sl_census_read(sl_census *census, int64_t index, const int32_t **plane, sl_error *error) {
    const double *values;
    SL_TRY(census->volume->read(census->volume->state, index, &values, error));
    *plane = NULL;
    double last = NAN;
    int32_t place = 0;
    for (size_t i = 0; values && i < census->voxels; i++) {
        if (values[i] != last) {
            last = values[i];
            place = place_of(census, last);
            if (place < 0) {
                return SL_FAIL_MEMORY(error);
            }
            if (place > 0) {
                *plane = census->plane;
            }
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

sl_code sl_census_take(const sl_volume *volume, bool trusted, sl_census *census, sl_error *error) {
    const int *size = volume->grid.size;
    *census = (sl_census){.volume = volume,
                          .voxels = (size_t)size[0] * (size_t)size[1],
                          .background = NAN,
                          .trusted = trusted,
                          .image = volume->coloured ? "its voxels are not plain numbers" : NULL};
    if (!(census->plane = calloc(census->voxels, sizeof *census->plane))) {
        return SL_FAIL_MEMORY(error);
    }
    for (int64_t k = 0; !census->image && k < size[2] * volume->layers; k++) {
        const int32_t *plane;
        SL_TRY(sl_census_read(census, k, &plane, error));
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
