#include "loft/plan/measures.h"

#include "loft/profile/profile.h"

/* Gauss nodes a span are as many as make the moments exact, but on a fine net, where fewer are as
 * good, only as many as give this total. */
enum {
    NODES_AROUND = 512,
    LEAST_NODES_AROUND = 2,
    NODES_ALONG = 64,
    LEAST_NODES_ALONG = 3,
    END_NODES = 2
};

static int node_count(int spans, int degree, int total, int least) {
    int nodes = SL_MAX((total + spans - 1) / spans, least);
    return SL_MIN(nodes, 2 * degree);
}

static void add_task(sl_job *job, sl_loft *loft, sl_measure_task task) {
    task.nodes = loft->nodes;
    task.sums = loft->sums + loft->sum_count++ * (sl_offset)sizeof(double[SL_SUM_COUNT]);
    sl_job_add(job, SL_KERNEL_MEASURE, &task, sizeof task);
}

static sl_offset net_row(const sl_loft *loft, int row) {
    return loft->net + row * (sl_offset)sizeof(double[3]) * loft->space.stride;
}

/* The cap is a fan from the end row's centre, and the extension a prism on the row. Their strips
 * weigh that row, its centre and the extension. */
static void add_end(sl_job *job, sl_loft *loft, int end) {
    sl_strip parts[SL_PARTS_AN_END][END_NODES];
    for (int node = 0; node < END_NODES; node++) {
        double share = (1 + sl_gauss_node(END_NODES, node)) / 2;
        double weight = (end ? 1 : -1) * sl_gauss_weight(END_NODES, node) / 2;
        parts[SL_PART_CAP][node] =
            (sl_strip){.section = {share, 1 - share, 1}, .slope = {-weight, weight, 0}};
        parts[SL_PART_EXTENSION][node] =
            (sl_strip){.section = {1, 0, share}, .slope = {0, 0, weight}};
    }
    sl_measure_task task = {.net = net_row(loft, end * (loft->profile.rows - 1)),
                            .count = END_NODES,
                            .rows = 1,
                            .order = 3};
    sl_vec_store(loft->rows[end * (loft->row_count - 1)].centre, task.points[0]);
    sl_vec_store(sl_vec_scale(sl_loft_extension(loft, end), 1 / loft->fit->unit), task.points[1]);
    for (int part = 0; part < SL_PARTS_AN_END; part++) {
        task.strips = sl_job_put(job, SL_REGION_STRIPS, parts[part], sizeof parts[part]);
        add_task(job, loft, task);
    }
}

/* The strips of one span in u, for a task that starts at the net's row `first`. */
static void describe_span(const sl_profile *profile, int span, int first, int nodes,
                          sl_strip *strips) {
    const double *knots = profile->knots + span + profile->degree;
    double radius = (knots[1] - knots[0]) / 2;
    for (int node = 0; node < nodes; node++) {
        double u = knots[0] + radius * (1 + sl_gauss_node(nodes, node));
        sl_strip *strip = &strips[node];
        *strip = (sl_strip){.first = span - first};
        sl_basis(profile->knots, profile->degree, span, u, 0, strip->section);
        sl_basis(profile->knots, profile->degree, span, u, 1, strip->slope);
        for (int a = 0; a <= profile->degree; a++) {
            strip->slope[a] *= radius * sl_gauss_weight(nodes, node);
        }
    }
}

/* Each task takes as many spans as its rows allow. */
static void add_wall(sl_job *job, sl_loft *loft, int nodes, sl_offset strips) {
    const sl_profile *profile = &loft->profile;
    int spans = profile->rows - profile->degree;
    int spans_a_task = SL_MEASURE_ROWS(job->queue->device->team) - profile->degree;
    for (int first = 0; first < spans; first += spans_a_task) {
        int end = SL_MIN(first + spans_a_task, spans);
        sl_measure_task task = {.net = net_row(loft, first),
                                .strips = strips,
                                .rows = end - first + profile->degree,
                                .order = profile->degree + 1};
        for (int span = first; span < end; span++) {
            if (profile->knots[span + profile->degree + 1] >
                profile->knots[span + profile->degree]) {
                describe_span(profile, span, first, nodes, SL_JOB_AT(sl_strip, job, strips));
                strips += nodes * (sl_offset)sizeof(sl_strip);
                task.count += nodes;
            }
        }
        add_task(job, loft, task);
    }
}

void sl_plan_nodes(sl_job *job, sl_loft *loft) {
    int degree = loft->fit->options->degree_v;
    int nodes = node_count(loft->space.spans, degree, NODES_AROUND, LEAST_NODES_AROUND);
    size_t bytes = sizeof(double[2]) * nodes * (degree + 1) * loft->space.stride;
    loft->nodes = (sl_nodes){
        .space = loft->space, .table = sl_job_take(job, SL_REGION_NODES, bytes), .nodes = nodes};
    sl_job_add(job, SL_KERNEL_NODES, &loft->nodes, sizeof loft->nodes);
}

void sl_plan_measures(sl_job *job, sl_loft *loft) {
    int degree = loft->fit->options->degree_u;
    int bands = loft->row_count - 1;
    /* Area is not a polynomial, so even a ruled surface gets the nodes of a quadratic one. */
    int along =
        node_count(bands, SL_MAX(degree, 2), NODES_ALONG, SL_MAX(LEAST_NODES_ALONG, degree));
    int most_tasks = 1 + sl_profile_most_rows(loft->row_count, degree) /
                             (SL_MEASURE_ROWS(job->queue->device->team) - degree);
    loft->sums = sl_job_take(job, SL_REGION_SURFACE_OUTPUT,
                             sizeof(double[SL_SUM_COUNT]) * (2 * SL_PARTS_AN_END + most_tasks));
    loft->sum_count = 0;
    add_end(job, loft, 0);
    add_end(job, loft, 1);
    sl_offset strips = sl_job_take(job, SL_REGION_STRIPS, sizeof(sl_strip) * along * bands);
    if (job->dry) {
        sl_job_take(job, (sl_region)SL_KERNEL_MEASURE, sizeof(sl_measure_task) * most_tasks);
    } else {
        add_wall(job, loft, along, strips);
    }
}
