/* The frames of a DICOM file's Pixel Data, compressed or not, in any order. */
#ifndef SL_IMPORT_PIXELS_H
#define SL_IMPORT_PIXELS_H

#include "io/import/codecs.h"
#include "io/import/dicom.h"
#include "io/import/list.h"

/* Zeroed pixels may be closed. They last no longer than their file. */
typedef struct {
    int rows, columns, bits;
    size_t frames;
    bool lossy;
    uint16_t *frame; /* the one that was read last */

    sl_dicom_value plain; /* if they are not compressed, */
    size_t frame_stride;  /* with so many pixels from one frame to the next */
    char syntax[68];
    sl_frame_decoder *decode;
    SL_LIST(sl_dicom_value) fragments;
    SL_LIST(size_t) starts; /* each frame's first fragment, and the end */
} sl_pixels;

sl_code sl_pixels_open(sl_dicom *file, sl_pixels *pixels, sl_error *error);
void sl_pixels_close(sl_pixels *pixels);

/* Reads a frame, counted from 0, into pixels->frame. */
sl_code sl_pixels_read(sl_pixels *pixels, size_t index, sl_error *error);

#endif
