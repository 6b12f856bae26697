/* Label volumes, and the tracing of the first in a file. */
#include "fuzz.h"
#include "import/census.h"
#include "import/tracer.h"

static void trace(sl_nifti *file, const sl_voxel_frame *grid, sl_census *census) {
    size_t count = census->labels.count;
    sl_draft *drafts = calloc(count, sizeof *drafts);
    sl_tracer *tracer = sl_tracer_open(grid, drafts, count);
    bool fine = tracer;
    for (int k = 0; fine && k < grid->size[2]; k++) {
        const int32_t *plane;
        fine = sl_census_read(census, file, &plane, NULL) == SL_OK &&
               sl_tracer_add(tracer, plane, NULL) == SL_OK;
    }
    assert(census->labels.count == count);
    for (size_t n = 0; n < count; n++) {
        if (fine) {
            check_draft(&drafts[n]);
        }
        sl_draft_free(&drafts[n]);
    }
    sl_tracer_close(tracer);
    free(drafts);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    sl_nifti *file;
    sl_nifti_header header;
    sl_census census = {0};
    if (sl_nifti_open(as_file(data, size), &file, &header, NULL) == SL_OK &&
        sl_census_take(file, &header, size % 2, &census, NULL) == SL_OK && !census.image &&
        census.labels.count) {
        trace(file, &header.grid, &census);
    }
    sl_census_free(&census);
    sl_nifti_close(file);
    return 0;
}
