#include <stdio.h>

#include "import/gaps.h"
#include "import/intake_dicom.h"
#include "import/xor.h"

static sl_code take_structure(sl_intake *intake, sl_structure_set *set, size_t index, sl_scan *scan,
                              sl_error *error) {
    sl_structure *structure = &set->structures.items[index];
    char detail[32];
    snprintf(detail, sizeof detail, "ROI %ld", structure->number);
    const char *name = *structure->name ? structure->name : detail;
    if (!sl_intake_wants(intake, name, NULL, NULL)) {
        return SL_OK;
    }
    if (structure->failure) {
        sl_intake_fail(intake, name, structure->failure);
        return SL_OK;
    }
    intake->tallies[SL_COUNTED_POINT_CONTOURS] += structure->points;
    intake->tallies[SL_COUNTED_OPEN_CONTOURS] += structure->open;
    if (!structure->draft.parts.count) {
        intake->tallies[SL_COUNTED_EMPTY] += !structure->points && !structure->open;
        return SL_OK;
    }
    if (structure->exclusive &&
        sl_xor_resolve(set, index, scan, &intake->remarks, error) != SL_OK) {
        sl_intake_fail(intake, name, error->text);
        return SL_OK;
    }
    SL_TRY(sl_gaps_decide(set, index, intake->options->gaps, scan, &intake->remarks, error));
    return sl_intake_add_medical(intake, &structure->draft, name, detail, &(sl_doubt){0}, error);
}

sl_code sl_intake_dicom(sl_intake *intake, sl_error *error) {
    sl_structure_set set;
    sl_scan scan = {0};
    sl_code code = sl_rtstruct_read(intake->path, &intake->remarks, &set, error);
    intake->tallies[SL_COUNTED_OTHER_DICOM] += code == SL_OK && !set.recognised;
    for (size_t s = 0; code == SL_OK && s < set.structures.count; s++) {
        code = take_structure(intake, &set, s, &scan, error);
    }
    sl_scan_free(&scan);
    sl_rtstruct_free(&set);
    return code;
}
