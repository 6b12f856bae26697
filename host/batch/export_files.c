/* The ring's reader takes a stack from the file, a worker writes its file, and the ring's writer
 * tells of it. Only the reader may call HDF5, so a mesh for VTKHDF goes back to it instead. */
#include "batch/export_files.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/result.h"
#include "base/text.h"
#include "batch/process.h"
#include "batch/ring.h"
#include "solid/solid.h"

enum {
    SLACK_A_THREAD = 8 << 20
};

typedef struct task {
    size_t stack;
    sl_solid *solid; /* NULL if it could not be read */
    sl_mesh mesh;
    sl_export_outcome outcome;
    sl_code code; /* SL_ERROR_IO ends the run; any other failure is the stack's own */
    sl_error error;
    struct task *next; /* among those that went back */
} task;

typedef struct {
    const sl_export_plan *plan;
    sl_export_totals *totals;
    sl_worker **workers;  /* NULL each, unless an OpenCL device evaluates meshes */
    size_t next;          /* the reader's */
    pthread_mutex_t lock; /* over the list of tasks that went back */
    task *returned, **returned_end;
} run;

/* A path that is cut short here is still too long for the system, which says so. */
const char *sl_export_path(const sl_export_plan *plan, size_t stack, char room[PATH_MAX + 1]) {
    const char *output = plan->request->output;
    if (!plan->stems) {
        return output;
    }
    snprintf(room, PATH_MAX + 1, "%s%s%s.%s", output, output[strlen(output) - 1] == '/' ? "" : "/",
             plan->stems[stack], sl_format_names[plan->settings.format]);
    return room;
}

