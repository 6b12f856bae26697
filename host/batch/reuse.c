#include "batch/reuse.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"
#include "batch/input.h"

/* Says in `how` what differs, if anything does. The input is read only if all else agrees. */
static sl_code compare(const sl_origin *found, const sl_origin *wanted, sl_contours_reader *reader,
                       sl_error *how, sl_error *error) {
    sl_backend backend = wanted->settings.options.backend;
    if (sl_origin_differs(found, wanted, how)) {
        return SL_OK;
    }
    if (backend != SL_BACKEND_AUTO && backend != found->settings.options.backend) {
        sl_error_set(how, "its backend is '%s'", found->backend);
    } else if (found->shard != wanted->shard || found->shard_count != wanted->shard_count) {
        sl_error_set(how, "it holds another share of the stacks");
    } else {
        uint64_t digest = 0;
        SL_TRY(sl_input_digest(reader, 0, sl_contours_reader_count(reader), &digest, error));
        if (!found->input_digest[0] || strtoull(found->input_digest, NULL, 16) != digest) {
            sl_error_set(how, "it was made from other input");
        }
    }
    return SL_OK;
}

sl_code sl_reuse_try(const sl_request *request, sl_contours_reader *reader, const sl_origin *wanted,
                     bool *reused, sl_tally *tally, sl_error *error) {
    *reused = false;
    bool left_untidy = !request->force && sl_journal_exists(request->output);
    if (access(request->output, F_OK) != 0 || !(request->reuse || left_untidy)) {
        return SL_OK;
    }
    sl_surfaces_reader *old;
    sl_error how = {""};
    sl_code code = SL_OK;
    if (sl_surfaces_reader_open(request->output, &old, NULL) == SL_OK) {
        code = compare(sl_surfaces_reader_origin(old), wanted, reader, &how, error);
    } else {
        sl_error_set(&how, "it is no sound surfaces file");
    }
    *reused = code == SL_OK && !how.text[0];
    code = *reused ? sl_tally_add_file(tally, old, error) : code;
    sl_surfaces_reader_close(old);
    if (code == SL_OK && !*reused && !request->force) {
        return SL_FAIL(error, SL_ERROR_IO, "%s: already exists, and %s; --force replaces it",
                       request->output, how.text);
    }
    return code;
}
