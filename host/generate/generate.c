#include "generate/generate.h"

#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "base/vector.h"
#include "generate/scan.h"
#include "generate/section.h"

const char *const sl_family_names[] = {"organ",    "blade",  "bottle", "mixed", "rough",
                                       "branched", "voxels", "cohort", NULL};

enum {
    PLAIN_TRAITS = 8,
    TRAITS_A_WAVE = 4,
    TRAITS = PLAIN_TRAITS + TRAITS_A_WAVE * SL_SECTION_WAVES,
    LEAST_TRACED_POINTS = 100, /* that a pixel is sized for */
    NAME_BYTES = 32
};

/* All that is drawn once for a stack. */
typedef struct {
    sl_family shape;
    int slices;
    sl_range points;
    double length, radius;
    double traits[TRAITS]; /* from -1 to 1; each shape gives them its own meaning */
    double pixel;          /* if positive, contours are traced on a grid of this size */
    double short_share, reversed_share;
    bool closing_point, mixed_spacing;
} plan;

static bool chance(uint64_t *random, double share) {
    return sl_random_real(random, 0, 1) < share;
}

/* Roughly log-normal about the median, from 1 / factor to factor times it. */
static double around(uint64_t *random, double median, double factor) {
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        sum += sl_random_real(random, -1, 1);
    }
    return median * pow(factor, sum / 3);
}

/* The sizes and shares are those of structures in radiotherapy plans. */
static void plan_organ(plan *p, bool own_points, uint64_t *random) {
    static const double thicknesses[] = {1.25, 2, 2.5, 3, 3, 3};
    p->slices = (int)around(random, 34.5, 7);
    p->length = p->slices * thicknesses[sl_random_int(random, 0, 5)];
    p->radius = fmin(fmax(p->length * sl_random_real(random, 0.3, 0.55), 6), 90);
    int most = (int)around(random, 260, 5.5);
    p->points = (sl_range){most / 3, most};
    p->short_share = 0.15;
    p->reversed_share = chance(random, 0.13) ? 0.5 : chance(random, 0.5);
    p->mixed_spacing = chance(random, 0.15);
    p->closing_point = chance(random, 0.37) && own_points;
    bool stepped = chance(random, 0.3) && own_points;
    p->pixel = stepped ? p->radius * 4 / SL_MAX(most, LEAST_TRACED_POINTS) : 0;
}

static plan make_plan(const sl_recipe *recipe, sl_family shape, uint64_t *random) {
    plan p = {.shape = shape};
    for (int i = 0; i < TRAITS; i++) {
        p.traits[i] = sl_random_real(random, -1, 1);
    }
    if (p.shape == SL_FAMILY_ORGAN) {
        plan_organ(&p, recipe->points.most == 0, random);
    } else {
        bool blade = p.shape == SL_FAMILY_BLADE;
        p.slices = blade ? sl_random_int(random, 9, 50) : sl_random_int(random, 16, 48);
        int most = blade ? sl_random_int(random, 110, 200) : sl_random_int(random, 54, 120);
        p.points = (sl_range){blade ? most * 7 / 8 : most / 3, most};
        p.length = around(random, 220, 2);
        p.radius = p.length * sl_random_real(random, 0.13, 0.2);
        p.short_share = blade ? 0 : 0.05;
    }
    if (recipe->slices.most > 0) {
        p.slices = sl_random_int(random, recipe->slices.least, recipe->slices.most);
    }
    p.points = recipe->points.most > 0 ? recipe->points : p.points;
    return p;
}

/* Each section function takes the height u from 0 to 1, and returns how wide the section is as a
 * share of the widest. */
