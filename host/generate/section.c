#include "generate/section.h"

#include "base/random.h"
#include "base/vector.h"
#include "generate/sides.h"

/* Under this many points, short steps could make the polygon cross itself. */
enum {
    FEW_POINTS = 12
};

/* r(t), from cos t and sin t. */
static double radius_towards(const sl_figure *section, double cosine, double sine) {
    double radius = 1, c = cosine, s = sine;
    for (int k = 0; k < SL_SECTION_WAVES; k++) {
        double next = c * cosine - s * sine;
        s = s * cosine + c * sine;
        c = next;
        radius += section->waves[k][0] * c + section->waves[k][1] * s;
    }
    return radius;
}

void sl_figure_sample(const sl_figure *section, int count, double short_share, uint64_t *random,
                      double *points) {
    double total = 0;
    for (int i = 0; i < count; i++) {
        bool is_short = count >= FEW_POINTS && sl_random_real(random, 0, 1) < short_share;
        points[3 * i] = total; /* x holds the distance along, until the total is known */
        total += is_short ? sl_random_real(random, 0.01, 0.4) : sl_random_real(random, 0.7, 1.3);
    }
    double phase = section->aerofoil ? 0 : sl_random_real(random, 0, 2 * SL_PI);
    double along = cos(section->turn), across = sin(section->turn);
    for (double *point = points; point < points + 3 * count; point += 3) {
        double angle = phase + point[0] * (2 * SL_PI / total);
        double c = cos(angle), s = sin(angle);
        double radius = radius_towards(section, c, s);
        double x = section->radii[0] * radius * c;
        double y = section->radii[1] * s * (section->aerofoil ? 1 - 0.7 * c + 0.6 * s : radius);
        point[0] = section->centre[0] + along * x - across * y;
        point[1] = section->centre[1] + across * x + along * y;
        point[2] = section->centre[2];
    }
}

typedef struct {
    const sl_figure *section;
    double pixel;
    double to_figure[2][2];
} raster;

static bool is_inside(const void *context, int column, int row) {
    const raster *image = context;
    double dx = column * image->pixel - image->section->centre[0];
    double dy = row * image->pixel - image->section->centre[1];
    double x = image->to_figure[0][0] * dx + image->to_figure[0][1] * dy;
    double y = image->to_figure[1][0] * dx + image->to_figure[1][1] * dy;
    double length = sqrt(x * x + y * y);
    return length == 0 || length < radius_towards(image->section, x / length, y / length);
}

int sl_figure_trace(const sl_figure *section, double pixel, int most, double *points) {
    double c = cos(section->turn), s = sin(section->turn);
    double a = section->radii[0], b = section->radii[1];
    raster image = {section, pixel, {{c / a, s / a}, {-s / b, c / b}}};
    sl_pixel_side before = {(int)lround(section->centre[0] / pixel),
                            (int)lround(section->centre[1] / pixel), 1, 0};
    while (is_inside(&image, before.x + 1, before.y)) {
        before.x++;
    }
    sl_pixel_side start = sl_pixel_side_next(is_inside, &image, before);
    sl_pixel_side at = start;
    int count = 0;
    do {
        sl_pixel_side after = sl_pixel_side_next(is_inside, &image, at);
        int x = 2 * at.x + at.out_x, y = 2 * at.y + at.out_y; /* in half pixels */
        bool straight = 2 * (before.x + after.x) + before.out_x + after.out_x == 2 * x &&
                        2 * (before.y + after.y) + before.out_y + after.out_y == 2 * y;
        if (!straight) {
            if (count == most) {
                return 0;
            }
            sl_vec point = {x * pixel / 2, y * pixel / 2, section->centre[2]};
            sl_vec_store(point, points + 3 * count++);
        }
        before = at;
        at = after;
    } while (!sl_pixel_sides_equal(at, start));
    return count;
}
