#include "generate/anatomy.h"

#include "base/random.h"

static const sl_noise clefts = {1, {9, 9, 5}};

static double any(uint64_t *random, double size) {
    return sl_random_real(random, -size, size);
}

/* A point in a box about the origin. */
static sl_vec any_point(uint64_t *random, double across, double along) {
    double x = any(random, across);
    double y = any(random, across);
    return (sl_vec){x, y, any(random, along)};
}

sl_anatomy sl_anatomy_rough(uint64_t *random) {
    sl_anatomy solid = {.seed = sl_random_next(random), .count = 2, .spacing = 3};
    double radius = sl_random_real(random, 18, 62);
    sl_vec middle = any_point(random, 0.3 * radius, 0);
    for (int k = 0; k < 2; k++) {
        sl_vec end = any_point(random, 0.5 * radius, 0);
        end.z = (k ? 0.6 : -0.6) * radius;
        solid.limbs[k] =
            (sl_limb){{middle, end}, {radius, sl_random_real(random, 0.5, 0.9) * radius}};
    }
    solid.pixel = radius > 30 ? 0.98 : 0.6;
    solid.lumps = (sl_noise){0.1 * radius, {24, 24, 30}};
    solid.jitter = (sl_noise){1.2 * solid.pixel, {4 * solid.pixel, 4 * solid.pixel, 1}};
    solid.cleft_centre = (sl_vec){middle.x + radius, middle.y, 0};
    solid.cleft_reach = 0.8 * radius;
    solid.cleft_width = radius > 30 ? 4 : 0;
    return solid;
}

/* Limb k forks into limbs 2k + 1 and 2k + 2. All keep rising, so that none lies in a slice. */
sl_anatomy sl_anatomy_tree(uint64_t *random) {
    sl_anatomy solid = {.seed = sl_random_next(random), .pixel = 0.8, .spacing = 1.5};
    solid.count = (2 << sl_random_int(random, 3, 5)) - 1;
    double radius = sl_random_real(random, 7, 12);
    sl_vec top = any_point(random, radius, 0);
    top.z = 3.5 * radius;
    solid.limbs[0] = (sl_limb){{{0, 0, 0}, top}, {radius, 0.9 * radius}};
    sl_vec aside = {0, 0, 0};
    for (int k = 1; k < solid.count; k++) {
        const sl_limb *parent = &solid.limbs[(k - 1) / 2];
        aside = k % 2 ? sl_vec_unit(any_point(random, 1, 0)) : sl_vec_scale(aside, -1);
        sl_vec heading = sl_vec_unit(sl_vec_sub(parent->ends[1], parent->ends[0]));
        heading = sl_vec_step(heading, aside, sl_random_real(random, 0.4, 0.9));
        heading.z = fmax(heading.z, 0.6);
        radius = fmax(parent->radii[1] * sl_random_real(random, 0.68, 0.85), 1.6);
        double length = radius * sl_random_real(random, 4, 6);
        sl_vec end = sl_vec_step(parent->ends[1], sl_vec_unit(heading), length);
        solid.limbs[k] = (sl_limb){{parent->ends[1], end}, {radius, 0.9 * radius}};
    }
    solid.lumps = (sl_noise){0.4, {7, 7, 7}};
    return solid;
}

sl_anatomy sl_anatomy_lobes(uint64_t *random) {
    sl_anatomy solid = {.seed = sl_random_next(random)};
    solid.count = sl_random_int(random, 2, 6);
    solid.pixel = solid.spacing = sl_random_int(random, 0, 2) ? 1.5 : 3;
    double size = sl_random_real(random, 20, 55);
    sl_vec from = {0, 0, 0};
    for (int k = 0; k < solid.count; k++) {
        sl_vec to = any_point(random, size, size);
        double radius = size * sl_random_real(random, 0.3, 0.6);
        solid.limbs[k] = (sl_limb){{from, to}, {radius, radius * sl_random_real(random, 0.7, 1)}};
        from = to;
    }
    solid.lumps = (sl_noise){0.08 * size, {18, 18, 18}};
    solid.jitter = (sl_noise){0.3 * solid.pixel, {5, 5, 5}};
    solid.cleft_centre = solid.limbs[0].ends[1];
    solid.cleft_reach = 0.5 * solid.limbs[0].radii[1];
    solid.cleft_width = 8;
    return solid;
}