static double organ_section(const plan *p, double u, sl_figure *section) {
    const double *t = p->traits;
    double w = 2 * u - 1;
    double width = sqrt(1 - (0.86 + 0.06 * t[0]) * w * w) * (0.9 + 0.1 * sin(4 * u + 3 * t[1]));
    double sway = 0.12 * fmin(p->radius, p->length);
    section->centre[0] = 100 * t[2] + sway * sin(3 * u + 3 * t[3]);
    section->centre[1] = 100 * t[4] + sway * sin(2 * u + 3 * t[5]);
    section->radii[0] = p->radius * width;
    section->radii[1] = p->radius * width * (0.8 + 0.15 * t[6]);
    section->turn = SL_PI * t[7];
    for (int k = 0; k < SL_SECTION_WAVES; k++) {
        const double *wave = t + PLAIN_TRAITS + TRAITS_A_WAVE * k;
        double size = 0.26 / (k + 2) * wave[0] * (0.7 + 0.3 * sin(5 * u + 3 * wave[1]));
        double phase = SL_PI * wave[2] + 2 * wave[3] * u;
        section->waves[k][0] = size * cos(phase);
        section->waves[k][1] = size * sin(phase);
    }
    return width;
}

static double blade_section(const plan *p, double u, sl_figure *section) {
    const double *t = p->traits;
    double width = (1 - (0.3 + 0.15 * t[0]) * u) * (1 + 0.1 * sin(SL_PI * u));
    section->aerofoil = true;
    section->centre[0] = 0.25 * p->radius * t[1] * u * u;
    section->centre[1] = 0.04 * p->radius * t[2] * u;
    section->radii[0] = p->radius * width;
    section->radii[1] = section->radii[0] * (0.17 + 0.04 * t[3]) * (1 - 0.4 * u);
    section->turn = 0.5 * t[4] + (0.5 + 0.25 * t[5]) * u;
    return fmin(width, 1);
}

static double smooth_step(double u, double from, double to) {
    double x = fmin(fmax((u - from) / (to - from), 0), 1);
    return x * x * (3 - 2 * x);
}

static double bottle_section(const plan *p, double u, sl_figure *section) {
    const double *t = p->traits;
    double body = 1 - smooth_step(u, 0.5 + 0.08 * t[0], 0.82 + 0.04 * t[1]);
    double waist = (0.06 + 0.06 * t[2]) * pow(sin(SL_PI * fmin(u / 0.6, 1)), 2);
    double neck = 0.33 + 0.06 * t[3];
    double width = neck + (1 - neck) * body - waist - 0.15 * (1 - smooth_step(u, 0, 0.1)) +
                   0.05 * smooth_step(u, 0.88, 1);
    section->radii[0] = section->radii[1] = p->radius * width;
    section->waves[0][0] = 0.12 * t[4] * body; /* an oval or squarish body, and a round neck */
    section->waves[2][0] = -0.025 * (1 + t[5]) * body;
    return width;
}

/* Scanners step evenly, or at times more finely over the middle; scanned parts are uneven. */
static double height_of(const plan *p, int slice, uint64_t *random) {
    int last = p->slices - 1;
    if (p->shape != SL_FAMILY_ORGAN) {
        return (slice + (slice % last ? sl_random_real(random, -0.2, 0.2) : 0)) / last;
    }
    int third = p->mixed_spacing ? last / 3 : 0;
    int fine = SL_MIN(SL_MAX(slice - third, 0), third);
    return (slice - 0.4 * fine) / (last - 0.4 * third);
}

static void reverse(double *points, int count) {
    for (double *a = points, *b = points + 3 * (count - 1); a < b; a += 3, b -= 3) {
        sl_vec kept = sl_vec_load(a);
        sl_vec_store(sl_vec_load(b), a);
        sl_vec_store(kept, b);
    }
}

/* Makes point `start` the first. */
static void rotate(double *points, int count, int start) {
    reverse(points, start);
    reverse(points + 3 * start, count - start);
    reverse(points, count);
}

/* A traced contour may have more points than were planned; one more may close it. */
static int room_of(const plan *p) {
    return (p->pixel > 0 ? 3 * SL_MAX(p->points.most, LEAST_TRACED_POINTS) : p->points.most) + 1;
}

