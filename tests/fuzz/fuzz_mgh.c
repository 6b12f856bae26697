/* FreeSurfer's volumes. */
#include "import_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    import_file("input.mgz", data, size);
    return 0;
}
