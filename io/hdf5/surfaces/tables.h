/* An open surfaces file. Its tables of stacks and surfaces are held and checked from the start. */
#ifndef SL_IO_HDF5_SURFACES_TABLES_H
#define SL_IO_HDF5_SURFACES_TABLES_H

#include "io/hdf5/surfaces/layout.h"
#include "io/hdf5/surfaces/reader.h"

struct sl_surfaces_reader {
    sl_h5_file file;
    sl_origin origin;
    sl_surfaces_attributes attributes; /* the part of the origin that release 1.0 knows */
    uint64_t lengths[SL_DIMENSION_COUNT];
    sl_h5_dataset datasets[SL_DATASET_COUNT]; /* the id is 0 for one that is absent */
    void *held[SL_DATASET_COUNT]; /* NULL for one that is absent, or stays in the file */
    sl_arena arena;
};

#define SL_HELD(reader, type, table) ((const type *)(reader)->held[SL_DATASET_##table])

/* How many rows entry `index` of the offsets covers. */
static inline uint64_t sl_tables_span(const int64_t *offsets, size_t index) {
    return (uint64_t)(offsets[index + 1] - offsets[index]);
}

/* The surface without its knots and control points. */
sl_surface sl_tables_outline(const sl_surfaces_reader *reader, size_t index);

/* Fails with "PATH: stack 3 'NAME' is damaged: PART FAULT". */
sl_code sl_tables_refuse(const sl_surfaces_reader *reader, size_t stack, const char *part,
                         const char *fault, sl_error *error);

#endif
