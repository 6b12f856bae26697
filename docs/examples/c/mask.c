/* Takes a mask in memory to a mesh, and writes that to the STL file named, if any.
 *
 *     cc mask.c -o mask $(pkg-config --cflags --libs stackloft) && ./mask ball.stl
 */
#include <stdio.h>

#include <stackloft.h>

enum {
    ACROSS = 48, /* voxels of 1 mm */
    SLICES = 24  /* of 2 mm */
};

/* Everything that has to be freed. */
typedef struct {
    sl_label_array *array;
    sl_importer *importer;
    sl_contours contours;
    sl_settings *settings;
    sl_engine *engine;
    sl_worker *worker;
    sl_solid *solid;
    sl_mesh *mesh;
} work;

/* A ball with a radius of 20 mm. */
static const uint8_t *make_mask(void) {
    static uint8_t mask[SLICES][ACROSS][ACROSS];
    for (int k = 0; k < SLICES; k++) {
        for (int j = 0; j < ACROSS; j++) {
            for (int i = 0; i < ACROSS; i++) {
                double x = i - 23.5, y = j - 23.5, z = 2 * k - 23;
                mask[k][j][i] = x * x + y * y + z * z < 20 * 20;
            }
        }
    }
    return &mask[0][0][0];
}

static bool outline(work *w, sl_error *error) {
    const size_t size[3] = {ACROSS, ACROSS, SLICES};
    const double affine[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2, 0};
    return sl_label_array_open(make_mask(), SL_VOXEL_UINT8, size, &w->array, error) == SL_OK &&
           sl_label_array_set_affine(w->array, affine, SL_AXES_LPS, error) == SL_OK &&
           sl_importer_open(&w->importer, error) == SL_OK &&
           sl_importer_read_labels(w->importer, w->array, &w->contours, error) == SL_OK;
}

/* The mask has one label, and so one stack. */
static bool fit(work *w, sl_error *error) {
    if (sl_settings_create(&w->settings, error) != SL_OK) {
        return false;
    }
    sl_settings_follow_import(w->settings, w->importer);
    return sl_engine_open_with(w->settings, &w->engine, error) == SL_OK &&
           sl_worker_open(w->engine, &w->worker, error) == SL_OK &&
           sl_worker_fit_solids(w->worker, w->contours.stacks, 1, &w->solid, error) == SL_OK;
}

static bool mesh(work *w, const char *path, sl_error *error) {
    if (sl_solid_mesh(w->solid, 0, true, &w->mesh, error) != SL_OK) {
        return false;
    }
    printf("volume %.0f, vertices %zu, triangles %zu\n", sl_solid_result(w->solid)->volume,
           sl_mesh_vertex_count(w->mesh), sl_mesh_triangle_count(w->mesh));
    return !path || sl_mesh_write(w->mesh, SL_MESH_STL, "ball", "mm", path, false, error) == SL_OK;
}

int main(int argc, char **argv) {
    work w = {0};
    sl_error error;
    bool done =
        outline(&w, &error) && fit(&w, &error) && mesh(&w, argc > 1 ? argv[1] : NULL, &error);
    if (!done) {
        fprintf(stderr, "%s\n", error.text);
    }
    sl_mesh_free(w.mesh);
    sl_solid_free(w.solid);
    sl_worker_close(w.worker);
    sl_engine_close(w.engine);
    sl_settings_free(w.settings);
    sl_contours_free(&w.contours);
    sl_importer_close(w.importer);
    sl_label_array_close(w.array);
    return done ? 0 : 1;
}
