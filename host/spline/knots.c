#include "spline/knots.h"

#include <string.h>

sl_knots sl_knots_from_cycle(double *values, int count) {
    sl_rotate(values, count, sizeof *values, sl_parameters_wrap(values, count, 0));
    return (sl_knots){count, values};
}

sl_knots sl_knots_merge(sl_knots a, sl_knots b, double *values) {
    int count = 0;
    for (int i = 0, j = 0; i < a.count || j < b.count;) {
        double from_a = i < a.count ? a.values[i] : 1;
        double from_b = j < b.count ? b.values[j] : 1;
        values[count++] = SL_MIN(from_a, from_b);
        i += from_a <= from_b;
        j += from_b <= from_a;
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
