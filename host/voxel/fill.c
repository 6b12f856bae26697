#include "voxel/fill.h"

#include <string.h>

#include "base/error.h"
#include "kernels/voxels.h"
#include "loft/engine.h"
#include "loft/plan/job.h"
#include "voxel/layers.h"

enum {
    STRIP_COLUMNS = 64, /* one for each work-item of a GPU's team */
    MOST_JOB_PLANES = 1024
};

/* The planes of one job. */
typedef struct {
    const sl_filling *filling;
    int first, count;
    sl_layer_columns *layers; /* [MOST_JOB_PLANES] */
    sl_offset *voxels;        /* likewise: where the result of each is */
} batch;

static size_t plane_voxels(const sl_filling *filling) {
    return (size_t)filling->size[0] * (size_t)filling->size[1];
}

static sl_offset put_ints(sl_job *job, const int *values, int count) {
    return sl_job_put(job, SL_REGION_SURFACE_INPUT, values, (size_t)count * sizeof *values);
}

static sl_offset put_triangles(sl_job *job, const sl_mesh *mesh, const sl_layer_columns *layer) {
    sl_offset triangles =
        sl_job_take(job, SL_REGION_SURFACE_INPUT, sizeof(double[9]) * (size_t)layer->count);
    for (int m = 0; !job->dry && m < layer->count; m++) {
        sl_triangle_store(mesh, layer->members[m], SL_JOB_AT(double, job, triangles) + 9 * m);
    }
    return triangles;
}

/* Returns where its voxels will be. */
static sl_offset plan_plane(sl_job *job, const sl_filling *filling, const sl_layer_columns *layer,
                            int plane) {
    int width = filling->size[0];
    size_t bytes = sl_fill_bytes(filling->fill);
    sl_offset voxels = sl_job_take(job, SL_REGION_SURFACE_OUTPUT, bytes * plane_voxels(filling));
    sl_offset starts = put_ints(job, layer->starts, width + 1);
    sl_voxels_task task = {.plane = plane,
                           .height = filling->size[1],
                           .stride = width,
                           .fraction = filling->fill == SL_FILL_FRACTION};
    task.entries = put_ints(job, layer->entries, layer->starts[width]);
    task.triangles = put_triangles(job, filling->mesh, layer);
    for (; task.first < width; task.first += STRIP_COLUMNS) {
        task.width = SL_MIN(STRIP_COLUMNS, width - task.first);
        task.starts = starts + (sl_offset)sizeof(int) * task.first;
        task.voxels = voxels + (sl_offset)bytes * task.first;
        task.steps = sl_job_scratch(job, SL_KERNEL_VOXELS,
                                    sizeof(double) * (size_t)task.width * (size_t)task.height);
        sl_job_add(job, SL_KERNEL_VOXELS, &task, sizeof task);
    }
    return voxels;
}

static void plan(sl_job *job, const batch *b) {
    for (int n = 0; n < b->count; n++) {
        b->voxels[n] = plan_plane(job, b->filling, &b->layers[n], b->first + n);
    }
}

static sl_code launch(sl_queue *queue, const batch *b, sl_error *error) {
    sl_job job = sl_job_begin(queue);
    plan(&job, b);
    if (sl_job_bytes(&job) > queue->device->most_bytes) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_job_reserve(&job, error));
    plan(&job, b);
    sl_job_upload(&job, SL_KERNEL_VOXELS, SL_REGION_SURFACE_INPUT);
    sl_job_run(&job, SL_KERNEL_VOXELS, SL_STAGE_KERNELS);
    sl_job_download(&job, SL_REGION_SURFACE_OUTPUT, SL_REGION_SURFACE_OUTPUT);
    return queue->wait(queue, error);
}

/* A driver's compiler may be wrong and report nothing, and the device's trial does not run this
 * kernel. So the busiest plane of a batch that it has done is done again on the CPU path. */
static sl_code check_device(const batch *b, sl_worker *worker, sl_error *error) {
    int busiest = 0;
    for (int n = 1; n < b->count; n++) {
        if (b->layers[n].count > b->layers[busiest].count) {
            busiest = n;
        }
    }
    sl_offset voxels = 0;
    const batch one = {b->filling, b->first + busiest, 1, &b->layers[busiest], &voxels};
    SL_TRY(launch(worker->cpu, &one, error));
    if (memcmp(worker->cpu->memory + voxels, worker->opencl->memory + b->voxels[busiest],
               sl_fill_bytes(b->filling->fill) * plane_voxels(b->filling)) != 0) {
        return SL_FAIL(error, SL_ERROR_DEVICE, "its voxels differ from the CPU path's");
    }
    return SL_OK;
}

