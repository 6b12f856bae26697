#include "import/gaps.h"

#include "base/sort.h"

/* In millimetres: no scan has thicker slices, and nobody leaves wider gaps to be interpolated. */
static const double thickest_slice = 10.5;
static const double widest_skip = 20.5;

/* In slices: a gap of this width has room for another plane, and one of that stands out. */
static const double room_for_plane = 1.5;
static const double standing_out = 1.75;

/* Gap g lies between planes g and g + 1 of the structure. */
typedef struct {
    double width;
    bool shown; /* the file has planes within it */
    bool split;
    int32_t part; /* of plane g */
} gap;

typedef struct {
    const sl_structure *structure;
    const sl_scan *scan;
    size_t image_count;
    const sl_level *planes;
    size_t count; /* of gaps; there is one more entry, for the last plane */
    gap *gaps;
    double *scratch;
} ladder;

/* How many steps of an ordered list of images lead from one plane to the other; 0 if unknown. */
static size_t image_steps(const sl_scan *scan, sl_level a, sl_level b) {
    return scan->ordered && a.image && b.image ? SL_MAX(a.image, b.image) - SL_MIN(a.image, b.image)
                                               : 0;
}

static double width_before(const ladder *l, size_t g) {
    return g ? l->gaps[g - 1].width : g + 1 < l->count ? l->gaps[g + 1].width : INFINITY;
}

static double width_after(const ladder *l, size_t g) {
    return g + 1 < l->count ? l->gaps[g + 1].width : width_before(l, g);
}

/* A list of images in no order still shows a gap that is a whole number of the slices on either
 * side of it, if it has that many images to spare. Unless those are equal, only a gap of six or
 * more counts, since a narrower one may be where thicker slices begin. */
static bool fits_spare_images(const ladder *l, size_t g) {
    double slice = fmin(width_before(l, g), width_after(l, g));
    double other = fmax(width_before(l, g), width_after(l, g));
    double slices = l->gaps[g].width / slice;
    bool between_equals = g && g + 1 < l->count && other < 1.05 * slice;
    return slices > (between_equals ? room_for_plane : 5.5) && fabs(slices - round(slices)) < 0.1 &&
           (double)l->scan->planes.list.count + round(slices) - 1 <= (double)l->image_count;
}

static bool is_shown(const ladder *l, size_t g) {
    double width = l->gaps[g].width;
    const sl_structure *structure = l->structure;
    if (structure->spacing > 0) {
        return width > room_for_plane * structure->spacing;
    }
    size_t steps = image_steps(l->scan, l->planes[g], l->planes[g + 1]);
    if (steps == 1) {
        return false;
    }
    const sl_planes *all = &l->scan->planes;
    double margin = fmax(all->noise, fmin(0.25 * width, 0.3));
    return sl_planes_above(all, l->planes[g].height + margin) <
               sl_planes_above(all, l->planes[g + 1].height - margin) ||
           (structure->slab > 0 && width > room_for_plane * structure->slab) ||
           (steps ? width > fmin(room_for_plane * l->scan->finest, thickest_slice)
                  : fits_spare_images(l, g));
}

static double median_width(const ladder *l, size_t first, size_t end) {
    for (size_t g = first; g < end; g++) {
        l->scratch[g - first] = l->gaps[g].width;
    }
    sl_sort_doubles(l->scratch, end - first);
    return l->scratch[(end - first - 1) / 2];
}

/* A structure drawn on every n-th slice is absent from the others only on paper. That shows in
 * gaps of its usual width, or in three or more like gaps in a row. */
static void keep_rhythm(const ladder *l) {
    double usual = l->count >= 2 ? 1.25 * median_width(l, 0, l->count) : 0;
    for (size_t first = 0, end; first < l->count; first = end + 1) {
        for (end = first; end < l->count && l->gaps[end].shown;) {
            end++;
        }
        double like = end - first >= 3 ? 2.1 * median_width(l, first, end) : 0;
        for (size_t g = first; g < end; g++) {
            l->gaps[g].split = l->gaps[g].width > fmin(fmax(usual, like), widest_skip);
        }
    }
}

