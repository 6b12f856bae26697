/* Writing HDF5 into the temporary of an sl_output, row by row and in bounded memory.
 *
 * The first failure is remembered and makes later calls do nothing, so that a run of calls needs
 * one check at its end. The same calls give the same bytes. Text that is not UTF-8 is taken as
 * Latin-1. */
#ifndef SL_IO_HDF5_H5_WRITER_H
#define SL_IO_HDF5_H5_WRITER_H

#include "io/file/output.h"
#include "io/hdf5/h5_form.h"

typedef struct sl_h5_writer sl_h5_writer;
typedef struct sl_h5_column sl_h5_column;

/* The first makes a new file, whose values start at `head_bytes` unless that is 0. The second adds
 * to one that is there. The output must outlive the writer. */
sl_code sl_h5_writer_create(const sl_output *output, size_t head_bytes, sl_h5_writer **writer,
                            sl_error *error);
sl_code sl_h5_writer_extend(const sl_output *output, sl_h5_writer **writer, sl_error *error);

/* The first failure so far, or SL_OK. */
sl_code sl_h5_writer_status(const sl_h5_writer *writer, sl_error *error);

/* Writes what is buffered and closes the file. Finishing the output is left to the caller. */
sl_code sl_h5_writer_finish(sl_h5_writer *writer, sl_error *error);

/* Must follow either way, and frees the columns too. */
void sl_h5_writer_close(sl_h5_writer *writer);

/* Root attributes. A later value replaces an earlier one. */
void sl_h5_set_text(sl_h5_writer *writer, const char *name, const char *text);
void sl_h5_set_real(sl_h5_writer *writer, const char *name, double value);
void sl_h5_set_integer(sl_h5_writer *writer, const char *name, int64_t value);

void sl_h5_group_add(sl_h5_writer *writer, const char *name);

#define SL_H5_GROWING UINT64_MAX

/* Adds a contiguous dataset of so many rows, or with SL_H5_GROWING one of as many as are appended.
 * The form's path must outlive the writer. The result is NULL after a failure, and may still be
 * appended to. */
sl_h5_column *sl_h5_column_add(sl_h5_writer *writer, sl_h5_form form, uint64_t rows);

/* Where in the file the numbers of a contiguous column start, or HADDR_UNDEF. */
haddr_t sl_h5_column_offset(const sl_h5_column *column);

/* Copies `count` rows. NULL `rows` gives zeros, and a NULL text is empty. */
void sl_h5_append(sl_h5_column *column, const void *rows, size_t count);

#endif
