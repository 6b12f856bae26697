/* NRRD volumes and 3D Slicer's segmentations. */
#include "import_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    import_file("input.nrrd", data, size);
    return 0;
}
