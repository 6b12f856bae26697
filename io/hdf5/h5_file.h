/* Errors, files and links. */
#ifndef SL_IO_HDF5_H5_FILE_H
#define SL_IO_HDF5_H5_FILE_H

#include "io/hdf5/h5_types.h"

/* ---- Errors and identifiers ---- */

/* Stops HDF5 printing on this thread. The helpers do it themselves; call it before using HDF5
 * directly on a thread that may not have called one. */
void sl_h5_quiet(void);

/* Writes "PATH: FORMAT: CAUSE", where the cause is that of the HDF5 call that has just failed.
 * Any other HDF5 call in between clears it. */
void sl_h5_explain(sl_error *error, const char *path, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define SL_H5_FAIL(error, code, ...) (sl_h5_explain(error, __VA_ARGS__), (code))

/* Closes an identifier of any kind; ignores one that is 0 or negative. */
void sl_h5_release(hid_t id);

/* ---- Files ---- */

/* The file access list for reading and writing, for sl_h5_release(). */
hid_t sl_h5_access_list(void);

/* Holds an open file's metadata cache at one size. Strings pass through that cache, and take
 * several times its size, so a small one suits a file with many names and few objects. */
void sl_h5_fix_cache(hid_t file, size_t bytes);

/* Unless `allow_external`, nothing that is reached through the file makes HDF5 open another. */
sl_code sl_h5_open(const char *path, bool allow_external, sl_h5_file *file, sl_error *error);
void sl_h5_close(sl_h5_file *file);

/* Whether there is a link of this name, which may have several parts. */
bool sl_h5_has(const sl_h5_file *file, const char *name);

/* Opens a group, dataset or named type, for sl_h5_release(). */
sl_code sl_h5_object_open(const sl_h5_file *file, const char *name, hid_t *object, sl_error *error);

#endif
