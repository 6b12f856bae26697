#include "import/planes.h"

/* In millimetres: how far rounding may take the points of a contour off their plane. */
static const double flatness = 0.25;

/* Contours up to these distances apart may share a plane. The widest that fits is taken. */
static const double reaches[] = {0.25, 0.12, 0.06, 0.03, 0.011};
static const double widest_without_image = 0.12; /* beyond it, they must refer to one image */

static const double same_direction = 0.998; /* the cosine between two normals of one scan */

static sl_vec area_of(const sl_draft *draft, size_t contour) {
    const int64_t *offsets = draft->offsets.items + contour;
    return sl_vec_scale(sl_draft_area(draft->points.items + offsets[0], offsets[1] - offsets[0]),
                        0.5);
}

static sl_vec largest_area(const sl_draft *draft) {
    sl_vec largest = {0};
    for (size_t c = 0; c < draft->parts.count; c++) {
        sl_vec area = area_of(draft, c);
        largest = sl_vec_length(area) > sl_vec_length(largest) ? area : largest;
    }
    return largest;
}

double sl_planes_height(const sl_draft *draft, size_t contour, sl_vec normal) {
    const int64_t *offsets = draft->offsets.items + contour;
    double first = sl_vec_dot(draft->points.items[offsets[0]], normal);
    double sum = 0; /* from the first point, so that an exactly flat contour keeps its height */
    for (int64_t i = offsets[0]; i < offsets[1]; i++) {
        sum += sl_vec_dot(draft->points.items[i], normal) - first;
    }
    return first + sum / (double)(offsets[1] - offsets[0]);
}

/* How far a point is from the plane of its contour, at most. */
static double unevenness(const sl_draft *draft, sl_vec normal) {
    double most = 0;
    for (size_t c = 0; c < draft->parts.count; c++) {
        double height = sl_planes_height(draft, c, normal);
        for (int64_t i = draft->offsets.items[c]; i < draft->offsets.items[c + 1]; i++) {
            double off = fabs(sl_vec_dot(draft->points.items[i], normal) - height);
            most = isnan(off) ? INFINITY : SL_MAX(most, off);
        }
    }
    return most;
}

static int lowest_first(const void *a, const void *b) {
    const sl_level *p = a;
    const sl_level *q = b;
    if (p->height != q->height) {
        return p->height > q->height ? 1 : -1;
    }
    return (p->image < q->image) - (p->image > q->image);
}

/* When two levels that follow one another are one plane. */
typedef struct {
    double always; /* up to this distance */
    double reach;  /* and up to this, unless their images say otherwise */
} nearness;

static bool share_plane(nearness near, sl_level lower, sl_level upper) {
    double apart = upper.height - lower.height;
    if (apart <= near.always) {
        return true;
    }
    if (lower.image && upper.image) {
        return lower.image == upper.image && apart <= near.reach;
    }
    return apart <= fmin(near.reach, widest_without_image);
}

static void merge_sorted(sl_planes *planes, nearness near) {
    size_t kept = 0;
    sl_level before = {0};
    for (size_t i = 0; i < planes->count; i++) {
        sl_level level = planes->items[i];
        if (!kept || !share_plane(near, before, level)) {
            planes->items[kept++] = level;
        }
        sl_level *plane = &planes->items[kept - 1];
        size_t image = plane->image ? plane->image : level.image;
        if (level.area > plane->area) {
            *plane = level;
        }
        plane->image = plane->image ? plane->image : image;
        before = level;
    }
    planes->count = kept;
}

void sl_planes_merge(sl_planes *planes, double reach) {
    if (planes->count) {
        qsort(planes->items, planes->count, sizeof *planes->items, lowest_first);
        merge_sorted(planes, (nearness){reach, reach});
    }
}

/* Careless heights form tight bunches, which are thin beside the gaps between them and beside their
 * contours. The slices of a microscopic scan do not. */
static bool forms_bunches(const sl_planes *sorted, nearness near) {
    const sl_level *levels = sorted->items;
    double widest = 0, least_gap = INFINITY, area = levels[0].area;
    for (size_t i = 1, first = 0; i < sorted->count; i++) {
        if (!share_plane(near, levels[i - 1], levels[i])) {
            least_gap = fmin(least_gap, levels[i].height - levels[i - 1].height);
            first = i;
        }
        widest = fmax(widest, levels[i].height - levels[first].height);
        area = fmax(area, levels[i].area);
    }
    return widest <= 1.5 * near.reach && 4 * widest <= least_gap && 20 * widest <= sqrt(area);
}

