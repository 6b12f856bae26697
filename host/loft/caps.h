/* The area of a stack's caps that shows. */
#ifndef SL_LOFT_CAPS_H
#define SL_LOFT_CAPS_H

#include "loft/model/loft.h"

/* From the measured sheets. Caps that cover each other add nothing, and a hole that opens through a
 * cap takes its area from that. */
sl_code sl_fit_cap_area(const sl_fit *fit, double *area);

#endif
