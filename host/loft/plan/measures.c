#include "loft/plan/measures.h"

#include "kernels/measure.h"
#include "loft/plan/space.h"

/* Gauss nodes a span are as many as make the moments exact, but on a fine net, where fewer are as
 * good, only as many as give this total. */
enum {
    NODES_AROUND = 512,
    LEAST_NODES_AROUND = 3,
    NODES_ALONG = 64,
    LEAST_NODES_ALONG = 3,
    END_NODES = 2
};

static int node_count(int spans, int degree, int total, int least) {
    int nodes = SL_MAX((total + spans - 1) / spans, least);
    return SL_MIN(nodes, 2 * degree);
}

/* A sheet's sums are those of these parts of each end, and then those of its wall. */
enum {
    PART_CAP,
    PART_EXTENSION,
    PARTS_AN_END
};

typedef struct {
    sl_job *job;
    sl_sheet *sheet;
    sl_nodes nodes;
    sl_offset net;
} planner;

static void add_task(const planner *p, int row, sl_measure_task task) {
    sl_sheet *sheet = p->sheet;
    task.nodes = p->nodes;
    task.net = p->net + row * (sl_offset)(sizeof(double) * sl_curve_length(sheet->space));
    task.sums = sheet->sums + sheet->sum_count++ * (sl_offset)sizeof(double[SL_SUM_COUNT]);
    sl_job_add(p->job, SL_KERNEL_MEASURE, &task, sizeof task);
}

/* The cap is a fan from the end row's centre, and the extension a prism on the row. Their strips
 * weigh that row, its centre and the extension. A joined end gets a cap too, so that each sheet
 * encloses a volume of its own. */
static void add_end(const planner *p, int end) {
    sl_strip parts[PARTS_AN_END][END_NODES];
    for (int node = 0; node < END_NODES; node++) {
        double share = (1 + sl_gauss_node(END_NODES, node)) / 2;
        double weight = (end ? 1 : -1) * sl_gauss_weight(END_NODES, node) / 2;
        parts[PART_CAP][node] =
            (sl_strip){.section = {share, 1 - share, 1}, .slope = {-weight, weight, 0}};
        parts[PART_EXTENSION][node] = (sl_strip){.section = {1, 0, share}, .slope = {0, 0, weight}};
    }
    sl_measure_task task = {.count = END_NODES, .rows = 1, .order = 3};
    sl_vec_store(p->sheet->ends[end].centre, task.points[0]);
    sl_vec_store(p->sheet->ends[end].extension, task.points[1]);
    for (int part = 0; part < PARTS_AN_END; part++) {
        task.strips = sl_job_put(p->job, SL_REGION_STRIPS, parts[part], sizeof parts[part]);
        add_task(p, end * (p->sheet->rows - 1), task);
    }
}

/* The strips of one span in u, for a task that starts at the net's row `first`. */
static void describe_span(const sl_sheet *sheet, int span, int first, int nodes, sl_strip *strips) {
    const double *knots = sheet->knots + span + sheet->degree;
    double radius = (knots[1] - knots[0]) / 2;
    for (int node = 0; node < nodes; node++) {
        double u = knots[0] + radius * (1 + sl_gauss_node(nodes, node));
        sl_strip *strip = &strips[node];
        *strip = (sl_strip){.first = span - first};
        sl_basis(sheet->knots, sheet->degree, span, u, 0, strip->section);
        sl_basis(sheet->knots, sheet->degree, span, u, 1, strip->slope);
        for (int a = 0; a <= sheet->degree; a++) {
            strip->slope[a] *= radius * sl_gauss_weight(nodes, node);
        }
    }
}

/* Each task takes as many spans as its rows allow. */
static void add_wall(const planner *p, int spans_a_task) {
    const sl_sheet *sheet = p->sheet;
    int degree = sheet->degree;
    int spans = sheet->rows - degree;
    /* Area is not a polynomial, so even a ruled surface gets the nodes of a quadratic one. */
    int nodes = node_count(sheet->loft->row_count > 1 ? sheet->loft->row_count - 1 : 1,
                           SL_MAX(degree, 2), NODES_ALONG, SL_MAX(LEAST_NODES_ALONG, degree));
    for (int first = 0; first < spans; first += spans_a_task) {
        int end = SL_MIN(first + spans_a_task, spans);
        sl_measure_task task = {.rows = end - first + degree, .order = degree + 1};
        for (int span = first; span < end; span++) {
            task.count += sheet->knots[span + degree + 1] > sheet->knots[span + degree] ? nodes : 0;
        }
        task.strips = sl_job_take(p->job, SL_REGION_STRIPS, sizeof(sl_strip) * task.count);
        for (int span = first, at = 0; !p->job->dry && span < end; span++) {
            if (sheet->knots[span + degree + 1] > sheet->knots[span + degree]) {
                describe_span(sheet, span, first, nodes,
                              SL_JOB_AT(sl_strip, p->job, task.strips) + at);
                at += nodes;
            }
        }
        add_task(p, first, task);
    }
}

void sl_plan_measures(sl_job *job, sl_sheet *sheet) {
    const sl_curve_space *space = sheet->space;
    int around = node_count(space->spans, space->degree, NODES_AROUND, LEAST_NODES_AROUND);
    size_t table = sizeof(double[2]) * around * (space->degree + 1) * space->stride;
    planner p = {.job = job,
                 .sheet = sheet,
                 .nodes = {.space = sl_plan_space(job, space, SL_REGION_SURFACE_INPUT),
                           .table = sl_job_take(job, SL_REGION_NODES, table),
                           .nodes = around}};
    sl_job_add(job, SL_KERNEL_NODES, &p.nodes, sizeof p.nodes);
    p.net = sl_job_put(job, SL_REGION_SURFACE_INPUT, sheet->net,
                       sizeof(double) * sheet->rows * sl_curve_length(space));
    int spans_a_task = SL_MEASURE_ROWS(job->queue->device->team) - sheet->degree;
    int most_tasks = 2 * PARTS_AN_END + 1 + sheet->rows / spans_a_task;
    sheet->sums =
        sl_job_take(job, SL_REGION_SURFACE_OUTPUT, sizeof(double[SL_SUM_COUNT]) * most_tasks);
    sheet->sum_count = 0;
    add_end(&p, 0);
    add_end(&p, 1);
    add_wall(&p, spans_a_task);
}

void sl_sheet_read_measures(sl_sheet *sheet, const sl_job *job) {
    const double *sums = SL_JOB_AT(double, job, sheet->sums);
    double flux = 0;
    sl_vec moment = {0, 0, 0};
    sheet->area = 0;
    for (int part = 0; part < sheet->sum_count; part++, sums += SL_SUM_COUNT) {
        flux += sums[SL_SUM_FLUX];
        moment = sl_vec_add(moment, sl_vec_load(sums + SL_SUM_MOMENT));
        int end = part / PARTS_AN_END;
        if (end > 1 || part % PARTS_AN_END != PART_CAP) {
            sheet->area += sums[SL_SUM_AREA];
        } else {
            /* A fan covers parts of a concave cap twice; the sum of its normals does not. */
            sheet->ends[end].cap_area = sl_vec_length(sl_vec_load(sums + SL_SUM_NORMAL));
        }
    }
    /* Rows that are taken as given may wind either way. */
    bool inside_out = flux < 0 && !sheet->loft->fit->options->align;
    double sign = inside_out ? -sheet->loft->tube->sign : sheet->loft->tube->sign;
    sheet->volume = sign * flux / 3;
    sheet->moment = sl_vec_scale(moment, sign / 4);
}
