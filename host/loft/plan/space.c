#include "loft/plan/space.h"

sl_space sl_plan_space(sl_job *job, const sl_curve_space *space, sl_region region) {
    size_t spans = (size_t)space->spans;
    size_t knots = spans + 2 * (size_t)space->degree + 1;
    sl_space planned = {.knots = sl_job_put(job, region, space->knots, sizeof(double) * knots),
                        .spans = space->spans,
                        .stride = space->stride,
                        .periodic = space->periodic};
    planned.pieces =
        sl_job_take(job, SL_REGION_TABLES, sizeof(double) * spans * sl_piece_size(space->degree));
    planned.buckets = sl_job_take(job, SL_REGION_TABLES, sizeof(int) * (SL_BUCKETS * spans + 1));
    sl_job_add(job, SL_KERNEL_SPANS, &planned, sizeof planned);
    return planned;
}
