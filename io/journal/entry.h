/* One fitted stack in a journal: its control points are data, and the rest is notes. */
#ifndef SL_IO_JOURNAL_ENTRY_H
#define SL_IO_JOURNAL_ENTRY_H

#include "base/result.h"
#include "io/journal/journal.h"
#include "solid/solid.h"

typedef struct {
    const char *name;
    const char *backend, *device; /* that fitted it */
    uint64_t input_digest;        /* of the stack that it was made from */
    sl_result result;
    sl_topology topology; /* its links may be NULL */
} sl_entry;

/* Changes with the form of the notes, and so belongs in a journal's identity. */
#define SL_ENTRY_FORM (sizeof(sl_entry) << 16 | sizeof(sl_surface) << 4 | 2)

/* NULL texts come back as "". */
sl_code sl_entry_put(sl_journal *journal, const sl_entry *entry, sl_error *error);

/* Passes each entry in turn, without its control points. It is valid during the call. */
typedef sl_code sl_entry_visitor(void *context, const sl_entry *entry, sl_error *error);
sl_code sl_entry_replay(sl_journal *journal, sl_entry_visitor *visit, void *context,
                        sl_error *error);

#endif
