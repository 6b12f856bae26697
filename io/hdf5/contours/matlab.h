/* MATLAB's conventions. A version 7.3 MAT-file is HDF5 with the axes of every array reversed, text
 * as UTF-16 numbers, and a cell array as references to datasets. */
#ifndef SL_IO_HDF5_CONTOURS_MATLAB_H
#define SL_IO_HDF5_CONTOURS_MATLAB_H

#include "io/hdf5/h5.h"

typedef enum {
    SL_MATLAB_UNMARKED,
    SL_MATLAB_NUMBERS,
    SL_MATLAB_EMPTY, /* what is stored is its size */
    SL_MATLAB_CHAR,
    SL_MATLAB_OTHER
} sl_matlab_class;

sl_matlab_class sl_matlab_class_of(const sl_h5_dataset *dataset);

/* Opens what element `index` of an array of references points to, for sl_h5_release(). */
sl_code sl_matlab_open_cell(const sl_h5_dataset *cells, uint64_t index, hid_t *object,
                            sl_error *error);

/* How many texts a dataset holds: HDF5 strings, rows of a char matrix, or cells. -1 for others. */
int64_t sl_matlab_text_count(const sl_h5_dataset *dataset);

/* As sl_h5_read_strings(), for any of those. */
sl_code sl_matlab_read_texts(const sl_h5_dataset *dataset, uint64_t first, uint64_t count,
                             sl_arena *arena, const char **texts, sl_error *error);

#endif
