/* Open rows keep their parameters, but for their corners. */
#ifndef SL_LOFT_MATCH_OPEN_H
#define SL_LOFT_MATCH_OPEN_H

#include "loft/model/row.h"

/* Gives the corners of neighbours that have equally many the same parameters. */
void sl_open_rows_match(sl_row *rows, int count);

#endif
