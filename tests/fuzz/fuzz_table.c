/* Point tables. A first line that starts with "--" is taken as the value of --columns. */
#include "fuzz.h"
#include "import/sections.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *bytes = (const char *)data;
    const char *newline = memchr(bytes, '\n', size);
    sl_table_options options = {0};
    char columns[256];
    if (newline && newline - bytes > 2 && memcmp(bytes, "--", 2) == 0) {
        snprintf(columns, sizeof columns, "%.*s", (int)(newline - bytes - 2), bytes + 2);
        if (sl_column_choice_read(columns, &options.columns, NULL) != SL_OK) {
            return 0;
        }
        options.decimal = "\0.,"[size % 3];
    }
    sl_remarks quiet = {0};
    sl_error error;
    sl_table table;
    sl_code code = sl_table_read(bytes, size, &options, &quiet, &table, &error);
    for (size_t s = 0; code == SL_OK && s < table.stacks.count; s++) {
        sl_draft draft;
        if (sl_sections_cut(&table.stacks.items[s], &quiet, &draft, &error) == SL_OK) {
            check_draft(&draft);
            assert(draft.points.count == table.stacks.items[s].points.count);
        }
        sl_draft_free(&draft);
    }
    sl_table_free(&table);
    return 0;
}
