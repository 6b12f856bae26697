/* MetaImage volumes. */
#include "import_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    import_file("input.mha", data, size);
    return 0;
}
