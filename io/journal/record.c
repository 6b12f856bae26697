/* The records of a journal: writing them, finding the whole ones, and replaying them. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/vector.h"
#include "io/journal/disk.h"

enum {
    STRETCH_BYTES = 8 << 20, /* of data, between hints to the system */
    VERIFY_BYTES = 1 << 18   /* read at a time */
};

/* What comes before a record's notes. */
typedef struct {
    uint64_t digest; /* of the rest of the record, seeded with that of the one before */
    uint64_t notes_size, data_size, data_digest;
} record;

/* ---- Writing ---- */

/* The buffer holds a record's head and then `size` bytes of notes. */
static sl_code reserve(sl_journal *journal, size_t size, sl_error *error) {
    if (sizeof(record) + size > journal->notes_capacity) {
        size_t capacity = sizeof(record) + size + size / 2;
        char *larger = realloc(journal->notes, capacity);
        if (!larger) {
            return SL_FAIL_MEMORY(error);
        }
        journal->notes = larger;
        journal->notes_capacity = capacity;
    }
    return SL_OK;
}

static uint64_t digest_record(const record *head, uint64_t chain) {
    return sl_digest(&head->notes_size, sizeof *head - sizeof head->digest + head->notes_size,
                     chain);
}

/* Drops whatever follows the last commit. */
static sl_code cut(sl_journal *journal, sl_error *error) {
    journal->data_size = journal->flushing = journal->committed;
    journal->notes_size = 0;
    sl_digest_stream_take(journal->digest);
    bool done = ftruncate(fileno(journal->log), (off_t)journal->log_size) == 0 &&
                ftruncate(fileno(journal->data.stream), (off_t)journal->committed) == 0;
    return done ? SL_OK : sl_journal_fail(journal, "write", error);
}

static void go_to_start(sl_journal *journal, uint64_t identity) {
    journal->chain = identity;
    journal->log_size = SL_LOG_HEAD;
    journal->committed = SL_JOURNAL_HEAD;
}

sl_code sl_journal_start(sl_journal *journal, uint64_t identity, sl_error *error) {
    go_to_start(journal, identity);
    SL_TRY(cut(journal, error));
    return sl_journal_write_at(journal->log, &identity, SL_LOG_HEAD, 0)
               ? SL_OK
               : sl_journal_fail(journal, "write", error);
}

/* Two hints, which may fail. The disk starts on the stretches that are full, so that the closing
 * sync has little left to do. The next one gets its blocks at once, which is cheaper than block by
 * block; sl_journal_set_head() gives back those that were not needed. */
static void start_stretch(sl_journal *journal) {
    int data = fileno(journal->data.stream);
    uint64_t edge = journal->data_size / STRETCH_BYTES * STRETCH_BYTES;
    sync_file_range(data, (off_t)journal->flushing, (off_t)(edge - journal->flushing),
                    SYNC_FILE_RANGE_WRITE);
    fallocate(data, FALLOC_FL_KEEP_SIZE, (off_t)edge, STRETCH_BYTES);
    journal->flushing = edge;
}

sl_code sl_journal_put_data(sl_journal *journal, const void *bytes, size_t size, sl_error *error) {
    sl_digest_stream_add(journal->digest, bytes, size);
    if (!sl_journal_write_at(journal->data.stream, bytes, size, journal->data_size)) {
        return sl_journal_fail(journal, "write", error);
    }
    journal->data_size += size;
    if (journal->data_size / STRETCH_BYTES > journal->flushing / STRETCH_BYTES) {
        start_stretch(journal);
    }
    return SL_OK;
}

sl_code sl_journal_put_note(sl_journal *journal, const void *bytes, size_t size, sl_error *error) {
    size_t padding = -size % SL_JOURNAL_ALIGNMENT;
    SL_TRY(reserve(journal, journal->notes_size + size + padding, error));
    char *room = journal->notes + sizeof(record) + journal->notes_size;
    memcpy(room, size ? bytes : "", size);
    memset(room + size, 0, padding);
    journal->notes_size += size + padding;
    return SL_OK;
}

