/* Reading and writing the work files of a journal, at given offsets. */
#ifndef SL_IO_JOURNAL_DISK_H
#define SL_IO_JOURNAL_DISK_H

#include "io/journal/journal.h"

enum {
    SL_LOG_HEAD = sizeof(uint64_t) /* the identity, which the records follow */
};

/* 0 if it cannot be told. */
uint64_t sl_journal_file_size(FILE *file);

/* Move all of `size` bytes, or are false with errno set. */
bool sl_journal_write_at(FILE *file, const void *bytes, size_t size, uint64_t offset);
bool sl_journal_read_at(FILE *file, void *bytes, size_t size, uint64_t offset);

/* Fails with "OUTPUT: cannot VERB: " and errno's text. */
sl_code sl_journal_fail(const sl_journal *journal, const char *verb, sl_error *error);

/* On a file system without locks, a second run takes the lock's name, and the first must stop. */
sl_code sl_journal_check_claim(const sl_journal *journal, sl_error *error);

#endif
