/* Tables of label names. */
#include "fuzz.h"
#include "io/import/legend.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    const char *xml = text;
    for (sl_legend_entry entry; sl_legend_next(&xml, &entry);) {
        assert(strlen(entry.name) < sizeof entry.name && xml <= text + size);
    }
    free(text);
    return 0;
}
