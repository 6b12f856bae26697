/* Telling the corners of a drawn shape from the turns of a coarse curve, and from pixel steps. */
#ifndef SL_LOFT_MATCH_CORNERS_H
#define SL_LOFT_MATCH_CORNERS_H

#include "loft/model/row.h"

typedef struct {
    double angle;     /* in degrees, from which every turn is a corner; SL_AUTO; or SL_OFF */
    double tolerance; /* the stated one, or 0 */
    bool medical;     /* the rows are anatomy, which has no bevels */
    bool kinks;       /* whether automatic corners may kink, or are only matched */
    bool tips;        /* whether those of tips.h are marked too, unless it is rough or anatomy */
} sl_corner_rule;

/* Marks the sharp points and the corners of a tube's rows. They are `rough` if they jitter from
 * side to side between those, as outlines of pixels and freehand ones do. */
sl_code sl_rows_mark_corners(sl_row *rows, int count, sl_corner_rule rule, sl_arena *arena,
                             bool *rough);

/* The angle by which a row turns at point i, anticlockwise about `forward`; 0 at an open end. */
double sl_row_turn(const sl_row *row, int i);

#endif
