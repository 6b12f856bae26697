#include "io/report/shape.h"

#include <float.h>
#include <stdlib.h>

#include "base/vector.h"
#include "io/file/json.h"

enum {
    POINT_STEPS = 1 << 16, /* to the radius */
    KNOT_STEPS = 1 << 28   /* to the domain */
};

/* The sphere through the corners of the bounding box. */
typedef struct {
    double centre[3], radius;
} sphere;

typedef struct {
    double low[3], high[3];
} box;

static bool is_finite(const double *point) {
    return isfinite(point[0]) && isfinite(point[1]) && isfinite(point[2]);
}

static void include_points(box *bounds, const double *points, size_t count, const double *shift) {
    for (const double *point = points; point < points + 3 * count; point += 3) {
        for (int axis = 0; axis < 3 && is_finite(point); axis++) {
            bounds->low[axis] = fmin(bounds->low[axis], point[axis] + shift[axis]);
            bounds->high[axis] = fmax(bounds->high[axis], point[axis] + shift[axis]);
        }
    }
}

static sphere enclose(const sl_page_shape *shape) {
    static const double no_shift[3];
    box bounds = {{DBL_MAX, DBL_MAX, DBL_MAX}, {-DBL_MAX, -DBL_MAX, -DBL_MAX}};
    for (size_t i = 0; i < shape->surface_count; i++) {
        const sl_surface *surface = &shape->surfaces[i];
        size_t columns = (size_t)surface->columns;
        const double *net = surface->control_points;
        const double *last_row = net + 3 * columns * (size_t)(surface->rows - 1);
        include_points(&bounds, net, columns * (size_t)surface->rows, no_shift);
        include_points(&bounds, net, columns, surface->end_extension[0]);
        include_points(&bounds, last_row, columns, surface->end_extension[1]);
    }
    const sl_stack *stack = shape->stack;
    if (stack && stack->contour_count) {
        include_points(&bounds, stack->points, stack->offsets[stack->contour_count], no_shift);
    }
    sphere frame = {0};
    for (int axis = 0; axis < 3; axis++) { /* halved first, so that nothing overflows */
        frame.centre[axis] = bounds.low[axis] / 2 + bounds.high[axis] / 2;
        frame.radius = hypot(frame.radius, bounds.high[axis] / 2 - bounds.low[axis] / 2);
    }
    frame.radius = frame.radius > 0 ? fmin(frame.radius, DBL_MAX) : 1;
    return frame;
}

/* The bounds matter only for knots far outside the domain. */
static int64_t round_to(double value, int steps) {
    return llrint(fmin(fmax(value, -1e6), 1e6) * steps);
}

static void write_points(FILE *stream, const sphere *frame, const double *points, size_t count,
                         size_t stride) {
    int64_t previous[3] = {0};
    fputc('"', stream);
    for (size_t i = 0; i < count; i += stride) {
        const double *point = points + 3 * i;
        for (int axis = 0; axis < 3 && is_finite(point); axis++) {
            double place = (point[axis] - frame->centre[axis]) / frame->radius;
            sl_json_pack(stream, round_to(place, POINT_STEPS), &previous[axis]);
        }
    }
    fputc('"', stream);
}

static void write_knots(FILE *stream, const char *key, const double *knots, int count) {
    int64_t previous = 0;
    fprintf(stream, ",\"%s\":\"", key);
    for (int i = 0; i < count; i++) {
        sl_json_pack(stream, round_to(knots[i], KNOT_STEPS), &previous);
    }
    fputc('"', stream);
}

/* Null for an end that gets no cap. Ends that are closed together have the same number. */
static void write_caps(FILE *stream, const sl_links *links, size_t index) {
    for (int end = 0; end < 2; end++) {
        const sl_end *own = &links->ends[end];
        fputs(end ? "," : ",\"caps\":[", stream);
        if (own->kind == SL_END_JUNCTION) {
            fprintf(stream, "%d", own->link);
        } else if (own->kind == SL_END_CAP) {
            fprintf(stream, "-%zu", 2 * index + (size_t)end + 1);
        } else {
            fputs("null", stream);
        }
    }
    fputc(']', stream);
}

static void write_surface(FILE *stream, const sphere *frame, const sl_page_shape *shape,
                          size_t index) {
    const sl_surface *surface = &shape->surfaces[index];
    fprintf(stream, "{\"sign\":%d,\"degree\":[%d,%d],\"columns\":%d,\"extensions\":[",
            surface->sign, surface->degree_u, surface->degree_v, surface->columns);
    for (int i = 0; i < 6; i++) {
        double share = surface->end_extension[i / 3][i % 3] / frame->radius;
        fprintf(stream, "%s%.7g", i ? "," : "", isfinite(share) ? share : 0);
    }
    fputc(']', stream);
    write_caps(stream, &shape->links[index], index);
    write_knots(stream, "knotsU", surface->knots_u, surface->rows + surface->degree_u + 1);
    write_knots(stream, "knotsV", surface->knots_v, surface->columns + surface->degree_v + 1);
    fputs(",\"net\":", stream);
    write_points(stream, frame, surface->control_points,
                 (size_t)surface->rows * (size_t)surface->columns, 1);
    fputc('}', stream);
}

static void write_shape(FILE *stream, const sl_page_shape *shape) {
    sphere frame = enclose(shape);
    fprintf(stream, "{\"centre\":[%.17g,%.17g,%.17g],", frame.centre[0], frame.centre[1],
            frame.centre[2]);
    fprintf(stream,
            "\"radius\":%.17g,\"pointSteps\":%d,\"knotSteps\":%d,\"sampled\":%d,\"thinned\":%d,"
            "\"surfaces\":[",
            frame.radius, POINT_STEPS, KNOT_STEPS, shape->sampled,
            shape->contour_stride > 1 || shape->point_stride > 1);
    for (size_t i = 0; i < shape->surface_count; i++) {
        fputs(i ? "," : "", stream);
        write_surface(stream, &frame, shape, i);
    }
    fputs("],\"contours\":[", stream);
    const sl_stack *stack = shape->stack;
    for (size_t c = 0; stack && c < stack->contour_count; c += shape->contour_stride) {
        fputs(c ? "," : "", stream);
        write_points(stream, &frame, stack->points + 3 * stack->offsets[c],
                     stack->offsets[c + 1] - stack->offsets[c], shape->point_stride);
    }
    fputs("]}", stream);
}

char *sl_page_shape_encode(const sl_page_shape *shape) {
    char *text = NULL;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    if (!stream) {
        return NULL;
    }
    write_shape(stream, shape);
    bool failed = ferror(stream);
    if (fclose(stream) != 0 || failed) {
        free(text);
        return NULL;
    }
    return text;
}
