#include "solid/net.h"

#include <float.h>

/* An end is a point if it is no wider than this share of its tube, plus this many units in the last
 * place of its coordinates. A line may be this many times as wide as a point. */
static const double point_share = 1e-8;
static const double point_ulps = 64;
static const double line_allowance = 100;

sl_box sl_net_box(const sl_surface *surfaces, size_t count) {
    sl_box box = SL_BOX_EMPTY;
    for (const sl_surface *surface = surfaces; surface < surfaces + count; surface++) {
        for (int i = 0; i < surface->rows; i++) {
            for (int j = 0; j < surface->columns; j++) {
                sl_vec point = sl_net_point(surface, i, j);
                box = sl_box_add(box, point);
                if (i == 0 || i == surface->rows - 1) {
                    box = sl_box_add(box,
                                     sl_vec_add(point, sl_vec_load(surface->end_extension[i > 0])));
                }
            }
        }
    }
    return box;
}

sl_row_shape sl_net_end(const sl_surface *surface, int end) {
    int row = end * (surface->rows - 1);
    sl_vec start = sl_net_point(surface, row, 0);
    sl_vec longest = {0, 0, 0};
    double size = 0;
    for (int j = 0; j < surface->columns; j++) {
        sl_vec point = sl_net_point(surface, row, j);
        sl_vec chord = sl_vec_sub(point, start);
        longest = sl_vec_dot(chord, chord) > sl_vec_dot(longest, longest) ? chord : longest;
        size = fmax(size, sl_vec_distance(point, sl_net_point(surface, surface->rows / 2, 0)));
        size =
            fmax(size, sl_vec_distance(start, sl_net_point(surface, surface->rows - 1 - row, j)));
    }
    double rounding = point_share * size + point_ulps * DBL_EPSILON * sl_vec_length(start);
    if (sl_vec_length(longest) <= rounding) {
        return SL_ROW_POINT;
    }
    for (int j = 0; j < surface->columns; j++) {
        sl_vec chord = sl_vec_sub(sl_net_point(surface, row, j), start);
        if (sl_vec_length(sl_vec_cross(chord, sl_vec_unit(longest))) > line_allowance * rounding) {
            return SL_ROW_LOOP;
        }
    }
    return SL_ROW_LINE;
}

sl_vec sl_net_extension(const sl_surface *surface, int end, bool open) {
    sl_row_shape kind = sl_net_end(surface, end);
    bool drawn = kind == SL_ROW_LOOP || (open && kind == SL_ROW_LINE);
    return drawn ? sl_vec_load(surface->end_extension[end]) : (sl_vec){0, 0, 0};
}
