/* Chunks packed with LZF. */
#include "fuzz.h"
#include "io/hdf5/lzf.h"

enum {
    MOST_GROWTH = 88 /* three bytes copy up to 264 */
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    size_t measured = sl_lzf_unpack(data, size, NULL);
    assert(measured <= MOST_GROWTH * size);
    if (measured == 0) {
        return 0;
    }
    /* The buffers are exact, and differ wherever a byte is left unset or copied too early. */
    unsigned char *out[2];
    for (int i = 0; i < 2; i++) {
        out[i] = malloc(measured);
        assert(out[i]);
        size_t made = sl_lzf_unpack(data, size, memset(out[i], i, measured));
        assert(made == measured);
    }
    assert(memcmp(out[0], out[1], measured) == 0);
    free(out[0]);
    free(out[1]);
    return 0;
}
