#include "io/journal/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/vector.h"

enum {
    LONGEST_NAME = 200,         /* of an output whose work files are named after it in full */
    FLUSH_BYTES = 8 << 20,      /* of data, between requests to start writing it to disk */
    VERIFY_BYTES = 1 << 18,     /* read at a time */
    LOG_HEAD = sizeof(uint64_t) /* the identity */
};

/* What comes before a record's notes. */
typedef struct {
    uint64_t digest; /* of the rest of the record, seeded with that of the one before */
    uint64_t notes_size, data_size, data_digest;
} record;

static sl_code fail(const sl_journal *journal, const char *verb, sl_error *error) {
    return SL_FAIL(error, SL_ERROR_IO, "%s: cannot %s: %s", journal->lock.path, verb,
                   strerror(errno));
}

/* Reads or writes all of `size` bytes. */
static bool transfer(FILE *file, bool writing, const void *bytes, size_t size, uint64_t offset) {
    for (size_t done = 0; done < size;) {
        char *rest = (char *)bytes + done;
        off_t at = (off_t)(offset + done);
        ssize_t moved = writing ? pwrite(fileno(file), rest, size - done, at)
                                : pread(fileno(file), rest, size - done, at);
        if (moved == 0 || (moved < 0 && errno != EINTR)) {
            errno = moved ? errno : EIO;
            return false;
        }
        done += (size_t)SL_MAX(moved, 0);
    }
    return true;
}

static uint64_t size_of(FILE *file) {
    struct stat status;
    return fstat(fileno(file), &status) == 0 ? (uint64_t)status.st_size : 0;
}

/* ---- The files ---- */

static char *work_name(const char *path, const char *kind) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    char *work;
    int length = strlen(name) <= LONGEST_NAME
                     ? asprintf(&work, "%s.partial-%s", path, kind)
                     : asprintf(&work, "%.*s%016llx.partial-%s", (int)(name - path), path,
                                (unsigned long long)sl_digest(name, strlen(name), 0), kind);
    return length < 0 ? NULL : work;
}

bool sl_journal_exists(const char *path) {
    char *target = realpath(path, NULL);
    char *log = work_name(target ? target : path, "log");
    bool exists = log && access(log, F_OK) == 0;
    free(log);
    free(target);
    return exists;
}

static FILE *open_work(const char *path, mode_t mode) {
    /* A leftover with two names may be a finished output, and must not be written to. */
    struct stat status;
    if (lstat(path, &status) == 0 && (status.st_nlink > 1 || !S_ISREG(status.st_mode))) {
        unlink(path);
    }
    int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, mode);
    if (descriptor < 0) {
        return NULL;
    }
    fchmod(descriptor, mode);
    FILE *file = fdopen(descriptor, "r+b");
    if (!file) {
        close(descriptor);
    }
    return file;
}

sl_code sl_journal_open(const char *path, bool replace, sl_journal *journal, sl_error *error) {
    *journal = (sl_journal){0};
    SL_TRY(sl_output_open(path, replace, &journal->lock, error));
    path = journal->lock.path;
    journal->data =
        (sl_output){.path = strdup(path), .temporary = work_name(path, "data"), .replace = replace};
    journal->log_path = work_name(path, "log");
    journal->digest = sl_digest_stream_open();
    if (!journal->data.path || !journal->data.temporary || !journal->log_path || !journal->digest) {
        return SL_FAIL_MEMORY(error);
    }
    struct stat model;
    bool opened = fstat(fileno(journal->lock.stream), &model) == 0;
    journal->log = opened ? open_work(journal->log_path, model.st_mode & 0777) : NULL;
    journal->data.stream =
        journal->log ? open_work(journal->data.temporary, model.st_mode & 0777) : NULL;
    return journal->data.stream ? SL_OK : fail(journal, "write", error);
}

sl_code sl_journal_set_head(sl_journal *journal, const void *head, sl_error *error) {
    bool set = ftruncate(fileno(journal->data.stream), (off_t)journal->committed) == 0 &&
               transfer(journal->data.stream, true, head, SL_JOURNAL_HEAD, 0);
    return set ? SL_OK : fail(journal, "write", error);
}

/* On a file system without locks, a second run takes the lock's name, and the first must stop. */
static sl_code check_claim(const sl_journal *journal, sl_error *error) {
    struct stat status;
    if (fstat(fileno(journal->lock.stream), &status) == 0 && status.st_nlink > 0) {
        return SL_OK;
    }
    return SL_FAIL(error, SL_ERROR_IO, "%s: its work files were removed or taken over",
                   journal->lock.path);
}

sl_code sl_journal_finish(sl_journal *journal, sl_error *error) {
    SL_TRY(check_claim(journal, error));
    sl_code code = sl_output_finish(&journal->data, error);
    if (code != SL_OK) {
        /* Pages that failed to reach the disk stay in the cache, and would pass the next check. */
        posix_fadvise(fileno(journal->data.stream), 0, 0, POSIX_FADV_DONTNEED);
    }
    return code;
}