static int make_contour(const plan *p, int slice, uint64_t *random, double *points) {
    static double (*const sections[])(const plan *, double,
                                      sl_figure *) = {organ_section, blade_section, bottle_section};
    double u = height_of(p, slice, random);
    sl_figure section = {.centre[2] = u * p->length};
    double width = sections[p->shape](p, u, &section);
    int count = p->pixel > 0 ? sl_figure_trace(&section, p->pixel, room_of(p) - 1, points) : 0;
    if (count > 0) {
        rotate(points, count, sl_random_int(random, 1, count - 1));
    } else {
        double share = fmin(fmax((width - 0.3) / 0.7 + sl_random_real(random, -0.1, 0.1), 0), 1);
        count = p->points.least + (int)lround(share * (p->points.most - p->points.least));
        sl_figure_sample(&section, count, p->short_share, random, points);
    }
    if (chance(random, p->reversed_share)) {
        reverse(points, count);
    }
    if (p->closing_point) {
        memcpy(points + 3 * count++, points, 3 * sizeof *points);
    }
    return count;
}

static bool make_tube(const sl_recipe *recipe, sl_family shape, uint64_t *random, sl_arena *arena,
                      sl_stack *stack) {
    plan p = make_plan(recipe, shape, random);
    int64_t *offsets = SL_NEW_ZEROED(arena, int64_t, p.slices + 1);
    double *points = SL_NEW(arena, double, 3 * (size_t)p.slices * room_of(&p));
    if (!offsets || !points) {
        return false;
    }
    for (int c = 0; c < p.slices; c++) {
        offsets[c + 1] = offsets[c] + make_contour(&p, c, random, points + 3 * offsets[c]);
    }
    stack->contour_count = p.slices;
    stack->offsets = offsets;
    stack->points = points;
    return true;
}

static bool make_scan(const sl_recipe *recipe, sl_family shape, uint64_t *random, sl_arena *arena,
                      sl_stack *stack) {
    sl_anatomy solid;
    sl_scan_style style;
    if (shape == SL_FAMILY_ROUGH) {
        solid = sl_anatomy_rough(random);
        style = SL_SCAN_CENTRES;
    } else if (shape == SL_FAMILY_BRANCHED) {
        solid = sl_anatomy_tree(random);
        style = SL_SCAN_SMOOTH;
    } else {
        solid = sl_anatomy_lobes(random);
        style = SL_SCAN_SIDES;
    }
    int slices = sl_random_int(random, recipe->slices.least, recipe->slices.most);
    return sl_scan_stack(&solid, style, slices, arena, stack);
}

static sl_family shape_of(sl_family family, uint64_t index) {
    static const sl_family mixed[] = {SL_FAMILY_ORGAN, SL_FAMILY_BLADE, SL_FAMILY_BOTTLE,
                                      SL_FAMILY_ORGAN};
    static const sl_family cohort[] = {SL_FAMILY_ORGAN, SL_FAMILY_ROUGH, SL_FAMILY_BRANCHED,
                                       SL_FAMILY_VOXELS};
    if (family == SL_FAMILY_MIXED) {
        return mixed[index % (sizeof mixed / sizeof *mixed)];
    }
    return family == SL_FAMILY_COHORT ? cohort[index % (sizeof cohort / sizeof *cohort)] : family;
}

bool sl_generate_stack(const sl_recipe *recipe, uint64_t index, sl_arena *arena, sl_stack *stack) {
    uint64_t random = recipe->seed;
    random = sl_random_next(&random) ^ index;
    random = sl_random_next(&random);
    sl_family shape = shape_of(recipe->shape, index);
    char *name = SL_NEW(arena, char, NAME_BYTES);
    if (!name) {
        return false;
    }
    snprintf(name, NAME_BYTES, "%s-%llu", sl_family_names[shape], (unsigned long long)index);
    *stack = (sl_stack){.name = name};
    return sl_family_is_scanned(shape) ? make_scan(recipe, shape, &random, arena, stack)
                                       : make_tube(recipe, shape, &random, arena, stack);
}
