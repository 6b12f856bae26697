#include "io/import/draft.h"

#include "base/error.h"
#include "base/limits.h"

sl_code sl_draft_add_point(sl_draft *draft, sl_vec point, sl_error *error) {
    if (draft->points.count == SL_MAX_STACK_POINTS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "a stack has more than %d points",
                       SL_MAX_STACK_POINTS);
    }
    if (!isfinite(point.x) || !isfinite(point.y) || !isfinite(point.z)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "a coordinate is too large");
    }
    return SL_LIST_ADD(draft->points, point) ? SL_OK : SL_FAIL_MEMORY(error);
}

sl_code sl_draft_end_contour(sl_draft *draft, int32_t part, sl_error *error) {
    if (!draft->offsets.count && !SL_LIST_ADD(draft->offsets, 0)) {
        return SL_FAIL_MEMORY(error);
    }
    int64_t end = (int64_t)draft->points.count;
    if (end - draft->offsets.items[draft->parts.count] > SL_MAX_CONTOUR_POINTS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "a contour has more than %d points",
                       SL_MAX_CONTOUR_POINTS);
    }
    if (draft->parts.count == SL_MAX_STACK_CONTOURS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "a stack has more than %d contours",
                       SL_MAX_STACK_CONTOURS);
    }
    bool added = SL_LIST_ADD(draft->offsets, end) && SL_LIST_ADD(draft->parts, part);
    return added ? SL_OK : SL_FAIL_MEMORY(error);
}

sl_code sl_draft_append(sl_draft *draft, const sl_draft *other, sl_error *error) {
    for (size_t c = 0; c < other->parts.count; c++) {
        for (int64_t i = other->offsets.items[c]; i < other->offsets.items[c + 1]; i++) {
            SL_TRY(sl_draft_add_point(draft, other->points.items[i], error));
        }
        SL_TRY(sl_draft_end_contour(draft, 0, error));
    }
    return SL_OK;
}

void sl_draft_stretch(sl_draft *draft, double across, double along) {
    for (size_t i = 0; i < draft->points.count; i++) {
        sl_vec *p = &draft->points.items[i];
        *p = (sl_vec){p->x * across, p->y * across, p->z * along};
    }
}

sl_stack sl_draft_stack(const sl_draft *draft, const char *name) {
    bool several = false;
    for (size_t c = 1; c < draft->parts.count; c++) {
        several |= draft->parts.items[c] != draft->parts.items[0];
    }
    return (sl_stack){.name = name,
                      .contour_count = draft->parts.count,
                      .offsets = draft->offsets.items,
                      .points = (const double *)draft->points.items,
                      .parts = several ? draft->parts.items : NULL,
                      .slice_thickness = draft->slice_thickness};
}

void sl_draft_free(sl_draft *draft) {
    free(draft->points.items);
    free(draft->offsets.items);
    free(draft->parts.items);
    *draft = (sl_draft){0};
}