void sl_journal_close(sl_journal *journal, bool keep) {
    keep = journal->log && ((keep && !journal->data.finished && size_of(journal->log) > LOG_HEAD) ||
                            check_claim(journal, NULL) != SL_OK);
    journal->data.finished |= keep; /* so that closing leaves the data file */
    sl_output_close(&journal->data);
    sl_output_close(&journal->lock);
    /* The log goes last: it tells the next run that this one did not get to its end. */
    if (journal->log) {
        fclose(journal->log);
        if (!keep) {
            unlink(journal->log_path);
        }
    }
    sl_digest_stream_close(journal->digest);
    free(journal->log_path);
    free(journal->notes);
    *journal = (sl_journal){0};
}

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
    return done ? SL_OK : fail(journal, "write", error);
}

static void go_to_start(sl_journal *journal, uint64_t identity) {
    journal->chain = identity;
    journal->log_size = LOG_HEAD;
    journal->committed = SL_JOURNAL_HEAD;
}

sl_code sl_journal_start(sl_journal *journal, uint64_t identity, sl_error *error) {
    go_to_start(journal, identity);
    SL_TRY(cut(journal, error));
    return transfer(journal->log, true, &identity, LOG_HEAD, 0) ? SL_OK
                                                                : fail(journal, "write", error);
}

sl_code sl_journal_put_data(sl_journal *journal, const void *bytes, size_t size, sl_error *error) {
    sl_digest_stream_add(journal->digest, bytes, size);
    if (!transfer(journal->data.stream, true, bytes, size, journal->data_size)) {
        return fail(journal, "write", error);
    }
    journal->data_size += size;
    /* Only a hint, so that the disk works alongside and the closing sync has little left to do. */
    uint64_t edge = journal->data_size / FLUSH_BYTES * FLUSH_BYTES;
    if (edge > journal->flushing) {
        sync_file_range(fileno(journal->data.stream), (off_t)journal->flushing,
                        (off_t)(edge - journal->flushing), SYNC_FILE_RANGE_WRITE);
        journal->flushing = edge;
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
    SL_TRY(check_claim(journal, error));
    SL_TRY(reserve(journal, journal->notes_size, error));
    record *head = (record *)journal->notes;
    *head = (record){.notes_size = journal->notes_size,
                     .data_size = journal->data_size - journal->committed,
                     .data_digest = sl_digest_stream_take(journal->digest)};
    head->digest = digest_record(head, journal->chain);
    if (!transfer(journal->log, true, head, sizeof *head + head->notes_size, journal->log_size)) {
        return fail(journal, "write", error);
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
    uint64_t size = size_of(journal->log);
    if (offset + sizeof head > size) {
        return SL_OK;
    }
    if (!transfer(journal->log, false, &head, sizeof head, offset)) {
        return fail(journal, "read its log", error);
    }
    if (head.notes_size > size - offset - sizeof head) {
        return SL_OK;
    }
    SL_TRY(reserve(journal, head.notes_size, error));
    if (!transfer(journal->log, false, journal->notes, sizeof head + head.notes_size, offset)) {
        return fail(journal, "read its log", error);
    }
    record *loaded = (record *)journal->notes;
    bool steady = loaded->notes_size == head.notes_size;
    *whole = steady && digest_record(loaded, chain) == head.digest ? loaded : NULL;
    return SL_OK;
}

static bool has_data(sl_journal *journal, const record *head, char *block) {
    for (uint64_t done = 0; done < head->data_size; done += VERIFY_BYTES) {
        size_t size = SL_MIN(head->data_size - done, VERIFY_BYTES);
        if (!transfer(journal->data.stream, false, block, size, journal->committed + done)) {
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
    bool any = size_of(journal->log) > LOG_HEAD;
    if (any && !transfer(journal->log, false, &earlier, LOG_HEAD, 0)) {
        return fail(journal, "read its log", error);
    }
    if (!any || earlier != identity) {
        *found = any ? SL_JOURNAL_FOREIGN : SL_JOURNAL_NOTHING;
        return sl_journal_start(journal, identity, error);
    }
    go_to_start(journal, identity);
    char *block = malloc(VERIFY_BYTES);
    sl_code code = block ? pass_whole_records(journal, block, error) : SL_FAIL_MEMORY(error);
    free(block);
    *found = journal->log_size > LOG_HEAD ? SL_JOURNAL_RESUMED : SL_JOURNAL_NOTHING;
    return code;
}

sl_code sl_journal_replay(sl_journal *journal, sl_journal_visitor *visit, void *context,
                          sl_error *error) {
    uint64_t chain = 0;
    SL_TRY(sl_journal_commit(journal, error));
    if (!transfer(journal->log, false, &chain, LOG_HEAD, 0)) {
        return fail(journal, "read its log", error);
    }
    for (uint64_t offset = LOG_HEAD; offset < journal->log_size;) {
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
