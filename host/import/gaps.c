#include "import/gaps.h"

#include "base/sort.h"
#include "import/family.h"
#include "import/footprint.h"
#include "import/thickness.h"

/* In millimetres: nobody leaves wider gaps to be interpolated. */
static const double widest_skip = 20.5;

/* In slices: a gap of this width has room for another plane, and one of that stands out. */
static const double room_for_plane = 1.5;
static const double standing_out = 1.75;

/* Gap g lies between planes g and g + 1 of the structure. */
typedef struct {
    double width;
    bool shown; /* the file has planes within it */
    bool split;
    bool doubtful; /* the other choice is plausible too */
    int32_t part;  /* of plane g */
} gap;

typedef struct {
    const sl_structure *structure;
    sl_family family;
    size_t image_count;
    const sl_level *planes;
    size_t count; /* of gaps; there is one more entry, for the last plane */
    gap *gaps;
    sl_footprint_step *steps; /* across each gap */
    double *scratch;
} ladder;

static size_t image_steps(const ladder *l, size_t g) {
    return sl_family_image_steps(&l->family, l->planes[g], l->planes[g + 1]);
}

/* At either end of the structure, the one gap that is there stands for both sides. */
static double width_before(const ladder *l, size_t g) {
    if (g > 0) {
        return l->gaps[g - 1].width;
    }
    return l->count > 1 ? l->gaps[1].width : INFINITY;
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
           (double)l->family.planes.count + round(slices) - 1 <= (double)l->image_count;
}

/* Whether the images across this gap are spaced like those across the next. A shuffled list may run
 * through a few planes in order by chance, but hardly in even steps. */
static bool images_are_even(const ladder *l, size_t g) {
    size_t other = g + 1 < l->count ? g + 1 : g - 1;
    if (other >= l->count || !image_steps(l, other)) {
        return false;
    }
    double slice = l->gaps[g].width / (double)image_steps(l, g);
    return fabs(l->gaps[other].width / (double)image_steps(l, other) - slice) < 0.02 * slice;
}

static bool is_shown(const ladder *l, size_t g) {
    double width = l->gaps[g].width;
    const sl_structure *structure = l->structure;
    if (structure->spacing > 0) {
        return width > room_for_plane * structure->spacing;
    }
    size_t steps = image_steps(l, g);
    if (steps == 1) {
        return false;
    }
    const sl_planes *all = &l->family.planes;
    double margin = fmax(l->family.tolerance, fmin(0.25 * width, 0.3));
    if (sl_planes_above(all, l->planes[g].height + margin) <
        sl_planes_above(all, l->planes[g + 1].height - margin)) {
        return true;
    }
    if (structure->slab > 0 && width > room_for_plane * structure->slab) {
        return true;
    }
    if (steps) {
        return images_are_even(l, g) ||
               width > fmin(room_for_plane * l->family.finest, SL_THICKEST_SLICE);
    }
    return fits_spare_images(l, g);
}

/* Whether the gap is known to be one slice: by the images, or by a like one of the family beside
 * it, as where a scan's slices get thicker. */
static bool is_one_slice(const ladder *l, size_t g) {
    const sl_planes *all = &l->family.planes;
    double width = l->gaps[g].width;
    size_t at = sl_planes_nearest(all, l->planes[g].height);
    double unlike =
        fmin(fabs(sl_planes_gap(all, at - 1) - width), fabs(sl_planes_gap(all, at + 1) - width));
    return image_steps(l, g) == 1 ||
           (!l->gaps[g].shown && width <= SL_THICKEST_SLICE && unlike < 0.05 * width);
}

static bool stands_out(const ladder *l, size_t g) {
    double width = l->gaps[g].width;
    return width > standing_out * fmax(width_before(l, g), width_after(l, g)) &&
           !is_one_slice(l, g);
}

