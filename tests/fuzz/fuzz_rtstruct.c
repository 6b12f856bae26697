/* Structure sets, through DCMTK, and the parts that are found in them. */
#include "import_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    import_file("input.dcm", data, size);
    return 0;
}
