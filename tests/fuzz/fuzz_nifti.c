/* NIfTI and Analyze volumes, and their tracing. */
#include "import_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    import_file("input.hdr", data, size);
    return 0;
}
