/* Strings and attributes. */
#ifndef SL_IO_HDF5_H5_TEXT_H
#define SL_IO_HDF5_H5_TEXT_H

#include "base/arena.h"
#include "io/hdf5/h5_types.h"

/* A copy of at most `length` bytes as valid UTF-8; text that is not UTF-8 is taken as Latin-1.
 * NULL if out of memory. */
const char *sl_h5_utf8(const char *text, size_t length, sl_arena *arena);

/* Reads part of a vector of fixed or variable strings, each through sl_h5_utf8(). */
sl_code sl_h5_read_strings(const sl_h5_dataset *dataset, uint64_t first, uint64_t count,
                           sl_arena *arena, const char **strings, sl_error *error);

/* ---- Attributes: of `file.id` for the root's ---- */

bool sl_h5_has_attribute(hid_t object, const char *name);

/* Both are false unless the attribute holds exactly one value of that kind. Text that does not fit
 * is cut between characters. */
bool sl_h5_get_text(hid_t object, const char *name, char *text, size_t size);
bool sl_h5_get_number(hid_t object, const char *name, double *value);

/* Refuses a `format` attribute other than `format`, and a `version` other than 1 to `newest`.
 * A file may lack either; without a format, its version is not ours to judge. */
sl_code sl_h5_check_format(const sl_h5_file *file, const char *format, int newest, sl_error *error);

#endif
