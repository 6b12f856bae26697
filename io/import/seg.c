#include "io/import/seg.h"

#include <stdio.h>
#include <string.h>

#include "io/import/attributes.h"
#include "io/import/keys.h"
#include "io/import/pixels.h"
#include "io/import/seg_frames.h"

enum {
    CODE_VALUE = 0x00080100,
    PIXEL_PADDING = 0x00280120,
    SEGMENTATION_TYPE = 0x00620001,
    SEGMENTS = 0x00620002,
    SEGMENT_NUMBER = 0x00620004,
    SEGMENT_LABEL = 0x00620005,
    MAXIMUM_FRACTION = 0x0062000E,
    PROPERTY_TYPE = 0x0062000F,
    FRACTIONAL_TYPE = 0x00620010
};

static const char background_code[] = "125040";

typedef enum {
    BINARY,
    FRACTIONAL,
    LABEL_MAP
} seg_kind;

typedef struct {
    long number;
    char *name;
    bool background; /* of a label map */
} segment;

struct sl_seg {
    seg_kind kind;
    double full;    /* the value of a fraction of 1 */
    bool occupancy; /* fractions are shares of a voxel, and not probabilities */
    long padding;   /* the background of a label map; -1 if not stated */
    SL_LIST(segment) segments;
    sl_keys places; /* of those, from 1, by number */
    sl_pixels pixels;
    sl_seg_frame *frames;
    SL_LIST(size_t) starts; /* each volume's first frame, and the end */
    double finest;
    bool timed; /* its frames are of several times */
};

static sl_code read_segments(sl_seg *seg, sl_dicom_item *root, const sl_remarks *remarks,
                             sl_error *error) {
    for (SL_DICOM_EACH(item, root, SEGMENTS)) {
        segment one = {.number = sl_dicom_integer(item, SEGMENT_NUMBER, 0),
                       .name = sl_attribute_name(root, item, SEGMENT_LABEL, remarks)};
        sl_dicom_value code = sl_dicom_get(sl_dicom_next(item, PROPERTY_TYPE, NULL), CODE_VALUE);
        bool coded = code.length == strlen(background_code) &&
                     memcmp(code.bytes, background_code, code.length) == 0;
        /* 0 is a label like any other only where the file names another background. */
        bool zero = one.number == 0 && one.name &&
                    (seg->padding < 0 || strcasecmp(one.name, "background") == 0);
        one.background = seg->kind == LABEL_MAP && (coded || zero || one.number == seg->padding);
        size_t *place = sl_keys_at(&seg->places, (uint64_t)one.number);
        if (!one.name || !place || !SL_LIST_ADD(seg->segments, one)) {
            free(one.name);
            return SL_FAIL_MEMORY(error);
        }
        if (*place) {
            SL_REMARK(remarks,
                      "'%s' has the number %ld of a segment before it, which gets its frames",
                      one.name, one.number);
        } else {
            *place = seg->segments.count;
        }
    }
    return SL_OK;
}

static const segment *find_segment(const sl_seg *seg, long number) {
    size_t place = sl_keys_get(&seg->places, (uint64_t)number);
    return place ? &seg->segments.items[place - 1] : NULL;
}

static sl_code read_frames(sl_seg *seg, sl_dicom_item *root, sl_error *error) {
    size_t count = seg->pixels.frames;
    sl_seg_frame *frames = seg->frames = calloc(count, sizeof *frames);
    if (!frames) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_seg_frames_read(root, seg->kind != LABEL_MAP, frames, count, error));
    for (size_t f = 0; f < count; f++) {
        if (seg->kind != LABEL_MAP && !frames[f].segment && seg->segments.count != 1) {
            return SL_FAIL(error, SL_ERROR_INPUT, "frame %zu does not say which segment it is of",
                           frames[f].index + 1);
        }
        if (seg->kind != LABEL_MAP && !frames[f].segment) {
            frames[f].segment = seg->segments.items[0].number;
        }
        seg->timed |= frames[f].time != frames->time;
        bool starts = f == 0 || frames[f].segment != frames[f - 1].segment ||
                      frames[f].time != frames[f - 1].time;
        if (starts && !SL_LIST_ADD(seg->starts, f)) {
            return SL_FAIL_MEMORY(error);
        }
    }
    if (!SL_LIST_ADD(seg->starts, count)) {
        return SL_FAIL_MEMORY(error);
    }
    return sl_seg_frames_finest(frames, count, &seg->finest, error);
}

