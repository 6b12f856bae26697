#include "contour/layer.h"

#include "contour/ranks.h"

static void count_kinds(sl_layer *layer) {
    layer->poles = layer->solids = 0;
    for (int i = 0; i < layer->count; i++) {
        layer->poles += layer->discs[i].depth < 0;
        layer->solids += layer->discs[i].depth == 0;
    }
}

sl_code sl_layer_fill(sl_layer *layer, const sl_outlines *outlines, sl_arena *arena) {
    layer->discs = SL_NEW(arena, sl_disc, outlines->count);
    layer->count = layer->discs ? outlines->count : 0;
    layer->boxes = (sl_rect_tree){0};
    for (int i = 0; i < layer->count; i++) {
        sl_outline *outline = &outlines->items[i];
        layer->discs[i] = (sl_disc){
            .outline = outline, .plane = &layer->plane, .depth = outline->ring.pole ? -1 : 0};
    }
    count_kinds(layer);
    return layer->discs ? SL_OK : SL_ERROR_MEMORY;
}

static void survey(sl_disc *disc) {
    const sl_ring *ring = &disc->outline->ring;
    sl_xy before = sl_plane_project(disc->plane, ring->points[ring->count - 1]);
    disc->box = SL_RECT_EMPTY;
    for (int i = 0; i < ring->count; i++) {
        sl_xy at = sl_plane_project(disc->plane, ring->points[i]);
        sl_xy edge = sl_xy_sub(at, before);
        disc->box = sl_rect_join(disc->box, (sl_rect){at, at});
        disc->travel = (sl_xy){disc->travel.x + fabs(edge.x), disc->travel.y + fabs(edge.y)};
        disc->footprint += fabs(edge.x * edge.y);
        before = at;
    }
}

sl_code sl_layer_index(sl_layer *layer, sl_arena *arena) {
    if (layer->boxes.nodes) {
        return SL_OK;
    }
    if (!sl_rect_tree_open(&layer->boxes, layer->count, arena)) {
        return SL_ERROR_MEMORY;
    }
    for (int s = 0; s < layer->count; s++) {
        survey(&layer->discs[s]);
        layer->boxes.leaves[s] = layer->discs[s].box;
    }
    sl_rect_tree_refit(&layer->boxes);
    return SL_OK;
}

/* Moves the discs into the order of `ranks`. */
static sl_code reorder(sl_layer *layer, const sl_rank *ranks, sl_arena *arena) {
    sl_disc *before = SL_NEW(arena, sl_disc, layer->count);
    int *places = SL_NEW(arena, int, layer->count);
    if (!before || !places) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < layer->count; i++) {
        before[i] = layer->discs[i];
        places[ranks[i].index] = i;
    }
    for (int i = 0; i < layer->count; i++) {
        sl_disc *disc = &layer->discs[i];
        *disc = before[ranks[i].index];
        disc->parent = disc->parent ? &layer->discs[places[disc->parent - layer->discs]] : NULL;
        layer->boxes.leaves[i] = disc->box;
    }
    sl_rect_tree_refit(&layer->boxes);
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
    sl_rect bounds = SL_RECT_EMPTY;
    for (int i = 0; i < layer->count; i++) {
        bounds = sl_rect_join(bounds, layer->discs[i].box);
    }
    for (int i = 0; i < layer->count; i++) {
        const sl_disc *disc = &layer->discs[i];
        ranks[i] = (sl_rank){disc->depth + sl_rect_order(disc->box, bounds) / 2, i};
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
        if (layer->discs[middle].depth <= depth) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

sl_disc_search sl_layer_search(sl_layer *layer, sl_rect box, int shallowest, int deepest) {
    return (sl_disc_search){layer, box, count_down_to(layer, shallowest - 1),
                            count_down_to(layer, deepest)};
}

sl_disc *sl_disc_search_next(sl_split *split, sl_disc_search *search) {
    if (!sl_split_afford(split, 1)) {
        return NULL;
    }
    sl_rect_tree *boxes = &search->layer->boxes;
    boxes->work = 0;
    int found = sl_rect_tree_next(boxes, search->box, search->from);
    split->effort -= (double)boxes->work;
    if (found >= search->end) {
        return NULL;
    }
    search->from = found + 1;
    return &search->layer->discs[found];
}
