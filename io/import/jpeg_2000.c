/* JPEG 2000, through OpenJPEG. */
#include <openjpeg.h>
#include <string.h>

#include "base/vector.h"
#include "io/import/codecs.h"

typedef struct {
    const sl_packed_frame *frame;
    size_t at;
} cursor;

static OPJ_SIZE_T read_bytes(void *bytes, OPJ_SIZE_T size, void *context) {
    cursor *c = context;
    size_t count = SL_MIN(size, c->frame->length - c->at);
    memcpy(bytes, c->frame->bytes + c->at, count);
    c->at += count;
    return count ? count : (OPJ_SIZE_T)-1;
}

static OPJ_BOOL seek(OPJ_OFF_T place, void *context) {
    cursor *c = context;
    bool inside = place >= 0 && (size_t)place <= c->frame->length;
    c->at = inside ? (size_t)place : c->frame->length;
    return inside;
}

static OPJ_OFF_T skip(OPJ_OFF_T count, void *context) {
    const cursor *c = context;
    return seek((OPJ_OFF_T)c->at + count, context) ? count : -1;
}

static uint32_t big_32(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/* The code stream, without the JP2 box that some writers put round it. Its first marker must give
 * the frame's size and one component, since OpenJPEG allocates by that. */
static bool find_code_stream(const sl_packed_frame *frame, sl_packed_frame *stream) {
    enum {
        SIZE_MARKER_BYTES = 42
    };
    const uint8_t *start = memmem(frame->bytes, frame->length, "\xff\x4f\xff\x51", 4);
    if (!start || frame->length - (size_t)(start - frame->bytes) < SIZE_MARKER_BYTES) {
        return false;
    }
    *stream = *frame;
    stream->bytes = start;
    stream->length -= (size_t)(start - frame->bytes);
    return big_32(start + 8) == (uint32_t)frame->columns &&
           big_32(start + 12) == (uint32_t)frame->rows && start[40] == 0 && start[41] == 1;
}

static bool copy_pixels(const opj_image_t *image, const sl_packed_frame *frame, uint16_t *pixels) {
    const opj_image_comp_t *grey = image->comps;
    if (image->numcomps != 1 || !grey->data || grey->w != (OPJ_UINT32)frame->columns ||
        grey->h != (OPJ_UINT32)frame->rows) {
        return false;
    }
    for (size_t i = 0; i < (size_t)grey->w * grey->h; i++) {
        pixels[i] = (uint16_t)grey->data[i];
    }
    return true;
}

bool sl_decode_jpeg_2000(const sl_packed_frame *frame, uint16_t *pixels) {
    sl_packed_frame code;
    if (!find_code_stream(frame, &code)) {
        return false;
    }
    cursor c = {&code, 0};
    opj_stream_t *stream = opj_stream_create(1 << 14, OPJ_TRUE);
    opj_codec_t *codec = opj_create_decompress(OPJ_CODEC_J2K);
    opj_image_t *image = NULL;
    bool whole = false;
    if (stream && codec) {
        opj_stream_set_user_data(stream, &c, NULL);
        opj_stream_set_user_data_length(stream, code.length);
        opj_stream_set_read_function(stream, read_bytes);
        opj_stream_set_seek_function(stream, seek);
        opj_stream_set_skip_function(stream, skip);
        opj_dparameters_t parameters;
        opj_set_default_decoder_parameters(&parameters);
        whole = opj_setup_decoder(codec, &parameters) && opj_read_header(stream, codec, &image) &&
                opj_decode(codec, stream, image) && copy_pixels(image, frame, pixels);
    }
    opj_image_destroy(image);
    opj_destroy_codec(codec);
    opj_stream_destroy(stream);
    return whole;
}
