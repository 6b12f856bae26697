/* An open HDF5 file, and an open dataset. */
#ifndef SL_IO_HDF5_H5_TYPES_H
#define SL_IO_HDF5_H5_TYPES_H

#include <hdf5.h>

#include "stackloft/core.h"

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

#endif
