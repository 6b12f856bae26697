#include "import/intake_table.h"

#include "import/sections.h"
#include "io/import/source.h"

/* The table must be freed even after a failure. Text that is skipped leaves it without stacks. */
static sl_code read_table(sl_intake *intake, bool certain, sl_table *table, sl_error *error) {
    char *bytes;
    size_t length;
    *table = (sl_table){0};
    SL_TRY(sl_source_load(intake->path, &bytes, &length, error));
    sl_code code =
        sl_table_read(bytes, length, &intake->options->table, &intake->remarks, table, error);
    free(bytes);
    if (!table->unit) {
        table->unit = intake->options->unit;
    }
    if (code == SL_ERROR_INPUT && !table->recognised && !certain) {
        intake->tallies[SL_COUNTED_OTHER_FILES]++;
        if (intake->options->one_stack) {
            SL_REMARK(&intake->remarks, "skipped, since %s", error->text);
        }
        return SL_OK;
    }
    return code;
}

static void remark_on_unit(const sl_intake *intake, const sl_table *table) {
    if (table->stacks.count && table->unit && intake->unit && table->unit != intake->unit) {
        SL_REMARK(&intake->remarks, "converted from %s to %s", table->unit->symbol,
                  intake->unit->symbol);
    }
}

static sl_code take_stack(sl_intake *intake, const sl_table_stack *stack, const sl_unit *unit,
                          sl_error *error) {
    if (!sl_intake_wants(intake, stack->name, NULL, NULL)) {
        return SL_OK;
    }
    sl_draft draft;
    sl_code code = SL_OK;
    if (sl_sections_cut(stack, &intake->remarks, &draft, error) != SL_OK) {
        sl_intake_fail(intake, *stack->name ? stack->name : NULL, error->text);
    } else if ((code = sl_intake_convert(intake, &draft, unit, error)) == SL_OK) {
        code = sl_intake_add_measured(intake, &draft, stack->name, &(sl_doubt){0}, error);
    }
    sl_draft_free(&draft);
    return code;
}

sl_code sl_intake_table(sl_intake *intake, bool certain, sl_error *error) {
    sl_table table;
    sl_code code = read_table(intake, certain, &table, error);
    for (size_t s = 0; code == SL_OK && s < table.stacks.count; s++) {
        code = take_stack(intake, &table.stacks.items[s], table.unit, error);
    }
    if (code == SL_OK) {
        remark_on_unit(intake, &table);
    }
    sl_table_free(&table);
    return code;
}

sl_code sl_intake_section(sl_intake *intake, bool certain, sl_draft *stack, sl_error *error) {
    sl_table table;
    sl_draft section = {0};
    sl_code code = read_table(intake, certain, &table, error);
    for (size_t s = 0; code == SL_OK && s < table.stacks.count; s++) {
        code = sl_sections_append(&table.stacks.items[s], &intake->remarks, &section, error);
    }
    if (code == SL_OK && section.parts.count) {
        code = sl_intake_convert(intake, &section, table.unit, error);
    }
    if (code == SL_OK) {
        remark_on_unit(intake, &table);
        code = sl_draft_append(stack, &section, error);
    }
    sl_draft_free(&section);
    sl_table_free(&table);
    return code;
}
