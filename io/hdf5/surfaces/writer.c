/* Writing a surfaces file: entries go to a journal, which becomes the file at the end. */
#include "io/hdf5/surfaces/writer.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "io/hdf5/surfaces/assemble.h"
#include "io/hdf5/surfaces/faults.h"
#include "io/hdf5/surfaces/layout.h"
#include "solid/build.h"

enum {
    MOST_UNCOMMITTED = 1 << 20 /* bytes of notes */
};

struct sl_surfaces_writer {
    sl_journal journal;
    sl_origin origin;
    uint64_t identity;
    uint64_t lengths[SL_DIMENSION_COUNT];
    char backend[sizeof(((sl_origin *)0)->backend)]; /* of the entries so far */
    char device[sizeof(((sl_origin *)0)->device)];
    bool ended; /* finished, or an entry is half written */
};

/* Work is resumed only under the same settings, shard and choice of backend. */
static uint64_t identify(const sl_origin *origin) {
    uint64_t identity = SL_ENTRY_FORM << 8 | origin->settings.options.backend;
    sl_attribute attribute;
    for (size_t i = 0; sl_origin_attribute(origin, i, &attribute); i++) {
        if (attribute.role != SL_ROLE_RECORD) {
            identity = sl_digest(attribute.text, strlen(attribute.text), identity);
        }
    }
    return identity;
}

sl_code sl_surfaces_writer_claim(const char *path, bool replace, const sl_origin *origin,
                                 sl_surfaces_writer **writer, sl_error *error) {
    *writer = NULL;
    sl_surfaces_writer *made = calloc(1, sizeof *made);
    if (!made) {
        return SL_FAIL_MEMORY(error);
    }
    made->origin = *origin;
    made->identity = identify(origin);
    sl_code code = sl_journal_open(path, replace, &made->journal, error);
    if (code == SL_OK) {
        *writer = made;
    } else {
        sl_surfaces_writer_suspend(made);
    }
    return code;
}

sl_code sl_surfaces_writer_start(sl_surfaces_writer *writer, sl_error *error) {
    memset(writer->lengths, 0, sizeof writer->lengths);
    writer->backend[0] = writer->device[0] = 0;
    return sl_journal_start(&writer->journal, writer->identity, error);
}

static sl_code open_afresh(const char *path, bool replace, const sl_settings *settings,
                           const char *device, sl_surfaces_writer **writer, sl_error *error) {
    *writer = NULL;
    SL_TRY(sl_settings_check(settings, error));
    sl_origin origin = sl_origin_make(settings);
    snprintf(origin.device, sizeof origin.device, "%.*s", (int)sizeof origin.device - 1, device);
    SL_TRY(sl_surfaces_writer_claim(path, replace, &origin, writer, error));
    sl_code code = sl_surfaces_writer_start(*writer, error);
    if (code != SL_OK) {
        sl_surfaces_writer_close(*writer);
        *writer = NULL;
    }
    return code;
}

sl_code sl_surfaces_writer_open(const char *path, bool replace,
                                const sl_surfaces_attributes *attributes,
                                sl_surfaces_writer **writer, sl_error *error) {
    sl_settings settings = sl_settings_make(&attributes->options);
    memcpy(settings.units, attributes->units, sizeof settings.units - 1);
    return open_afresh(path, replace, &settings, attributes->device, writer, error);
}

sl_code sl_surfaces_writer_open_for(const char *path, bool replace, const sl_engine *engine,
                                    sl_surfaces_writer **writer, sl_error *error) {
    sl_settings settings = *sl_engine_settings(engine);
    settings.options.backend = sl_engine_backend(engine);
    return open_afresh(path, replace, &settings, sl_engine_device(engine), writer, error);
}

/* ---- Totals ---- */

static const char JOINER[] = " + ";

static size_t first_length(const char *list) {
    const char *end = strstr(list, JOINER);
    return end ? (size_t)(end - list) : strlen(list);
}

static const char *after_first(const char *list) {
    list += first_length(list);
    return *list ? list + strlen(JOINER) : list;
}

/* Adds the names of `more` that `list` lacks, as far as they fit. */
static void unite(char *list, size_t size, const char *more) {
    for (; more && *more; more = after_first(more)) {
        size_t length = first_length(more), used = strlen(list);
        const char *known = list;
        while (*known && (first_length(known) != length || strncmp(known, more, length) != 0)) {
            known = after_first(known);
        }
        if (!*known) {
            snprintf(list + used, size - used, "%s%.*s", used ? JOINER : "", (int)length, more);
        }
    }
}

