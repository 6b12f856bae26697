/* What the program needs of contours files, beyond the public interface. */
#ifndef SL_IO_HDF5_CONTOURS_H
#define SL_IO_HDF5_CONTOURS_H

#include "base/arena.h"
#include "stackloft/import.h"

#define SL_CONTOURS_FORMAT "stackloft-contours"
#define SL_CONTOURS_VERSION 1

/* What is known of a stack besides its points. */
typedef struct {
    const char *source; /* the file and structure that it came from; or NULL */
    const char *doubt;  /* what had to be assumed; or NULL */
    bool warns;         /* the doubt bears on the volume */
} sl_provenance;

/* What sl_contours.storage points to. */
typedef struct {
    sl_arena arena;
    sl_provenance *provenances; /* one for each stack */
} sl_contours_storage;

/* Makes room for `count` zeroed stacks. Free the contours even after a failure. */
sl_code sl_contours_allocate(size_t count, sl_contours *contours, sl_error *error);

/* The layout that was recognised: "flat" (our own), "groups" or "dense". */
const char *sl_contours_reader_layout(const sl_contours_reader *reader);

/* How many contours come before `stack`, which runs from 0 to the count inclusive. */
uint64_t sl_contours_reader_contours_before(const sl_contours_reader *reader, size_t stack);

/* As sl_contours_writer_add(), and records the stack's provenance. */
sl_code sl_contours_writer_add_from(sl_contours_writer *writer, const sl_stack *stack,
                                    const sl_provenance *provenance, sl_error *error);

#endif
