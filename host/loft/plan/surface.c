#include "loft/plan/surface.h"

#include "kernels/sections.h"
#include "loft/plan/measures.h"
#include "loft/profile/profile.h"

/* Of the diagonal. Rows and midway sections must have no loop at all. At the quarters, a smaller
 * one is a corner's rounding, and not worth the accuracy that ruling the band would cost. */
#define LEAST_LOOP 0.005

static void add_loft(sl_job *job, sl_loft *loft, int rows) {
    const sl_profile *profile = &loft->profile;
    int length = 3 * loft->space.stride;
    int tile = job->queue->device->team > 1 ? job->queue->device->team : 512;
    loft->miss_count = (length + tile - 1) / tile;
    loft->misses = sl_job_take(job, SL_REGION_SURFACE_OUTPUT, sizeof(double) * loft->miss_count);
    loft->net = sl_job_take(job, SL_REGION_SURFACE_OUTPUT, sizeof(double) * length * rows);
    sl_loft_task task = {
        .curves = loft->curves,
        .net = loft->net,
        .steps =
            sl_job_put(job, SL_REGION_SURFACE_INPUT, profile->steps, sizeof(sl_loft_step) * rows),
        .sections = sl_job_take(job, SL_REGION_SURFACE_INPUT, sizeof(sl_blend) * loft->row_count),
        .miss = loft->misses,
        .curve_count = loft->row_count,
        .rows = rows,
        .length = length};
    for (int r = 0; !job->dry && r < loft->row_count; r++) {
        SL_JOB_AT(sl_blend, job, task.sections)[r] = sl_profile_blend(profile, profile->u[r], 0);
    }
    for (; task.first < length; task.first += tile, task.miss += sizeof(double)) {
        task.count = SL_MIN(tile, length - task.first);
        sl_job_add(job, SL_KERNEL_LOFT, &task, sizeof task);
    }
}

/* later - earlier, where at most one knot lies between them. */
static sl_blend difference(sl_blend later, sl_blend earlier) {
    sl_blend result = {earlier.first, 0, {0}};
    for (int a = 0; a < earlier.count; a++) {
        result.weights[a] = -earlier.weights[a];
    }
    result.count = earlier.count;
    for (int a = 0; a < later.count; a++) {
        int at = later.first + a - earlier.first;
        result.weights[at] += later.weights[a];
        result.count = SL_MAX(result.count, at + 1);
    }
    return result;
}

/* The section at `share` of the way from row r to row `next`, with no tests yet. */
static sl_section section_between(const sl_loft *loft, int r, int next, double share) {
    const double *u = loft->profile.u;
    double at = share < 1 ? u[r] + share * (u[next] - u[r]) : u[next];
    sl_section section = {.section = sl_profile_blend(&loft->profile, at, 0)};
    sl_vec axes[3];
    axes[2] = sl_vec_unit(sl_vec_mix(loft->rows[r].forward, loft->rows[next].forward, share));
    sl_vec_frame(axes[2], axes);
    sl_vec centre = sl_vec_mix(loft->rows[r].centre, loft->rows[next].centre, share);
    for (int a = 0; a < 3; a++) {
        sl_vec_store(axes[a], section.axes[a]);
    }
    section.centre[0] = sl_vec_dot(centre, axes[0]);
    section.centre[1] = sl_vec_dot(centre, axes[1]);
    return section;
}

/* The sections on the rows of the net from `first`, seen along the coordinate that they face most.
 */
static sl_four_blends side_by_side(const sl_section *sections, int first) {
    const double *normal = sections[1].axes[2];
    int facing = fabs(normal[1]) > fabs(normal[0]);
    facing = fabs(normal[2]) > fabs(normal[facing]) ? 2 : facing;
    sl_four_blends blends = {.first = first, .x = (facing + 1) % 3, .y = (facing + 2) % 3};
    for (int k = 0; k < SL_SECTIONS_A_BAND; k++) {
        const sl_blend *blend = &sections[k].section;
        for (int a = 0; a < blend->count; a++) {
            blends.weights[blend->first - first + a][k] = blend->weights[a];
        }
        blends.count = SL_MAX(blends.count, blend->first - first + blend->count);
    }
    return blends;
}

/* The band that ends at row r. That of row 0 has only the row itself to check. */
static void describe_band(const sl_loft *loft, int r, sl_band *band) {
    const sl_fit *fit = loft->fit;
    *band = (sl_band){.closed = !fit->options->open, .parallel = fit->tubes.parallel};
    sl_blend before = r ? band[-1].sections[SL_SECTIONS_A_BAND - 1].section : (sl_blend){0};
    int first = before.first;
    for (int k = 0; k < SL_SECTIONS_A_BAND; k++) {
        double share = (k + 1.0) / SL_SECTIONS_A_BAND;
        sl_section *section = &band->sections[k];
        *section = section_between(loft, SL_MAX(r - 1, 0), r, share);
        if (r > 0 && (band->closed || band->parallel)) {
            section->advance = difference(section->section, before);
            section->tests |= SL_TEST_FOLD;
        }
        if (band->closed && (share < 1 ? r > 0 : !loft->rows[r].ring->pole)) {
            section->tests |= SL_TEST_CROSSING | (share == 0.5 ? SL_TEST_COARSE : 0);
            section->least_loop = k % 2 ? 0 : LEAST_LOOP * fit->diagonal;
        }
        before = section->section;
    }
    band->blends = side_by_side(band->sections, first);
}

static void add_sections(sl_job *job, sl_loft *loft) {
    int count = loft->row_count;
    size_t verdicts = sizeof(sl_section_verdict[SL_SECTIONS_A_BAND]);
    loft->verdicts = sl_job_take(job, SL_REGION_SURFACE_VERDICTS, verdicts * count);
    sl_sections_task task = {.nodes = loft->nodes,
                             .net = loft->net,
                             .bands =
                                 sl_job_take(job, SL_REGION_SURFACE_INPUT, sizeof(sl_band) * count),
                             .verdicts = loft->verdicts};
    for (int r = 0; !job->dry && r < count; r++) {
        describe_band(loft, r, SL_JOB_AT(sl_band, job, task.bands) + r);
    }
    for (int grain = sl_job_grain(job); count > 0; count -= grain) {
        task.count = SL_MIN(count, grain);
        task.scratch = sl_job_scratch(job, SL_KERNEL_SECTIONS,
                                      sizeof(double) * sl_sections_scratch(loft->nodes));
        sl_job_add(job, SL_KERNEL_SECTIONS, &task, sizeof task);
        task.bands += grain * (sl_offset)sizeof(sl_band);
        task.verdicts += grain * (sl_offset)verdicts;
    }
}

void sl_plan_surface(sl_job *job, sl_loft *loft) {
    const sl_options *options = loft->fit->options;
    add_loft(job, loft,
             job->dry ? sl_profile_most_rows(loft->row_count, options->degree_u)
                      : loft->profile.rows);
    sl_plan_nodes(job, loft);
    add_sections(job, loft);
}

void sl_plan_surface_clear(sl_job *job) {
    for (int kernel = SL_KERNEL_LOFT; kernel <= SL_KERNEL_MEASURE; kernel++) {
        sl_job_clear(job, kernel);
    }
    sl_job_clear(job, SL_REGION_STRIPS);
    sl_job_clear(job, SL_REGION_SURFACE_INPUT);
    sl_job_clear(job, SL_REGION_SURFACE_VERDICTS);
    sl_job_clear(job, SL_REGION_SURFACE_OUTPUT);
    sl_job_clear(job, SL_REGION_NODES);
}
