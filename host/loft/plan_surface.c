#include "loft/plan_surface.h"

#include "kernels/sections.h"
#include "loft/profile.h"

/* Gauss nodes a span are as many as make the moments exact, but on a fine net, where fewer are as
 * good, only as many as give this total. */
enum {
    NODES_AROUND = 512,
    LEAST_NODES_AROUND = 2,
    NODES_ALONG = 64,
    LEAST_NODES_ALONG = 3
};

/* Of the diagonal. Rows and midway sections must have no loop at all. At the quarters, a smaller
 * one is a corner's rounding, and not worth the accuracy that ruling the band would cost. */
#define LEAST_LOOP 0.005

static int node_count(int spans, int degree, int total, int least) {
    int nodes = SL_MAX((total + spans - 1) / spans, least);
    return SL_MIN(nodes, 2 * degree);
}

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

static void describe_sections(const sl_loft *loft, int count, sl_section *sections) {
    const sl_fit *fit = loft->fit;
    const double *u = loft->profile.u;
    for (int i = 0; i < count; i++) {
        int quarter = i % SL_SECTIONS_A_BAND;
        int r = i / SL_SECTIONS_A_BAND;
        int next = r + (quarter > 0);
        double share = (double)quarter / SL_SECTIONS_A_BAND;
        sl_section *section = &sections[i];
        *section = (sl_section){
            .section = sl_profile_blend(&loft->profile, u[r] + share * (u[next] - u[r]), 0)};
        sl_vec axes[3];
        axes[2] = sl_vec_unit(sl_vec_mix(loft->rows[r].forward, loft->rows[next].forward, share));
        sl_vec_frame(axes[2], axes);
        sl_vec centre = sl_vec_mix(loft->rows[r].centre, loft->rows[next].centre, share);
        for (int a = 0; a < 3; a++) {
            sl_vec_store(axes[a], section->axes[a]);
        }
        section->centre[0] = sl_vec_dot(centre, axes[0]);
        section->centre[1] = sl_vec_dot(centre, axes[1]);
        if (i > 0 && (!fit->options->open || fit->tubes.parallel)) {
            section->advance = difference(section->section, section[-1].section);
            section->tests |= SL_TEST_FOLD;
        }
        if (!fit->options->open && (quarter > 0 || !loft->rows[r].ring->pole)) {
            section->tests |= SL_TEST_CROSSING | (share == 0.5 ? SL_TEST_COARSE : 0);
            section->least_loop = quarter % 2 ? LEAST_LOOP * fit->diagonal : 0;
        }
    }
}

static void add_sections(sl_job *job, sl_loft *loft, sl_nodes nodes) {
    int count = SL_SECTIONS_A_BAND * (loft->row_count - 1) + 1;
    loft->verdicts = sl_job_take(job, SL_REGION_SURFACE_OUTPUT, sizeof(sl_section_verdict) * count);
    sl_sections_task task = {
        .nodes = nodes,
        .net = loft->net,
        .sections = sl_job_take(job, SL_REGION_SURFACE_INPUT, sizeof(sl_section) * count),
        .verdicts = loft->verdicts};
    if (!job->dry) {
        describe_sections(loft, count, SL_JOB_AT(sl_section, job, task.sections));
    }
    for (int grain = SL_SECTIONS_A_BAND * sl_job_grain(job); count > 0; count -= grain) {
        task.count = SL_MIN(count, grain);
        task.scratch =
            sl_job_scratch(job, SL_KERNEL_SECTIONS, sizeof(double) * sl_sections_scratch(nodes));
        sl_job_add(job, SL_KERNEL_SECTIONS, &task, sizeof task);
        task.sections += grain * (sl_offset)sizeof(sl_section);
        task.verdicts += grain * (sl_offset)sizeof(sl_section_verdict);
    }
}

/* The cap is a fan from the end row's centre, and the extension a prism on the row. */
static void describe_end(const sl_loft *loft, int end, sl_strip *strips) {
    int net_row = end * (loft->profile.rows - 1);
    sl_vec centre = loft->rows[end * (loft->row_count - 1)].centre;
    sl_vec extension = sl_vec_scale(sl_loft_extension(loft, end), 1 / loft->fit->unit);
    double outwards = end ? 1 : -1;
    for (int node = 0; node < SL_STRIPS_A_PART; node++) {
        double share = (1 + sl_gauss_node(SL_STRIPS_A_PART, node)) / 2;
        double weight = outwards * sl_gauss_weight(SL_STRIPS_A_PART, node) / 2;
        sl_strip *cap = &strips[node];
        *cap = (sl_strip){.section = {net_row, 1, {share}}, .slope = {net_row, 1, {-weight}}};
        sl_vec_store(sl_vec_step(extension, centre, 1 - share), cap->shift);
        sl_vec_store(sl_vec_scale(centre, weight), cap->slope_shift);
        sl_strip *wall = &strips[SL_STRIPS_A_PART + node];
        *wall = (sl_strip){.section = {net_row, 1, {1}}};
        sl_vec_store(sl_vec_scale(extension, share), wall->shift);
        sl_vec_store(sl_vec_scale(extension, weight), wall->slope_shift);
    }
}

