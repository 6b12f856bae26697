#include "import/tables.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "import/intake_table.h"

sl_code sl_tables_add(sl_waiting_tables *tables, const sl_intake *intake, bool certain,
                      sl_error *error) {
    sl_waiting_table table = {strdup(intake->path), strdup(intake->stem), certain};
    if (!table.path || !table.stem || !SL_LIST_ADD(*tables, table)) {
        free(table.path);
        free(table.stem);
        return SL_FAIL_MEMORY(error);
    }
    return SL_OK;
}

/* Imports a table; as a section of `stack`, unless that is NULL. */
static sl_code take_table(sl_intake *intake, const sl_waiting_table *table, sl_draft *stack,
                          sl_error *error) {
    if (sl_keys_get(&intake->claimed, sl_intake_file_key(table->path))) {
        return SL_OK; /* it holds the voxels of a header */
    }
    intake->path = table->path;
    intake->stem = table->stem;
    SL_TRY(sl_intake_start_file(intake, error));
    sl_error why;
    sl_code code = stack ? sl_intake_section(intake, table->certain, stack, &why)
                         : sl_intake_table(intake, table->certain, &why);
    return sl_intake_end_file(intake, code, &why, error);
}

static size_t folder_length(const char *path) {
    return (size_t)(basename(path) - path);
}

static bool share_folder(const sl_waiting_table *a, const sl_waiting_table *b) {
    size_t length = folder_length(a->path);
    return length == folder_length(b->path) && memcmp(a->path, b->path, length) == 0;
}

/* A shell puts section10 before section2, so the order in which files were named is not kept. */
static int by_folder_then_name(const void *first, const void *second) {
    const sl_waiting_table *a = first;
    const sl_waiting_table *b = second;
    char folders[2][PATH_MAX];
    snprintf(folders[0], PATH_MAX, "%.*s", (int)folder_length(a->path), a->path);
    snprintf(folders[1], PATH_MAX, "%.*s", (int)folder_length(b->path), b->path);
    int order = strverscmp(folders[0], folders[1]);
    return order ? order : strverscmp(a->path, b->path);
}

/* Makes the table's folder the file at hand. It is named like a file, or else by its own name. */
static void turn_to_folder(sl_intake *intake, const sl_waiting_table *table, char path[PATH_MAX],
                           char stem[PATH_MAX]) {
    size_t length = folder_length(table->path);
    snprintf(path, PATH_MAX, "%.*s", (int)(length > 1 ? length - 1 : 1),
             length ? table->path : ".");
    intake->path = path;
    length = folder_length(table->stem);
    if (length) {
        snprintf(stem, PATH_MAX, "%.*s", (int)length - 1, table->stem);
        intake->stem = stem;
    } else {
        intake->stem = basename(realpath(path, stem) ? stem : path);
    }
}

static sl_code add_folder(sl_intake *intake, const sl_draft *stack, size_t lost, sl_error *error) {
    sl_doubt doubt = {0};
    if (lost) {
        sl_doubt_add(&doubt, true,
                     "%zu of its files could not be read, and it is lofted without them", lost);
    }
    return sl_intake_add_measured(intake, stack, "", &doubt, error);
}

static sl_code take_folder(sl_intake *intake, const sl_waiting_table *tables, size_t count,
                           sl_error *error) {
    char path[PATH_MAX], stem[PATH_MAX];
    turn_to_folder(intake, tables, path, stem);
    size_t failures = intake->tallies[SL_COUNTED_FAILURES];
    sl_draft stack = {0};
    sl_code code = SL_OK;
    bool wanted = sl_intake_wants(intake, "", NULL, NULL);
    for (size_t t = 0; wanted && code == SL_OK && t < count; t++) {
        size_t before = stack.parts.count;
        code = take_table(intake, &tables[t], &stack, error);
        intake->tallies[SL_COUNTED_FILES] += stack.parts.count > before;
    }
    if (code == SL_OK && stack.parts.count) {
        turn_to_folder(intake, tables, path, stem);
        code = add_folder(intake, &stack, intake->tallies[SL_COUNTED_FAILURES] - failures, error);
    }
    intake->path = intake->stem = NULL;
    sl_draft_free(&stack);
    return code;
}

sl_code sl_tables_take(sl_waiting_tables *tables, sl_intake *intake, sl_error *error) {
    const sl_waiting_table *items = tables->items;
    if (!intake->options->one_stack || !tables->count) {
        for (size_t t = 0; t < tables->count; t++) {
            SL_TRY(take_table(intake, &items[t], NULL, error));
        }
        return SL_OK;
    }
    qsort(tables->items, tables->count, sizeof *items, by_folder_then_name);
    for (size_t first = 0, end = 0; first < tables->count; first = end) {
        while (end < tables->count && share_folder(&items[first], &items[end])) {
            end++;
        }
        SL_TRY(take_folder(intake, items + first, end - first, error));
    }
    return SL_OK;
}

void sl_tables_free(sl_waiting_tables *tables) {
    for (size_t t = 0; t < tables->count; t++) {
        free(tables->items[t].path);
        free(tables->items[t].stem);
    }
    free(tables->items);
}
