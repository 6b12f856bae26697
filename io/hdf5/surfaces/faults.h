/* What a surfaces file cannot hold. Each function gives words such as "lacks its surfaces", or NULL
 * if all is well. */
#ifndef SL_IO_HDF5_SURFACES_FAULTS_H
#define SL_IO_HDF5_SURFACES_FAULTS_H

#include "stackloft/core.h"

/* Of its degrees, shape, sign or extensions. */
const char *sl_surface_fault(const sl_surface *surface);

const char *sl_result_fault(const sl_result *result);

#endif
