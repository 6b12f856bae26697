/* The structs are stored as they lie in memory, each followed by what it points to. A stored
 * pointer says only whether it was NULL. */
#include "io/journal/entry.h"

#include <string.h>

#include "base/error.h"

static sl_code put_surface(sl_journal *journal, const sl_surface *surface, sl_error *error) {
    size_t real = sizeof(double);
    SL_TRY(
        sl_journal_put_note(journal, surface->knots_u, sl_surface_knots_u(surface) * real, error));
    SL_TRY(
        sl_journal_put_note(journal, surface->knots_v, sl_surface_knots_v(surface) * real, error));
    return sl_journal_put_data(journal, surface->control_points, sl_surface_net(surface) * 3 * real,
                               error);
}

sl_code sl_entry_put(sl_journal *journal, const sl_entry *entry, sl_error *error) {
    const sl_result *result = &entry->result;
    const char *texts[] = {entry->name, entry->backend, entry->device, result->message};
    SL_TRY(sl_journal_put_note(journal, entry, sizeof *entry, error));
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        const char *text = texts[i] ? texts[i] : "";
        SL_TRY(sl_journal_put_note(journal, text, strlen(text) + 1, error));
    }
    SL_TRY(sl_journal_put_note(journal, result->surfaces,
                               result->surface_count * sizeof(sl_surface), error));
    for (size_t i = 0; i < result->surface_count; i++) {
        SL_TRY(put_surface(journal, &result->surfaces[i], error));
    }
    size_t linked = entry->topology.links ? result->surface_count : 0;
    SL_TRY(sl_journal_put_note(journal, entry->topology.links, linked * sizeof(sl_links), error));
    size_t points = result->point_surface ? result->point_count : 0;
    SL_TRY(sl_journal_put_note(journal, result->point_surface, points * sizeof(int32_t), error));
    return sl_journal_put_note(journal, result->point_uv, points * 2 * sizeof(double), error);
}

typedef struct {
    char *next;
    size_t left;
    bool overrun;
} cursor;

static void *take(cursor *notes, size_t count, size_t size) {
    char *start = notes->next;
    size_t room = notes->left / SL_JOURNAL_ALIGNMENT * SL_JOURNAL_ALIGNMENT;
    notes->overrun |= count > room / size;
    if (notes->overrun) {
        return NULL;
    }
    size_t bytes = count * size + -(count * size) % SL_JOURNAL_ALIGNMENT;
    notes->next += bytes;
    notes->left -= bytes;
    return start;
}

static char *take_text(cursor *notes) {
    return take(notes, strnlen(notes->next, notes->left) + 1, 1);
}

static sl_entry *take_entry(cursor *notes) {
    sl_entry *entry = take(notes, 1, sizeof *entry);
    if (!entry) {
        return NULL;
    }
    sl_result *result = &entry->result;
    entry->name = take_text(notes);
    entry->backend = take_text(notes);
    entry->device = take_text(notes);
    result->message = take_text(notes);
    result->surfaces = take(notes, result->surface_count, sizeof(sl_surface));
    for (size_t i = 0; result->surfaces && i < result->surface_count; i++) {
        sl_surface *surface = &result->surfaces[i];
        surface->knots_u = take(notes, sl_surface_knots_u(surface), sizeof(double));
        surface->knots_v = take(notes, sl_surface_knots_v(surface), sizeof(double));
        surface->control_points = NULL;
    }
    if (entry->topology.links) {
        entry->topology.links = take(notes, result->surface_count, sizeof(sl_links));
    }
    if (result->point_surface) {
        result->point_surface = take(notes, result->point_count, sizeof(int32_t));
        result->point_uv = take(notes, result->point_count, 2 * sizeof(double));
    }
    return notes->overrun ? NULL : entry;
}

typedef struct {
    const char *path;
    sl_entry_visitor *visit;
    void *context;
} replay;

static sl_code visit_record(void *context, char *notes, size_t size, sl_error *error) {
    const replay *caller = context;
    cursor rest = {.left = size};
    rest.next = notes;
    while (rest.left > 0) {
        const sl_entry *entry = take_entry(&rest);
        if (!entry) {
            return SL_FAIL(error, SL_ERROR_INPUT, "%s: is damaged", caller->path);
        }
        SL_TRY(caller->visit(caller->context, entry, error));
    }
    return SL_OK;
}

sl_code sl_entry_replay(sl_journal *journal, sl_entry_visitor *visit, void *context,
                        sl_error *error) {
    return sl_journal_replay(journal, visit_record, &(replay){journal->log_path, visit, context},
                             error);
}
