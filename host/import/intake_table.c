/* A stack for a table, or for each name in it. */
#include "import/intake.h"
#include "import/sections.h"
#include "io/import/source.h"

static sl_code take_stack(sl_intake *intake, const sl_table_stack *stack, const sl_unit *unit,
                          sl_error *error) {
    if (!sl_intake_wants(intake, stack->name, NULL, NULL)) {
        intake->tallies[SL_COUNTED_UNCHOSEN]++;
        return SL_OK;
    }
    sl_draft draft;
    sl_code code = sl_sections_cut(stack, &intake->remarks, &draft, error);
    if (code == SL_OK) {
        code = sl_intake_add_measured(intake, &draft, stack->name, unit, error);
    } else {
        sl_intake_fail(intake, *stack->name ? stack->name : NULL, error->text);
        code = SL_OK;
    }
    sl_draft_free(&draft);
    return code;
}

sl_code sl_intake_table(sl_intake *intake, bool certain, sl_error *error) {
    char *bytes;
    size_t length;
    SL_TRY(sl_source_load(intake->path, &bytes, &length, error));
    sl_table table;
    sl_code code =
        sl_table_read(bytes, length, &intake->options->table, &intake->remarks, &table, error);
    free(bytes);
    if (code == SL_ERROR_INPUT && !table.recognised && !certain) {
        intake->tallies[SL_COUNTED_OTHER_FILES]++;
        code = SL_OK;
    }
    const sl_unit *unit = table.unit ? table.unit : intake->options->unit;
    for (size_t s = 0; code == SL_OK && s < table.stacks.count; s++) {
        code = take_stack(intake, &table.stacks.items[s], unit, error);
    }
    if (code == SL_OK && unit && intake->unit && unit != intake->unit) {
        SL_REMARK(&intake->remarks, "converted from %s to %s", unit->symbol, intake->unit->symbol);
    }
    sl_table_free(&table);
    return code;
}
