#include "import/sections.h"

#define NOISE 1e-6     /* of a block's size: coordinates that differ by less are one level */
#define FLATNESS 0.02  /* of the same: how far a lone contour may be from flat */
#define LONG_STEP 1.5  /* times an outline's longest edge: beyond it, the points do not run on */
#define CLOSES_BY 1.25 /* a stub closes a gap that is this much wider than those that it leaves */

/* Points that no id or blank line parts. */
typedef struct {
    const sl_table_point *points;
    size_t count;
} block;

static double coordinate(block b, size_t i, int axis) {
    sl_vec point = b.points[i].point;
    return (double[]){point.x, point.y, point.z}[axis];
}

static double distance(block b, size_t i, size_t j) {
    return sl_vec_distance(b.points[i].point, b.points[j].point);
}

static double extent(block b, sl_vec direction) {
    double low = 0;
    double high = 0;
    for (size_t i = 1; i < b.count; i++) {
        double height = sl_vec_dot(sl_vec_sub(b.points[i].point, b.points[0].point), direction);
        low = fmin(low, height);
        high = fmax(high, height);
    }
    return high - low;
}

static double size_of(block b) {
    double size = 0;
    for (size_t i = 1; i < b.count; i++) {
        size = fmax(size, distance(b, 0, i));
    }
    return size;
}

static sl_vec normal_of(block b) {
    sl_vec sum = {0};
    for (size_t i = 2; i < b.count; i++) {
        sl_vec corners[] = {b.points[0].point, b.points[i - 1].point, b.points[i].point};
        sum = sl_vec_add(sum, sl_draft_area(corners, 3));
    }
    return sl_vec_unit(sum);
}

/* Where the run of points that share a coordinate with point `start` ends. */
static size_t level_end(block b, size_t start, int axis, double noise) {
    size_t end = start + 1;
    while (end < b.count && fabs(coordinate(b, end, axis) - coordinate(b, start, axis)) <= noise) {
        end++;
    }
    return end;
}

/* Whether the block is contours at several levels of one coordinate. A slightly tilted contour
 * with few decimals has levels too, but goes up and down through them, within one plane. */
static bool has_levels(block b, int axis, double noise) {
    size_t in_levels = 0;
    bool rises = false;
    bool falls = false;
    for (size_t start = 0, end; start < b.count; start = end) {
        end = level_end(b, start, axis, noise);
        in_levels += end - start >= 3 ? end - start : 0;
        rises |= end < b.count && coordinate(b, end, axis) > coordinate(b, start, axis);
        falls |= end < b.count && coordinate(b, end, axis) < coordinate(b, start, axis);
    }
    if (5 * in_levels < 3 * b.count) { /* most points must be in levels that could be contours */
        return false;
    }
    sl_vec along = {axis == 0, axis == 1, axis == 2};
    sl_vec normal = normal_of(b);
    bool tilted = extent(b, normal) < 0.75 * extent(b, along) * fabs(sl_vec_dot(normal, along));
    bool upright = extent(b, normal) <= noise && sl_vec_length(normal) > 0;
    return !(rises && falls && tilted) && !upright;
}

static sl_code add_contour(block b, size_t start, size_t end, sl_draft *draft, sl_error *error) {
    for (size_t i = start; i < end; i++) {
        SL_TRY(sl_draft_add_point(draft, b.points[i].point, error));
    }
    return sl_draft_end_contour(draft, 0, error);
}

/* A block that is the whole stack may be cut across x or y too, and must be flat if it is not. */
static sl_code cut_block(block b, bool whole, const sl_remarks *remarks, sl_draft *draft,
                         sl_error *error) {
    double size = size_of(b);
    double noise = NOISE * size;
    for (int axis = 2; axis >= (whole ? 0 : 2); axis--) {
        if (has_levels(b, axis, noise)) {
            if (axis != 2) {
                SL_REMARK(remarks,
                          "z varies within the contours, so they are taken to end where %s changes",
                          sl_column_role_names[axis]);
            }
            for (size_t start = 0, end; start < b.count; start = end) {
                end = level_end(b, start, axis, noise);
                SL_TRY(add_contour(b, start, end, draft, error));
            }
            return SL_OK;
        }
    }
    if (whole && extent(b, normal_of(b)) > FLATNESS * size) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it is ambiguous where the contours from line %u on end, as z changes "
                       "within them: add blank lines or a column of ids (--columns contour=...)",
                       b.points[0].line);
    }
    return add_contour(b, 0, b.count, draft, error);
}

static double longest_edge(block b) {
    double longest = 0;
    for (size_t i = 1; i < b.count; i++) {
        longest = fmax(longest, distance(b, i - 1, i));
    }
    return longest;
}

typedef enum {
    BLANK_BETWEEN,  /* it ends a contour */
    BLANK_DOUBTFUL, /* it ends one too, though the points run on across it */
    BLANK_STRAY,    /* it lies within a contour */
    BLANK_KINDS
} blank_kind;

