#include "loft/wall/wall.h"

#include <string.h>

const sl_rib *sl_wall_neighbour(const sl_wall *wall, int i, int step) {
    if (i + step < 0 || i + step >= wall->count) {
        return NULL;
    }
    for (int k = SL_MIN(i, i + step); k < SL_MAX(i, i + step); k++) {
        if (wall->ribs[k].band.cut) {
            return NULL;
        }
    }
    return &wall->ribs[i + step];
}

static void forget_stretch(sl_wall *wall, int band) {
    const sl_stretch *stretch = band >= 0 ? wall->ribs[band].band.stretch : NULL;
    while (stretch && band > 0 && wall->ribs[band - 1].band.stretch == stretch) {
        band--;
    }
    for (; stretch && band < wall->count && wall->ribs[band].band.stretch == stretch; band++) {
        wall->ribs[band].band.stretch = NULL;
        wall->ribs[band].band.checked = false;
    }
}

void sl_wall_touch(sl_wall *wall, int i) {
    forget_stretch(wall, i - 1);
    forget_stretch(wall, i);
    /* The two ends of a loop are one rib. */
    if (wall->loft->tube->loop && (i == 0 || i == wall->count - 1)) {
        forget_stretch(wall, i ? 0 : wall->count - 2);
    }
}

sl_rib *sl_wall_insert(sl_wall *wall, int i, sl_rib rib) {
    forget_stretch(wall, SL_MAX(SL_MIN(i - 1, wall->count - 2), 0));
    memmove(wall->ribs + i + 1, wall->ribs + i, (size_t)(wall->count - i) * sizeof rib);
    wall->count++;
    rib.band = (sl_band){0};
    wall->ribs[i] = rib;
    return &wall->ribs[i];
}

void sl_wall_remove(sl_wall *wall, int i) {
    sl_wall_touch(wall, i);
    wall->count--;
    memmove(wall->ribs + i, wall->ribs + i + 1, (size_t)(wall->count - i) * sizeof *wall->ribs);
    wall->ribs[wall->count - 1].band = (sl_band){0};
}

double *sl_wall_new_curve(const sl_wall *wall) {
    return SL_NEW_ZEROED(wall->loft->fit->arena, double, sl_curve_length(wall->space));
}
