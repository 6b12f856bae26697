#include "loft/harvest.h"

#include <float.h>
#include <string.h>

#include "base/result.h"
#include "loft/plan/measures.h"

static void read_measures(sl_loft *loft, const double *sums) {
    const sl_options *options = loft->fit->options;
    double flux = 0;
    sl_vec moment = {0, 0, 0};
    loft->area = 0;
    for (int part = 0; part < loft->sum_count; part++, sums += SL_SUM_COUNT) {
        flux += sums[SL_SUM_FLUX];
        moment = sl_vec_add(moment, sl_vec_load(sums + SL_SUM_MOMENT));
        int end = part / SL_PARTS_AN_END;
        if (end > 1 || part % SL_PARTS_AN_END != SL_PART_CAP) {
            loft->area += sums[SL_SUM_AREA];
        } else if (!options->open && options->caps != SL_CAPS_NONE) {
            /* A fan covers parts of a concave cap twice; the sum of its normals does not. */
            loft->area +=
                loft->tube->cap_share[end] * sl_vec_length(sl_vec_load(sums + SL_SUM_NORMAL));
        }
    }
    /* Rows that are taken as given may wind either way. */
    double sign = loft->tube->sign * (flux < 0 ? -1 : 1);
    loft->volume = sign * flux / 3;
    loft->moment = sl_vec_scale(moment, sign / 4);
}

static void read_net(const sl_loft *loft, const double *net, double *restrict points) {
    int stride = loft->space.stride;
    double unit = loft->fit->unit;
    sl_vec centre = loft->fit->tubes.centre;
    for (int row = 0; row < loft->surface.rows; row++, net += 3 * (size_t)stride) {
        for (int j = 0; j < loft->surface.columns; j++, points += 3) {
            sl_vec point = {net[j], net[stride + j], net[2 * stride + j]};
            sl_vec_store(sl_vec_step(centre, point, unit), points);
        }
    }
}

sl_code sl_loft_harvest(sl_loft *loft, const sl_job *job) {
    const sl_fit *fit = loft->fit;
    sl_surface *surface = &loft->surface;
    *surface = (sl_surface){.degree_u = loft->profile.degree,
                            .degree_v = fit->options->degree_v,
                            .rows = loft->profile.rows,
                            .columns = loft->knots.count + fit->options->degree_v,
                            .sign = loft->tube->sign};
    if (!sl_surface_allocate(surface)) {
        return SL_ERROR_MEMORY;
    }
    memcpy(surface->knots_u, loft->profile.knots, sizeof(double) * sl_surface_knots_u(surface));
    sl_knots_extend(loft->knots, surface->degree_v, loft->space.periodic, surface->knots_v);
    read_net(loft, SL_JOB_AT(double, job, loft->net), surface->control_points);
    for (int end = 0; end < 2; end++) {
        sl_vec_store(sl_loft_extension(loft, end), surface->end_extension[end]);
    }
    read_measures(loft, SL_JOB_AT(double, job, loft->sums));
    /* The miss of one coordinate bounds that of a point; moving back from the centre rounds. */
    double miss = 0;
    for (int i = 0; i < loft->miss_count; i++) {
        miss = sl_worse(miss, SL_JOB_AT(double, job, loft->misses)[i]);
    }
    loft->miss = sqrt(3) * miss + DBL_EPSILON * sl_vec_length(fit->tubes.centre) / fit->unit;
    loft->state = SL_LOFT_DONE;
    return SL_OK;
}
