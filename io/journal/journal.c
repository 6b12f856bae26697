/* The work files: claiming them, and what becomes of them in the end. */
#include "io/journal/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "io/journal/disk.h"

enum {
    LONGEST_NAME = 200 /* of an output whose work files are named after it in full */
};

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
    return journal->data.stream ? SL_OK : sl_journal_fail(journal, "write", error);
}

sl_code sl_journal_set_head(sl_journal *journal, const void *head, sl_error *error) {
    bool set = ftruncate(fileno(journal->data.stream), (off_t)journal->committed) == 0 &&
               sl_journal_write_at(journal->data.stream, head, SL_JOURNAL_HEAD, 0);
    return set ? SL_OK : sl_journal_fail(journal, "write", error);
}

/* Pages that failed to reach the disk stay in the cache, and would pass the next run's check. */
static void forget_cached_data(const sl_journal *journal) {
    posix_fadvise(fileno(journal->data.stream), 0, 0, POSIX_FADV_DONTNEED);
}

sl_code sl_journal_sync(const sl_journal *journal, sl_error *error) {
    /* EINVAL is from a file system that has nothing to sync. */
    if (fdatasync(fileno(journal->data.stream)) == 0 || errno == EINVAL || errno == EINTR) {
        return SL_OK;
    }
    sl_code code = sl_journal_fail(journal, "write", error);
    forget_cached_data(journal);
    return code;
}

sl_code sl_journal_finish(sl_journal *journal, sl_error *error) {
    SL_TRY(sl_journal_check_claim(journal, error));
    sl_code code = sl_output_finish(&journal->data, error);
    if (code != SL_OK) {
        forget_cached_data(journal);
    }
    return code;
}

void sl_journal_close(sl_journal *journal, bool keep) {
    bool resumable =
        journal->log && !journal->data.finished && sl_journal_file_size(journal->log) > SL_LOG_HEAD;
    bool taken_over = journal->log && sl_journal_check_claim(journal, NULL) != SL_OK;
    keep = (keep && resumable) || taken_over;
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
