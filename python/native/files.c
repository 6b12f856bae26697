/* Both kinds of file, for stacks and solids that come one by one with their own settings. */
#include <stdio.h>

#include "base/error.h"
#include "bridge.h"
#include "io/hdf5/contours.h"
#include "io/hdf5/surfaces.h"

sl_code sl_python_contours_add(sl_contours_writer *writer, const sl_stack *stack,
                               const char *source, const char *doubt, bool doubt_warns,
                               sl_error *error) {
    return sl_contours_writer_add_from(writer, stack, &(sl_provenance){source, doubt, doubt_warns},
                                       error);
}

sl_code sl_python_contours_finish(sl_contours_writer *writer, const sl_settings *settings,
                                  sl_error *error) {
    sl_contours_attributes attributes = {.has_tolerance = settings->chose_tolerance,
                                         .tolerance = settings->options.tolerance,
                                         .has_caps = settings->chose_caps,
                                         .caps = settings->options.caps};
    snprintf(attributes.units, sizeof attributes.units, "%s", settings->units);
    SL_TRY(sl_contours_writer_set_axes(writer, settings->axes, error));
    return sl_contours_writer_finish(writer, &attributes, error);
}

sl_code sl_python_surfaces_open(const char *path, bool replace, const sl_settings *settings,
                                sl_surfaces_writer **writer, sl_error *error) {
    const sl_origin origin = sl_origin_make(settings);
    SL_TRY(sl_surfaces_writer_claim(path, replace, &origin, writer, error));
    sl_code code = sl_surfaces_writer_start(*writer, error);
    if (code != SL_OK) {
        sl_surfaces_writer_close(*writer);
        *writer = NULL;
    }
    return code;
}

sl_code sl_python_surfaces_add(sl_surfaces_writer *writer, const char *name, const sl_solid *solid,
                               const char *backend, const char *device, sl_error *error) {
    const sl_origin own = sl_origin_make(&solid->settings);
    sl_error how;
    if (sl_origin_differs(&own, sl_surfaces_writer_origin(writer), &how)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "the solids of one file must share their options, but '%s' does not: %s",
                       name, how.text);
    }
    const sl_entry entry = {.name = name,
                            .backend = backend,
                            .device = device,
                            .result = solid->result,
                            .topology = solid->topology};
    return sl_surfaces_writer_put(writer, &entry, error);
}

void sl_python_surfaces_device(const sl_surfaces_reader *reader, const char **backend,
                               const char **device) {
    const sl_origin *origin = sl_surfaces_reader_origin(reader);
    *backend = origin->backend;
    *device = origin->device;
}
