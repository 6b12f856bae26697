#include "batch/resume.h"

#include "base/error.h"
#include "base/vector.h"
#include "batch/input.h"

typedef struct {
    size_t stacks;
    uint64_t digest;
} earlier_work;

static sl_code count_earlier(void *context, const sl_entry *entry, sl_error *error) {
    (void)error;
    earlier_work *work = context;
    work->stacks++;
    work->digest += entry->input_digest;
    return SL_OK;
}

sl_code sl_resume(sl_surfaces_writer *writer, sl_contours_reader *reader, size_t end,
                  const sl_narrator *narrator, sl_error *error) {
    const char *output = narrator->output;
    size_t first = narrator->first;
    sl_journal_found found;
    SL_TRY(sl_surfaces_writer_resume(writer, &found, error));
    if (found == SL_JOURNAL_FOREIGN) {
        SL_TELL(narrator, "%s: starting afresh: earlier work had other options or another release",
                output);
    }
    if (found != SL_JOURNAL_RESUMED) {
        return SL_OK;
    }
    earlier_work work = {0};
    uint64_t digest = 0;
    SL_TRY(sl_surfaces_writer_replay(writer, count_earlier, &work, error));
    SL_TRY(sl_input_digest(reader, first, SL_MIN(first + work.stacks, end), &digest, error));
    if (digest != work.digest) {
        SL_TELL(narrator, "%s: starting afresh: earlier work was made from other input", output);
        return sl_surfaces_writer_start(writer, error);
    }
    SL_TELL(narrator, "%s: resuming after %zu of %zu stacks", output, work.stacks, end - first);
    return SL_OK;
}
