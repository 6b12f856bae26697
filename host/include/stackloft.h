/* libstackloft: B-spline surfaces through stacks of contours.
 *
 * To fit: create settings, open an engine with them, open a worker for each thread, and call
 * sl_worker_fit_solids(). No function prints or exits. One that can fail returns an sl_code and,
 * unless `error` is NULL, says why in it. Every close and free function accepts NULL.
 *
 * An engine may be shared between threads; every other handle belongs to one thread at a time.
 * HDF5 is not reentrant, so keep all calls on files to one thread at a time. */
#ifndef STACKLOFT_H
#define STACKLOFT_H

#include "stackloft/core.h"
#include "stackloft/export.h"
#include "stackloft/import.h"
#include "stackloft/probe.h"
#include "stackloft/settings.h"
#include "stackloft/solid.h"
#include "stackloft/voxels.h"

#endif
