/* From a stack's measured sheets to its solid. */
#ifndef SL_LOFT_FINISH_H
#define SL_LOFT_FINISH_H

#include "loft/model/loft.h"
#include "solid/solid.h"

/* The solid of a stack that has failed has only the status, the cause and the message. */
void sl_fit_finish(sl_fit *fit, sl_solid *solid);

#endif
