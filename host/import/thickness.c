#include "import/thickness.h"

enum {
    LEAST_IN_ORDER = 4 /* fewer planes may follow a shuffled list of images by chance */
};

static size_t images_across(const sl_family *family, size_t gap) {
    return sl_family_image_steps(family, family->planes.items[gap], family->planes.items[gap + 1]);
}

/* The nearest gap that is as wide as the next. Infinite if there is none, as for those below. */
static double regular_spacing(const sl_family *family, double height) {
    const sl_planes *planes = &family->planes;
    double spacing = INFINITY, nearest = INFINITY;
    for (size_t g = 0; g + 2 < planes->count; g++) {
        double gap = sl_planes_gap(planes, g);
        double distance = fabs(planes->items[g + 1].height - height);
        if (fabs(gap - sl_planes_gap(planes, g + 1)) <= 0.05 * gap && gap <= SL_THICKEST_SLICE &&
            distance < nearest) {
            nearest = distance;
            size_t images = images_across(family, g) == images_across(family, g + 1)
                                ? images_across(family, g)
                                : 0;
            spacing = gap / (double)SL_MAX(images, 1);
        }
    }
    return spacing;
}

static double image_spacing(const sl_family *family, bool *sure) {
    double spacing = INFINITY;
    *sure = family->planes.count >= LEAST_IN_ORDER;
    for (size_t g = 0; g + 1 < family->planes.count; g++) {
        size_t images = images_across(family, g);
        double gap = sl_planes_gap(&family->planes, g);
        if (images == 1) {
            *sure = true;
            return gap;
        }
        if (images) {
            spacing = fmin(spacing, gap / (double)images);
        }
    }
    return spacing;
}

/* The spacing of the largest other structure, and whether all the rest agree with it. */
static double strangers_spacing(const sl_scan *scan, sl_lone_plane lone, bool *agreed) {
    double spacing = INFINITY, largest = 0, least = INFINITY, most = 0;
    for (size_t s = 0; s < scan->count; s++) {
        const sl_planes *other = &scan->planes[s];
        if (s == lone.structure || !other->count) {
            continue;
        }
        double own = sl_family_spacing_near(other, lone.height);
        if (isfinite(own)) {
            least = fmin(least, own);
            most = fmax(most, own);
        }
        if (isfinite(own) && sl_family_bulk(other) > largest) {
            largest = sl_family_bulk(other);
            spacing = own;
        }
    }
    *agreed = most <= (1 + SL_DOUBT_SHARE) * least;
    return spacing;
}

/* The evidence is tried from the best to the weakest. */
double sl_thickness_find(const sl_scan *scan, const sl_family *family, sl_lone_plane lone,
                         sl_doubt *doubt) {
    bool matters = lone.share > SL_DOUBT_SHARE;
    double spacing = regular_spacing(family, lone.height);
    if (!family->alone && isfinite(spacing)) {
        if (family->rival > 0 && isinf(lone.own_spacing)) {
            sl_doubt_add(doubt, false,
                         "a lone slice is taken as %.3g mm thick, like those of the largest "
                         "structure, though it also lies on planes %.3g mm apart",
                         spacing, family->rival);
        }
        return spacing;
    }
    if (lone.own_spacing <= SL_THICKEST_SLICE) {
        return lone.own_spacing;
    }
    bool sure;
    spacing = image_spacing(family, &sure);
    if (spacing <= SL_THICKEST_SLICE) {
        if (!sure) {
            sl_doubt_add(doubt, matters,
                         "a lone slice is taken as %.3g mm thick, which holds if the file lists "
                         "its images in order",
                         spacing);
        }
        return spacing;
    }
    if (!family->alone && family->finest <= SL_THICKEST_SLICE) {
        sl_doubt_add(
            doubt, matters && family->planes.count == 2,
            "a lone slice is taken as %.3g mm thick, the least distance between two planes",
            family->finest);
        return family->finest;
    }
    spacing = strangers_spacing(scan, lone, &sure);
    if (isfinite(spacing)) {
        sl_doubt_add(doubt, matters && !sure,
                     "a lone slice lies off the planes of the other structures, and is taken as "
                     "%.3g mm thick, like those of the largest",
                     spacing);
        return spacing;
    }
    if (family->finest <= SL_THICKEST_SLICE) {
        sl_doubt_add(doubt, matters,
                     "nothing shows how thick its lone slices are; they are taken as %.3g mm, the "
                     "least distance between two",
                     family->finest);
        return family->finest;
    }
    return 0;
}
