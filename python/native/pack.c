/* A solid as bytes: a digest, and then each of its blocks as it lies in memory. A stored pointer
 * only says whether its block follows. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/result.h"
#include "bridge.h"
#include "io/journal/digest.h"
#include "solid/solid.h"
#include "voxel/grid.h"

typedef struct {
    char *to;         /* when packing */
    const char *from; /* when unpacking; with neither, bytes are only counted */
    size_t size;      /* so far */
    bool out_of_memory;
} passage;

static void pass_bytes(passage *way, void *bytes, size_t size) {
    if (way->to) {
        memcpy(way->to + way->size, bytes, size);
    } else if (way->from) {
        memcpy(bytes, way->from + way->size, size);
    }
    way->size += size;
}

/* `place` is the address of a pointer. Unpacking gives it a new block, or else NULL. */
static void pass_block(passage *way, void *place, size_t size) {
    void *block;
    memcpy((void *)&block, place, sizeof block);
    if (block && way->from) {
        block = way->out_of_memory ? NULL : malloc(size + 1);
        way->out_of_memory = !block;
        memcpy(place, (const void *)&block, sizeof block);
    }
    if (block) {
        pass_bytes(way, block, size);
    }
}

/* Every pointer of a solid must be named here. Only unpacking changes the solid. */
static void pass_solid(passage *way, sl_solid *solid) {
    sl_result *result = &solid->result;
    size_t message_size = !way->from && result->message ? strlen(result->message) + 1 : 0;
    pass_bytes(way, solid, sizeof *solid);
    pass_bytes(way, &message_size, sizeof message_size);
    pass_block(way, (void *)&result->message, message_size);
    pass_block(way, (void *)&result->point_surface, result->point_count * sizeof(int32_t));
    pass_block(way, (void *)&result->point_uv, result->point_count * sizeof(double[2]));
    pass_block(way, (void *)&solid->topology.links, result->surface_count * sizeof(sl_links));
    pass_block(way, (void *)&result->surfaces, result->surface_count * sizeof(sl_surface));
    for (size_t i = 0; result->surfaces && i < result->surface_count; i++) {
        sl_surface *own = &result->surfaces[i];
        pass_block(way, (void *)&own->knots_u, sl_surface_knots_u(own) * sizeof(double));
        pass_block(way, (void *)&own->knots_v, sl_surface_knots_v(own) * sizeof(double));
        pass_block(way, (void *)&own->control_points, sl_surface_net(own) * sizeof(double[3]));
    }
}

/* It differs between releases and layouts, as well as for damaged bytes. */
static uint64_t digest_of(const char *packed, size_t size) {
    const size_t layout[] = {sizeof(sl_solid), sizeof(sl_links), sizeof(sl_surface)};
    uint64_t seed = sl_digest(sl_version(), strlen(sl_version()), 0);
    seed = sl_digest(layout, sizeof layout, seed);
    return sl_digest(packed + sizeof seed, size - sizeof seed, seed);
}

sl_code sl_python_solid_pack(const sl_solid *solid, void **bytes, size_t *size, sl_error *error) {
    sl_solid shallow = *solid;
    passage dry = {.size = sizeof(uint64_t)};
    pass_solid(&dry, &shallow);
    passage way = {.to = malloc(dry.size), .size = sizeof(uint64_t)};
    if (!way.to) {
        return SL_FAIL_MEMORY(error);
    }
    pass_solid(&way, &shallow);
    uint64_t digest = digest_of(way.to, way.size);
    memcpy(way.to, &digest, sizeof digest);
    *bytes = way.to;
    *size = way.size;
    return SL_OK;
}

static bool is_sound(const char *packed, size_t size) {
    uint64_t digest;
    if (size < sizeof digest + sizeof(sl_solid)) {
        return false;
    }
    memcpy(&digest, packed, sizeof digest);
    return digest == digest_of(packed, size);
}

sl_code sl_python_solid_unpack(const void *bytes, size_t size, sl_solid **solid, sl_error *error) {
    *solid = NULL;
    if (!is_sound(bytes, size)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "this pickle of a solid is damaged, or is from another release; "
                       "write_surfaces() makes files that last");
    }
    sl_solid *made = calloc(1, sizeof *made);
    if (!made) {
        return SL_FAIL_MEMORY(error);
    }
    passage way = {.from = bytes, .size = sizeof(uint64_t)};
    pass_solid(&way, made);
    if (way.out_of_memory) {
        made->result.surface_count = made->result.surfaces ? made->result.surface_count : 0;
        sl_solid_free(made);
        return SL_FAIL_MEMORY(error);
    }
    *solid = made;
    return SL_OK;
}

size_t sl_python_grid_bytes(void) {
    return sizeof(sl_voxel_grid);
}