sl_code sl_seg_open(sl_dicom *file, const sl_remarks *remarks, sl_seg **seg, sl_error *error) {
    sl_seg *s = *seg = calloc(1, sizeof *s);
    if (!s) {
        return SL_FAIL_MEMORY(error);
    }
    sl_dicom_item *root = sl_dicom_root(file);
    if (sl_attribute_contains(root, SEGMENTATION_TYPE, "FRACTIONAL")) {
        s->kind = FRACTIONAL;
    } else if (sl_attribute_contains(root, SEGMENTATION_TYPE, "LABELMAP")) {
        s->kind = LABEL_MAP;
    } else if (!sl_attribute_contains(root, SEGMENTATION_TYPE, "BINARY")) {
        return SL_FAIL(
            error, SL_ERROR_INPUT,
            "its Segmentation Type is not BINARY, FRACTIONAL or LABELMAP; it may be cut short");
    }
    s->full = (double)sl_dicom_integer(root, MAXIMUM_FRACTION, 0);
    if (s->kind == FRACTIONAL && s->full < 1) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it has no Maximum Fractional Value");
    }
    s->occupancy = sl_attribute_contains(root, FRACTIONAL_TYPE, "OCCUPANCY");
    s->padding = sl_dicom_integer(root, PIXEL_PADDING, -1);
    SL_TRY(read_segments(s, root, remarks, error));
    SL_TRY(sl_pixels_open(file, &s->pixels, error));
    return read_frames(s, root, error);
}

void sl_seg_close(sl_seg *seg) {
    if (!seg) {
        return;
    }
    for (size_t s = 0; s < seg->segments.count; s++) {
        free(seg->segments.items[s].name);
    }
    free(seg->segments.items);
    free(seg->places.slots);
    sl_pixels_close(&seg->pixels);
    free(seg->frames);
    free(seg->starts.items);
    free(seg);
}

size_t sl_seg_count(const sl_seg *seg) {
    return seg->starts.count - 1;
}

size_t sl_seg_count_empty(const sl_seg *seg) {
    size_t drawn = 0;
    for (size_t v = 0; v < sl_seg_count(seg); v++) {
        const sl_seg_frame *frame = &seg->frames[seg->starts.items[v]];
        drawn +=
            (v == 0 || frame->segment != frame[-1].segment) && find_segment(seg, frame->segment);
    }
    return seg->kind == LABEL_MAP ? 0 : seg->segments.count - SL_MIN(drawn, seg->segments.count);
}

/* Columns and rows of a frame, from `first` up to `end`. */
typedef struct {
    int first[2], end[2];
} window;

typedef struct {
    sl_seg *seg;
    sl_volume *volume;
    const sl_seg_frame *frames;
    sl_seg_planes planes;
    window kept; /* the volume is no wider */
    double *values;
    bool weighed;                    /* the sums are complete, and the doubt has been added */
    double inside, fractions, mixed; /* voxels that count; the sum of all; those between 0 and 1 */
} reader;

static bool is_background(const sl_seg *seg, long value) {
    const segment *described = find_segment(seg, value);
    return described ? described->background : value == 0 || value == seg->padding;
}

/* Each of these lays a row of a frame over that of the plane, and tells whether it has anything in
 * it. */
static bool lay_labels(const reader *r, const uint16_t *pixels, size_t count, double *values) {
    bool any = false;
    bool background = true;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || pixels[i] != pixels[i - 1]) {
            background = is_background(r->seg, pixels[i]);
        }
        if (!background) {
            values[i] = pixels[i];
            any = true;
        }
    }
    return any;
}

static bool lay_segment(reader *r, const uint16_t *pixels, size_t count, double *values) {
    double full = r->seg->kind == FRACTIONAL ? r->seg->full : 1;
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        if (!pixels[i]) {
            continue;
        }
        r->fractions += fmin(pixels[i] / full, 1);
        r->mixed += pixels[i] < full;
        if (2 * pixels[i] >= full) {
            values[i] = 1;
            r->inside++;
            any = true;
        }
    }
    return any;
}

static bool lay_frame(reader *r) {
    const sl_pixels *pixels = &r->seg->pixels;
    size_t width = (size_t)r->volume->grid.size[0];
    double *values = r->values;
    bool any = false;
    for (int j = r->kept.first[1]; j < r->kept.end[1]; j++, values += width) {
        const uint16_t *row = pixels->frame + (ptrdiff_t)j * pixels->columns + r->kept.first[0];
        any |= r->seg->kind == LABEL_MAP ? lay_labels(r, row, width, values)
                                         : lay_segment(r, row, width, values);
    }
    return any;
}

/* Shares of voxels add up to a volume, which the outlines should have. Probabilities need not. */
static void doubt_fractions(const reader *r) {
    if (r->mixed > 0) {
        bool differs = fabs(r->inside - r->fractions) > SL_DOUBT_SHARE * r->fractions;
        sl_doubt_add(
            &r->volume->doubt, r->seg->occupancy && differs,
            "voxels with a fraction of a half or more are taken as inside: %.0f, where all "
            "fractions add up to %.1f",
            r->inside, r->fractions);
    }
}

static sl_code read_plane(void *state, int64_t plane, const double **values, sl_error *error) {
    reader *r = state;
    sl_pixels *pixels = &r->seg->pixels;
    size_t count = (size_t)r->volume->grid.size[0] * (size_t)r->volume->grid.size[1];
    const size_t *starts = r->planes.starts.items + plane;
    double background = r->volume->zero_is_label ? NAN : 0;
    bool any = false;
    for (size_t f = starts[0]; f < starts[1]; f++) {
        SL_TRY(sl_pixels_read(pixels, r->frames[f].index, error));
        for (size_t i = 0; f == starts[0] && i < count; i++) {
            r->values[i] = background;
        }
        any |= lay_frame(r);
    }
    if (!r->weighed && plane + 1 == r->volume->grid.size[2]) {
        doubt_fractions(r);
        r->weighed = true;
    }
    *values = any ? r->values : NULL;
    return SL_OK;
}