static void decide(const ladder *l, sl_gap_policy policy, const sl_remarks *remarks) {
    for (size_t g = 0; g < l->count; g++) {
        l->gaps[g].width = l->planes[g + 1].height - l->planes[g].height;
    }
    for (size_t g = 0; policy != SL_GAPS_JOIN && g < l->count; g++) {
        l->gaps[g].split = l->gaps[g].shown = is_shown(l, g);
    }
    if (policy == SL_GAPS_AUTO && l->structure->spacing == 0) {
        keep_rhythm(l);
    }
    size_t doubts = 0;
    double widest = 0;
    for (size_t g = 0; g < l->count; g++) {
        gap *at = &l->gaps[g];
        bool stands_out = at->width > standing_out * fmax(width_before(l, g), width_after(l, g)) &&
                          image_steps(l->scan, l->planes[g], l->planes[g + 1]) != 1;
        at->split |= policy == SL_GAPS_SPLIT && stands_out;
        if (!at->split && (at->shown || stands_out)) {
            doubts++;
            widest = fmax(widest, at->width);
        }
        at[1].part = at->part + at->split;
    }
    if (doubts && policy == SL_GAPS_AUTO) {
        SL_REMARK(remarks,
                  "'%s' will be lofted across gaps (%zu, up to %.3g mm) that look like skipped or "
                  "thicker slices; --gaps split parts it there",
                  l->structure->name, doubts, widest);
    }
}

/* The distance from `plane` to the scan's next, or 0 if the file does not show it. */
static double spacing_at(const sl_scan *scan, sl_level plane) {
    const sl_planes *all = &scan->planes;
    size_t above = sl_planes_above(all, plane.height + all->noise);
    size_t sides[] = {above, sl_planes_above(all, plane.height - all->noise) - 1};
    double spacing = INFINITY;
    for (int side = 0; side < 2; side++) {
        if (sides[side] < all->list.count) {
            sl_level next = all->list.items[sides[side]];
            double distance = fabs(next.height - plane.height);
            bool next_slice = distance < room_for_plane * scan->finest && all->list.count > 2;
            size_t steps = next_slice ? 1 : image_steps(scan, plane, next);
            spacing = fmin(spacing, distance / (double)SL_MAX(steps, 1));
        }
    }
    return spacing <= thickest_slice ? spacing : 0;
}

/* Without a statement or a lone plane it is left to be inferred, which follows mixed spacing. */
static double find_thickness(const ladder *l) {
    double thickness = 0;
    for (size_t p = 0; thickness == 0 && p <= l->count; p++) {
        if ((!p || l->gaps[p - 1].split) && (p == l->count || l->gaps[p].split)) {
            thickness = spacing_at(l->scan, l->planes[p]);
        }
    }
    return thickness;
}

sl_code sl_gaps_decide(sl_structure_set *set, size_t index, sl_gap_policy policy, sl_scan *scan,
                       const sl_remarks *remarks, sl_error *error) {
    sl_structure *structure = &set->structures.items[index];
    sl_draft *draft = &structure->draft;
    draft->slice_thickness = structure->spacing > 0 ? structure->spacing : structure->slab;
    sl_planes own;
    bool enough = sl_planes_find(set, index, scan, &own);
    size_t count = own.list.count;
    ladder l = {structure,
                scan,
                set->image_count,
                own.list.items,
                count - 1,
                calloc(count + 1, sizeof *l.gaps),
                calloc(count + 1, sizeof *l.scratch)};
    enough = enough && l.gaps && l.scratch;
    if (enough && count) {
        decide(&l, policy, remarks);
        for (size_t c = 0; c < draft->parts.count; c++) {
            size_t above = sl_planes_above(&own, sl_planes_height(draft, c, scan->normal));
            draft->parts.items[c] = l.gaps[above - 1].part;
        }
        if (draft->slice_thickness == 0) {
            draft->slice_thickness = find_thickness(&l);
        }
    }
    free(l.gaps);
    free(l.scratch);
    free(own.list.items);
    return enough ? SL_OK : SL_FAIL_MEMORY(error);
}
