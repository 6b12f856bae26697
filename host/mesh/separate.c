#include "mesh/separate.h"

#include "base/random.h"

enum {
    TRIES_A_REACH = 8 /* before a vertex looks one cell further from home */
};

typedef struct {
    const sl_mesh *mesh;
    double spacing;
    size_t mask;
    int *slots; /* [mask + 1]: a vertex's number plus 1, or 0 */
} lattice;

static sl_vec cell_of(const lattice *l, sl_vec p) {
    return (sl_vec){rint(p.x / l->spacing), rint(p.y / l->spacing), rint(p.z / l->spacing)};
}

static uint64_t mix(uint64_t hash, double coordinate) {
    hash += (uint64_t)(int64_t)coordinate;
    return sl_random_next(&hash);
}

/* False if the vertex's cell is taken. */
static bool claim(lattice *l, int vertex) {
    sl_vec cell = cell_of(l, l->mesh->vertices[vertex]);
    size_t at = mix(mix(mix(0, cell.x), cell.y), cell.z) & l->mask;
    for (; l->slots[at]; at = (at + 1) & l->mask) {
        if (sl_vec_distance(cell, cell_of(l, l->mesh->vertices[l->slots[at] - 1])) == 0) {
            return false;
        }
    }
    l->slots[at] = vertex + 1;
    return true;
}

static double rounded(double value, bool single) {
    return single ? (float)value : value;
}

bool sl_mesh_separate(sl_mesh *mesh, double spacing, sl_arena *arena) {
    lattice l = {mesh, spacing, 1, NULL};
    while (l.mask < 2 * (size_t)mesh->vertex_count) {
        l.mask = 2 * l.mask + 1;
    }
    l.slots = SL_NEW_ZEROED(arena, int, l.mask + 1);
    uint64_t seed = 1;
    for (int i = 0; l.slots && i < mesh->vertex_count; i++) {
        const sl_vec home = mesh->vertices[i];
        int tries = 0;
        do {
            int reach = (tries++ + TRIES_A_REACH - 1) / TRIES_A_REACH;
            double moved[3];
            sl_vec_store(home, moved);
            for (int axis = 0; axis < 3; axis++) {
                double step = reach ? sl_random_int(&seed, -reach, reach) : 0;
                moved[axis] = rounded(moved[axis] + step * spacing, mesh->single);
            }
            mesh->vertices[i] = sl_vec_load(moved);
        } while (!claim(&l, i));
    }
    return l.slots != NULL;
}