static void close_reader(void *state) {
    reader *r = state;
    free(r->planes.corners.items);
    free(r->planes.starts.items);
    free(r->values);
    free(r);
}

static sl_code add_segment(const sl_seg *seg, long number, long time, sl_volume *volume,
                           sl_error *error) {
    const segment *described = find_segment(seg, number);
    char unnamed[32], when[32] = "", name[SL_MOST_NAME_BYTES];
    snprintf(unnamed, sizeof unnamed, "label %ld", number);
    if (seg->timed) {
        snprintf(when, sizeof when, "time %ld/", time);
    }
    snprintf(name, sizeof name, "%s%s", when,
             described && *described->name ? described->name : unnamed);
    sl_segment added = {.value = seg->kind == LABEL_MAP ? number : SL_ANY, .number = number};
    return sl_volume_add_segment(volume, added, name, error);
}

static sl_code name_labels(const sl_seg *seg, const sl_seg_frame *frame, sl_volume *volume,
                           sl_error *error) {
    if (seg->kind != LABEL_MAP) {
        return add_segment(seg, frame->segment, frame->time, volume, error);
    }
    for (size_t s = 0; s < seg->segments.count; s++) {
        const segment *one = &seg->segments.items[s];
        if (!one->background) {
            SL_TRY(add_segment(seg, one->number, frame->time, volume, error));
        }
    }
    volume->zero_is_label = !is_background(seg, 0);
    return SL_OK;
}

static void widen_to_frame(const sl_pixels *pixels, window *w) {
    for (int j = 0; j < pixels->rows; j++) {
        const uint16_t *row = pixels->frame + (ptrdiff_t)j * pixels->columns;
        if (!row[0] && memcmp(row, row + 1, (size_t)(pixels->columns - 1) * sizeof *row) == 0) {
            continue;
        }
        w->first[1] = SL_MIN(w->first[1], j);
        w->end[1] = SL_MAX(w->end[1], j + 1);
        for (int i = 0; i < pixels->columns; i++) {
            if (row[i]) {
                w->first[0] = SL_MIN(w->first[0], i);
                w->end[0] = SL_MAX(w->end[0], i + 1);
            }
        }
    }
}

/* A file may have thousands of frames, each nearly empty, so only what is not 0 is traced. */
static sl_code crop(reader *r, size_t frames, sl_error *error) {
    sl_pixels *pixels = &r->seg->pixels;
    window used = {.first = {pixels->columns, pixels->rows}};
    for (size_t f = 0; f < frames && !r->volume->zero_is_label; f++) {
        SL_TRY(sl_pixels_read(pixels, r->frames[f].index, error));
        widen_to_frame(pixels, &used);
    }
    r->kept = used.end[0] ? used : (window){.end = {pixels->columns, pixels->rows}};
    const sl_vec *steps = r->volume->grid.steps;
    sl_vec inset =
        sl_vec_step(sl_vec_scale(steps[0], r->kept.first[0]), steps[1], r->kept.first[1]);
    sl_vec *corners = r->planes.corners.items;
    for (size_t k = 0; k < r->planes.corners.count; k++) {
        corners[k] = sl_vec_add(corners[k], inset);
    }
    r->volume->grid.origin = corners[0];
    const double size[] = {r->kept.end[0] - r->kept.first[0], r->kept.end[1] - r->kept.first[1],
                           (double)r->planes.corners.count};
    return sl_volume_set_size(r->volume, size, 1, 1, error);
}

sl_code sl_seg_volume(sl_seg *seg, size_t index, bool doubt_gaps, sl_volume *volume,
                      sl_error *error) {
    const size_t *starts = seg->starts.items + index;
    sl_seg_pile pile = {seg->frames + starts[0], starts[1] - starts[0], seg->finest, doubt_gaps};
    reader *r = calloc(1, sizeof *r);
    if (!r) {
        return SL_FAIL_MEMORY(error);
    }
    *r = (reader){.seg = seg, .volume = volume, .frames = pile.frames};
    *volume = (sl_volume){
        .labelled = true, .segmented = true, .read = read_plane, .close = close_reader, .state = r};
    SL_TRY(name_labels(seg, pile.frames, volume, error));
    SL_TRY(sl_seg_frames_stack(&pile, &r->planes, volume, error));
    SL_TRY(crop(r, pile.count, error));
    if (seg->pixels.lossy && seg->kind != FRACTIONAL) {
        sl_doubt_add(&volume->doubt, true, "its compression may have changed its labels");
    }
    r->values =
        calloc((size_t)volume->grid.size[0] * (size_t)volume->grid.size[1], sizeof *r->values);
    return r->values ? SL_OK : SL_FAIL_MEMORY(error);
}
