/* Writing an HDF5 file of growing datasets, in bounded memory, as an sl_output.
 *
 * The first failure is remembered and makes later calls do nothing, so that a run of calls needs
 * one check at its end. The same calls give the same bytes. */
#ifndef SL_IO_HDF5_H5_WRITER_H
#define SL_IO_HDF5_H5_WRITER_H

#include "stackloft.h"

typedef struct sl_h5_writer sl_h5_writer;
typedef struct sl_h5_column sl_h5_column;

typedef enum {
    SL_H5_INT8,
    SL_H5_INT32,
    SL_H5_UINT32,
    SL_H5_INT64,
    SL_H5_DOUBLE,
    SL_H5_TEXT /* variable UTF-8 strings; in memory `const char *`, with NULL for "" */
} sl_h5_type;

sl_code sl_h5_writer_open(const char *path, bool replace, sl_h5_writer **writer, sl_error *error);

/* The first failure so far, or SL_OK. */
sl_code sl_h5_writer_status(const sl_h5_writer *writer, sl_error *error);

/* Writes what is buffered, closes the file and gives it its name. */
sl_code sl_h5_writer_finish(sl_h5_writer *writer, sl_error *error);

/* Frees the columns too, and discards a file that was not finished. */
void sl_h5_writer_close(sl_h5_writer *writer);

/* Root attributes. A later value replaces an earlier one. */
void sl_h5_set_text(sl_h5_writer *writer, const char *name, const char *text);
void sl_h5_set_real(sl_h5_writer *writer, const char *name, double value);
void sl_h5_set_integer(sl_h5_writer *writer, const char *name, int64_t value);

/* Adds a dataset of shape [n], [n, width] or [n, width, depth]: 0 leaves an axis out. Groups in
 * `name` are created. The result is NULL after a failure, and may still be appended to. */
sl_h5_column *sl_h5_column_add(sl_h5_writer *writer, const char *name, sl_h5_type type, int width,
                               int depth);

/* Copies `count` rows, which are in memory as the column's type. NULL `rows` gives zeros. */
void sl_h5_append(sl_h5_column *column, const void *rows, size_t count);

#endif
