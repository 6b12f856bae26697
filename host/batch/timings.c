#include "batch/timings.h"

#include <inttypes.h>

#include "base/options.h"
#include "batch/process.h"
#include "io/file/json.h"

void sl_timings_print(const sl_timings *timings, const sl_origin *origin, FILE *stream) {
    const sl_statistics *statistics = &timings->statistics;
    const struct {
        const char *name;
        uint64_t value;
    } counts[] = {{"stacks", timings->stacks},
                  {"points", timings->points},
                  {"control_points", timings->control_points},
                  {"rows_solved", statistics->rows_solved},
                  {"rows_solved_again", statistics->rows_solved_again},
                  {"rows_repaired", statistics->rows_repaired},
                  {"device_failures", statistics->device_failures},
                  {"threads", timings->threads},
                  {"peak_memory_bytes", sl_process_peak_memory()}};
    fprintf(stream, "{\n  \"wall\": %.6f,\n  \"seconds\": {", timings->wall);
    for (int stage = 0; stage < SL_STAGE_COUNT; stage++) {
        fprintf(stream, "%s\"%s\": %.6f", stage ? ", " : "", sl_stage_names[stage],
                statistics->seconds[stage]);
    }
    fprintf(stream, "},\n  \"kernel_seconds\": %.6f,\n", timings->kernel_seconds);
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        fprintf(stream, "  \"%s\": %" PRIu64 ",\n", counts[i].name, counts[i].value);
    }
    fprintf(stream, "  \"backend\": \"%s\",\n  \"device\": ", origin->backend);
    sl_json_text(stream, origin->device);
    fputs("\n}\n", stream);
}
