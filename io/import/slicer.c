#include "io/import/slicer.h"

#include <ctype.h>
#include <string.h>

#include "io/import/keys.h"

/* Splits a key such as "Segment12_Name". NULL for a key of another form. */
static const char *property_of(const char *key, long *index) {
    size_t length = strlen("Segment");
    if (strncmp(key, "Segment", length) != 0 || !isdigit((unsigned char)key[length])) {
        return NULL;
    }
    char *end;
    *index = strtol(key + length, &end, 10);
    return *end == '_' && *index < INT32_MAX ? end + 1 : NULL;
}

/* NRRD writes a backslash as two, and a newline as \n. */
static sl_code set_name(sl_segment *segment, const char *text, sl_error *error) {
    free(segment->name);
    segment->name = strndup(text, SL_MOST_NAME_BYTES);
    if (!segment->name) {
        return SL_FAIL_MEMORY(error);
    }
    char *to = segment->name;
    for (const char *from = to; *from; from++) {
        if (from[0] == '\\' && from[1] == 'n') {
            *to++ = ' ';
            from++;
        } else {
            from += from[0] == '\\' && from[1] == '\\';
            *to++ = *from;
        }
    }
    *to = 0;
    return SL_OK;
}

static sl_code read_whole(sl_header_field pair, int64_t *value, sl_error *error) {
    double number;
    const char *at = pair.value;
    if (!sl_fields_next_number(&at, " ", &number) || *at || !(fabs(number) <= 0x1p53) ||
        number != floor(number)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its %.40s is not a whole number", pair.key);
    }
    *value = (int64_t)number;
    return SL_OK;
}

static sl_code read_pair(sl_header_field pair, sl_keys *places, sl_volume *volume,
                         sl_error *error) {
    long index;
    const char *property = property_of(pair.key, &index);
    if (!property) {
        return SL_OK;
    }
    size_t *place = sl_keys_at(places, (uint64_t)index);
    if (!place) {
        return SL_FAIL_MEMORY(error);
    }
    if (!*place) {
        /* Before segments could share a layer, each had its own, and no value was stated. */
        sl_segment segment = {
            .layer = volume->layers > 1 ? index : 0, .value = SL_ANY, .number = index + 1};
        SL_TRY(sl_volume_add_segment(volume, segment, "", error));
        *place = volume->segments.count;
    }
    sl_segment *segment = &volume->segments.items[*place - 1];
    if (strcmp(property, "Name") == 0) {
        return set_name(segment, pair.value, error);
    }
    if (strcmp(property, "Layer") == 0) {
        return read_whole(pair, &segment->layer, error);
    }
    if (strcmp(property, "LabelValue") == 0) {
        SL_TRY(read_whole(pair, &segment->value, error));
        segment->number = segment->value;
    }
    return SL_OK;
}

sl_code sl_slicer_read(const sl_fields *pairs, sl_volume *volume, sl_error *error) {
    const char *stored =
        sl_fields_get(pairs, "Segmentation_SourceRepresentation|Segmentation_MasterRepresentation");
    if (sl_fields_match(stored, "Fractional labelmap")) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it is a fractional labelmap of 3D Slicer, which is not read; make the "
                       "binary labelmap its source representation, and save it again");
    }
    sl_keys places = {0}; /* in the volume's segments, from 1, by index */
    sl_code code = SL_OK;
    for (size_t p = 0; code == SL_OK && p < pairs->list.count; p++) {
        code = read_pair(pairs->list.items[p], &places, volume, error);
    }
    free(places.slots);
    volume->labelled = volume->segmented = volume->segments.count > 0;
    if (sl_fields_get(pairs, "Segmentation_Extent")) {
        sl_doubt_add(&volume->doubt, false,
                     "it is in an early form of 3D Slicer's, and is placed by its header alone, as "
                     "ITK does; Slicer may show it elsewhere until it is saved again");
    }
    return code;
}