static bool find_planes(const sl_structure *structure, sl_vec normal, sl_planes *planes) {
    const sl_draft *draft = &structure->draft;
    double off = unevenness(draft, normal);
    if (off > flatness || !draft->parts.count) {
        return true;
    }
    for (size_t c = 0; c < draft->parts.count; c++) {
        sl_level level = {sl_planes_height(draft, c, normal), structure->images.items[c],
                          sl_vec_length(area_of(draft, c))};
        if (!SL_LIST_ADD(*planes, level)) {
            return false;
        }
    }
    qsort(planes->items, planes->count, sizeof *planes->items, lowest_first);
    nearness near = {.always = 2 * off + 1e-6};
    for (size_t r = 0; near.reach == 0 && r < sizeof reaches / sizeof *reaches; r++) {
        if (forms_bunches(planes, (nearness){near.always, reaches[r]})) {
            near.reach = reaches[r];
        }
    }
    merge_sorted(planes, near);
    return true;
}

/* The largest contour in about the same direction gives that direction best, unless it makes
 * this structure less flat than rounding would. */
static sl_vec find_normal(const sl_structure_set *set, size_t index, const sl_vec *areas) {
    sl_vec own = sl_vec_unit(areas[index]);
    sl_vec best = areas[index];
    for (size_t s = 0; s < set->structures.count; s++) {
        double size = sl_vec_length(areas[s]);
        if (size > sl_vec_length(best) && fabs(sl_vec_dot(areas[s], own)) > same_direction * size) {
            best = areas[s];
        }
    }
    best = sl_vec_unit(best);
    const sl_draft *draft = &set->structures.items[index].draft;
    double allowed = fmin(flatness, 3 * unevenness(draft, own) + 0.02);
    return unevenness(draft, best) <= allowed ? best : own;
}

static bool start_scan(sl_scan *scan, const sl_structure_set *set) {
    scan->areas = calloc(set->structures.count, sizeof *scan->areas);
    scan->planes = calloc(set->structures.count, sizeof *scan->planes);
    if (!scan->areas || !scan->planes) {
        return false;
    }
    scan->count = set->structures.count;
    for (size_t s = 0; s < scan->count; s++) {
        scan->areas[s] = largest_area(&set->structures.items[s].draft);
    }
    return true;
}

bool sl_scan_turn(sl_scan *scan, const sl_structure_set *set, size_t index) {
    if (!scan->count && !start_scan(scan, set)) {
        return false;
    }
    uint64_t frame = set->structures.items[index].frame;
    sl_vec normal = find_normal(set, index, scan->areas);
    if (frame == scan->frame && sl_vec_distance(normal, scan->normal) == 0) {
        return true;
    }
    scan->frame = frame;
    scan->normal = normal;
    for (size_t s = 0; s < scan->count; s++) {
        const sl_structure *structure = &set->structures.items[s];
        scan->planes[s].count = 0;
        if (sl_vec_length(normal) > 0.5 && structure->frame == frame &&
            !find_planes(structure, normal, &scan->planes[s])) {
            return false;
        }
    }
    return true;
}

void sl_scan_free(sl_scan *scan) {
    for (size_t s = 0; s < scan->count; s++) {
        free(scan->planes[s].items);
    }
    free(scan->planes);
    free(scan->areas);
}

void sl_scan_level(const sl_scan *scan, size_t index, sl_draft *draft, sl_doubt *doubt) {
    const sl_planes *planes = &scan->planes[index];
    if (!planes->count) {
        return;
    }
    double rounding = unevenness(draft, scan->normal) + 1e-6;
    double farthest = 0;
    for (size_t c = 0; c < draft->parts.count; c++) {
        double height = sl_planes_height(draft, c, scan->normal);
        double shift = planes->items[sl_planes_nearest(planes, height)].height - height;
        if (fabs(shift) <= rounding) {
            continue;
        }
        farthest = fmax(farthest, fabs(shift));
        for (int64_t i = draft->offsets.items[c]; i < draft->offsets.items[c + 1]; i++) {
            draft->points.items[i] = sl_vec_step(draft->points.items[i], scan->normal, shift);
        }
    }
    if (farthest > 0) {
        sl_doubt_add(doubt, false, "contours up to %.2g mm apart in height are put on one slice",
                     farthest);
    }
}

size_t sl_planes_above(const sl_planes *planes, double height) {
    size_t low = 0;
    for (size_t high = planes->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (planes->items[middle].height > height) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

size_t sl_planes_nearest(const sl_planes *planes, double height) {
    size_t above = sl_planes_above(planes, height);
    if (above == 0) {
        return 0;
    }
    if (above < planes->count &&
        planes->items[above].height - height < height - planes->items[above - 1].height) {
        return above;
    }
    return above - 1;
}

double sl_planes_gap(const sl_planes *planes, size_t gap) {
    if (gap >= planes->count || gap + 1 == planes->count) {
        return INFINITY;
    }
    return planes->items[gap + 1].height - planes->items[gap].height;
}
