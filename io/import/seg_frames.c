#include "io/import/seg_frames.h"

#include "base/sort.h"
#include "io/import/attributes.h"

enum {
    SLICE_THICKNESS = 0x00180050,
    SPACING_BETWEEN_SLICES = 0x00180088,
    IMAGE_POSITION = 0x00200032,
    IMAGE_ORIENTATION = 0x00200037,
    FRAME_CONTENT = 0x00209111,
    PLANE_POSITION = 0x00209113,
    PLANE_ORIENTATION = 0x00209116,
    TEMPORAL_POSITION = 0x00209128,
    PIXEL_SPACING = 0x00280030,
    PIXEL_MEASURES = 0x00289110,
    SEGMENT_IDENTIFICATION = 0x0062000A,
    REFERENCED_SEGMENT = 0x0062000B,
    SHARED_GROUPS = 0x52009229,
    PER_FRAME_GROUPS = 0x52009230
};

static const double thickest_slice = 10.5; /* in millimetres, of any scan */

/* The frame's own functional group, or else the one that all frames share. */
static sl_dicom_item *group_of(sl_dicom_item *own, sl_dicom_item *shared, uint32_t tag) {
    sl_dicom_item *group = sl_dicom_next(own, tag, NULL);
    return group ? group : sl_dicom_next(shared, tag, NULL);
}

static sl_vec normal_of(const sl_seg_frame *frame) {
    return sl_vec_unit(sl_vec_cross(frame->steps[0], frame->steps[1]));
}

static sl_code read_frame(sl_dicom_item *own, sl_dicom_item *shared, sl_seg_frame *frame,
                          sl_error *error) {
    sl_dicom_item *measures = group_of(own, shared, PIXEL_MEASURES);
    double position[3], directions[6], spacings[2];
    if (!sl_attribute_numbers(group_of(own, shared, PLANE_POSITION), IMAGE_POSITION, 3, position) ||
        !sl_attribute_numbers(group_of(own, shared, PLANE_ORIENTATION), IMAGE_ORIENTATION, 6,
                              directions) ||
        !sl_attribute_numbers(measures, PIXEL_SPACING, 2, spacings)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "frame %zu has no position, orientation or pixel spacing in the patient; "
                       "segmentations of slides and of projections are not read, so save it with "
                       "its scan's geometry as NIfTI or NRRD",
                       frame->index + 1);
    }
    frame->corner = sl_vec_load(position);
    /* The first direction runs along a row, but the first spacing lies between rows. */
    frame->steps[0] = sl_vec_scale(sl_vec_load(directions), spacings[1]);
    frame->steps[1] = sl_vec_scale(sl_vec_load(directions + 3), spacings[0]);
    sl_voxel_frame grid = {.origin = frame->corner,
                           .steps = {frame->steps[0], frame->steps[1], normal_of(frame)}};
    if (!sl_voxel_frame_is_sound(&grid)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "the geometry of frame %zu is singular or absurd",
                       frame->index + 1);
    }
    frame->spacing = fabs(sl_attribute_number(measures, SPACING_BETWEEN_SLICES));
    frame->thickness = fabs(sl_attribute_number(measures, SLICE_THICKNESS));
    frame->time = sl_dicom_integer(group_of(own, shared, FRAME_CONTENT), TEMPORAL_POSITION, 0);
    return SL_OK;
}

static bool are_parallel(const sl_seg_frame *a, const sl_seg_frame *b) {
    return sl_vec_distance(normal_of(a), normal_of(b)) < 1e-3;
}

static int in_order(const void *first, const void *second) {
    const sl_seg_frame *a = first;
    const sl_seg_frame *b = second;
    if (a->segment != b->segment) {
        return a->segment > b->segment ? 1 : -1;
    }
    if (a->time != b->time) {
        return a->time > b->time ? 1 : -1;
    }
    if (a->height != b->height) {
        return a->height > b->height ? 1 : -1;
    }
    return (a->index > b->index) - (a->index < b->index);
}

