#include "report/report.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "batch/select.h"
#include "io/file/output.h"
#include "io/report/page.h"
#include "report/match.h"
#include "report/rank.h"
#include "report/thin.h"

enum {
    MOST_POINTS = 400000 /* of the nets of one stack, and of its contours */
};

typedef struct {
    const sl_report_request *request;
    sl_report_outcome *outcome;
    sl_surfaces_reader *surfaces;
    sl_contours_reader *contours; /* or NULL */
    sl_output output;
    sl_selection *asked; /* [request->name_count] */
    sl_standing *ranks;  /* of the stacks that have something to draw */
    size_t rank_count;
    size_t *drawn;
} report;

/* As sl_standing.asked. */
static int asked_place(const report *job, size_t index, const char *name) {
    for (int i = 0; i < job->request->name_count; i++) {
        if (index == job->asked[i].first || strcmp(job->request->names[i], name) == 0) {
            return i + 1;
        }
    }
    return 0;
}

static sl_code find_asked(report *job, sl_error *error) {
    const sl_report_request *request = job->request;
    job->asked = calloc((size_t)request->name_count + 1, sizeof *job->asked);
    if (!job->asked) {
        return SL_FAIL_MEMORY(error);
    }
    for (int i = 0; i < request->name_count; i++) {
        SL_TRY(sl_select_stacks(job->surfaces, request->surfaces, request->names[i], &job->asked[i],
                                error));
    }
    return SL_OK;
}

static sl_code open_files(report *job, sl_error *error) {
    const sl_report_request *request = job->request;
    SL_TRY(sl_output_spare(request->output, request->surfaces, error));
    if (request->contours) {
        SL_TRY(sl_output_spare(request->output, request->contours, error));
    }
    SL_TRY(sl_output_check(request->output, request->replace, error));
    SL_TRY(sl_surfaces_reader_open(request->surfaces, &job->surfaces, error));
    job->outcome->stacks = sl_surfaces_reader_count(job->surfaces);
    SL_TRY(find_asked(job, error));
    if (request->contours) {
        SL_TRY(sl_contours_reader_open(request->contours, request->allow_external, &job->contours,
                                       error));
        SL_TRY(sl_match_check(job->surfaces, request->surfaces, job->contours, request->contours,
                              error));
    }
    return sl_output_open(request->output, request->replace, &job->output, error);
}

static sl_code write_table(report *job, sl_error *error) {
    for (size_t index = 0; index < job->outcome->stacks; index++) {
        const char *name = sl_surfaces_reader_name(job->surfaces, index);
        sl_result result;
        SL_TRY(sl_surfaces_reader_read(job->surfaces, index, false, &result, error));
        sl_page_add_stack(job->output.stream, index, name, &result);
        if (result.surface_count || (job->contours && result.point_count)) {
            job->ranks[job->rank_count] = sl_standing_make(index, &result);
            job->ranks[job->rank_count++].asked = asked_place(job, index, name);
        }
        sl_result_free(&result);
    }
    sl_page_end_stacks(job->output.stream);
    return SL_OK;
}

static sl_code encode_stack(const report *job, size_t index, char **text, sl_error *error) {
    sl_solid *solid;
    sl_contours contours = {0};
    size_t first = (size_t)sl_surfaces_reader_origin(job->surfaces)->first_stack;
    SL_TRY(sl_surfaces_reader_read_solid(job->surfaces, index, &solid, error));
    sl_code code = job->contours
                       ? sl_contours_reader_read(job->contours, first + index, 1, &contours, error)
                       : SL_OK;
    if (code == SL_OK) {
        sl_page_shape shape;
        bool thinned = sl_thin_shape(&solid->result, contours.stacks, MOST_POINTS, &shape);
        shape.links = solid->topology.links;
        *text = thinned ? sl_page_shape_encode(&shape) : NULL;
        code = *text ? SL_OK : SL_FAIL_MEMORY(error);
    }
    sl_contours_free(&contours);
    sl_solid_free(solid);
    return code;
}

/* A stack that does not fit is passed over for smaller ones, until that has failed often. */
static sl_code write_shapes(report *job, sl_error *error) {
    enum {
        MOST_MISSES = 32
    };
    sl_report_outcome *outcome = job->outcome;
    size_t spent = 0;
    size_t worst = 0;
    sl_standing_sort(job->ranks, job->rank_count);
    for (const sl_standing *rank = job->ranks; rank < job->ranks + job->rank_count; rank++) {
        if (!rank->asked && worst++ == job->request->worst) {
            break;
        }
        char *text = NULL;
        if (outcome->over_budget < MOST_MISSES) {
            SL_TRY(encode_stack(job, rank->index, &text, error));
        }
        if (text && (rank->asked || spent + strlen(text) <= job->request->budget)) {
            sl_page_add_shape(job->output.stream, rank->index, text);
            spent += strlen(text);
            job->drawn[outcome->drawn++] = rank->index;
        } else {
            outcome->over_budget++;
        }
        free(text);
    }
    return SL_OK;
}

static sl_code write_page(report *job, sl_error *error) {
    sl_report_outcome *outcome = job->outcome;
    SL_TRY(open_files(job, error));
    job->ranks = calloc(outcome->stacks + 1, sizeof *job->ranks);
    job->drawn = calloc(outcome->stacks + 1, sizeof *job->drawn);
    if (!job->ranks || !job->drawn) {
        return SL_FAIL_MEMORY(error);
    }
    sl_page_begin(job->output.stream, job->request->surfaces, job->request->contours,
                  sl_surfaces_reader_origin(job->surfaces));
    SL_TRY(write_table(job, error));
    SL_TRY(write_shapes(job, error));
    sl_page_end(job->output.stream, job->drawn, outcome->drawn, outcome->over_budget);
    outcome->bytes = (size_t)ftell(job->output.stream);
    return sl_output_finish(&job->output, error);
}

sl_code sl_report_make(const sl_report_request *request, sl_report_outcome *outcome,
                       sl_error *error) {
    *outcome = (sl_report_outcome){0};
    report job = {.request = request, .outcome = outcome};
    sl_code code = write_page(&job, error);
    free(job.asked);
    free(job.ranks);
    free(job.drawn);
    sl_output_close(&job.output);
    sl_contours_reader_close(job.contours);
    sl_surfaces_reader_close(job.surfaces);
    return code;
}
