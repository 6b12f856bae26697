/* Contours of type CLOSEDPLANAR_XOR that cross each other.
 *
 * A fit takes a contour within another for a hole, which is their exclusive or already, but unites
 * two that overlap in part. So only the planes with such a pair are drawn again. */
#ifndef SL_IMPORT_XOR_H
#define SL_IMPORT_XOR_H

#include "import/planes.h"

/* Replaces the contours of those planes of structure `index` by the outlines of their exclusive
 * or, which come last. Every other contour stays as it is. The scan is turned to it. */
sl_code sl_xor_resolve(sl_structure_set *set, size_t index, const sl_scan *scan,
                       const sl_remarks *remarks, sl_error *error);

#endif