sl_code sl_seg_frames_read(sl_dicom_item *root, bool by_segment, sl_seg_frame *frames, size_t count,
                           sl_error *error) {
    sl_dicom_item *shared = sl_dicom_next(root, SHARED_GROUPS, NULL);
    sl_dicom_item *own = NULL;
    for (size_t f = 0; f < count; f++) {
        sl_seg_frame *frame = &frames[f];
        *frame = (sl_seg_frame){.index = f};
        own = sl_dicom_next(root, PER_FRAME_GROUPS, own);
        SL_TRY(read_frame(own, shared, frame, error));
        if (!own && count > 1) {
            return SL_FAIL(error, SL_ERROR_INPUT, "it describes %zu of its %zu frames", f, count);
        }
        if (by_segment) {
            sl_dicom_item *identification = group_of(own, shared, SEGMENT_IDENTIFICATION);
            frame->segment = sl_dicom_integer(identification, REFERENCED_SEGMENT, 0);
        }
        /* One normal for all, since directions that are rounded differently would move heights. */
        const sl_seg_frame *model = are_parallel(frame, frames) ? frames : frame;
        frame->height = sl_vec_dot(frame->corner, normal_of(model));
    }
    qsort(frames, count, sizeof *frames, in_order);
    return SL_OK;
}

/* Positions this near are one. */
static double rounding_of(const sl_seg_frame *frame) {
    return 0.05 * fmin(sl_vec_length(frame->steps[0]), sl_vec_length(frame->steps[1]));
}

sl_code sl_seg_frames_finest(const sl_seg_frame *frames, size_t count, double *finest,
                             sl_error *error) {
    double *heights = calloc(count, sizeof *heights);
    if (!heights) {
        return SL_FAIL_MEMORY(error);
    }
    size_t parallel = 0;
    for (size_t f = 0; f < count; f++) {
        if (are_parallel(&frames[f], frames)) {
            heights[parallel++] = frames[f].height;
        }
    }
    sl_sort_doubles(heights, parallel);
    *finest = INFINITY;
    for (size_t f = 1; f < parallel; f++) {
        double gap = heights[f] - heights[f - 1];
        *finest = gap > rounding_of(frames) ? fmin(*finest, gap) : *finest;
    }
    free(heights);
    return SL_OK;
}

static bool is_multiple(double length, double unit) {
    return length > unit / 2 && fabs(remainder(length, unit)) <= 0.1 * unit;
}

static bool are_equal(double a, double b) {
    return fabs(a - b) <= SL_DOUBT_SHARE * fmin(a, b);
}

/* From frame `f` to the next; infinite if there are no such frames. */
static double gap_after(const sl_seg_pile *pile, size_t f) {
    if (f >= pile->count || f + 1 == pile->count) {
        return INFINITY;
    }
    return pile->frames[f + 1].height - pile->frames[f].height;
}

/* The distance between the planes of the scan. Positions outrank what the file states. */
static double find_spacing(const sl_seg_pile *pile, double own, sl_doubt *doubt) {
    const sl_seg_frame *first = pile->frames;
    if (first->spacing > 0) {
        if (isinf(own) || is_multiple(own, first->spacing) ||
            own > fmax(thickest_slice, first->spacing)) {
            return first->spacing;
        }
        sl_doubt_add(doubt, false, "its frames lie %.3g mm apart, not the %.3g mm that it states",
                     own, first->spacing);
        return own;
    }
    double least = isinf(own) || is_multiple(own, pile->finest) ? pile->finest : own;
    double thickness = first->thickness;
    if (thickness > 0 && (least < 1.5 * thickness || isinf(least))) {
        return isinf(least) ? thickness : least;
    }
    bool repeats = pile->count > 2 && are_equal(gap_after(pile, 0), gap_after(pile, 1));
    if (least <= thickest_slice && (thickness == 0 || repeats || !is_multiple(least, thickness))) {
        if (thickness == 0 ? !repeats : is_multiple(least, thickness)) {
            sl_doubt_add(
                doubt, true,
                "it states no spacing between slices, which is taken as the %.3g mm between "
                "its frames, though empty ones may be left out",
                least);
        }
        return least;
    }
    if (thickness == 0) {
        sl_doubt_add(doubt, true, "it states no thickness of its slices, which is taken as 1 mm");
        return 1;
    }
    if (least <= thickest_slice) {
        sl_doubt_add(doubt, true,
                     "it states no spacing between slices, which is taken as their thickness of "
                     "%.3g mm, though its frames lie %.3g mm apart",
                     thickness, least);
    }
    return thickness;
}

