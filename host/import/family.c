#include "import/family.h"

/* In millimetres: how far a plane is off its grid if it is exact, if its writer rounds to fewer
 * decimals, and at most if it is careless. */
static const double exactly = 0.011;
static const double rounded_off = 0.06;
static const double carelessly_off = 0.3;

static const double same_spacing = 0.03; /* as a share of it */

double sl_family_spacing_near(const sl_planes *planes, double height) {
    size_t nearest = sl_planes_nearest(planes, height);
    double spacing = fmin(sl_planes_gap(planes, nearest - 1), sl_planes_gap(planes, nearest));
    return spacing <= SL_THICKEST_SLICE ? spacing : INFINITY;
}

double sl_family_bulk(const sl_planes *planes) {
    double sum = 0;
    for (size_t g = 0; g + 1 < planes->count; g++) {
        double gap = sl_planes_gap(planes, g);
        sum += gap <= SL_THICKEST_SLICE ? gap * planes->items[g].area : 0;
    }
    return sum;
}

/* How far a plane may lie from its place on a grid of this spacing. */
static double tolerance_for(double spacing, bool careless) {
    double allowed = careless ? fmax(fmin(0.2 * spacing, carelessly_off), rounded_off) : exactly;
    return fmin(allowed, spacing / 4);
}

/* Whether plane `p` of `a` and plane `q` of `b` lie on one grid, with the planes beside them. */
static bool fit_one_grid(const sl_planes *a, sl_level p, const sl_planes *b, sl_level q,
                         bool careless) {
    double distance = fabs(p.height - q.height);
    double spacings[] = {sl_family_spacing_near(a, p.height), sl_family_spacing_near(b, q.height)};
    double finer = fmin(spacings[0], spacings[1]);
    double coarser = fmax(spacings[0], spacings[1]);
    if (isinf(finer)) {
        return distance <= rounded_off || (p.image && q.image);
    }
    if (isinf(coarser) && !careless) {
        return distance <= exactly; /* one plane alone may fall in step with a grid by chance */
    }
    if (isfinite(coarser) && fabs(remainder(coarser, finer)) > same_spacing * coarser) {
        return false;
    }
    return fabs(remainder(distance, finer)) <= tolerance_for(finer, careless);
}

/* They are judged where they come nearest, since the spacing of a scan can change along it. */
static bool are_kin(const sl_planes *a, const sl_planes *b, bool careless) {
    double least = INFINITY;
    bool kin = false;
    for (size_t i = 0; b->count && i < a->count; i++) {
        sl_level p = a->items[i];
        sl_level q = b->items[sl_planes_nearest(b, p.height)];
        double distance = fabs(p.height - q.height);
        if (distance < least || distance <= rounded_off) {
            least = distance;
            kin = fit_one_grid(a, p, b, q, careless);
        }
        if (kin && distance <= rounded_off) {
            break;
        }
    }
    return kin;
}

/* Whether `other` has a plane within one of the host's ordinary gaps. */
static bool is_finer(const sl_planes *other, const sl_planes *host) {
    for (size_t i = 0; i < other->count; i++) {
        double height = other->items[i].height;
        size_t g = sl_planes_above(host, height) - 1;
        double gap = sl_planes_gap(host, g);
        bool ordinary = fabs(gap - sl_planes_gap(host, g - 1)) < 0.25 * gap ||
                        fabs(gap - sl_planes_gap(host, g + 1)) < 0.25 * gap;
        if (gap <= SL_THICKEST_SLICE && ordinary &&
            fabs(height - host->items[sl_planes_nearest(host, height)].height) >
                tolerance_for(gap, true)) {
            return true;
        }
    }
    return false;
}

/* A structure that lies exactly on some grid is no careless member of another. */
static void find_kin(const sl_scan *scan, size_t index, bool *kin) {
    const sl_planes *own = &scan->planes[index];
    bool has_grid = false;
    for (size_t s = 0; s < scan->count; s++) {
        kin[s] = s == index || are_kin(own, &scan->planes[s], false);
        has_grid |= kin[s] && s != index && scan->planes[s].count > own->count;
    }
    for (size_t s = 0; !has_grid && s < scan->count; s++) {
        kin[s] = kin[s] || are_kin(own, &scan->planes[s], true);
    }
}

static const sl_planes *find_host(const sl_scan *scan, size_t index, const bool *kin) {
    const sl_planes *host = &scan->planes[index];
    double largest = 0;
    for (size_t s = 0; s < scan->count; s++) {
        double bulk = kin[s] ? sl_family_bulk(&scan->planes[s]) : 0;
        if (bulk > largest) {
            largest = bulk;
            host = &scan->planes[s];
        }
    }
    return host;
}

static double least_gap(const sl_planes *planes) {
    double least = INFINITY;
    for (size_t g = 0; g + 1 < planes->count; g++) {
        least = fmin(least, sl_planes_gap(planes, g));
    }
    return least;
}

static bool follows_images(const sl_planes *planes) {
    bool rises = true;
    bool falls = true;
    size_t last = 0;
    for (size_t i = 0; i < planes->count; i++) {
        size_t image = planes->items[i].image;
        if (image && last) {
            rises &= image > last;
            falls &= image < last;
        }
        last = image ? image : last;
    }
    return rises || falls;
}

static bool gather(const sl_scan *scan, const sl_planes *own, const bool *kin,
                   const sl_planes *host, sl_family *family) {
    for (size_t s = 0; s < scan->count; s++) {
        const sl_planes *member = &scan->planes[s];
        if (!kin[s]) {
            continue;
        }
        if (member != own && is_finer(member, host)) {
            double height = own->items[0].height;
            double off = member->items[sl_planes_nearest(member, height)].height - height;
            family->rival = fabs(off) <= rounded_off ? least_gap(member) : family->rival;
            continue;
        }
        for (size_t i = 0; i < member->count; i++) {
            sl_level level = member->items[i];
            level.area = member == host; /* so that a merged plane keeps the host's height */
            if (!SL_LIST_ADD(family->planes, level)) {
                return false;
            }
        }
    }
    return true;
}

bool sl_family_find(const sl_scan *scan, size_t index, sl_family *family) {
    *family = (sl_family){0};
    const sl_planes *own = &scan->planes[index];
    bool *kin = calloc(scan->count, sizeof *kin);
    if (!kin) {
        return false;
    }
    find_kin(scan, index, kin);
    const sl_planes *host = find_host(scan, index, kin);
    bool enough = gather(scan, own, kin, host, family);
    free(kin);
    family->tolerance = tolerance_for(fmin(least_gap(host), least_gap(own)), true);
    sl_planes_merge(&family->planes, family->tolerance);
    family->finest = least_gap(&family->planes);
    family->ordered = follows_images(&family->planes);
    family->alone = family->planes.count <= own->count;
    return enough;
}

size_t sl_family_image_steps(const sl_family *family, sl_level a, sl_level b) {
    if (!family->ordered || !a.image || !b.image) {
        return 0;
    }
    return SL_MAX(a.image, b.image) - SL_MIN(a.image, b.image);
}
