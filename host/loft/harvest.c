#include "loft/harvest.h"

#include <float.h>
#include <string.h>

#include "base/result.h"
#include "loft/plan_surface.h"

static void add_up(const double *strips, int first, int end, double *sums) {
    memset(sums, 0, sizeof(double[SL_SUM_COUNT]));
    for (int strip = first; strip < end; strip++) {
        for (int k = 0; k < SL_SUM_COUNT; k++) {
            sums[k] += strips[strip * SL_SUM_COUNT + k];
        }
    }
}

static void read_measures(sl_loft *loft, const double *strips) {
    const sl_options *options = loft->fit->options;
    double sums[SL_SUM_COUNT];
    add_up(strips, 0, loft->strip_count, sums);
    /* Rows that are taken as given may wind either way. */
    double sign = loft->tube->sign * (sums[SL_SUM_FLUX] < 0 ? -1 : 1);
    loft->volume = sign * sums[SL_SUM_FLUX] / 3;
    loft->moment = sl_vec_scale(sl_vec_load(sums + SL_SUM_MOMENT), sign / 4);
    add_up(strips, 2 * SL_STRIPS_AN_END, loft->strip_count, sums);
    loft->area = sums[SL_SUM_AREA];
    for (int end = 0; end < 2; end++) {
        int cap = end * SL_STRIPS_AN_END;
        add_up(strips, cap + SL_STRIPS_A_PART, cap + SL_STRIPS_AN_END, sums);
        loft->area += sums[SL_SUM_AREA];
        /* A fan covers parts of a concave cap twice; the sum of its normals does not. */
        add_up(strips, cap, cap + SL_STRIPS_A_PART, sums);
        if (!options->open && options->caps != SL_CAPS_NONE) {
            loft->area +=
                loft->tube->cap_share[end] * sl_vec_length(sl_vec_load(sums + SL_SUM_NORMAL));
        }
    }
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
    memcpy(surface->knots_u, loft->profile.knots,
           sizeof(double) * (size_t)(surface->rows + surface->degree_u + 1));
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
    return SL_OK;
}
