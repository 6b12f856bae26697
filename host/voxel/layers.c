#include "voxel/layers.h"

#include <limits.h>

/* In cells: more than rounding can move a point, so that no triangle is missed. */
static const double margin = 1e-6;

/* Empty unless first < end. */
typedef struct {
    int first, end;
} range;

/* Those of `count` cells whose middles lie within reach of the interval. */
static range cells_near(double low, double high, double reach, int count) {
    double first = ceil(low - reach - 0.5);
    double end = floor(high + reach - 0.5) + 1;
    return (range){(int)fmin(fmax(first, 0), count), (int)fmin(fmax(end, 0), count)};
}

static range planes_of(const sl_layers *layers, int triangle, int planes) {
    const int *corners = layers->triangles[triangle].corners;
    double a = layers->vertices[corners[0]].z;
    double b = layers->vertices[corners[1]].z;
    double c = layers->vertices[corners[2]].z;
    return cells_near(SL_MIN(SL_MIN(a, b), c), SL_MAX(SL_MAX(a, b), c), layers->reach, planes);
}

bool sl_layers_open(sl_layers *layers, const sl_mesh *mesh, const sl_vec *vertices, int planes,
                    bool thick, sl_arena *arena) {
    *layers = (sl_layers){.vertices = vertices,
                          .triangles = mesh->triangles,
                          .reach = thick ? 0.5 + margin : margin,
                          .plane = -1,
                          .members = SL_NEW(arena, int, mesh->triangle_count),
                          .firsts = SL_NEW(arena, int, planes),
                          .nexts = SL_NEW(arena, int, mesh->triangle_count)};
    if (!layers->members || !layers->firsts || !layers->nexts) {
        return false;
    }
    for (int k = 0; k < planes; k++) {
        layers->firsts[k] = -1;
    }
    for (int t = mesh->triangle_count - 1; t >= 0; t--) {
        range own = planes_of(layers, t, planes);
        if (own.first < own.end) {
            layers->nexts[t] = layers->firsts[own.first];
            layers->firsts[own.first] = t;
        }
    }
    return true;
}

void sl_layers_advance(sl_layers *layers) {
    int plane = ++layers->plane;
    int count = 0;
    for (int m = 0; m < layers->count; m++) {
        if (planes_of(layers, layers->members[m], plane + 1).end > plane) {
            layers->members[count++] = layers->members[m];
        }
    }
    for (int t = layers->firsts[plane]; t >= 0; t = layers->nexts[t]) {
        layers->members[count++] = t;
    }
    layers->count = count;
}

/* By the part of each edge that is within reach of the plane, since a long triangle that lies
 * aslant is over far fewer columns than its box is. */
static range columns_of(const sl_layers *layers, int triangle, int width) {
    const int *corners = layers->triangles[triangle].corners;
    double bottom = layers->plane + 0.5 - layers->reach - margin;
    double top = layers->plane + 0.5 + layers->reach + margin;
    double low = INFINITY;
    double high = -INFINITY;
    for (int corner = 0; corner < 3; corner++) {
        sl_vec a = layers->vertices[corners[corner]];
        sl_vec b = layers->vertices[corners[(corner + 1) % 3]];
        sl_vec below = a.z < b.z ? a : b;
        sl_vec above = a.z < b.z ? b : a;
        if (above.z < bottom || below.z > top) {
            continue;
        }
        double from = below.x;
        double to = above.x;
        if (below.z < bottom) {
            from = sl_vec_mix(below, above, (bottom - below.z) / (above.z - below.z)).x;
        }
        if (above.z > top) {
            to = sl_vec_mix(below, above, (top - below.z) / (above.z - below.z)).x;
        }
        low = SL_MIN(low, SL_MIN(from, to));
        high = SL_MAX(high, SL_MAX(from, to));
    }
    return cells_near(low, high, layers->reach, width);
}

bool sl_layer_columns_make(const sl_layers *layers, int width, sl_arena *arena,
                           sl_layer_columns *layer) {
    *layer = (sl_layer_columns){.members = SL_NEW(arena, int, layers->count),
                                .starts = SL_NEW_ZEROED(arena, int, width + 1)};
    range *ranges = SL_NEW(arena, range, layers->count);
    if (!layer->members || !layer->starts || !ranges) {
        return false;
    }
    size_t total = 0;
    for (int m = 0; m < layers->count; m++) {
        range own = columns_of(layers, layers->members[m], width);
        if (own.first < own.end) {
            ranges[layer->count] = own;
            layer->members[layer->count++] = layers->members[m];
            total += (size_t)(own.end - own.first);
        }
        for (int i = own.first; i < own.end; i++) {
            layer->starts[i]++;
        }
    }
    layer->entries = total <= INT_MAX ? SL_NEW(arena, int, total) : NULL;
    if (!layer->entries) {
        return false;
    }
    /* Each start is first the end of its column, and moves back as that is filled. */
    for (int i = 0; i < width; i++) {
        layer->starts[i + 1] += layer->starts[i];
    }
    for (int m = layer->count - 1; m >= 0; m--) {
        for (int i = ranges[m].first; i < ranges[m].end; i++) {
            layer->entries[--layer->starts[i]] = m;
        }
    }
    return true;
}
