#include "import/intake_dicom.h"

#include <stdio.h>

#include "import/gaps.h"
#include "import/intake_volume.h"
#include "import/xor.h"
#include "io/import/seg.h"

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
    if (!sl_scan_turn(scan, set, index)) {
        return SL_FAIL_MEMORY(error);
    }
    sl_doubt doubt = {0};
    sl_scan_level(scan, index, &structure->draft, &doubt);
    if (structure->exclusive &&
        sl_xor_resolve(set, index, scan, &intake->remarks, error) != SL_OK) {
        sl_intake_fail(intake, name, error->text);
        return SL_OK;
    }
    SL_TRY(sl_gaps_decide(set, index, intake->options->gaps, scan, &doubt, error));
    if (*doubt.said.text) {
        SL_REMARK(&intake->remarks, "'%s': %s", name, doubt.said.text);
    }
    return sl_intake_add_medical(intake, &structure->draft, name, detail, &doubt, error);
}

static sl_code take_structure_set(sl_intake *intake, sl_dicom *file, sl_error *error) {
    sl_structure_set set;
    sl_scan scan = {0};
    sl_code code = sl_rtstruct_read(file, &intake->remarks, &set, error);
    for (size_t s = 0; code == SL_OK && s < set.structures.count; s++) {
        code = take_structure(intake, &set, s, &scan, error);
    }
    sl_scan_free(&scan);
    sl_rtstruct_free(&set);
    return code;
}

/* A volume that cannot be read fails alone. */
static sl_code take_segments(sl_intake *intake, sl_seg *seg, size_t index, sl_error *error) {
    sl_volume volume = {0};
    sl_code code = sl_seg_volume(seg, index, intake->options->gaps == SL_GAPS_AUTO, &volume, error);
    const char *name = NULL;
    char number[24] = "";
    if (volume.segments.count == 1 && *volume.segments.items[0].name) {
        name = volume.segments.items[0].name;
        snprintf(number, sizeof number, "%lld", (long long)volume.segments.items[0].number);
    }
    bool is_one = name && volume.segments.items[0].value == SL_ANY;
    if (is_one && !sl_intake_wants(intake, name, NULL, number)) {
        code = SL_OK;
    } else if (code == SL_OK) {
        code = sl_intake_volume(intake, &volume, error);
    }
    if (code != SL_OK && !intake->fatal) {
        sl_intake_fail(intake, name, error->text);
    }
    sl_volume_close(&volume);
    return intake->fatal;
}

static sl_code take_segmentation(sl_intake *intake, sl_dicom *file, sl_error *error) {
    sl_seg *seg;
    sl_code code = sl_seg_open(file, &intake->remarks, &seg, error);
    for (size_t v = 0; code == SL_OK && v < sl_seg_count(seg); v++) {
        code = take_segments(intake, seg, v, error);
    }
    if (code == SL_OK) {
        intake->tallies[SL_COUNTED_EMPTY] += sl_seg_count_empty(seg);
    }
    sl_seg_close(seg);
    return code;
}

sl_code sl_intake_dicom(sl_intake *intake, sl_error *error) {
    sl_dicom *file;
    SL_TRY(sl_dicom_open(intake->path, &file, error));
    if (!file) {
        intake->tallies[SL_COUNTED_OTHER_DICOM]++;
        return SL_OK;
    }
    sl_code code = sl_dicom_is_segmentation(file) ? take_segmentation(intake, file, error)
                                                  : take_structure_set(intake, file, error);
    sl_dicom_close(file);
    return code;
}
