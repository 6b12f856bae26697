/* The first keys of a row that is approximated: a few points of its smoothed contour. */
#ifndef SL_LOFT_MATCH_KEYS_H
#define SL_LOFT_MATCH_KEYS_H

#include "loft/model/loft.h"

/* Keeps the row's points as its drawn ones, and gives it keys instead. Sharp points stay. */
sl_code sl_row_choose_keys(const sl_fit *fit, sl_row *row);

#endif
