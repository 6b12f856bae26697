#include "io/import/rtstruct.h"

#include <string.h>

#include "io/import/attributes.h"
#include "io/import/keys.h"

enum {
    REFERENCED_INSTANCE = 0x00081155,
    REFERENCED_FRAME_NUMBER = 0x00081160,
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
    REFERENCED_ROI_NUMBER = 0x30060084
};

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

/* A multi-frame image is listed once, or once for each frame. Either way its frames have the places
 * from its first on. */
static sl_code list_series(reader *r, sl_dicom_item *series, sl_error *error) {
    for (SL_DICOM_EACH(image, series, CONTOUR_IMAGES)) {
        size_t *first = sl_keys_at(&r->images, key_of(image, REFERENCED_INSTANCE));
        if (!first) {
            return SL_FAIL_MEMORY(error);
        }
        if (!*first) {
            *first = ++r->set->image_count;
        }
        sl_dicom_value frames = sl_dicom_get(image, REFERENCED_FRAME_NUMBER);
        for (double frame; sl_attribute_take_number(&frames, &frame);) {
            if (frame >= 1 && frame <= INT32_MAX) {
                r->set->image_count = SL_MAX(r->set->image_count, *first + (size_t)frame - 1);
            }
        }
    }
    return SL_OK;
}

static size_t image_place(const reader *r, sl_dicom_item *contour) {
    sl_dicom_item *image = sl_dicom_next(contour, CONTOUR_IMAGES, NULL);
    size_t first = image ? sl_keys_get(&r->images, key_of(image, REFERENCED_INSTANCE)) : 0;
    double frame = sl_attribute_number(image, REFERENCED_FRAME_NUMBER);
    if (frame < 2) {
        return first;
    }
    return SL_MAX(first, 1) + (size_t)frame - 1; /* frames are in order even if none is listed */
}

static sl_code list_images(reader *r, sl_error *error) {
    for (SL_DICOM_EACH(frame, r->root, REFERENCED_FRAMES)) {
        for (SL_DICOM_EACH(study, frame, REFERENCED_STUDIES)) {
            for (SL_DICOM_EACH(series, study, REFERENCED_SERIES)) {
                SL_TRY(list_series(r, series, error));
            }
        }
    }
    return SL_OK;
}

/* Drops the structure's contours, and keeps the first reason. */
static sl_code fail_structure(sl_structure *structure, const char *why, sl_error *error) {
    sl_draft_free(&structure->draft);
    if (!structure->failure && !(structure->failure = strdup(why))) {
        return SL_FAIL_MEMORY(error);
    }
    return SL_OK;
}

/* `roi` is NULL for contours of a structure that the file does not declare. */
static sl_code add_structure(reader *r, sl_dicom_item *roi, long number, sl_error *error) {
    sl_structure structure = {.name = sl_attribute_name(r->root, roi, ROI_NAME, r->remarks),
                              .number = number,
                              .frame = key_of(roi, ROI_FRAME)};
    size_t *place = sl_keys_at(&r->places, (uint64_t)number);
    if (!structure.name || !place || !SL_LIST_ADD(r->set->structures, structure)) {
        free(structure.name);
        return SL_FAIL_MEMORY(error);
    }
    if (!*place) {
        *place = r->set->structures.count;
        return SL_OK;
    }
    sl_error why;
    sl_error_set(&why,
                 "another structure has its number %ld too, so their contours cannot be told apart",
                 number);
    SL_TRY(fail_structure(&r->set->structures.items[*place - 1], why.text, error));
    return fail_structure(&r->set->structures.items[r->set->structures.count - 1], why.text, error);
}

static sl_code read_points(sl_dicom_item *contour, sl_draft *draft, sl_error *error) {
    sl_dicom_value data = sl_dicom_get(contour, CONTOUR_DATA);
    double xyz[3];
    size_t count = 0;
    for (; data.length; count++) {
        if (!sl_attribute_take_number(&data, &xyz[count % 3])) {
            return SL_FAIL(error, SL_ERROR_INPUT, "value %zu is not a finite number", count);
        }
        if (count % 3 == 2) {
            SL_TRY(sl_draft_add_point(draft, sl_vec_load(xyz), error));
        }
    }
    /* Some writers count the closing point and leave it out. More than that is data lost. */
    double declared = sl_attribute_number(contour, POINT_COUNT);
    if (count % 3 || (declared > (double)count / 3 + 1 && declared != (double)count)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it has %zu values for %.0f points", count, declared);
    }
    return SL_OK;
}

static bool has_type(sl_dicom_item *contour, const char *word) {
    return sl_attribute_contains(contour, GEOMETRIC_TYPE, word);
}

static sl_code read_contour(const reader *r, sl_dicom_item *contour, sl_structure *structure,
                            sl_error *error) {
    if (has_type(contour, "POINT")) {
        structure->points++;
        return SL_OK;
    }
    if (has_type(contour, "OPEN")) {
        structure->open++;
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
    structure->slab = fmax(structure->slab, sl_attribute_number(contour, SLAB_THICKNESS));
    size_t place = image_place(r, contour);
    SL_TRY(sl_draft_end_contour(&structure->draft, 0, error));
    return SL_LIST_ADD(structure->images, place) ? SL_OK : SL_FAIL_MEMORY(error);
}

static sl_code read_contours(reader *r, sl_dicom_item *roi, sl_error *error) {
    long number = (long)sl_attribute_number(roi, REFERENCED_ROI_NUMBER);
    if (!sl_keys_get(&r->places, (uint64_t)number)) {
        SL_TRY(add_structure(r, NULL, number, error));
    }
    sl_structure *structure =
        &r->set->structures.items[sl_keys_get(&r->places, (uint64_t)number) - 1];
    sl_dicom_item *planes = sl_dicom_next(roi, SOURCE_PIXEL_PLANES, NULL);
    structure->spacing = fabs(sl_attribute_number(planes, SPACING_BETWEEN_SLICES));
    size_t index = 0;
    for (SL_DICOM_EACH(contour, roi, CONTOURS) index++) {
        sl_error why;
        if (!structure->failure && read_contour(r, contour, structure, &why) != SL_OK) {
            sl_error_set(&why, "contour %zu: %s", index, why.text);
            SL_TRY(fail_structure(structure, why.text, error));
        }
    }
    return SL_OK;
}

static sl_code read_set(reader *r, sl_error *error) {
    SL_TRY(list_images(r, error));
    for (SL_DICOM_EACH(roi, r->root, STRUCTURE_SET_ROIS)) {
        SL_TRY(add_structure(r, roi, (long)sl_attribute_number(roi, ROI_NUMBER), error));
    }
    if (r->set->structures.count ? !sl_dicom_next(r->root, ROI_CONTOURS, NULL)
                                 : !sl_dicom_has(r->root, ROI_CONTOURS)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it has no ROI Contour Sequence; it may be cut short");
    }
    for (SL_DICOM_EACH(roi, r->root, ROI_CONTOURS)) {
        SL_TRY(read_contours(r, roi, error));
    }
    return SL_OK;
}

sl_code sl_rtstruct_read(sl_dicom *file, const sl_remarks *remarks, sl_structure_set *set,
                         sl_error *error) {
    *set = (sl_structure_set){0};
    reader r = {.root = sl_dicom_root(file), .remarks = remarks, .set = set};
    sl_code code = read_set(&r, error);
    free(r.images.slots);
    free(r.places.slots);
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
