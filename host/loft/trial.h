/* Trying a device before it is trusted: a driver's compiler may be wrong, and report nothing. */
#ifndef SL_LOFT_TRIAL_H
#define SL_LOFT_TRIAL_H

#include "backend/backend.h"

/* Fits and evaluates two small stacks on the device and on the CPU path, with the options' degrees
 * and solver. Fails if the device does, or if the two disagree. */
sl_code sl_trial_run(sl_device *device, const sl_options *options, sl_error *error);

#endif
