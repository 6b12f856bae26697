/* Engines, workers and their results. */
#include <signal.h>

#include "base/error.h"
#include "base/options.h"
#include "base/result.h"
#include "bridge.h"
#include "io/hdf5/surfaces.h"
#include "loft/engine.h"
#include "solid/solid.h"

enum {
    STANDARD_SIGNALS = 32
};

/* OpenCL drivers and their compilers install handlers of their own, for Ctrl-C among others. */
static sl_code open_keeping_handlers(const sl_settings *settings, sl_engine **engine,
                                     sl_error *error) {
    struct sigaction handlers[STANDARD_SIGNALS];
    for (int number = 1; number < STANDARD_SIGNALS; number++) {
        sigaction(number, NULL, &handlers[number]);
    }
    sl_code code = sl_engine_open_with(settings, engine, error);
    for (int number = 1; number < STANDARD_SIGNALS; number++) {
        sigaction(number, &handlers[number], NULL);
    }
    return code;
}

sl_code sl_python_engine_open(const sl_settings *settings, const char *device, size_t *workers,
                              sl_engine **engine, sl_error *error) {
    sl_settings own = *settings;
    own.options.device = device;
    if (own.options.backend != SL_BACKEND_CPU) {
        SL_TRY(open_keeping_handlers(&own, engine, error));
    } else if (device) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "device is for OpenCL, not for backend 'cpu'");
    } else {
        SL_TRY(sl_engine_open_with(&own, engine, error));
    }
    *workers = sl_engine_share(*engine, *workers);
    return SL_OK;
}

const char *sl_python_worker_device(const sl_worker *worker, const char **backend,
                                    const char **device) {
    const sl_device *own = sl_worker_queue(worker)->device;
    *backend = sl_backend_names[own->backend];
    *device = own->name;
    return worker->statistics.device_failures ? worker->statistics.device_error.text : NULL;
}

sl_code sl_python_solid_refuse(sl_solid *solid, const char *refusal, size_t point_count,
                               sl_error *error) {
    sl_solid_clear(solid);
    solid->result = sl_result_empty(point_count);
    return sl_solid_add_note(solid, SL_STATUS_FAILED, SL_CAUSE_LIMIT, refusal, error);
}

sl_code sl_python_solid_conclude(sl_solid *solid, const char *doubt, bool doubt_warns,
                                 sl_error *error) {
    const char *fault = sl_result_fault(&solid->result);
    if (fault) {
        sl_error note;
        sl_error_set(&note, "its result %s", fault);
        return sl_solid_add_note(solid, SL_STATUS_FAILED, SL_CAUSE_DEGENERATE, note.text, error);
    }
    sl_status status = doubt_warns ? SL_STATUS_WARNING : SL_STATUS_FINE;
    return doubt ? sl_solid_add_note(solid, status, SL_CAUSE_ASSUMED, doubt, error) : SL_OK;
}

void sl_python_evaluate(const sl_surface *surface, const double *u, const double *v, size_t count,
                        int order_u, int order_v, double *values) {
    for (size_t i = 0; i < count; i++) {
        sl_surface_evaluate(surface, u[i], v[i], order_u, order_v, values + 3 * i);
    }
}
