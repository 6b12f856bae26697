#include "generate/scan.h"

#include <string.h>

#include "base/limits.h"
#include "contour/points.h"
#include "generate/sides.h"

#define SPECK 2.0 /* pixels: an outline must enclose more */

typedef struct {
    sl_scan_style style;
    double pixel;
    sl_vec corner;
    int columns, rows;
    float *depths;
    bool *traced; /* of each pixel: its side towards +x is on an outline that has been made */
    sl_vec *ring; /* the outline that is being made */
} image;

/* The contours so far. */
typedef struct {
    int count;
    size_t offset_room, point_room;
    int64_t *offsets;
    sl_vec *points;
} contours;

static float depth_at(const image *slice, int x, int y) {
    return slice->depths[y * slice->columns + x];
}

static bool is_inside(const void *slice, int x, int y) {
    return depth_at(slice, x, y) > 0;
}

/* In pixels. */
static sl_vec point_on(const image *slice, sl_pixel_side side) {
    double share = slice->style == SL_SCAN_SIDES ? 0.5 : 0;
    if (slice->style == SL_SCAN_SMOOTH) {
        double inner = depth_at(slice, side.x, side.y);
        share = inner / (inner - depth_at(slice, side.x + side.out_x, side.y + side.out_y));
        share = SL_MIN(SL_MAX(share, 0.01), 0.99);
    }
    return (sl_vec){side.x + share * side.out_x, side.y + share * side.out_y, 0};
}

/* Whether b adds nothing to the way from a to c. */
static bool is_passed(sl_vec a, sl_vec b, sl_vec c) {
    sl_vec before = sl_vec_sub(b, a);
    sl_vec after = sl_vec_sub(c, b);
    return sl_vec_cross(before, after).z == 0 && sl_vec_dot(before, after) >= 0;
}

/* Sets the slice's ring to the outline that a side is on. Returns the number of its points. */
static int follow(const image *slice, sl_pixel_side start) {
    sl_vec *ring = slice->ring;
    int count = 0;
    sl_pixel_side side = start;
    do {
        slice->traced[side.y * slice->columns + side.x] |= side.out_x == 1;
        sl_vec point = point_on(slice, side);
        if (count >= 2 && is_passed(ring[count - 2], ring[count - 1], point)) {
            count--;
        }
        ring[count++] = point;
        side = sl_pixel_side_next(is_inside, slice, side);
    } while (!sl_pixel_sides_equal(side, start));
    if (count >= 2 && is_passed(ring[count - 2], ring[count - 1], ring[0])) {
        count--;
    }
    return count;
}

/* `items`, or a copy with room for `wanted`; NULL if memory runs out. */
static void *with_room(void *items, size_t size, size_t *room, size_t wanted, sl_arena *arena) {
    if (wanted <= *room) {
        return items;
    }
    void *larger = sl_arena_allocate(arena, 2 * wanted, size);
    if (larger && *room > 0) {
        memcpy(larger, items, *room * size);
    }
    *room = 2 * wanted;
    return larger;
}

static bool add_ring(const image *slice, int count, sl_arena *arena, contours *made) {
    size_t first = (size_t)made->offsets[made->count];
    made->offsets = with_room(made->offsets, sizeof *made->offsets, &made->offset_room,
                              (size_t)made->count + 2, arena);
    made->points =
        with_room(made->points, sizeof *made->points, &made->point_room, first + count, arena);
    if (!made->offsets || !made->points) {
        return false;
    }
    for (int i = 0; i < count; i++) {
        sl_vec point = sl_vec_step(slice->corner, slice->ring[i], slice->pixel);
        if (slice->style == SL_SCAN_CENTRES) {
            point = (sl_vec){rint(10 * point.x) / 10, rint(10 * point.y) / 10, point.z};
        }
        made->points[first + i] = point;
    }
    made->offsets[++made->count] = (int64_t)first + count;
    return true;
}

static bool add_slice(const image *slice, sl_arena *arena, contours *made) {
    memset(slice->traced, 0, sizeof(bool) * slice->columns * slice->rows);
    for (int y = 1; y + 1 < slice->rows; y++) {
        for (int x = 1; x + 1 < slice->columns; x++) {
            if (!is_inside(slice, x, y) || is_inside(slice, x + 1, y) ||
                slice->traced[y * slice->columns + x]) {
                continue;
            }
            int count = follow(slice, (sl_pixel_side){x, y, 1, 0});
            double area = count >= 3 ? sl_points_area(slice->ring, count).z / 2 : 0;
            /* Through the centres, a hole would touch the outline round it. */
            area = slice->style == SL_SCAN_CENTRES ? area : fabs(area);
            if (area > SPECK && !add_ring(slice, count, arena, made)) {
                return false;
            }
        }
    }
    return true;
}

bool sl_scan_stack(const sl_anatomy *solid, sl_scan_style style, int slices, sl_arena *arena,
                   sl_stack *stack) {
    sl_box box = sl_anatomy_box(solid);
    double spacing = solid->spacing;
    if (slices > 0) {
        spacing = (box.high.z - box.low.z) / slices;
    } else {
        slices = (int)((box.high.z - box.low.z) / spacing);
    }
    /* The pixels at the image's border stay outside. */
    box = sl_box_widen(box, sl_anatomy_play(solid) + 2 * solid->pixel, 0);
    image slice = {.style = style,
                   .pixel = solid->pixel,
                   .corner = box.low,
                   .columns = (int)((box.high.x - box.low.x) / solid->pixel) + 1,
                   .rows = (int)((box.high.y - box.low.y) / solid->pixel) + 1};
    size_t pixels = (size_t)slice.columns * slice.rows;
    slice.depths = SL_NEW(arena, float, pixels);
    slice.traced = SL_NEW(arena, bool, pixels);
    slice.ring = SL_NEW(arena, sl_vec, 2 * pixels);
    contours made = {.offset_room = 1, .offsets = SL_NEW_ZEROED(arena, int64_t, 1)};
    if (!slice.depths || !slice.traced || !slice.ring || !made.offsets) {
        return false;
    }
    for (int k = 0; k < slices && made.offsets[made.count] <= SL_MAX_STACK_POINTS; k++) {
        slice.corner.z = box.low.z + (k + 0.5) * spacing;
        sl_anatomy_scan(solid, slice.corner, slice.columns, slice.rows, slice.depths);
        if (!add_slice(&slice, arena, &made)) {
            return false;
        }
    }
    stack->contour_count = made.count;
    stack->offsets = made.offsets;
    stack->points = (const double *)made.points;
    return true;
}
