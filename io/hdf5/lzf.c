#include "io/hdf5/lzf.h"

#include <hdf5.h>

/* A control byte under 32 is followed by that many literal bytes and one more. Any other is a copy
 * of earlier output: three bits of length less 2 (7 means add the next byte), then thirteen bits
 * of distance less 1. */
size_t sl_lzf_unpack(const unsigned char *in, size_t size, unsigned char *out) {
    size_t made = 0;
    for (size_t at = 0; at < size;) {
        size_t control = in[at++], length = control >> 5, distance = 0;
        if (size - at < (length == 0 ? control + 1 : 1U + (length == 7))) {
            return 0;
        }
        if (length == 0) {
            length = control + 1;
            at += length;
        } else {
            length += 2U + (length == 7 ? in[at++] : 0U);
            distance = ((control & 31) << 8 | in[at++]) + 1;
        }
        if (distance > made) {
            return 0;
        }
        for (size_t i = 0; out && i < length; i++) {
            out[made + i] = distance ? out[made + i - distance] : in[at - length + i];
        }
        made += length;
    }
    return made;
}

/* h5py's third parameter is the size of a chunk. */
static size_t filter(unsigned flags, size_t count, const unsigned parameters[], size_t size,
                     size_t *room, void **buffer) {
    size_t unpacked = flags & H5Z_FLAG_REVERSE ? sl_lzf_unpack(*buffer, size, NULL) : 0;
    size_t chunk = count >= 3 ? parameters[2] : 0;
    size_t bytes = unpacked > chunk ? unpacked : chunk;
    unsigned char *out = unpacked > 0 ? H5allocate_memory(bytes, true) : NULL;
    if (!out) {
        return 0;
    }
    sl_lzf_unpack(*buffer, size, out);
    H5free_memory(*buffer);
    *buffer = out;
    *room = bytes;
    return unpacked;
}

void sl_lzf_register(void) {
    static const H5Z_class2_t lzf = {.version = H5Z_CLASS_T_VERS,
                                     .id = SL_LZF_FILTER,
                                     .decoder_present = 1,
                                     .name = "lzf",
                                     .filter = filter};
    unsigned abilities;
    if (H5Zget_filter_info(SL_LZF_FILTER, &abilities) < 0) {
        H5Zregister(&lzf);
    }
}
