/* Work towards an output, in a form that survives being killed at any moment.
 *
 * Two files beside the output only ever grow. The data file, OUTPUT.partial-data, takes the bulk
 * bytes at the offsets they will keep, and in the end becomes the output. The log,
 * OUTPUT.partial-log, takes one record for each commit: the notes put since the last, and a digest
 * of them and of the data. Nothing need be synced on the way; what a crash has lost or torn fails
 * its digest, and the work goes on from the last record that is whole. */
#ifndef SL_IO_JOURNAL_JOURNAL_H
#define SL_IO_JOURNAL_JOURNAL_H

#include "io/file/output.h"
#include "io/journal/digest.h"

enum {
    SL_JOURNAL_HEAD = 8192, /* bytes left free at the start of the data file */
    SL_JOURNAL_ALIGNMENT = 8
};

typedef struct {
    sl_output lock; /* keeps other runs off; its temporary may be used as scratch */
    sl_output data; /* its temporary is the data file */
    FILE *log;
    char *log_path;
    uint64_t data_size, log_size; /* the data counts what is not yet committed */
    uint64_t committed, flushing; /* offsets in the data file */
    uint64_t chain;               /* the last record's digest, which seeds the next */
    sl_digest_stream *digest;
    char *notes;
    size_t notes_size, notes_capacity;
} sl_journal;

typedef enum {
    SL_JOURNAL_NOTHING,
    SL_JOURNAL_RESUMED,
    SL_JOURNAL_FOREIGN /* there was work of another identity, now discarded */
} sl_journal_found;

/* Whether a run has left work towards `path`. */
bool sl_journal_exists(const char *path);

/* Claims the output and leaves earlier work as it is. Close the journal whatever happens. */
sl_code sl_journal_open(const char *path, bool replace, sl_journal *journal, sl_error *error);

/* One of these comes before anything is put. The first discards all earlier work; the second keeps
 * the whole records that were made under the same identity. */
sl_code sl_journal_start(sl_journal *journal, uint64_t identity, sl_error *error);
sl_code sl_journal_resume(sl_journal *journal, uint64_t identity, sl_journal_found *found,
                          sl_error *error);

sl_code sl_journal_put_data(sl_journal *journal, const void *bytes, size_t size, sl_error *error);
/* A note is padded to SL_JOURNAL_ALIGNMENT. */
sl_code sl_journal_put_note(sl_journal *journal, const void *bytes, size_t size, sl_error *error);
sl_code sl_journal_commit(sl_journal *journal, sl_error *error);

/* Passes the notes of each record in turn, which the visitor may alter, until one call fails. */
typedef sl_code sl_journal_visitor(void *context, char *notes, size_t size, sl_error *error);
sl_code sl_journal_replay(sl_journal *journal, sl_journal_visitor *visit, void *context,
                          sl_error *error);

/* Waits until the data so far is on disk. Any thread may call it while more is put. */
sl_code sl_journal_sync(const sl_journal *journal, sl_error *error);

/* Cuts the data file back to what is committed, and fills its first SL_JOURNAL_HEAD bytes. */
sl_code sl_journal_set_head(sl_journal *journal, const void *head, sl_error *error);

/* Puts the data file on disk and gives it the output's name. */
sl_code sl_journal_finish(sl_journal *journal, sl_error *error);

/* Removes the work, unless `keep` is set and some of it is committed but not finished. */
void sl_journal_close(sl_journal *journal, bool keep);

#endif
