/* Reading HDF5 files that cannot be trusted. Every message starts with the file's path. */
#ifndef SL_IO_HDF5_H5_H
#define SL_IO_HDF5_H5_H

#include <hdf5.h>

#include "base/arena.h"
#include "stackloft/core.h"

/* ---- Errors, identifiers and text ---- */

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

/* A copy of at most `length` bytes as valid UTF-8; text that is not UTF-8 is taken as Latin-1.
 * NULL if out of memory. */
const char *sl_h5_utf8(const char *text, size_t length, sl_arena *arena);

/* ---- Files ---- */

/* The file access list for reading and writing, for sl_h5_release(). */
hid_t sl_h5_access_list(void);

/* Holds an open file's metadata cache at one size. Strings pass through that cache, and take
 * several times its size, so a small one suits a file with many names and few objects. */
void sl_h5_fix_cache(hid_t file, size_t bytes);

/* A zeroed file may be closed. */
typedef struct {
    hid_t id;
    hid_t links;    /* the link access list to reach objects with */
    hid_t transfer; /* the list to read values with */
    char *path;
    uint64_t size;
    bool allow_external;
    int nesting; /* how many virtual datasets led here */
} sl_h5_file;

/* Unless `allow_external`, nothing that is reached through the file makes HDF5 open another. */
sl_code sl_h5_open(const char *path, bool allow_external, sl_h5_file *file, sl_error *error);
void sl_h5_close(sl_h5_file *file);

/* Whether there is a link of this name, which may have several parts. */
bool sl_h5_has(const sl_h5_file *file, const char *name);

/* Opens a group, dataset or named type, for sl_h5_release(). */
sl_code sl_h5_object_open(const sl_h5_file *file, const char *name, hid_t *object, sl_error *error);

/* ---- Attributes: of `file.id` for the root's ---- */

bool sl_h5_has_attribute(hid_t object, const char *name);

/* Both are false unless the attribute holds exactly one value of that kind. Text that does not fit
 * is cut between characters. */
bool sl_h5_get_text(hid_t object, const char *name, char *text, size_t size);
bool sl_h5_get_number(hid_t object, const char *name, double *value);

/* Refuses a `format` attribute other than `format`, and a `version` other than 1 to `newest`.
 * A file may lack either; without a format, its version is not ours to judge. */
sl_code sl_h5_check_format(const sl_h5_file *file, const char *format, int newest, sl_error *error);

/* ---- Datasets ---- */

enum {
    SL_H5_MAX_RANK = 4
};

typedef enum {
    SL_H5_OTHER,
    SL_H5_INTEGER,
    SL_H5_REAL,
    SL_H5_STRING,
    SL_H5_COMPOUND,
    SL_H5_REFERENCE
} sl_h5_kind;

/* A zeroed dataset may be closed. */
typedef struct {
    hid_t id;
    const sl_h5_file *file;
    char name[256]; /* for messages */
    sl_h5_kind kind;
    size_t element_bytes;
    int rank;                      /* may be more than SL_H5_MAX_RANK, but is then not read */
    hsize_t shape[SL_H5_MAX_RANK]; /* 1 beyond the rank, so a scalar is one row */
    uint64_t count;                /* of all its elements */
} sl_h5_dataset;

/* Opens a dataset whose values are all really there: it refuses one that is larger than the file
 * can hold, was not written in full, needs a missing filter, or lies in other files. */
sl_code sl_h5_dataset_open(const sl_h5_file *file, const char *name, sl_h5_dataset *dataset,
                           sl_error *error);
void sl_h5_dataset_close(sl_h5_dataset *dataset);

/* The kind and shape in words, such as "reals [40, 3]". */
sl_error sl_h5_dataset_summary(const sl_h5_dataset *dataset);

/* The kind of a type. Numbers of no standard format, as damage makes them, are SL_H5_OTHER. */
sl_h5_kind sl_h5_type_kind(hid_t type);

/* Reads rows first to first + count of the first axis, converted to the memory type `type`. */
sl_code sl_h5_read(const sl_h5_dataset *dataset, uint64_t first, uint64_t count, hid_t type,
                   void *values, sl_error *error);

/* Reads a block, given by its start and its count along each axis. */
sl_code sl_h5_read_block(const sl_h5_dataset *dataset, const hsize_t *start, const hsize_t *count,
                         hid_t type, void *values, sl_error *error);

/* Reads part of a vector of fixed or variable strings, each through sl_h5_utf8(). */
sl_code sl_h5_read_strings(const sl_h5_dataset *dataset, uint64_t first, uint64_t count,
                           sl_arena *arena, const char **strings, sl_error *error);

/* Reads part of a vector ([n], [n, 1] or [1, n]), converted to the memory type `type`. */
sl_code sl_h5_read_vector(const sl_h5_dataset *dataset, uint64_t first, uint64_t count, hid_t type,
                          void *values, sl_error *error);
bool sl_h5_is_vector(const sl_h5_dataset *dataset);

#endif
