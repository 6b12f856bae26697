/* Structure sets, through DCMTK, and the parts that are found in them. */
#include "fuzz.h"
#include "import/gaps.h"
#include "import/xor.h"
#include "io/import/source.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = as_file(data, size);
    sl_remarks quiet = {0};
    sl_error error;
    sl_source_kind kind;
    sl_source_identify(path, &kind, &error);
    sl_structure_set set;
    sl_scan scan = {0};
    sl_code code = sl_rtstruct_read(path, &quiet, &set, &error);
    for (size_t s = 0; code == SL_OK && s < set.structures.count; s++) {
        sl_xor_resolve(&set, s, &scan, &quiet, &error);
        code = sl_gaps_decide(&set, s, (sl_gap_policy)(size / 2 % 3), &scan, &quiet, &error);
        check_utf8(set.structures.items[s].name);
        check_draft(&set.structures.items[s].draft);
    }
    sl_scan_free(&scan);
    sl_rtstruct_free(&set);
    return 0;
}
