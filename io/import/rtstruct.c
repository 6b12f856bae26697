#include "io/import/rtstruct.h"

#include <stdio.h>
#include <string.h>

#include "io/import/charset.h"
#include "io/import/dicom.h"
#include "io/import/keys.h"
#include "io/import/number.h"

enum {
    CHARACTER_SET = 0x00080005,
    REFERENCED_INSTANCE = 0x00081155,
    SPACING_BETWEEN_SLICES = 0x00180088,
    REFERENCED_FRAMES = 0x30060010,
    REFERENCED_STUDIES = 0x30060012,
    REFERENCED_SERIES = 0x30060014,
    CONTOUR_IMAGES = 0x30060016,
    STRUCTURE_SET_ROIS = 0x30060020,
    ROI_NUMBER = 0x30060022,
    ROI_FRAME = 0x30060024,
    ROI_NAME = 0x30060026,
    ROI_CONTOURS = 0x30060039,
    CONTOURS = 0x30060040,
    GEOMETRIC_TYPE = 0x30060042,
    SLAB_THICKNESS = 0x30060044,
    POINT_COUNT = 0x30060046,
    SOURCE_PIXEL_PLANES = 0x3006004A,
    CONTOUR_DATA = 0x30060050,
    REFERENCED_ROI_NUMBER = 0x30060084,
    MOST_NAME_BYTES = 1024
};

#define EACH(name, parent, tag)                                                                    \
    sl_dicom_item *name = NULL; /* NOLINT(bugprone-macro-parentheses): a declaration */            \
    ((name) = sl_dicom_next(parent, tag, name));

typedef struct {
    sl_dicom_item *root;
    const sl_remarks *remarks;
    sl_structure_set *set;
    sl_keys images, places; /* from 1: of images by UID, and of structures by number */
} reader;

static uint64_t key_of(sl_dicom_item *item, uint32_t tag) {
    sl_dicom_value value = sl_dicom_get(item, tag);
    return sl_keys_hash(0, value.bytes, value.length);
}

/* Longer than the standard's 16 bytes is fine, and so is the decimal comma of a careless writer. */
static bool read_decimal(const char *start, const char *end, double *value) {
    while (start < end && *start == ' ') {
        start++;
    }
    while (start < end && end[-1] == ' ') {
        end--;
    }
    sl_number number;
    bool valid = sl_number_read(start, (size_t)(end - start), 0, &number);
    *value = valid ? number.value : 0;
    return valid;
}

/* 0 if it is missing or absurd. */
static double get_number(sl_dicom_item *item, uint32_t tag) {
    sl_dicom_value value = sl_dicom_get(item, tag);
    double number;
    read_decimal(value.bytes, value.bytes + value.length, &number);
    return fabs(number) <= INT32_MAX ? number : 0;
}

static sl_code list_series(reader *r, sl_dicom_item *series, sl_error *error) {
    for (EACH(image, series, CONTOUR_IMAGES)) {
        size_t *place = sl_keys_at(&r->images, key_of(image, REFERENCED_INSTANCE));
        if (!place) {
            return SL_FAIL_MEMORY(error);
        }
        *place = *place ? *place : ++r->set->image_count;
    }
    return SL_OK;
}

static sl_code list_images(reader *r, sl_error *error) {
    for (EACH(frame, r->root, REFERENCED_FRAMES)) {
        for (EACH(study, frame, REFERENCED_STUDIES)) {
            for (EACH(series, study, REFERENCED_SERIES)) {
                SL_TRY(list_series(r, series, error));
            }
        }
    }
    return SL_OK;
}

static char *read_name(const reader *r, sl_dicom_item *roi) {
    sl_dicom_value value =
        sl_dicom_get(sl_dicom_has(roi, CHARACTER_SET) ? roi : r->root, CHARACTER_SET);
    char terms[256];
    snprintf(terms, sizeof terms, "%.*s", (int)value.length, value.bytes);
    value = sl_dicom_get(roi, ROI_NAME);
    for (; value.length && *value.bytes == ' '; value.length--) {
        value.bytes++;
    }
    bool guessed;
    char *name =
        sl_charset_decode(terms, value.bytes, SL_MIN(value.length, MOST_NAME_BYTES), &guessed);
    if (name && guessed) {
        SL_REMARK(r->remarks,
                  "a name is not valid in the file's character set, and is read as '%s'", name);
    }
    return name;
}

/* `roi` is NULL for contours of a structure that the file does not declare. */
static sl_code add_structure(reader *r, sl_dicom_item *roi, long number, sl_error *error) {
    sl_structure structure = {
        .name = read_name(r, roi), .number = number, .frame = key_of(roi, ROI_FRAME)};
    size_t *place = sl_keys_at(&r->places, (uint64_t)number);
    if (!structure.name || !place || !SL_LIST_ADD(r->set->structures, structure)) {
        free(structure.name);
        return SL_FAIL_MEMORY(error);
    }
    if (*place) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "two structures have the number %ld, so their contours cannot be told apart",
                       number);
    }
    *place = r->set->structures.count;
    return SL_OK;
}

