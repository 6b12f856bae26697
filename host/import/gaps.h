/* Which gaps between a structure's planes must not be lofted across. */
#ifndef SL_IMPORT_GAPS_H
#define SL_IMPORT_GAPS_H

#include "import/planes.h"
#include "stackloft/import.h"

/* Sets the parts and the slice thickness of structure `index`, to which the scan is turned. */
sl_code sl_gaps_decide(sl_structure_set *set, size_t index, sl_gap_policy policy,
                       const sl_scan *scan, sl_doubt *doubt, sl_error *error);

#endif
