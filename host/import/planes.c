#include "import/planes.h"

/* In millimetres: how far rounding may take the points of a contour off their plane, and the
 * contours of one plane apart. */
static const double flatness = 0.25;
static const double least_noise = 0.011;
static const double least_scan_noise =
    0.06; /* writers round the same plane to different decimals */

static const double same_direction = 0.998; /* the cosine between two normals of one scan */

static sl_vec largest_area(const sl_draft *draft) {
    sl_vec largest = {0};
    for (size_t c = 0; c < draft->parts.count; c++) {
        const int64_t *offsets = draft->offsets.items + c;
        sl_vec area = sl_draft_area(draft->points.items + offsets[0], offsets[1] - offsets[0]);
        largest = sl_vec_length(area) > sl_vec_length(largest) ? area : largest;
    }
    return largest;
}

double sl_planes_height(const sl_draft *draft, size_t contour, sl_vec normal) {
    return sl_vec_dot(draft->points.items[draft->offsets.items[contour]], normal);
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

static bool add_if_flat(const sl_structure *structure, sl_vec normal, sl_planes *planes) {
    double off = unevenness(&structure->draft, normal);
    if (off > flatness) {
        return true;
    }
    planes->noise = fmax(planes->noise, least_noise + 2 * off);
    for (size_t c = 0; c < structure->draft.parts.count; c++) {
        sl_level plane = {sl_planes_height(&structure->draft, c, normal),
                          structure->images.items[c]};
        if (!SL_LIST_ADD(planes->list, plane)) {
            return false;
        }
    }
    return true;
}

static int lowest_first(const void *a, const void *b) {
    const sl_level *p = a;
    const sl_level *q = b;
    return p->height != q->height ? (p->height > q->height) - (p->height < q->height)
                                  : (p->image < q->image) - (p->image > q->image);
}

static void merge(sl_planes *planes, double noise) {
    sl_level *items = planes->list.items;
    if (!planes->list.count) {
        return;
    }
    qsort(items, planes->list.count, sizeof *items, lowest_first);
    size_t last = 0;
    for (size_t i = 1; i < planes->list.count; i++) {
        double apart = items[i].height - items[last].height;
        bool one_image = items[i].image && items[i].image == items[last].image;
        if (apart > (one_image ? fmax(noise, flatness) : noise)) {
            items[++last] = items[i];
        }
        items[last].image = items[last].image ? items[last].image : items[i].image;
    }
    planes->list.count = last + 1;
}

static bool survey(const sl_structure_set *set, sl_scan *scan) {
    sl_planes *planes = &scan->planes;
    planes->list.count = 0;
    planes->noise = least_scan_noise;
    for (size_t s = 0; s < set->structures.count; s++) {
        const sl_structure *structure = &set->structures.items[s];
        if (structure->frame == scan->frame && !add_if_flat(structure, scan->normal, planes)) {
            return false;
        }
    }
    merge(planes, planes->noise);
    scan->finest = INFINITY;
    bool rises = true;
    bool falls = true;
    for (size_t i = 0, image = 0; i < planes->list.count; i++) {
        const sl_level *plane = &planes->list.items[i];
        scan->finest = i ? fmin(scan->finest, plane->height - plane[-1].height) : INFINITY;
        rises &= !plane->image || !image || plane->image > image;
        falls &= !plane->image || !image || plane->image < image;
        image = plane->image ? plane->image : image;
    }
    scan->ordered = rises || falls;
    return true;
}

/* The largest contour in about the same direction gives that direction best. */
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
    return unevenness(&set->structures.items[index].draft, best) <= flatness ? best : own;
}

bool sl_planes_find(const sl_structure_set *set, size_t index, sl_scan *scan, sl_planes *own) {
    *own = (sl_planes){0};
    if (!scan->areas) {
        if (!(scan->areas = calloc(set->structures.count, sizeof *scan->areas))) {
            return false;
        }
        for (size_t s = 0; s < set->structures.count; s++) {
            scan->areas[s] = largest_area(&set->structures.items[s].draft);
        }
    }
    const sl_structure *structure = &set->structures.items[index];
    sl_vec normal = find_normal(set, index, scan->areas);
    if (!(sl_vec_length(normal) > 0.5)) {
        return true;
    }
    if (structure->frame != scan->frame || sl_vec_distance(normal, scan->normal) > 0) {
        scan->frame = structure->frame;
        scan->normal = normal;
        if (!survey(set, scan)) {
            return false;
        }
    }
    bool added = add_if_flat(structure, normal, own);
    merge(own, own->noise);
    return added;
}

size_t sl_planes_above(const sl_planes *planes, double height) {
    size_t low = 0;
    for (size_t high = planes->list.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (planes->list.items[middle].height > height) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

void sl_scan_free(sl_scan *scan) {
    free(scan->planes.list.items);
    free(scan->areas);
}
