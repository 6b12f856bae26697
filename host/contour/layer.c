#include "contour/layer.h"

#include "contour/ranks.h"

static void count_kinds(sl_layer *layer) {
    layer->poles = layer->solids = 0;
    for (int i = 0; i < layer->count; i++) {
        layer->poles += layer->shapes[i].depth < 0;
        layer->solids += layer->shapes[i].depth == 0;
    }
}

sl_code sl_layer_fill(sl_layer *layer, const sl_outlines *outlines, sl_arena *arena) {
    layer->shapes = SL_NEW(arena, sl_shape, outlines->count);
    layer->count = layer->shapes ? outlines->count : 0;
    layer->boxes = (sl_boxes){0};
    for (int i = 0; i < layer->count; i++) {
        sl_outline *outline = &outlines->items[i];
        layer->shapes[i] = (sl_shape){
            .outline = outline, .plane = &layer->plane, .depth = outline->ring.pole ? -1 : 0};
    }
    count_kinds(layer);
    return layer->shapes ? SL_OK : SL_ERROR_MEMORY;
}

static void survey(sl_shape *shape) {
    const sl_ring *ring = &shape->outline->ring;
    sl_xy before = sl_plane_project(shape->plane, ring->points[ring->count - 1]);
    shape->box = SL_BOX_EMPTY;
    for (int i = 0; i < ring->count; i++) {
        sl_xy at = sl_plane_project(shape->plane, ring->points[i]);
        sl_xy edge = sl_xy_sub(at, before);
        shape->box = sl_box_join(shape->box, (sl_box){at, at});
        shape->travel = (sl_xy){shape->travel.x + fabs(edge.x), shape->travel.y + fabs(edge.y)};
        shape->footprint += fabs(edge.x * edge.y);
        before = at;
    }
}

sl_code sl_layer_index(sl_layer *layer, sl_arena *arena) {
    if (layer->boxes.nodes) {
        return SL_OK;
    }
    if (!sl_boxes_open(&layer->boxes, layer->count, arena)) {
        return SL_ERROR_MEMORY;
    }
    for (int s = 0; s < layer->count; s++) {
        survey(&layer->shapes[s]);
        layer->boxes.leaves[s] = layer->shapes[s].box;
    }
    sl_boxes_refit(&layer->boxes);
    return SL_OK;
}

/* Moves the shapes into the order of `ranks`. */
static sl_code reorder(sl_layer *layer, const sl_rank *ranks, sl_arena *arena) {
    sl_shape *before = SL_NEW(arena, sl_shape, layer->count);
    int *places = SL_NEW(arena, int, layer->count);
    if (!before || !places) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < layer->count; i++) {
        before[i] = layer->shapes[i];
        places[ranks[i].index] = i;
    }
    for (int i = 0; i < layer->count; i++) {
        sl_shape *shape = &layer->shapes[i];
        *shape = before[ranks[i].index];
        shape->parent =
            shape->parent ? &layer->shapes[places[shape->parent - layer->shapes]] : NULL;
        layer->boxes.leaves[i] = shape->box;
    }
    sl_boxes_refit(&layer->boxes);
    count_kinds(layer);
    return SL_OK;
}

sl_code sl_layer_sort(sl_layer *layer, sl_arena *arena) {
    SL_TRY(sl_layer_index(layer, arena));
    sl_arena_mark mark = sl_arena_here(arena);
    sl_rank *ranks = SL_NEW(arena, sl_rank, layer->count);
    if (!ranks) {
        return SL_ERROR_MEMORY;
    }
    sl_box bounds = SL_BOX_EMPTY;
    for (int i = 0; i < layer->count; i++) {
        bounds = sl_box_join(bounds, layer->shapes[i].box);
    }
    for (int i = 0; i < layer->count; i++) {
        const sl_shape *shape = &layer->shapes[i];
        ranks[i] = (sl_rank){shape->depth + sl_box_order(shape->box, bounds) / 2, i};
    }
    sl_ranks_sort(ranks, layer->count);
    SL_TRY(reorder(layer, ranks, arena));
    sl_arena_rewind(arena, mark);
    return SL_OK;
}

static int count_down_to(const sl_layer *layer, int depth) {
    int low = 0;
    for (int high = layer->count; low < high;) {
        int middle = (low + high) / 2;
        if (layer->shapes[middle].depth <= depth) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

sl_search sl_layer_search(sl_layer *layer, sl_box box, int shallowest, int deepest) {
    return (sl_search){layer, box, count_down_to(layer, shallowest - 1),
                       count_down_to(layer, deepest)};
}

sl_shape *sl_search_next(sl_split *split, sl_search *search) {
    if (!sl_split_afford(split, 1)) {
        return NULL;
    }
    sl_boxes *boxes = &search->layer->boxes;
    boxes->work = 0;
    int found = sl_boxes_next(boxes, search->box, search->from);
    split->effort -= (double)boxes->work;
    if (found >= search->end) {
        return NULL;
    }
    search->from = found + 1;
    return &search->layer->shapes[found];
}
