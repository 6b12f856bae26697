#include "spline/parameters.h"

#include <string.h>

static double step_of(double length, double exponent) {
    if (exponent == 1) {
        return length;
    }
    return exponent == 0.5 ? sqrt(length) : pow(length, exponent);
}

void sl_parameters(const sl_vec *points, int count, bool closed, double exponent, double *t) {
    double total = 0;
    for (int i = 0; i < count; i++) {
        t[i] = total;
        if (closed || i + 1 < count) {
            double length = sl_vec_distance(points[i], points[i + 1 < count ? i + 1 : 0]);
            total += step_of(length, exponent);
        }
    }
    for (int i = 1; i < count; i++) {
        t[i] /= total;
    }
    sl_parameters_separate(t, count, closed ? 1 - SL_LEAST_STEP : 1);
}

void sl_parameters_separate(double *t, int count, double last) {
    for (int i = 0; i < count; i++) {
        t[i] = sl_snap(t[i]);
        if (i && !(t[i] >= t[i - 1] + SL_LEAST_STEP)) {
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
        t[i] = t[i] + shift + (i < below ? 1 : i < above ? 0 : -1);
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
        *(left <= right ? &right : &left) -= bytes;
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
