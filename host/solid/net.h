/* What a control net tells of its surface at a glance. */
#ifndef SL_SOLID_NET_H
#define SL_SOLID_NET_H

#include "base/box.h"
#include "stackloft/core.h"

static inline sl_vec sl_net_point(const sl_surface *surface, int row, int column) {
    return sl_vec_load(surface->control_points + 3 * ((size_t)row * surface->columns + column));
}

static inline sl_vec sl_net_evaluate(const sl_surface *surface, double u, double v) {
    double point[3];
    sl_surface_evaluate(surface, u, v, 0, 0, point);
    return sl_vec_load(point);
}

/* The box that holds the nets of `count` surfaces, and their extensions. */
sl_box sl_net_box(const sl_surface *surfaces, size_t count);

typedef enum {
    SL_ROW_LOOP,
    SL_ROW_LINE, /* walked out and back */
    SL_ROW_POINT
} sl_row_shape;

/* What the end u = 0 or u = 1 of a closed surface is, up to rounding. */
sl_row_shape sl_net_end(const sl_surface *surface, int end);

/* The end's extension, or zero where it would draw out nothing but a point or a sheet. */
sl_vec sl_net_extension(const sl_surface *surface, int end, bool open);

#endif
