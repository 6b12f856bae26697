#include "spline/knots.h"

#include <string.h>

enum {
    AT_ONCE = 8, /* windows */
    NEAR = 32    /* knots, within which those of so many windows mostly lie */
};

static bool is_inside(double knot, sl_window window) {
    return knot >= window.low && knot <= window.high;
}

double sl_knots_choose(sl_knots knots, sl_window window, bool nearest_only, int *cursor) {
    if (knots.count == 0) {
        return window.anchor;
    }
    while (*cursor > -knots.count &&
           sl_cyclic(knots.values, knots.count, *cursor) > window.anchor) {
        --*cursor;
    }
    while (sl_cyclic(knots.values, knots.count, *cursor + 1) <= window.anchor) {
        ++*cursor;
    }
    double below = sl_cyclic(knots.values, knots.count, *cursor);
    double above = sl_cyclic(knots.values, knots.count, *cursor + 1);
    bool take_below = nearest_only || is_inside(below, window) == is_inside(above, window)
                          ? window.anchor - below <= above - window.anchor
                          : is_inside(below, window);
    double knot = take_below ? below : above;
    return is_inside(knot, window) ? knot : window.anchor;
}

/* For each of places[AT_ONCE] in [0, 1), the last knot at or before it, or -1. The searches go side
 * by side and never branch, which beats even a walk through rising places. */
static void search(sl_knots knots, const double *places, int *found) {
    const double *first[AT_ONCE];
    for (int k = 0; k < AT_ONCE; k++) {
        first[k] = knots.values;
    }
    for (int count = knots.count; count > 1; count -= count / 2) {
        for (int k = 0; k < AT_ONCE; k++) {
            first[k] += (first[k][count / 2] <= places[k]) * (size_t)(count / 2);
        }
    }
    for (int k = 0; k < AT_ONCE; k++) {
        found[k] = (int)(first[k] - knots.values) - (*first[k] > places[k]);
    }
}

sl_windows sl_knots_unserved(sl_knots knots, sl_windows windows) {
    if (knots.count == 0) {
        return windows;
    }
    int count = 0;
    for (int first = 0, from = 0; first < windows.count; first += AT_ONCE) {
        double ends[AT_ONCE];
        int found[AT_ONCE];
        for (int k = 0; k < AT_ONCE; k++) {
            ends[k] = sl_wrap(windows.items[SL_MIN(first + k, windows.count - 1)].high);
        }
        bool near = from + NEAR < knots.count && knots.values[from] <= ends[0] &&
                    ends[0] <= ends[AT_ONCE - 1] && ends[AT_ONCE - 1] < knots.values[from + NEAR];
        from = near ? from : 0;
        search((sl_knots){near ? NEAR : knots.count, knots.values + from}, ends, found);
        for (int k = 0; k < AT_ONCE && first + k < windows.count; k++) {
            sl_window window = windows.items[first + k];
            if (ends[k] - sl_cyclic(knots.values, knots.count, from + found[k]) >
                window.high - window.low) {
                windows.items[count++] = window;
            }
        }
        from = SL_MAX(from + found[AT_ONCE - 1], 0);
    }
    return (sl_windows){count, windows.items};
}

sl_knots sl_knots_from_cycle(double *values, int count) {
    sl_rotate(values, count, sizeof *values, sl_parameters_wrap(values, count, 0));
    return (sl_knots){count, values};
}

sl_knots sl_knots_merge(sl_knots a, sl_knots b, double *values) {
    int count = 0;
    int i = 0;
    for (int j = 0; j < b.count; j++) {
        while (i < a.count && a.values[i] < b.values[j]) {
            values[count++] = a.values[i++];
        }
        i += i < a.count && a.values[i] == b.values[j];
        values[count++] = b.values[j];
    }
    while (i < a.count) {
        values[count++] = a.values[i++];
    }
    return (sl_knots){count, values};
}

sl_knots sl_knots_union(sl_knots a, sl_knots b, sl_arena *arena) {
    double *values = SL_NEW(arena, double, a.count + b.count);
    return values ? sl_knots_merge(a, b, values) : (sl_knots){0};
}

sl_knots sl_knots_pad(sl_knots knots, int count, sl_arena *arena) {
    while (knots.values && knots.count < count) {
        double widest = 0;
        double middle = 0;
        for (int i = 0; i < knots.count; i++) {
            double width = sl_cyclic(knots.values, knots.count, i + 1) - knots.values[i];
            if (width > widest) {
                widest = width;
                middle = sl_wrap(sl_snap(knots.values[i] + width / 2));
            }
        }
        knots = sl_knots_union(knots, (sl_knots){1, &middle}, arena);
    }
    return knots;
}

void sl_knots_extend(sl_knots knots, int degree, bool periodic, double *vector) {
    memcpy(vector + degree, knots.values, (size_t)knots.count * sizeof *vector);
    for (int i = 0; i <= degree; i++) {
        vector[degree + knots.count + i] = periodic ? knots.values[i] + 1 : 1;
        vector[degree - i] = periodic ? sl_cyclic(knots.values, knots.count, -i) : 0;
    }
}