static sl_box box_of(const sl_limb *limb) {
    double radius = fmax(limb->radii[0], limb->radii[1]);
    return sl_box_widen(sl_box_add((sl_box){limb->ends[0], limb->ends[0]}, limb->ends[1]), radius,
                        radius);
}

sl_box sl_anatomy_box(const sl_anatomy *solid) {
    sl_box box = SL_BOX_EMPTY;
    for (const sl_limb *limb = solid->limbs; limb < solid->limbs + solid->count; limb++) {
        for (int k = 0; k < 2; k++) {
            sl_box end = {limb->ends[k], limb->ends[k]};
            box = sl_box_join(box, sl_box_widen(end, limb->radii[k], limb->radii[k]));
        }
    }
    return box;
}

/* Random values from -1 to 1 at the corners of the cells, blended smoothly. */
static double noise_at(const sl_noise *noise, uint64_t seed, sl_vec point) {
    if (noise->height == 0) {
        return 0;
    }
    double places[3] = {point.x / noise->cell.x, point.y / noise->cell.y, point.z / noise->cell.z};
    int64_t cells[3];
    double shares[3];
    for (int axis = 0; axis < 3; axis++) {
        cells[axis] = (int64_t)floor(places[axis]);
        double share = places[axis] - (double)cells[axis];
        shares[axis] = share * share * (3 - 2 * share);
    }
    double sum = 0;
    for (int corner = 0; corner < 8; corner++) {
        uint64_t key = 0;
        double weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            int side = corner >> axis & 1;
            key = key * 1000003 + (uint64_t)(cells[axis] + side);
            weight *= side ? shares[axis] : 1 - shares[axis];
        }
        key += seed;
        sum += weight * any(&key, 1);
    }
    return noise->height * sum;
}

static double depth_in(const sl_limb *limb, sl_vec point) {
    sl_vec along = sl_vec_sub(limb->ends[1], limb->ends[0]);
    double share = sl_vec_dot(sl_vec_sub(point, limb->ends[0]), along) / sl_vec_dot(along, along);
    share = SL_MIN(SL_MAX(share, 0), 1);
    return limb->radii[0] + share * (limb->radii[1] - limb->radii[0]) -
           sl_vec_distance(point, sl_vec_step(limb->ends[0], along, share));
}

/* From the depth in the limbs alone. Noise is added only within `band` of their skin. */
static double roughen(const sl_anatomy *solid, sl_vec point, double depth, double band) {
    if (depth <= -band) {
        return depth;
    }
    if (depth < band) {
        depth += noise_at(&solid->lumps, solid->seed, point) +
                 noise_at(&solid->jitter, ~solid->seed, point);
    }
    double away = sl_vec_distance(point, solid->cleft_centre);
    if (solid->cleft_width == 0 || away >= solid->cleft_reach) {
        return depth;
    }
    double across = clefts.cell.x * fabs(noise_at(&clefts, solid->seed / 3, point));
    return fmin(depth, across + 1 - solid->cleft_width * (1 - away / solid->cleft_reach));
}

void sl_anatomy_scan(const sl_anatomy *solid, sl_vec corner, int columns, int rows, float *depths) {
    double pixel = solid->pixel;
    float band = (float)(sl_anatomy_play(solid) + 2 * pixel);
    for (int k = 0; k < columns * rows; k++) {
        depths[k] = -band;
    }
    for (const sl_limb *limb = solid->limbs; limb < solid->limbs + solid->count; limb++) {
        sl_box box = sl_box_widen(box_of(limb), band, band);
        if (corner.z < box.low.z || corner.z > box.high.z) {
            continue;
        }
        sl_vec low = sl_vec_scale(sl_vec_sub(box.low, corner), 1 / pixel);
        sl_vec high = sl_vec_scale(sl_vec_sub(box.high, corner), 1 / pixel);
        for (int y = SL_MAX((int)low.y, 0); y < rows && y <= high.y; y++) {
            for (int x = SL_MAX((int)low.x, 0); x < columns && x <= high.x; x++) {
                float depth = (float)depth_in(limb, sl_vec_step(corner, (sl_vec){x, y, 0}, pixel));
                depths[y * columns + x] = SL_MAX(depths[y * columns + x], depth);
            }
        }
    }
    for (int y = 0; y < rows; y++) {
        for (int x = 0; x < columns; x++) {
            sl_vec point = sl_vec_step(corner, (sl_vec){x, y, 0}, pixel);
            depths[y * columns + x] = (float)roughen(solid, point, depths[y * columns + x], band);
        }
    }
}