void sl_export_say(const sl_export_request *request, bool matters, const char *format, ...) {
    char line[2 * PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    sl_text_make_printable(line);
    request->say(line, matters, request->context);
}

static sl_export_file file_of(const run *self, const task *own, char room[PATH_MAX + 1]) {
    return (sl_export_file){.settings = &self->plan->settings,
                            .name = sl_surfaces_reader_name(self->plan->reader, own->stack),
                            .path = sl_export_path(self->plan, own->stack, room)};
}

static bool goes_back(const run *self) {
    return self->plan->settings.format == SL_FORMAT_VTKHDF;
}

static void release_task(void *item) {
    task *old = item;
    sl_solid_free(old->solid);
    sl_mesh_clear(&old->mesh);
}

/* ---- Making a file, and telling of it ---- */

static const char *message_of(const sl_result *result) {
    return result->message ? result->message : "no reason is given";
}

static sl_code make_file(const run *self, sl_worker *worker, task *own) {
    char room[PATH_MAX + 1];
    sl_export_file file = file_of(self, own, room);
    if (file.settings->format == SL_FORMAT_STEP) {
        return sl_export_step(&file, own->solid, &own->outcome, &own->error);
    }
    SL_TRY(sl_export_tessellate(file.settings, worker, own->solid, &own->mesh, &own->outcome,
                                &own->error));
    if (goes_back(self)) {
        return SL_OK;
    }
    sl_code code = sl_export_mesh(&file, &own->mesh, &own->error);
    sl_mesh_clear(&own->mesh);
    return code;
}

static sl_code tell(const run *self, const task *done, sl_error *error) {
    const sl_export_request *request = self->plan->request;
    char room[PATH_MAX + 1];
    sl_export_file file = file_of(self, done, room);
    if (done->code == SL_ERROR_IO) {
        return SL_FAIL(error, done->code, "%s", done->error.text);
    }
    if (done->code != SL_OK) {
        bool stale = access(file.path, F_OK) == 0;
        sl_export_say(request, true, "skipped: stack %zu '%.200s': %s%s", done->stack, file.name,
                      done->error.text, stale ? " (an older file of its name is still there)" : "");
        self->totals->skipped++;
        return SL_OK;
    }
    bool warned = done->solid->result.status != SL_STATUS_FINE;
    sl_export_say(request, false, "%s: %s", file.path, done->outcome.content);
    if (warned) {
        sl_export_say(request, true, "warning: %s: fitted with a warning: %s", file.path,
                      message_of(&done->solid->result));
    }
    if (done->outcome.caution.text[0]) {
        sl_export_say(request, true, "warning: %s: %s", file.path, done->outcome.caution.text);
    }
    self->totals->written++;
    self->totals->warned += warned || done->outcome.caution.text[0];
    return SL_OK;
}

/* ---- Tasks that go back to the reader ---- */

static sl_code hand_back(run *self, task *done, sl_error *error) {
    task *moved = malloc(sizeof *moved);
    if (!moved) {
        return SL_FAIL_MEMORY(error);
    }
    *moved = *done;
    *done = (task){0};
    pthread_mutex_lock(&self->lock);
    *self->returned_end = moved;
    self->returned_end = &moved->next;
    pthread_mutex_unlock(&self->lock);
    return SL_OK;
}

static sl_code finish_task(const run *self, task *own, sl_error *error) {
    if (own->code == SL_OK) {
        char room[PATH_MAX + 1];
        sl_export_file file = file_of(self, own, room);
        own->code = sl_export_mesh(&file, &own->mesh, &own->error);
    }
    return tell(self, own, error);
}

/* Empties the list. Once `code` is a failure, its tasks are only freed. */
static sl_code finish_returned(run *self, sl_code code, sl_error *error) {
    pthread_mutex_lock(&self->lock);
    task *list = self->returned;
    self->returned = NULL;
    self->returned_end = &self->returned;
    pthread_mutex_unlock(&self->lock);
    while (list) {
        task *own = list;
        list = own->next;
        code = code == SL_OK ? finish_task(self, own, error) : code;
        release_task(own);
        free(own);
    }
    return code;
}

/* ---- The stages ---- */

static bool has_more(void *context) {
    const run *self = context;
    return self->next < self->plan->end;
}

/* No stack is read while any has come back, so the ring's bounds hold for those too. */
static sl_code read_task(void *context, void *item, sl_error *error) {
    run *self = context;
    task *made = item;
    SL_TRY(finish_returned(self, SL_OK, error));
    made->stack = self->next++;
    sl_code code =
        sl_surfaces_reader_read_solid(self->plan->reader, made->stack, &made->solid, &made->error);
    made->code = code == SL_OK ? SL_OK : SL_ERROR_INPUT;
    return SL_OK;
}

static size_t work_task(void *context, size_t worker, void *item) {
    const run *self = context;
    task *own = item;
    if (own->code == SL_OK) {
        own->code = make_file(self, self->workers[worker], own);
    }
    for (size_t i = 0; own->solid && i < own->solid->result.surface_count; i++) {
        sl_surface_free(&own->solid->result.surfaces[i]);
    }
    return sizeof(sl_vec) * (size_t)own->mesh.vertex_room +
           sizeof(sl_triangle) * (size_t)own->mesh.triangle_room;
}

static sl_code write_task(void *context, void *item, sl_error *error) {
    run *self = context;
    return goes_back(self) ? hand_back(self, item, error) : tell(self, item, error);
}

static sl_code run_stages(run *self, size_t threads, sl_error *error) {
    const sl_engine *engine = self->plan->engine;
    bool on_device = engine && sl_engine_backend(engine) == SL_BACKEND_OPENCL;
    for (size_t i = 0; on_device && i < threads; i++) {
        SL_TRY(sl_worker_open(self->plan->engine, &self->workers[i], error));
    }
    sl_ring_stages stages = {.context = self,
                             .item_size = sizeof(task),
                             .workers = threads,
                             .slack = SLACK_A_THREAD * threads,
                             .more = has_more,
                             .read = read_task,
                             .work = work_task,
                             .write = write_task,
                             .release = release_task};
    return finish_returned(self, sl_ring_run(&stages, error), error);
}

sl_code sl_export_files(const sl_export_plan *plan, sl_export_totals *totals, sl_error *error) {
    size_t threads = plan->request->threads ? plan->request->threads : sl_process_cores();
    threads = SL_MIN(threads, plan->end - plan->first);
    if (threads == 0) {
        return SL_OK;
    }
    run self = {.plan = plan,
                .totals = totals,
                .workers = calloc(threads, sizeof(sl_worker *)),
                .next = plan->first,
                .lock = PTHREAD_MUTEX_INITIALIZER,
                .returned_end = &self.returned};
    sl_code code = self.workers ? run_stages(&self, threads, error) : SL_FAIL_MEMORY(error);
    for (size_t i = 0; self.workers && i < threads; i++) {
        sl_worker_close(self.workers[i]);
    }
    free((void *)self.workers);
    return code;
}