/* Judges the blank line before point `at`. It is stray only if it cuts off one or two points, which
 * are no outline, and they are just what closes the outline on its other side: they fill its gap,
 * or repeat its first point. */
static blank_kind judge_blank(block all, size_t at) {
    bool level = all.points[at].point.z == all.points[at - 1].point.z;
    bool tilted = at > 1 && all.points[at - 1].point.z != all.points[at - 2].point.z;
    if (!level && !tilted) {
        return BLANK_BETWEEN;
    }
    size_t first = at - 1;
    size_t last = at;
    double z = all.points[at].point.z;
    while (first && !all.points[first].before && (!level || all.points[first - 1].point.z == z)) {
        first--;
    }
    while (last + 1 < all.count && !all.points[last + 1].before &&
           (!level || all.points[last + 1].point.z == z)) {
        last++;
    }
    double step = LONG_STEP * fmax(longest_edge((block){all.points + first, at - first}),
                                   longest_edge((block){all.points + at, last + 1 - at}));
    double gap = fmax(distance(all, first, at - 1), distance(all, at, last));
    bool stub = level && (at - first < 3 || last + 1 - at < 3);
    if (distance(all, at - 1, at) > step || !(stub || gap > step)) {
        return BLANK_BETWEEN;
    }
    double joint = fmax(distance(all, at - 1, at), distance(all, first, last));
    bool closes = CLOSES_BY * joint < gap || distance(all, first, last) == 0;
    return stub && joint <= step && closes ? BLANK_STRAY : BLANK_DOUBTFUL;
}

typedef struct {
    size_t count;
    uint32_t first_line;
} blanks;

static void remark_on_blanks(blanks seen, const char *which, const sl_remarks *remarks) {
    if (seen.count) {
        SL_REMARK(remarks, "lines without a point that %s: %zu, the first being line %u", which,
                  seen.count, seen.first_line);
    }
}

/* In a double-spaced table, only a wider gap than this is a blank line. */
static uint32_t line_spacing(block all) {
    uint32_t spacing = UINT32_MAX;
    for (size_t i = 1; i < all.count; i++) {
        spacing = SL_MIN(spacing, all.points[i].line - all.points[i - 1].line);
    }
    return spacing;
}

static sl_code check_sizes(const sl_draft *draft, size_t first, const sl_table_stack *stack,
                           sl_error *error) {
    size_t count = draft->parts.count - first;
    size_t small = 0;
    for (size_t c = first; c < draft->parts.count; c++) {
        small += draft->offsets.items[c + 1] - draft->offsets.items[c] < 3;
    }
    if (small == count || (small > 2 && 2 * small > count)) {
        return SL_FAIL(
            error, SL_ERROR_INPUT,
            "%zu of the %zu contours from line %u on would have under 3 points: the rows "
            "of a contour must stand together, and share its id",
            small, count, stack->points.items[0].line);
    }
    return SL_OK;
}

static sl_code cut(const sl_table_stack *stack, bool by_level, const sl_remarks *remarks,
                   sl_draft *draft, sl_error *error) {
    block all = {stack->points.items, stack->points.count};
    size_t first = draft->parts.count;
    uint32_t spacing = line_spacing(all);
    blanks seen[BLANK_KINDS] = {0};
    for (size_t start = 0, end = 1; end <= all.count; end++) {
        if (end < all.count && all.points[end].before != SL_BREAK_ID) {
            uint32_t line = all.points[end].line;
            if (!all.points[end].before || line - all.points[end - 1].line == spacing) {
                continue;
            }
            blank_kind kind = spacing == 1 ? judge_blank(all, end) : BLANK_BETWEEN;
            if (seen[kind].count++ == 0) {
                seen[kind].first_line = line - 1;
            }
            if (kind == BLANK_STRAY) {
                continue;
            }
        }
        block piece = {all.points + start, end - start};
        SL_TRY(by_level ? cut_block(piece, piece.count == all.count, remarks, draft, error)
                        : add_contour(piece, 0, piece.count, draft, error));
        start = end;
    }
    remark_on_blanks(seen[BLANK_STRAY], "lie within an outline, and so do not end it", remarks);
    remark_on_blanks(seen[BLANK_DOUBTFUL], "end a contour, though its outline seems to go on",
                     remarks);
    return check_sizes(draft, first, stack, error);
}

sl_code sl_sections_cut(const sl_table_stack *stack, const sl_remarks *remarks, sl_draft *draft,
                        sl_error *error) {
    *draft = (sl_draft){0};
    return cut(stack, true, remarks, draft, error);
}

sl_code sl_sections_append(const sl_table_stack *stack, const sl_remarks *remarks, sl_draft *draft,
                           sl_error *error) {
    return cut(stack, false, remarks, draft, error);
}
