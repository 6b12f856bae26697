/* Where the contours of a table end. */
#ifndef SL_IMPORT_SECTIONS_H
#define SL_IMPORT_SECTIONS_H

#include "io/import/draft.h"
#include "io/import/table.h"

/* Cuts the points of one stack of a table into contours, at a change of id, at a blank line, and at
 * a change of z unless the contour is tilted. Fails where that leaves nothing like a stack. The
 * draft must be freed even then. */
sl_code sl_sections_cut(const sl_table_stack *stack, const sl_remarks *remarks, sl_draft *draft,
                        sl_error *error);

/* The same for a file that holds one section, which need not be flat: z ends no contour. The
 * contours are added to those that the draft has. */
sl_code sl_sections_append(const sl_table_stack *stack, const sl_remarks *remarks, sl_draft *draft,
                           sl_error *error);

#endif