static sl_code read_points(sl_dicom_item *contour, sl_draft *draft, sl_error *error) {
    sl_dicom_value data = sl_dicom_get(contour, CONTOUR_DATA);
    const char *end = data.bytes + data.length;
    double xyz[3];
    size_t count = 0;
    for (const char *at = data.bytes; at < end; count++) {
        const char *stop = memchr(at, '\\', (size_t)(end - at));
        if (!read_decimal(at, stop ? stop : end, &xyz[count % 3])) {
            return SL_FAIL(error, SL_ERROR_INPUT, "value %zu is not a finite number", count);
        }
        if (count % 3 == 2) {
            SL_TRY(sl_draft_add_point(draft, sl_vec_load(xyz), error));
        }
        at = stop ? stop + 1 : end;
    }
    /* Some writers count the closing point and leave it out. More than that is data lost. */
    double declared = get_number(contour, POINT_COUNT);
    if (count % 3 || (declared > (double)count / 3 + 1 && declared != (double)count)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it has %zu values for %.0f points", count, declared);
    }
    return SL_OK;
}

static bool has_type(sl_dicom_item *contour, const char *word) {
    sl_dicom_value type = sl_dicom_get(contour, GEOMETRIC_TYPE);
    return memmem(type.bytes, type.length, word, strlen(word));
}

static sl_code read_contour(const reader *r, sl_dicom_item *contour, sl_structure *structure,
                            sl_error *error) {
    if (has_type(contour, "POINT") || has_type(contour, "OPEN")) {
        ++*(has_type(contour, "POINT") ? &structure->points : &structure->open);
        return SL_OK;
    }
    if (!has_type(contour, "CLOSED") && !has_type(contour, "INTERPOLATED_PLANAR")) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its geometric type is missing or unknown");
    }
    size_t before = structure->draft.points.count;
    SL_TRY(read_points(contour, &structure->draft, error));
    if (structure->draft.points.count == before) {
        return SL_OK;
    }
    structure->exclusive |= has_type(contour, "XOR");
    structure->slab = fmax(structure->slab, get_number(contour, SLAB_THICKNESS));
    sl_dicom_item *image = sl_dicom_next(contour, CONTOUR_IMAGES, NULL);
    size_t place = image ? sl_keys_get(&r->images, key_of(image, REFERENCED_INSTANCE)) : 0;
    SL_TRY(sl_draft_end_contour(&structure->draft, 0, error));
    return SL_LIST_ADD(structure->images, place) ? SL_OK : SL_FAIL_MEMORY(error);
}

static sl_code read_contours(reader *r, sl_dicom_item *roi, sl_error *error) {
    long number = (long)get_number(roi, REFERENCED_ROI_NUMBER);
    if (!sl_keys_get(&r->places, (uint64_t)number)) {
        SL_TRY(add_structure(r, NULL, number, error));
    }
    sl_structure *structure =
        &r->set->structures.items[sl_keys_get(&r->places, (uint64_t)number) - 1];
    sl_dicom_item *planes = sl_dicom_next(roi, SOURCE_PIXEL_PLANES, NULL);
    structure->spacing = fabs(get_number(planes, SPACING_BETWEEN_SLICES));
    size_t index = 0;
    for (EACH(contour, roi, CONTOURS) index++) {
        sl_error why;
        if (!structure->failure && read_contour(r, contour, structure, &why) != SL_OK) {
            sl_draft_free(&structure->draft);
            sl_error_set(&why, "contour %zu: %s", index, why.text);
            if (!(structure->failure = strdup(why.text))) {
                return SL_FAIL_MEMORY(error);
            }
        }
    }
    return SL_OK;
}

static sl_code read_set(reader *r, sl_error *error) {
    SL_TRY(list_images(r, error));
    for (EACH(roi, r->root, STRUCTURE_SET_ROIS)) {
        SL_TRY(add_structure(r, roi, (long)get_number(roi, ROI_NUMBER), error));
    }
    if (r->set->structures.count ? !sl_dicom_next(r->root, ROI_CONTOURS, NULL)
                                 : !sl_dicom_has(r->root, ROI_CONTOURS)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it has no ROI Contour Sequence; it may be cut short");
    }
    for (EACH(roi, r->root, ROI_CONTOURS)) {
        SL_TRY(read_contours(r, roi, error));
    }
    return SL_OK;
}

sl_code sl_rtstruct_read(const char *path, const sl_remarks *remarks, sl_structure_set *set,
                         sl_error *error) {
    *set = (sl_structure_set){0};
    sl_dicom *file;
    SL_TRY(sl_dicom_open(path, &file, error));
    if (!file) {
        return SL_OK;
    }
    set->recognised = true;
    reader r = {.root = sl_dicom_root(file), .remarks = remarks, .set = set};
    sl_code code = read_set(&r, error);
    free(r.images.slots);
    free(r.places.slots);
    sl_dicom_close(file);
    return code;
}

void sl_rtstruct_free(sl_structure_set *set) {
    for (size_t s = 0; s < set->structures.count; s++) {
        sl_structure *structure = &set->structures.items[s];
        free(structure->name);
        free(structure->images.items);
        free(structure->failure);
        sl_draft_free(&structure->draft);
    }
    free(set->structures.items);
    *set = (sl_structure_set){0};
}
