/* Whether a contours file is the one that a surfaces file was fitted from. */
#ifndef SL_REPORT_MATCH_H
#define SL_REPORT_MATCH_H

#include "stackloft/core.h"

/* Reads all the contours, and compares the stacks' number, names and sizes, and the digest of the
 * input if the surfaces file records one. A shard matches the whole input. The paths are for the
 * message. */
sl_code sl_match_check(sl_surfaces_reader *surfaces, const char *surfaces_path,
                       sl_contours_reader *contours, const char *contours_path, sl_error *error);

#endif
