/* The root attributes of a surfaces file. */
#ifndef SL_IO_HDF5_SURFACES_ORIGIN_H
#define SL_IO_HDF5_SURFACES_ORIGIN_H

#include "base/settings.h"
#include "io/hdf5/h5.h"

#define SL_SURFACES_FORMAT "stackloft-surfaces"
#define SL_SURFACES_VERSION 1

/* Whether the file says that it is one, sound or not. */
bool sl_is_surfaces_file(const char *path);

/* Where a file's surfaces come from. The names of several backends or devices are joined by " + ".
 */
typedef struct {
    sl_settings settings; /* with the backend that ran, and no device */
    char program_version[32];
    char backend[32], device[256];
    char input_digest[17];  /* of the whole input, in hexadecimal; empty if not known */
    int shard, shard_count; /* a count of 0 for a file that is not a shard */
    int first_stack;        /* of a shard, within the input */
    int input_stacks;
} sl_origin;

/* For surfaces that this release makes. */
sl_origin sl_origin_make(const sl_settings *settings);

typedef enum {
    SL_ROLE_SETTING, /* decides the result, so all parts of one agree on it */
    SL_ROLE_RECORD,  /* says what ran, and on what */
    SL_ROLE_SHARD    /* only in shards */
} sl_attribute_role;

typedef struct {
    const char *name;
    sl_attribute_role role;
    enum {
        SL_VALUE_TEXT,
        SL_VALUE_INTEGER,
        SL_VALUE_REAL
    } kind;
    char text[256]; /* a number is spelled so that it reads back exactly */
    double number;
} sl_attribute;

/* Gives the attribute of each index from 0 up, and false after the last. */
bool sl_origin_attribute(const sl_origin *origin, size_t index, sl_attribute *attribute);

/* Whether a setting differs; if so `how` is "its method is park, not minimal". */
bool sl_origin_differs(const sl_origin *origin, const sl_origin *expected, sl_error *how);

sl_code sl_origin_read(const sl_h5_file *file, sl_origin *origin, sl_error *error);

#endif