/* Whether the gap may hold slices, shown or not. */
static bool is_wide(const ladder *l, size_t g) {
    if (l->gaps[g].shown || l->structure->spacing > 0) {
        return l->gaps[g].shown;
    }
    return stands_out(l, g) || (l->gaps[g].width > SL_THICKEST_SLICE && !is_one_slice(l, g));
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
    double usual = l->count >= 2 ? 1.25 * median_width(l, 0, l->count) : SL_THICKEST_SLICE;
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

/* Whether the gap carries on the slant of one beside it, as in a thin vessel that runs obliquely.
 */
static bool is_on_course(const ladder *l, size_t g) {
    sl_vec shift = l->steps[g].shift;
    const size_t sides[] = {g - 1, g + 1};
    for (int s = 0; s < 2; s++) {
        size_t other = sides[s];
        if (other >= l->count) {
            continue;
        }
        double scale = l->gaps[g].width / l->gaps[other].width;
        sl_vec expected = sl_vec_scale(l->steps[other].shift, scale);
        if (sl_vec_distance(expected, shift) < sl_vec_length(shift) / 2) {
            return true;
        }
    }
    return false;
}

/* Among scattered seeds, a few line up by chance. */
static bool is_scattered(const ladder *l) {
    size_t apart = 0, off_course = 0;
    for (size_t g = 0; g < l->count; g++) {
        off_course += l->steps[g].apart && !is_on_course(l, g);
        apart += l->steps[g].apart;
    }
    return 3 * off_course > apart && off_course >= 2;
}

/* Whether two things end and begin here, such as lesions or seeds. They do not overlap in plan;
 * and on neighbouring slices they lie far apart, or each has a body of its own. */
static bool is_between_things(const ladder *l, size_t g, bool scattered) {
    const sl_footprint_step *step = &l->steps[g];
    if (!step->apart || (!scattered && is_on_course(l, g))) {
        return false;
    }
    bool have_bodies = g > 0 && g + 1 < l->count && !step[-1].apart && !step[1].apart;
    return is_wide(l, g) || have_bodies || step->clearance > fmax(l->gaps[g].width, step->size);
}

static void judge(const ladder *l, size_t g, bool scattered) {
    gap *at = &l->gaps[g];
    const sl_footprint_step *step = &l->steps[g];
    if (at->split) {
        return;
    }
    if (is_between_things(l, g, scattered)) {
        at->split = true;
        /* Near one another and at the structure's usual gap, they may be a winding vessel. */
        at->doubtful = !scattered && is_wide(l, g) && !stands_out(l, g) &&
                       at->width <= widest_skip && step->clearance < step->size;
    } else if (is_wide(l, g)) {
        at->split = at->width > widest_skip && stands_out(l, g);
        at->doubtful = true;
    }
}

static void decide(const ladder *l, sl_gap_policy policy) {
    for (size_t g = 0; g < l->count; g++) {
        l->gaps[g].width = l->planes[g + 1].height - l->planes[g].height;
    }
    if (policy == SL_GAPS_JOIN) {
        return;
    }
    for (size_t g = 0; g < l->count; g++) {
        l->gaps[g].split = l->gaps[g].shown = is_shown(l, g);
    }
    if (policy == SL_GAPS_AUTO && l->structure->spacing == 0) {
        keep_rhythm(l);
    }
    bool scattered = is_scattered(l);
    for (size_t g = 0; g < l->count; g++) {
        gap *at = &l->gaps[g];
        judge(l, g, scattered);
        if (policy == SL_GAPS_SPLIT) {
            at->split |= is_wide(l, g);
            at->doubtful = false;
        }
        at[1].part = at->part + at->split;
    }
}

/* How much of the gap the planes on either side fill if they are not joined. */
static double filled_width(const ladder *l, size_t g) {
    double width = l->gaps[g].width;
    return fmin(l->family.finest, width / (double)SL_MAX(image_steps(l, g), 2));
}

/* Tells of the doubtful gaps that were split, or of those that were not. */
static void doubt_gaps(const ladder *l, bool split, sl_doubt *doubt) {
    size_t count = 0;
    double widest = 0, volume = 0, change = 0;
    for (size_t g = 0; g < l->count; g++) {
        const gap *at = &l->gaps[g];
        double area = (l->planes[g].area + l->planes[g + 1].area) / 2;
        volume += area * (at->split ? filled_width(l, g) : at->width);
        if (at->doubtful && at->split == split) {
            count++;
            widest = fmax(widest, at->width);
            change += area * (at->width - filled_width(l, g));
        }
    }
    if (!count) {
        return;
    }
    volume += filled_width(l, 0) * (l->planes[0].area + l->planes[l->count].area) / 2;
    double share = volume > 0 ? change / volume : 0;
    if (split) {
        sl_doubt_add(doubt, share > SL_DOUBT_SHARE,
                     "it is parted at gaps (%zu, up to %.3g mm) that may be skipped slices; import "
                     "--gaps join lofts across them, for about %.0f%% more volume",
                     count, widest, 100 * share);
    } else {
        sl_doubt_add(doubt, share > SL_DOUBT_SHARE,
                     "it is lofted across gaps (%zu, up to %.3g mm) that look like skipped or "
                     "thicker slices; import --gaps split parts it there, for about %.0f%% less "
                     "volume",
                     count, widest, 100 * share);
    }
}

/* Without a lone plane the thickness is left to be inferred, which follows mixed spacing. */
static double find_thickness(const ladder *l, const sl_scan *scan, size_t index, sl_doubt *doubt) {
    sl_lone_plane lone = {.structure = index, .height = NAN, .own_spacing = INFINITY};
    double total = 0;
    for (size_t p = 0; p <= l->count; p++) {
        bool joined_up = p < l->count && !l->gaps[p].split;
        bool joined_down = p > 0 && !l->gaps[p - 1].split;
        total += l->planes[p].area;
        if (joined_up) {
            lone.own_spacing = fmin(lone.own_spacing, l->gaps[p].width);
        } else if (!joined_down) {
            lone.height = isnan(lone.height) ? l->planes[p].height : lone.height;
            lone.share += l->planes[p].area;
        }
    }
    lone.share = total > 0 ? lone.share / total : 0;
    return isnan(lone.height) ? 0 : sl_thickness_find(scan, &l->family, lone, doubt);
}

sl_code sl_gaps_decide(sl_structure_set *set, size_t index, sl_gap_policy policy,
                       const sl_scan *scan, sl_doubt *doubt, sl_error *error) {
    sl_structure *structure = &set->structures.items[index];
    sl_draft *draft = &structure->draft;
    draft->slice_thickness = structure->spacing > 0 ? structure->spacing : structure->slab;
    const sl_planes *own = &scan->planes[index];
    if (!own->count) {
        return SL_OK;
    }
    ladder l = {.structure = structure,
                .image_count = set->image_count,
                .planes = own->items,
                .count = own->count - 1,
                .gaps = calloc(own->count, sizeof *l.gaps),
                .steps = calloc(own->count, sizeof *l.steps),
                .scratch = calloc(own->count, sizeof *l.scratch)};
    bool enough = l.gaps && l.steps && l.scratch && sl_family_find(scan, index, &l.family) &&
                  sl_footprint_steps(draft, own, scan->normal, l.steps);
    if (enough) {
        decide(&l, policy);
        doubt_gaps(&l, false, doubt);
        doubt_gaps(&l, true, doubt);
        for (size_t c = 0; c < draft->parts.count; c++) {
            size_t plane = sl_planes_nearest(own, sl_planes_height(draft, c, scan->normal));
            draft->parts.items[c] = l.gaps[plane].part;
        }
    }
    if (enough && draft->slice_thickness == 0) {
        draft->slice_thickness = find_thickness(&l, scan, index, doubt);
    }
    free(l.family.planes.items);
    free(l.gaps);
    free(l.steps);
    free(l.scratch);
    return enough ? SL_OK : SL_FAIL_MEMORY(error);
}
