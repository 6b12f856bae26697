/* Turning a journal into a surfaces file. */
#ifndef SL_IO_HDF5_SURFACES_ASSEMBLE_H
#define SL_IO_HDF5_SURFACES_ASSEMBLE_H

#include "io/hdf5/surfaces/origin.h"
#include "io/journal/entry.h"

/* Makes the journal's data file an HDF5 file of its entries, whose totals by sl_dimension are
 * `lengths`. */
sl_code sl_surfaces_assemble(sl_journal *journal, const sl_origin *origin, const uint64_t *lengths,
                             sl_error *error);

#endif
