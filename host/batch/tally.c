#include "batch/tally.h"

#include "base/error.h"
#include "io/journal/entry.h"

const char *const sl_status_words[SL_STATUS_COUNT] = {"fine", "warned", "failed"};

bool sl_tally_in_group(const sl_result *result, int group) {
    uint32_t known = result->causes & ((1U << SL_CAUSE_COUNT) - 1);
    return result->status != SL_STATUS_FINE &&
           (group == SL_CAUSE_COUNT ? known == 0 : known >> group & 1);
}

void sl_tally_add(sl_tally *tally, const sl_result *result) {
    tally->stacks++;
    tally->surfaces += result->surface_count;
    tally->points += result->point_count;
    tally->with_status[result->status]++;
    for (size_t i = 0; i < result->surface_count; i++) {
        tally->control_points += sl_surface_net(&result->surfaces[i]);
    }
    for (int group = 0; group < SL_CAUSE_GROUPS; group++) {
        tally->with_cause[result->status][group] += sl_tally_in_group(result, group);
    }
}

sl_code sl_tally_add_file(sl_tally *tally, sl_surfaces_reader *reader, sl_error *error) {
    for (size_t stack = 0; stack < sl_surfaces_reader_count(reader); stack++) {
        sl_result result;
        SL_TRY(sl_surfaces_reader_read(reader, stack, false, &result, error));
        sl_tally_add(tally, &result);
        sl_result_free(&result);
    }
    return SL_OK;
}

void sl_tally_print(const sl_tally *tally, FILE *stream) {
    const size_t *counts = tally->with_status;
    fprintf(stream, "%zu stack%s: %zu fine, %zu warned, %zu failed\n", tally->stacks,
            sl_plural(tally->stacks), counts[SL_STATUS_FINE], counts[SL_STATUS_WARNING],
            counts[SL_STATUS_FAILED]);
    for (int status = SL_STATUS_WARNING; status < SL_STATUS_COUNT; status++) {
        if (counts[status] == 0) {
            continue;
        }
        const char *joiner = ":";
        fprintf(stream, "  %s", sl_status_words[status]);
        for (int group = 0; group < SL_CAUSE_GROUPS; group++) {
            if (tally->with_cause[status][group]) {
                fprintf(stream, "%s %zu %s", joiner, tally->with_cause[status][group],
                        sl_cause_name((sl_cause)group));
                joiner = ",";
            }
        }
        fputc('\n', stream);
    }
}