/* Whether there are planes of the scan between frame `f` and the next. Where slices get thicker,
 * the frames say so, or their gaps are even and no multiple of the spacing. */
static bool has_room(const sl_seg_pile *pile, size_t f, double spacing) {
    const sl_seg_frame *frames = pile->frames;
    double gap = gap_after(pile, f);
    for (size_t side = f; side <= f + 1; side++) {
        if (frames[side].spacing != frames->spacing ||
            frames[side].thickness != frames->thickness) {
            double own = frames[side].spacing > 0 ? frames[side].spacing : frames[side].thickness;
            spacing = fmax(spacing, own);
        }
    }
    bool even = are_equal(gap, gap_after(pile, f - 1)) || are_equal(gap, gap_after(pile, f + 1));
    return gap >= 1.5 * spacing && (!even || gap > thickest_slice || is_multiple(gap, spacing));
}

static sl_code check_alike(const sl_seg_pile *pile, double *least_gap, sl_doubt *doubt,
                           sl_error *error) {
    const sl_seg_frame *first = pile->frames;
    bool repeated = false;
    *least_gap = INFINITY;
    for (const sl_seg_frame *frame = first + 1; frame < first + pile->count; frame++) {
        for (int axis = 0; axis < 2; axis++) {
            if (sl_vec_distance(frame->steps[axis], first->steps[axis]) >
                1e-3 * sl_vec_length(first->steps[axis])) {
                return SL_FAIL(
                    error, SL_ERROR_INPUT,
                    "frames %zu and %zu differ in orientation or pixel spacing; resample "
                    "it on one grid",
                    first->index + 1, frame->index + 1);
            }
        }
        double gap = frame->height - frame[-1].height;
        if (gap > rounding_of(first)) {
            *least_gap = fmin(*least_gap, gap);
        } else if (sl_vec_distance(frame->corner, frame[-1].corner) > 2 * rounding_of(first)) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "frames %zu and %zu are tiles of one plane, which are not read; save it "
                           "with whole planes",
                           frame[-1].index + 1, frame->index + 1);
        } else {
            repeated = true;
        }
    }
    if (repeated) {
        sl_doubt_add(doubt, true, "some planes have several frames, which are united");
    }
    return SL_OK;
}

static bool add_plane(sl_seg_planes *planes, sl_vec corner, size_t start) {
    return SL_LIST_ADD(planes->corners, corner) && SL_LIST_ADD(planes->starts, start);
}

sl_code sl_seg_frames_stack(const sl_seg_pile *pile, sl_seg_planes *planes, sl_volume *volume,
                            sl_error *error) {
    enum {
        RHYTHM = 3 /* even gaps in a row suggest that only every n-th slice was drawn */
    };
    const sl_seg_frame *frames = pile->frames;
    double least_gap;
    SL_TRY(check_alike(pile, &least_gap, &volume->doubt, error));
    double spacing = find_spacing(pile, least_gap, &volume->doubt);
    bool enough = add_plane(planes, frames->corner, 0);
    size_t run = 0, longest_run = 0;
    for (size_t f = 0; enough && f + 1 < pile->count; f++) {
        double gap = gap_after(pile, f);
        if (gap <= rounding_of(frames)) {
            continue;
        }
        bool empty = has_room(pile, f, spacing);
        if (!empty || gap > thickest_slice || !are_equal(gap, gap_after(pile, f - 1))) {
            run = 0;
        }
        run += empty;
        longest_run = SL_MAX(longest_run, run);
        enough = (!empty || add_plane(planes, frames[f].corner, f + 1)) &&
                 add_plane(planes, frames[f + 1].corner, f + 1);
    }
    if (!enough || !SL_LIST_ADD(planes->starts, pile->count)) {
        return SL_FAIL_MEMORY(error);
    }
    if (longest_run >= RHYTHM && pile->doubt_gaps) {
        sl_doubt_add(&volume->doubt, true,
                     "its frames skip planes evenly, which are taken as empty; import --gaps join "
                     "lofts across them");
    }
    volume->grid = (sl_voxel_frame){
        .origin = frames->corner,
        .steps = {frames->steps[0], frames->steps[1], sl_vec_scale(normal_of(frames), spacing)},
        .corners = planes->corners.items};
    return SL_OK;
}
