/* What the program needs of contours files, beyond the public interface. */
#ifndef SL_IO_HDF5_CONTOURS_H
#define SL_IO_HDF5_CONTOURS_H

#include "stackloft/core.h"

#define SL_CONTOURS_FORMAT "stackloft-contours"
#define SL_CONTOURS_VERSION 1

/* The layout that was recognised: "flat" (our own), "groups" or "dense". */
const char *sl_contours_reader_layout(const sl_contours_reader *reader);

/* How many contours come before `stack`, which runs from 0 to the count inclusive. */
uint64_t sl_contours_reader_contours_before(const sl_contours_reader *reader, size_t stack);

/* As sl_contours_writer_add(), and records where the stack came from in /sources, unless NULL. */
sl_code sl_contours_writer_add_from(sl_contours_writer *writer, const sl_stack *stack,
                                    const char *source, sl_error *error);

/* Sets a further root attribute, at any time before the file is finished. */
sl_code sl_contours_writer_annotate(sl_contours_writer *writer, const char *name, const char *text,
                                    sl_error *error);

#endif
