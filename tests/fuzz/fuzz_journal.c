/* A journal's log. Mutation cannot get past a digest, so the input is tried twice: as the notes of
 * a sound record, which reaches the entries, and as whatever follows that record in the log. */
#include "fuzz.h"
#include "io/journal/entry.h"

enum {
    IDENTITY = 1
};

static char folder[] = "/tmp/fuzz-journal-XXXXXX";

static void remove_folder(void) {
    rmdir(folder);
}

static void open_journal(sl_journal *journal) {
    static char path[sizeof folder + sizeof "/out"];
    if (!*path) {
        if (!mkdtemp(folder) || atexit(remove_folder) != 0) {
            abort();
        }
        snprintf(path, sizeof path, "%s/out", folder);
    }
    if (sl_journal_open(path, false, journal, NULL) != SL_OK) {
        abort();
    }
}

static uint64_t add_up(const void *values, size_t bytes) {
    uint64_t sum = 0;
    for (size_t i = 0; i < bytes; i++) {
        sum += ((const unsigned char *)values)[i];
    }
    return sum;
}

/* Reads all that an entry points to. */
static sl_code read_entry(void *context, const sl_entry *entry, sl_error *error) {
    (void)error;
    uint64_t *sum = context;
    const sl_result *result = &entry->result;
    *sum += strlen(entry->name) + strlen(entry->backend) + strlen(entry->device) +
            strlen(result->message);
    for (size_t i = 0; i < result->surface_count; i++) {
        const sl_surface *surface = &result->surfaces[i];
        *sum += add_up(surface->knots_u, sl_surface_knots_u(surface) * sizeof(double));
        *sum += add_up(surface->knots_v, sl_surface_knots_v(surface) * sizeof(double));
    }
    if (result->point_surface) {
        *sum += add_up(result->point_surface, result->point_count * sizeof(int32_t));
        *sum += add_up(result->point_uv, result->point_count * 2 * sizeof(double));
    }
    return SL_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    sl_journal journal;
    open_journal(&journal);
    if (sl_journal_start(&journal, IDENTITY, NULL) != SL_OK ||
        sl_journal_put_note(&journal, data, size, NULL) != SL_OK ||
        sl_journal_commit(&journal, NULL) != SL_OK ||
        pwrite(fileno(journal.log), data, size, (off_t)journal.log_size) != (ssize_t)size) {
        abort();
    }
    uint64_t sound = journal.log_size, sum = 0;
    sl_journal_found found;
    sl_code code = sl_journal_resume(&journal, IDENTITY, &found, NULL);
    assert(code == SL_OK && journal.log_size == sound);
    code = sl_entry_replay(&journal, read_entry, &sum, NULL);
    assert(code == SL_OK || code == SL_ERROR_INPUT);
    sl_journal_close(&journal, false);
    return 0;
}
