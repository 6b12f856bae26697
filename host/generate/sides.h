/* Walking anticlockwise round a region of pixels, along their sides. */
#ifndef SL_GENERATE_SIDES_H
#define SL_GENERATE_SIDES_H

#include <stdbool.h>

typedef bool sl_pixel_test(const void *image, int x, int y);

/* A side of an inside pixel whose neighbour in the direction (out_x, out_y) is outside. */
typedef struct {
    int x, y, out_x, out_y;
} sl_pixel_side;

/* Pixels that share only a corner are of two regions. */
static inline sl_pixel_side sl_pixel_side_next(sl_pixel_test *is_inside, const void *image,
                                               sl_pixel_side at) {
    int x = at.x - at.out_y;
    int y = at.y + at.out_x;
    if (!is_inside(image, x, y)) {
        return (sl_pixel_side){at.x, at.y, -at.out_y, at.out_x};
    }
    if (!is_inside(image, x + at.out_x, y + at.out_y)) {
        return (sl_pixel_side){x, y, at.out_x, at.out_y};
    }
    return (sl_pixel_side){x + at.out_x, y + at.out_y, at.out_y, -at.out_x};
}

static inline bool sl_pixel_sides_equal(sl_pixel_side a, sl_pixel_side b) {
    return a.x == b.x && a.y == b.y && a.out_x == b.out_x && a.out_y == b.out_y;
}

#endif
