/* Decoders for one compressed frame of a DICOM file. */
#ifndef SL_IMPORT_CODECS_H
#define SL_IMPORT_CODECS_H

#include "stackloft/core.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const uint8_t *bytes;
    size_t length;
    const char *syntax; /* the UID of its transfer syntax */
    int rows, columns;
    int bits; /* allocated to a pixel: 1, 8 or 16 */
} sl_packed_frame;

/* Fills pixels[rows, columns]. False if the frame is damaged or of another size. */
typedef bool sl_frame_decoder(const sl_packed_frame *frame, uint16_t *pixels);

sl_frame_decoder sl_decode_rle, sl_decode_deflate;
sl_frame_decoder sl_decode_jpeg; /* and JPEG-LS */
sl_frame_decoder sl_decode_jpeg_2000;

/* Spreads `count` little-endian pixels of `bits` each, from pixel `first` of `bytes` on. Single
 * bits fill a byte from its lowest. */
void sl_pixels_unpack(const uint8_t *bytes, int bits, size_t first, size_t count, uint16_t *pixels);

#ifdef __cplusplus
}
#endif
#endif