sl_code sl_journal_commit(sl_journal *journal, sl_error *error) {
    if (journal->notes_size == 0 && journal->data_size == journal->committed) {
        return SL_OK;
    }
    SL_TRY(sl_journal_check_claim(journal, error));
    SL_TRY(reserve(journal, journal->notes_size, error));
    record *head = (record *)journal->notes;
    *head = (record){.notes_size = journal->notes_size,
                     .data_size = journal->data_size - journal->committed,
                     .data_digest = sl_digest_stream_take(journal->digest)};
    head->digest = digest_record(head, journal->chain);
    if (!sl_journal_write_at(journal->log, head, sizeof *head + head->notes_size,
                             journal->log_size)) {
        return sl_journal_fail(journal, "write", error);
    }
    journal->chain = head->digest;
    journal->log_size += sizeof *head + head->notes_size;
    journal->committed = journal->data_size;
    journal->notes_size = 0;
    return SL_OK;
}

/* ---- Reading ---- */

/* Reads the record at `offset` into the buffer; `*whole` is NULL if it is cut short or damaged. */
static sl_code load(sl_journal *journal, uint64_t offset, uint64_t chain, record **whole,
                    sl_error *error) {
    *whole = NULL;
    record head = {0};
    uint64_t size = sl_journal_file_size(journal->log);
    if (offset + sizeof head > size) {
        return SL_OK;
    }
    if (!sl_journal_read_at(journal->log, &head, sizeof head, offset)) {
        return sl_journal_fail(journal, "read its log", error);
    }
    if (head.notes_size > size - offset - sizeof head) {
        return SL_OK;
    }
    SL_TRY(reserve(journal, head.notes_size, error));
    if (!sl_journal_read_at(journal->log, journal->notes, sizeof head + head.notes_size, offset)) {
        return sl_journal_fail(journal, "read its log", error);
    }
    record *loaded = (record *)journal->notes;
    bool steady = loaded->notes_size == head.notes_size;
    *whole = steady && digest_record(loaded, chain) == head.digest ? loaded : NULL;
    return SL_OK;
}

static bool has_data(sl_journal *journal, const record *head, char *block) {
    for (uint64_t done = 0; done < head->data_size; done += VERIFY_BYTES) {
        size_t size = SL_MIN(head->data_size - done, VERIFY_BYTES);
        if (!sl_journal_read_at(journal->data.stream, block, size, journal->committed + done)) {
            return false;
        }
        sl_digest_stream_add(journal->digest, block, size);
    }
    return sl_digest_stream_take(journal->digest) == head->data_digest;
}

static sl_code pass_whole_records(sl_journal *journal, char *block, sl_error *error) {
    for (;;) {
        record *head;
        SL_TRY(load(journal, journal->log_size, journal->chain, &head, error));
        if (!head || !has_data(journal, head, block)) {
            return cut(journal, error);
        }
        journal->chain = head->digest;
        journal->log_size += sizeof *head + head->notes_size;
        journal->committed += head->data_size;
    }
}

sl_code sl_journal_resume(sl_journal *journal, uint64_t identity, sl_journal_found *found,
                          sl_error *error) {
    uint64_t earlier = identity;
    bool any = sl_journal_file_size(journal->log) > SL_LOG_HEAD;
    if (any && !sl_journal_read_at(journal->log, &earlier, SL_LOG_HEAD, 0)) {
        return sl_journal_fail(journal, "read its log", error);
    }
    if (!any || earlier != identity) {
        *found = any ? SL_JOURNAL_FOREIGN : SL_JOURNAL_NOTHING;
        return sl_journal_start(journal, identity, error);
    }
    go_to_start(journal, identity);
    char *block = malloc(VERIFY_BYTES);
    sl_code code = block ? pass_whole_records(journal, block, error) : SL_FAIL_MEMORY(error);
    free(block);
    *found = journal->log_size > SL_LOG_HEAD ? SL_JOURNAL_RESUMED : SL_JOURNAL_NOTHING;
    return code;
}

sl_code sl_journal_replay(sl_journal *journal, sl_journal_visitor *visit, void *context,
                          sl_error *error) {
    uint64_t chain = 0;
    SL_TRY(sl_journal_commit(journal, error));
    if (!sl_journal_read_at(journal->log, &chain, SL_LOG_HEAD, 0)) {
        return sl_journal_fail(journal, "read its log", error);
    }
    for (uint64_t offset = SL_LOG_HEAD; offset < journal->log_size;) {
        record *head;
        SL_TRY(load(journal, offset, chain, &head, error));
        if (!head) {
            return SL_FAIL(error, SL_ERROR_IO, "%s: was changed by another program",
                           journal->log_path);
        }
        chain = head->digest;
        offset += sizeof *head + head->notes_size;
        SL_TRY(visit(context, (char *)(head + 1), head->notes_size, error));
    }
    return SL_OK;
}
