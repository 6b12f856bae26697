/* Which gaps between a structure's planes must not be lofted across. */
#ifndef SL_IMPORT_GAPS_H
#define SL_IMPORT_GAPS_H

#include "import/planes.h"
#include "stackloft/import.h"

/* Sets the parts and the slice thickness of structure `index`. `scan` carries over from one
 * structure of the set to the next. */
sl_code sl_gaps_decide(sl_structure_set *set, size_t index, sl_gap_policy policy, sl_scan *scan,
                       const sl_remarks *remarks, sl_error *error);

#endif
