/* The ring's reader takes a stack from the file, a worker makes what the exporter wants of it, and
 * the ring's writer tells of it. Only the reader may call HDF5, so what an exporter has to keep
 * goes back to the reader instead. */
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
    sl_export_item item; /* its solid is NULL if it could not be read */
    sl_code code;        /* SL_ERROR_IO ends the run; any other failure is the stack's own */
    sl_error error;
    struct task *next; /* among those that went back */
} task;

typedef struct {
    sl_export_plan *plan;
    sl_export_totals *totals;
    sl_worker **workers;  /* NULL each, unless there is an OpenCL device */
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
             plan->stems[stack], plan->exporter->extension);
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

static void release_task(void *item) {
    sl_export_item *old = &((task *)item)->item;
    sl_solid_free(old->solid);
    sl_mesh_clear(&old->mesh);
    sl_stencil_clear(&old->stencil);
    sl_cut_free(old->cut);
}

/* ---- Telling of a stack ---- */

static const char *message_of(const sl_result *result) {
    return result->message ? result->message : "no reason is given";
}

static void tell_of_skipped(const run *self, const task *done, const char *path) {
    size_t stack = done->item.stack;
    bool stale = self->plan->exporter->extension && access(path, F_OK) == 0;
    sl_export_say(self->plan->request, true, "skipped: stack %zu '%.200s': %s%s", stack,
                  sl_export_name(self->plan, stack), done->error.text,
                  stale ? " (an older file of its name is still there)" : "");
    self->totals->skipped++;
}

static void tell_of_written(const run *self, const sl_export_item *item, const char *path) {
    const sl_export_request *request = self->plan->request;
    char which[256] = ""; /* of the stacks in one file */
    if (!self->plan->exporter->extension) {
        snprintf(which, sizeof which, ": stack %zu '%.200s'", item->stack,
                 sl_export_name(self->plan, item->stack));
    }
    bool warned = item->solid->result.status != SL_STATUS_FINE;
    sl_export_say(request, false, "%s%s: %s", path, which, item->content);
    if (warned) {
        sl_export_say(request, true, "warning: %s%s: fitted with a warning: %s", path, which,
                      message_of(&item->solid->result));
    }
    if (item->caution.text[0]) {
        sl_export_say(request, true, "warning: %s%s: %s", path, which, item->caution.text);
    }
    self->totals->written++;
    self->totals->warned += warned || item->caution.text[0];
}

static sl_code tell(const run *self, const task *done, sl_error *error) {
    if (done->code == SL_ERROR_IO) {
        return SL_FAIL(error, done->code, "%s", done->error.text);
    }
    char room[PATH_MAX + 1];
    const char *path = sl_export_path(self->plan, done->item.stack, room);
    if (done->code == SL_OK) {
        tell_of_written(self, &done->item, path);
    } else {
        tell_of_skipped(self, done, path);
    }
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
        own->code = self->plan->exporter->keep(self->plan, &own->item, &own->error);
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
    const sl_export_plan *plan = self->plan;
    made->item.stack = self->next++;
    if (sl_surfaces_reader_read_solid(plan->reader, made->item.stack, &made->item.solid,
                                      &made->error) != SL_OK) {
        made->code = SL_ERROR_INPUT;
        return SL_OK;
    }
    return sl_settings_set_space(&made->item.solid->settings, plan->settings.units,
                                 plan->settings.axes, error);
}

static size_t bytes_held(const sl_export_item *item) {
    size_t bytes = item->stencil.bytes + sizeof(sl_vec) * (size_t)item->mesh.vertex_room +
                   sizeof(sl_triangle) * (size_t)item->mesh.triangle_room;
    if (item->cut) {
        const sl_stack *stack = sl_cut_stack(item->cut);
        bytes += sizeof(sl_vec) * (size_t)stack->offsets[stack->contour_count];
    }
    return bytes;
}

static size_t work_task(void *context, size_t worker, void *item) {
    const run *self = context;
    task *own = item;
    if (own->code == SL_OK) {
        own->code =
            self->plan->exporter->make(self->plan, self->workers[worker], &own->item, &own->error);
    }
    sl_solid *solid = own->item.solid;
    for (size_t i = 0; solid && i < solid->result.surface_count; i++) {
        sl_surface_free(&solid->result.surfaces[i]);
    }
    return bytes_held(&own->item);
}

static sl_code write_task(void *context, void *item, sl_error *error) {
    run *self = context;
    return self->plan->exporter->keep ? hand_back(self, item, error) : tell(self, item, error);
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

static void tell_of_lost_device(const run *self, size_t threads) {
    for (size_t i = 0; i < threads && self->workers[i]; i++) {
        const sl_statistics statistics = sl_worker_statistics(self->workers[i]);
        if (statistics.device_failures) {
            sl_export_say(self->plan->request, true,
                          "the device failed, and the CPU path took over: %s",
                          statistics.device_error.text);
            return;
        }
    }
}

sl_code sl_export_files(sl_export_plan *plan, sl_export_totals *totals, sl_error *error) {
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
    if (!self.workers) {
        return SL_FAIL_MEMORY(error);
    }
    sl_code code = run_stages(&self, threads, error);
    tell_of_lost_device(&self, threads);
    for (size_t i = 0; i < threads; i++) {
        sl_worker_close(self.workers[i]);
    }
    free((void *)self.workers);
    return code;
}