static sl_code run_batch(const batch *b, sl_worker *worker, sl_error *error) {
    sl_queue *queue = worker->opencl;
    sl_error why;
    sl_code code = queue ? launch(queue, b, &why) : SL_ERROR_MEMORY;
    if (code == SL_OK && b->first == 0) {
        code = check_device(b, worker, &why);
    }
    if (code == SL_ERROR_DEVICE) {
        sl_worker_drop_device(worker, &why);
    }
    if (code != SL_OK) {
        queue = worker->cpu;
        SL_TRY(launch(queue, b, error));
    }
    for (int n = 0; n < b->count; n++) {
        b->filling->take(b->filling->context, b->first + n, queue->memory + b->voxels[n]);
    }
    return SL_OK;
}

/* Takes the next planes, as many as suit the device. False if out of memory. */
static bool gather(batch *b, sl_layers *layers, sl_queue *queue, sl_arena *arena) {
    const sl_filling *filling = b->filling;
    sl_job job = sl_job_begin(queue);
    b->first += b->count;
    b->count = 0;
    do {
        sl_layer_columns *layer = &b->layers[b->count++];
        sl_layers_advance(layers);
        if (!sl_layer_columns_make(layers, filling->size[0], arena, layer)) {
            return false;
        }
        plan_plane(&job, filling, layer, layers->plane);
    } while (layers->plane + 1 < filling->size[2] && b->count < MOST_JOB_PLANES &&
             sl_job_bytes(&job) < queue->device->job_bytes);
    return true;
}

static sl_code run_batches(const sl_filling *filling, sl_worker *worker, sl_arena *arena,
                           sl_error *error) {
    batch b = {.filling = filling,
               .layers = SL_NEW(arena, sl_layer_columns, MOST_JOB_PLANES),
               .voxels = SL_NEW(arena, sl_offset, MOST_JOB_PLANES)};
    sl_layers layers;
    if (!b.layers || !b.voxels ||
        !sl_layers_open(&layers, filling->mesh, filling->mesh->vertices, filling->size[2],
                        filling->fill == SL_FILL_FRACTION, arena)) {
        return SL_FAIL_MEMORY(error);
    }
    while (b.first + b.count < filling->size[2]) {
        sl_arena_mark mark = sl_arena_here(arena);
        if (!gather(&b, &layers, sl_worker_queue(worker), arena)) {
            return SL_FAIL_MEMORY(error);
        }
        SL_TRY(run_batch(&b, worker, error));
        sl_arena_rewind(arena, mark);
    }
    return SL_OK;
}

/* A queue is all that is needed. Opening an engine would set OpenBLAS's threads. */
static sl_code run_without_worker(const sl_filling *filling, sl_arena *arena, sl_error *error) {
    const sl_options options = sl_options_default();
    sl_device *device;
    SL_TRY(sl_cpu_open(&options, &device, error));
    sl_worker worker = {0};
    sl_code code = device->open_queue(device, &worker.cpu, error);
    if (code == SL_OK) {
        code = run_batches(filling, &worker, arena, error);
        worker.cpu->close(worker.cpu);
    }
    device->close(device);
    return code;
}

sl_code sl_filling_run(const sl_filling *filling, sl_worker *worker, sl_error *error) {
    sl_arena arena = {0};
    sl_code code = worker ? run_batches(filling, worker, &arena, error)
                          : run_without_worker(filling, &arena, error);
    sl_arena_free(&arena);
    return code;
}

/* The block is shrunk to one voxel. */
double sl_volume_within(const sl_mesh *mesh, const int size[3]) {
    double share = 0;
    for (int t = 0; t < mesh->triangle_count; t++) {
        double corners[9];
        sl_triangle_store(mesh, t, corners);
        for (int n = 0; n < 9; n++) {
            corners[n] /= size[n % 3];
        }
        sl_column_add_volumes(corners, 0, 0, 1, 1, &share);
    }
    return share * size[0] * size[1] * size[2];
}
