/* Pairing the sharp points of two rows. Between two corners at different parameters, however close,
 * one row runs out while the other runs back, and a blend of the two cuts the corner or loops. */
#ifndef SL_LOFT_MATCH_PINS_H
#define SL_LOFT_MATCH_PINS_H

#include "loft/match/flat.h"

/* A point of the row, and one of the row before that it must meet exactly. */
typedef struct {
    int point, partner;
    double from; /* the place on the row before that the point is matched with so far */
    double to;   /* the partner's place, in the period that is nearest to that */
} sl_pin;

typedef struct {
    int count;
    sl_pin *items; /* by point; their places rise through less than a period */
} sl_pins;

/* From matched[row->count], the rising places on `before` that the row's sharp points are matched
 * with. */
sl_code sl_pins_find(const sl_flat_row *before, const sl_row *row, const double *matched,
                     sl_arena *arena, sl_pins *pins);

/* Stretches the places evenly between the pins, so that each pin's `from` becomes its `to`. */
double sl_pins_correct(const sl_pins *pins, double place);

#endif