static sl_code count_entry(void *context, const sl_entry *entry, sl_error *error) {
    (void)error;
    sl_surfaces_writer *writer = context;
    const sl_result *result = &entry->result;
    writer->lengths[SL_DIMENSION_STACKS]++;
    writer->lengths[SL_DIMENSION_SURFACES] += result->surface_count;
    writer->lengths[SL_DIMENSION_POINTS] += result->point_count;
    for (size_t i = 0; i < result->surface_count; i++) {
        writer->lengths[SL_DIMENSION_KNOTS_U] += sl_surface_knots_u(&result->surfaces[i]);
        writer->lengths[SL_DIMENSION_KNOTS_V] += sl_surface_knots_v(&result->surfaces[i]);
        writer->lengths[SL_DIMENSION_NET] += sl_surface_net(&result->surfaces[i]);
    }
    unite(writer->backend, sizeof writer->backend, entry->backend);
    unite(writer->device, sizeof writer->device, entry->device);
    return SL_OK;
}

sl_code sl_surfaces_writer_resume(sl_surfaces_writer *writer, sl_journal_found *found,
                                  sl_error *error) {
    SL_TRY(sl_journal_resume(&writer->journal, writer->identity, found, error));
    return sl_entry_replay(&writer->journal, count_entry, writer, error);
}

/* ---- Entries ---- */

static sl_code check_going(const sl_surfaces_writer *writer, sl_error *error) {
    if (writer->ended) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s: is finished, or a write to it has failed",
                       writer->journal.lock.path);
    }
    return SL_OK;
}

static sl_code put_linked(sl_surfaces_writer *writer, const sl_entry *entry, sl_error *error) {
    sl_code code = sl_entry_put(&writer->journal, entry, error);
    writer->ended = code != SL_OK;
    return code;
}

static sl_code put_guessed(sl_surfaces_writer *writer, const sl_entry *entry, sl_error *error) {
    sl_solid solid = {.result = entry->result, .settings = writer->origin.settings};
    if (sl_solid_guess(&solid) != SL_OK) {
        return SL_FAIL_MEMORY(error);
    }
    sl_entry linked = *entry;
    linked.topology = solid.topology;
    sl_code code = put_linked(writer, &linked, error);
    free(solid.topology.links);
    return code;
}

sl_code sl_surfaces_writer_put(sl_surfaces_writer *writer, const sl_entry *entry, sl_error *error) {
    SL_TRY(check_going(writer, error));
    const char *fault = sl_result_fault(&entry->result);
    if (fault) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: cannot store stack '%s', which %s",
                       writer->journal.lock.path, entry->name ? entry->name : "", fault);
    }
    SL_TRY(entry->topology.links ? put_linked(writer, entry, error)
                                 : put_guessed(writer, entry, error));
    SL_TRY(count_entry(writer, entry, error));
    return writer->journal.notes_size > MOST_UNCOMMITTED ? sl_surfaces_writer_commit(writer, error)
                                                         : SL_OK;
}

sl_code sl_surfaces_writer_add(sl_surfaces_writer *writer, const char *name,
                               const sl_result *result, sl_error *error) {
    return sl_surfaces_writer_put(writer, &(sl_entry){.name = name, .result = *result}, error);
}

sl_code sl_surfaces_writer_add_solid(sl_surfaces_writer *writer, const char *name,
                                     const sl_solid *solid, sl_error *error) {
    const sl_entry entry = {.name = name, .result = solid->result, .topology = solid->topology};
    return sl_surfaces_writer_put(writer, &entry, error);
}

sl_code sl_surfaces_writer_sync(const sl_surfaces_writer *writer, sl_error *error) {
    return sl_journal_sync(&writer->journal, error);
}

sl_code sl_surfaces_writer_commit(sl_surfaces_writer *writer, sl_error *error) {
    SL_TRY(check_going(writer, error));
    sl_code code = sl_journal_commit(&writer->journal, error);
    writer->ended = code != SL_OK;
    return code;
}

sl_code sl_surfaces_writer_replay(sl_surfaces_writer *writer, sl_entry_visitor *visit,
                                  void *context, sl_error *error) {
    SL_TRY(sl_surfaces_writer_commit(writer, error));
    return sl_entry_replay(&writer->journal, visit, context, error);
}

/* ---- The end ---- */

sl_origin *sl_surfaces_writer_origin(sl_surfaces_writer *writer) {
    if (writer->backend[0]) {
        memcpy(writer->origin.backend, writer->backend, sizeof writer->backend);
        memcpy(writer->origin.device, writer->device, sizeof writer->device);
    }
    return &writer->origin;
}

sl_code sl_surfaces_writer_finish(sl_surfaces_writer *writer, sl_error *error) {
    SL_TRY(sl_surfaces_writer_commit(writer, error));
    writer->ended = true;
    SL_TRY(sl_surfaces_assemble(&writer->journal, sl_surfaces_writer_origin(writer),
                                writer->lengths, error));
    return sl_journal_finish(&writer->journal, error);
}

static void release(sl_surfaces_writer *writer, bool keep) {
    if (writer) {
        sl_journal_close(&writer->journal, keep);
        free(writer);
    }
}

void sl_surfaces_writer_close(sl_surfaces_writer *writer) {
    release(writer, false);
}

void sl_surfaces_writer_suspend(sl_surfaces_writer *writer) {
    release(writer, true);
}
