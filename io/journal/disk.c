#include "io/journal/disk.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/vector.h"

uint64_t sl_journal_file_size(FILE *file) {
    struct stat status;
    return fstat(fileno(file), &status) == 0 ? (uint64_t)status.st_size : 0;
}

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

bool sl_journal_write_at(FILE *file, const void *bytes, size_t size, uint64_t offset) {
    return transfer(file, true, bytes, size, offset);
}

bool sl_journal_read_at(FILE *file, void *bytes, size_t size, uint64_t offset) {
    return transfer(file, false, bytes, size, offset);
}

sl_code sl_journal_fail(const sl_journal *journal, const char *verb, sl_error *error) {
    return SL_FAIL(error, SL_ERROR_IO, "%s: cannot %s: %s", journal->lock.path, verb,
                   strerror(errno));
}

sl_code sl_journal_check_claim(const sl_journal *journal, sl_error *error) {
    struct stat status;
    if (fstat(fileno(journal->lock.stream), &status) == 0 && status.st_nlink > 0) {
        return SL_OK;
    }
    return SL_FAIL(error, SL_ERROR_IO, "%s: its work files were removed or taken over",
                   journal->lock.path);
}
