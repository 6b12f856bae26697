#include "spline/parameters.h"

#include <stdint.h>
#include <string.h>

#include "base/dispatch.h"

SL_DISPATCHED static void measure_edges(const sl_vec *points, int count, double *restrict lengths) {
    for (int i = 0; i < count; i++) {
        lengths[i] = sl_vec_distance(points[i], points[i + 1]);
    }
}

SL_DISPATCHED static void raise_to(double exponent, int count, double *lengths) {
    if (exponent == 0.5) {
        for (int i = 0; i < count; i++) {
            lengths[i] = sqrt(lengths[i]);
        }
    } else if (exponent == SL_ROUGH_EXPONENT) {
        for (int i = 0; i < count; i++) {
            double x = lengths[i];
            lengths[i] = sqrt(x * sqrt(sqrt(x * sqrt(x))));
        }
    } else if (exponent != 1) {
        for (int i = 0; i < count; i++) {
            lengths[i] = pow(lengths[i], exponent);
        }
    }
}

SL_DISPATCHED static void divide(double *t, int count, double total) {
    for (int i = 1; i < count; i++) {
        t[i] /= total;
    }
}

void sl_parameters(const sl_vec *points, int count, bool closed, double exponent, double *t) {
    if (count == 0) {
        return;
    }
    measure_edges(points, count - 1, t);
    t[count - 1] = sl_vec_distance(points[count - 1], points[0]);
    raise_to(exponent, count, t);
    t[count - 1] = closed ? t[count - 1] : 0;
    double total = 0;
    for (int i = 0; i < count; i++) {
        double step = t[i];
        t[i] = total;
        total += step;
    }
    divide(t, count, total);
    sl_parameters_separate(t, count, closed ? 1 - SL_LEAST_STEP : 1);
}

/* Returns whether any two are then too close. */
SL_DISPATCHED static bool snap_all(double *t, int count) {
    for (int i = 0; i < count; i++) {
        t[i] = sl_snap(t[i]);
    }
    int64_t apart = 0;
    for (int i = 1; i < count; i++) {
        apart += t[i] >= t[i - 1] + SL_LEAST_STEP;
    }
    return apart < count - 1;
}

void sl_parameters_separate(double *t, int count, double last) {
    bool crowded = snap_all(t, count);
    for (int i = 1; crowded && i < count; i++) {
        if (!(t[i] >= t[i - 1] + SL_LEAST_STEP)) {
            t[i] = t[i - 1] + SL_LEAST_STEP;
        }
    }
    for (int i = count - 1; i >= 0 && t[i] > last; i--) {
        t[i] = last;
        last -= SL_LEAST_STEP;
    }
}

int sl_parameters_wrap(double *t, int count, double shift) {
    int below = 0;
    int above = count;
    while (below < count && t[below] + shift < 0) {
        below++;
    }
    while (above > 0 && t[above - 1] + shift >= 1) {
        above--;
    }
    for (int i = 0; i < count; i++) {
        t[i] += shift;
    }
    for (int i = 0; i < below; i++) {
        t[i] += 1;
    }
    for (int i = above; i < count; i++) {
        t[i] -= 1;
    }
    return count ? (below ? below : above) % count : 0;
}

/* Swaps blocks, as in Euclid's algorithm, until the shorter part fits in a buffer. */
void sl_rotate(void *items, int count, int size, int first) {
    char buffer[4096];
    char *start = items;
    size_t left = (size_t)first * size;
    size_t right = (size_t)(count - first) * size;
    while (SL_MIN(left, right) > sizeof buffer) {
        size_t bytes = SL_MIN(left, right);
        for (size_t done = 0; done < bytes; done += sizeof buffer) {
            size_t step = SL_MIN(sizeof buffer, bytes - done);
            memcpy(buffer, start + done, step);
            memcpy(start + done, start + left + done, step);
            memcpy(start + left + done, buffer, step);
        }
        start += bytes;
        if (left <= right) {
            right -= bytes;
        } else {
            left -= bytes;
        }
    }
    if (left <= right) {
        memcpy(buffer, start, left);
        memmove(start, start + left, right);
        memcpy(start + right, buffer, left);
    } else {
        memcpy(buffer, start + left, right);
        memmove(start + right, start, left);
        memcpy(start, buffer, right);
    }
}
