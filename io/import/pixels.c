#include "io/import/pixels.h"

#include <stdio.h>
#include <string.h>

#include "io/import/attributes.h"
#include "io/import/volume.h"

enum {
    SAMPLES_PER_PIXEL = 0x00280002,
    NUMBER_OF_FRAMES = 0x00280008,
    ROWS = 0x00280010,
    COLUMNS = 0x00280011,
    BITS_ALLOCATED = 0x00280100
};

static const char uid_root[] = "1.2.840.10008.1.2.";

static const struct {
    const char *uid; /* after the root */
    sl_frame_decoder *decode;
    bool lossy;
} codecs[] = {
    {"5", sl_decode_rle, false},           {"8.1", sl_decode_deflate, false},
    {"4.50", sl_decode_jpeg, true},        {"4.51", sl_decode_jpeg, true},
    {"4.57", sl_decode_jpeg, false},       {"4.70", sl_decode_jpeg, false},
    {"4.80", sl_decode_jpeg, false},       {"4.81", sl_decode_jpeg, true},
    {"4.90", sl_decode_jpeg_2000, false},  {"4.91", sl_decode_jpeg_2000, true},
    {"4.201", sl_decode_jpeg_2000, false}, {"4.202", sl_decode_jpeg_2000, false},
    {"4.203", sl_decode_jpeg_2000, true},
};

static size_t frame_pixels(const sl_pixels *p) {
    return (size_t)p->rows * (size_t)p->columns;
}

/* Frames of single bits follow one another without padding, but some writers start each at a byte.
 * Only the length can tell. */
static sl_code check_plain(sl_pixels *p, sl_error *error) {
    size_t count = frame_pixels(p);
    size_t needed = (count * p->frames * (size_t)p->bits + 7) / 8;
    size_t padded = (count + 7) / 8 * p->frames;
    size_t length = p->plain.length;
    if (length < needed) {
        return SL_FAIL(
            error, SL_ERROR_INPUT,
            "its Pixel Data has %zu bytes, where %zu frames need %zu; it may be cut short", length,
            p->frames, needed);
    }
    bool aligned = p->bits == 1 && length > needed + needed % 2 && length == padded + padded % 2;
    p->frame_stride = aligned ? (count + 7) / 8 * 8 : count;
    return SL_OK;
}

static bool add_fragment(void *context, sl_dicom_value fragment) {
    sl_pixels *p = context;
    return SL_LIST_ADD(p->fragments, fragment);
}

static bool starts_picture(sl_dicom_value fragment) {
    return fragment.length >= 8 && (memcmp(fragment.bytes, "\xff\xd8\xff", 3) == 0 ||
                                    memcmp(fragment.bytes, "\xff\x4f\xff\x51", 4) == 0 ||
                                    memcmp(fragment.bytes + 4, "jP  ", 4) == 0);
}

/* A frame is one fragment, or else starts where a picture does. */
static sl_code find_frames(sl_pixels *p, sl_error *error) {
    for (size_t f = 0; f <= p->fragments.count; f++) {
        bool starts = f == 0 || f == p->fragments.count || p->fragments.count == p->frames ||
                      starts_picture(p->fragments.items[f]);
        if (starts && !SL_LIST_ADD(p->starts, f)) {
            return SL_FAIL_MEMORY(error);
        }
    }
    if (p->starts.count != p->frames + 1) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its Pixel Data has %zu frames, not %zu",
                       p->starts.count - 1, p->frames);
    }
    return SL_OK;
}

static sl_code find_codec(sl_dicom *file, sl_pixels *p, sl_error *error) {
    sl_dicom_value uid = sl_dicom_syntax(file);
    snprintf(p->syntax, sizeof p->syntax, "%.*s", (int)uid.length, uid.bytes);
    size_t root = strlen(uid_root);
    for (size_t c = 0; c < sizeof codecs / sizeof *codecs; c++) {
        if (strncmp(p->syntax, uid_root, root) == 0 &&
            strcmp(p->syntax + root, codecs[c].uid) == 0) {
            p->decode = codecs[c].decode;
            p->lossy = codecs[c].lossy;
            return SL_OK;
        }
    }
    return SL_FAIL(error, SL_ERROR_INPUT,
                   "its frames are compressed in transfer syntax %s, which is not read; save it "
                   "uncompressed, or with RLE, JPEG-LS or JPEG 2000",
                   p->syntax);
}

sl_code sl_pixels_open(sl_dicom *file, sl_pixels *pixels, sl_error *error) {
    sl_dicom_item *root = sl_dicom_root(file);
    long rows = sl_dicom_integer(root, ROWS, 0);
    long columns = sl_dicom_integer(root, COLUMNS, 0);
    long bits = sl_dicom_integer(root, BITS_ALLOCATED, 0);
    double frames = fmax(sl_attribute_number(root, NUMBER_OF_FRAMES), 1);
    *pixels = (sl_pixels){0};
    if ((bits != 1 && bits != 8 && bits != 16) ||
        sl_dicom_integer(root, SAMPLES_PER_PIXEL, 1) != 1) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "its pixels are not single values of 1, 8 or 16 bits; it may be cut short");
    }
    const double size[] = {(double)columns, (double)rows, frames};
    SL_TRY(sl_volume_set_size(&(sl_volume){0}, size, 1, 1, error));
    *pixels = (sl_pixels){(int)rows, (int)columns, (int)bits, (size_t)frames,
                          .plain = sl_dicom_pixels(file)};
    if (!sl_dicom_fragments(file, add_fragment, pixels)) {
        return SL_FAIL_MEMORY(error);
    }
    if (pixels->fragments.count) {
        SL_TRY(find_codec(file, pixels, error));
        SL_TRY(find_frames(pixels, error));
    } else {
        SL_TRY(check_plain(pixels, error));
    }
    pixels->frame = calloc(frame_pixels(pixels), sizeof *pixels->frame);
    return pixels->frame ? SL_OK : SL_FAIL_MEMORY(error);
}

void sl_pixels_close(sl_pixels *pixels) {
    free(pixels->frame);
    free(pixels->fragments.items);
    free(pixels->starts.items);
    *pixels = (sl_pixels){0};
}

sl_code sl_pixels_read(sl_pixels *pixels, size_t index, sl_error *error) {
    if (!pixels->decode) {
        sl_pixels_unpack((const uint8_t *)pixels->plain.bytes, pixels->bits,
                         index * pixels->frame_stride, frame_pixels(pixels), pixels->frame);
        return SL_OK;
    }
    const sl_dicom_value *first = pixels->fragments.items + pixels->starts.items[index];
    const sl_dicom_value *end = pixels->fragments.items + pixels->starts.items[index + 1];
    size_t length = 0;
    for (const sl_dicom_value *fragment = first; fragment < end; fragment++) {
        length += fragment->length;
    }
    uint8_t *bytes = malloc(length + 1);
    if (!bytes) {
        return SL_FAIL_MEMORY(error);
    }
    for (size_t at = 0; first < end; at += first->length, first++) {
        memcpy(bytes + at, first->bytes, first->length);
    }
    sl_packed_frame frame = {bytes,        length,          pixels->syntax,
                             pixels->rows, pixels->columns, pixels->bits};
    bool whole = pixels->decode(&frame, pixels->frame);
    free(bytes);
    return whole ? SL_OK : SL_FAIL(error, SL_ERROR_INPUT, "frame %zu is damaged", index + 1);
}
