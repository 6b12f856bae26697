/* What each format does in a run of `export`. */
#ifndef SL_BATCH_EXPORTER_H
#define SL_BATCH_EXPORTER_H

#include <limits.h>
#include <time.h>

#include "base/settings.h"
#include "batch/export.h"
#include "stackloft/probe.h"
#include "voxel/labels.h"

typedef struct sl_exporter sl_exporter;

/* One run. It is freed by sl_export_run(), whichever parts the exporter has set. */
typedef struct {
    const sl_export_request *request;
    const sl_exporter *exporter;
    sl_surfaces_reader *reader;
    sl_settings settings; /* the file's, with the units and axes of the request */
    sl_engine *engine;
    size_t first, end;  /* the stacks to export */
    const char **stems; /* of the files of all stacks; NULL if the output is itself the file */

    time_t date;         /* for STEP's header */
    sl_voxel_grid *grid; /* NULL if each stack has its own */
    sl_label_map *map;
    uint16_t *labels; /* of all stacks */
    sl_contours_writer *contours;
    size_t cuts, slab_cuts; /* in that file, and those of them that need slab caps */
} sl_export_plan;

/* One stack on its way. */
typedef struct {
    size_t stack;
    sl_solid *solid;
    sl_mesh mesh; /* these three are what `make` may leave for `keep` */
    sl_stencil stencil;
    sl_cut *cut;
    char content[128]; /* what was written */
    sl_error caution;  /* how that falls short of the stack; mostly empty */
} sl_export_item;

/* From `make` and `keep`, SL_ERROR_IO ends the run; any other failure is the stack's own. */
struct sl_exporter {
    const char *extension; /* of a stack's own file; NULL if all go into one */
    bool uses_device;
    /* Each of these but `make` may be NULL. */
    sl_code (*prepare)(sl_export_plan *plan, sl_error *error);
    /* On any thread. `worker` is NULL on the CPU path. */
    sl_code (*make)(const sl_export_plan *plan, sl_worker *worker, sl_export_item *item,
                    sl_error *error);
    /* In the stacks' order, on the one thread that may call HDF5. */
    sl_code (*keep)(sl_export_plan *plan, sl_export_item *item, sl_error *error);
    /* If any stack was kept. */
    sl_code (*finish)(sl_export_plan *plan, sl_error *error);
};

extern const sl_exporter sl_exporter_stl, sl_exporter_ply, sl_exporter_obj, sl_exporter_vtkhdf;
extern const sl_exporter sl_exporter_step;
extern const sl_exporter sl_exporter_masks, sl_exporter_label_map, sl_exporter_contours;

static inline const char *sl_export_name(const sl_export_plan *plan, size_t stack) {
    return sl_surfaces_reader_name(plan->reader, stack);
}

/* The file of a stack, perhaps in `room`. */
const char *sl_export_path(const sl_export_plan *plan, size_t stack, char room[PATH_MAX + 1]);

/* Gives a line to the request's `say`. */
void sl_export_say(const sl_export_request *request, bool matters, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