static int describe_strips(const sl_loft *loft, int nodes, sl_strip *strips) {
    const sl_profile *profile = &loft->profile;
    describe_end(loft, 0, strips);
    describe_end(loft, 1, strips + SL_STRIPS_AN_END);
    int count = 2 * SL_STRIPS_AN_END;
    for (int span = profile->degree; span < profile->rows; span++) {
        double radius = (profile->knots[span + 1] - profile->knots[span]) / 2;
        for (int node = 0; radius > 0 && node < nodes; node++) {
            double u = profile->knots[span] + radius * (1 + sl_gauss_node(nodes, node));
            sl_strip *strip = &strips[count++];
            *strip = (sl_strip){.section = sl_profile_blend(profile, u, 0),
                                .slope = sl_profile_blend(profile, u, 1)};
            for (int a = 0; a < strip->slope.count; a++) {
                strip->slope.weights[a] *= radius * sl_gauss_weight(nodes, node);
            }
        }
    }
    return count;
}

static void add_measures(sl_job *job, sl_loft *loft, sl_nodes nodes) {
    int bands = loft->row_count - 1;
    /* Area is not a polynomial, so even a ruled surface gets the nodes of a quadratic one. */
    int along = node_count(bands, SL_MAX(loft->fit->options->degree_u, 2), NODES_ALONG,
                           SL_MAX(LEAST_NODES_ALONG, loft->fit->options->degree_u));
    int count = 2 * SL_STRIPS_AN_END + along * bands;
    size_t sums = sizeof(double[SL_SUM_COUNT]);
    loft->sums = sl_job_take(job, SL_REGION_SURFACE_OUTPUT, sums * count);
    sl_measure_task task = {.nodes = nodes,
                            .net = loft->net,
                            .strips =
                                sl_job_take(job, SL_REGION_SURFACE_INPUT, sizeof(sl_strip) * count),
                            .sums = loft->sums};
    if (!job->dry) {
        count = describe_strips(loft, along, SL_JOB_AT(sl_strip, job, task.strips));
    }
    loft->strip_count = count;
    for (int grain = along * sl_job_grain(job); count > 0; count -= grain) {
        task.count = SL_MIN(count, grain);
        task.scratch =
            sl_job_scratch(job, SL_KERNEL_MEASURE, sizeof(double[6]) * nodes.space.stride);
        sl_job_add(job, SL_KERNEL_MEASURE, &task, sizeof task);
        task.strips += grain * (sl_offset)sizeof(sl_strip);
        task.sums += grain * (sl_offset)sums;
    }
}

void sl_plan_surface(sl_job *job, sl_loft *loft) {
    const sl_options *options = loft->fit->options;
    int degree = options->degree_v;
    add_loft(job, loft,
             job->dry ? sl_profile_most_rows(loft->row_count, options->degree_u)
                      : loft->profile.rows);
    sl_nodes nodes = {.space = loft->space,
                      .nodes =
                          node_count(loft->space.spans, degree, NODES_AROUND, LEAST_NODES_AROUND)};
    size_t bytes = sizeof(double[2]) * nodes.nodes * (degree + 1) * loft->space.stride;
    nodes.table = sl_job_take(job, SL_REGION_NODES, bytes);
    sl_job_add(job, SL_KERNEL_NODES, &nodes, sizeof nodes);
    add_sections(job, loft, nodes);
    add_measures(job, loft, nodes);
}

void sl_plan_surface_clear(sl_job *job) {
    for (int kernel = SL_KERNEL_LOFT; kernel <= SL_KERNEL_MEASURE; kernel++) {
        sl_job_clear(job, kernel);
    }
    sl_job_clear(job, SL_REGION_SURFACE_INPUT);
    sl_job_clear(job, SL_REGION_SURFACE_OUTPUT);
    sl_job_clear(job, SL_REGION_NODES);
}
