/* DICOM segmentations, and their compressed frames. */
#include "import_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    import_file("input.dcm", data, size);
    return 0;
}
