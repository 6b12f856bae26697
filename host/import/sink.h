/* Where imported stacks go: into a contours file, or into memory. */
#ifndef SL_IMPORT_SINK_H
#define SL_IMPORT_SINK_H

#include "io/hdf5/contours.h"
#include "io/import/list.h"

/* A zeroed sink keeps its stacks in memory. */
typedef struct {
    sl_contours_writer *writer; /* or NULL */
    sl_contours kept;           /* only its storage is in use */
    SL_LIST(sl_stack) stacks;
    SL_LIST(sl_provenance) provenances;
} sl_sink;

sl_code sl_sink_add(sl_sink *sink, const sl_stack *stack, const sl_provenance *provenance,
                    sl_error *error);

/* Hands over the stacks that were kept in memory. */
sl_code sl_sink_take(sl_sink *sink, sl_contours *contours, sl_error *error);

void sl_sink_close(sl_sink *sink);

#endif
