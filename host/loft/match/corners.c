#include "loft/match/corners.h"

#include "base/dispatch.h"
#include "base/error.h"
#include "loft/match/tips.h"

#define DEGREES (SL_PI / 180)
#define SHARP (67 * DEGREES)        /* between the turns of a pentagon and of a hexagon */
#define LEAST_KINK (24 * DEGREES)   /* the least turn that is ever a corner of itself */
#define STRAIGHT_ARM (20 * DEGREES) /* the most that the arm of a corner bends */

#define ARM_TOLERANCES 8    /* an arm is long beside the tolerance if it has so many */
#define ARM_RISERS 4        /* and long beside the pixel steps */
#define SHORTEST_ARM 1.5e-4 /* of the perimeter; less is a slip of the hand */
#define PROMINENT_ARM 0.02  /* of the perimeter: a corner with such an arm needs no partner */

enum {
    LEAST_ROUND = 6,   /* points of a polygon that may stand for a circle */
    LEAST_RISERS = 8,  /* of a tube of pixel outlines */
    ROUGH_CHANGES = 3, /* a row, from turning one way to the other */
    LONGEST_WALK = 256
};

/* A row with its turns. */
typedef struct {
    sl_row *row;
    float *turns;
    int *bends; /* the points that turn by half of LEAST_KINK or more */
    int bend_count;
} polygon;

/* atan2(), for a sine that is not negative, to within an ulp or two. Unlike that it can be taken
 * for many at once: the angle is folded to within 22.5 degrees of 0, where nine terms of the series
 * are enough. */
static inline float angle_of(float sine, float cosine) {
    float less = SL_MIN(sine, fabsf(cosine));
    float more = SL_MAX(sine, fabsf(cosine));
    bool from_diagonal = less > 0.41421356F * more;
    float x =
        (from_diagonal ? less - more : less) / ((from_diagonal ? less + more : more) + FLT_MIN);
    float series = 0;
    for (int power = 17; power > 0; power -= 2) {
        series = 1.0F / (float)power - x * x * series;
    }
    float angle = x * series + (from_diagonal ? (float)(SL_PI / 4) : 0);
    angle = sine > fabsf(cosine) ? (float)(SL_PI / 2) - angle : angle;
    return cosine < 0 ? (float)SL_PI - angle : angle;
}

static inline float turn_between(sl_vec from, sl_vec at, sl_vec to, sl_vec forward) {
    sl_vec before = sl_vec_sub(at, from);
    sl_vec after = sl_vec_sub(to, at);
    sl_vec across = sl_vec_cross(before, after);
    float angle = angle_of((float)sl_vec_length(across), (float)sl_vec_dot(before, after));
    return (float)sl_vec_dot(across, forward) < 0 ? -angle : angle;
}

double sl_row_turn(const sl_row *row, int i) {
    if (!row->closed && (i == 0 || i == row->count - 1)) {
        return 0;
    }
    return turn_between(row->points[sl_row_previous(row, i)], row->points[i],
                        row->points[sl_row_next(row, i)], row->forward);
}

SL_DISPATCHED static void find_turns(const sl_row *row, float *restrict turns) {
    const sl_vec *points = row->points;
    sl_vec forward = row->forward;
    int last = row->count - 1;
    for (int i = 1; i < last; i++) {
        turns[i] = turn_between(points[i - 1], points[i], points[i + 1], forward);
    }
    turns[0] = (float)sl_row_turn(row, 0);
    turns[last] = (float)sl_row_turn(row, last);
}

static bool polygon_make(sl_row *row, sl_arena *arena, polygon *p) {
    *p = (polygon){row, SL_NEW(arena, float, row->count), SL_NEW(arena, int, row->count), 0};
    if (!p->turns || !p->bends) {
        return false;
    }
    find_turns(row, p->turns);
    int count = 0;
    for (int i = 0; i < row->count; i++) {
        p->bends[count] = i;
        count += fabsf(p->turns[i]) >= LEAST_KINK / 2;
    }
    p->bend_count = count;
    return true;
}

static double edge_length(const sl_row *row, int i) {
    return sl_vec_length(sl_row_edge(row, i));
}

/* How far the row runs from point i, forwards or backwards, before it turns by `bend`; but no more
 * than `enough`. */
static double arm(const sl_row *row, int i, bool forwards, double bend, double enough) {
    double cosine = cos(bend);
    int edge = forwards ? i : sl_row_previous(row, i);
    sl_vec heading = sl_vec_unit(sl_row_edge(row, edge));
    double length = 0;
    for (int k = 0; k < LONGEST_WALK && length < enough && edge < sl_row_edges(row); k++) {
        double step = edge_length(row, edge);
        if (sl_vec_dot(sl_row_edge(row, edge), heading) < cosine * step) {
            return length;
        }
        length += step;
        edge = forwards ? sl_row_next(row, edge) : sl_row_previous(row, edge);
    }
    return edge < sl_row_edges(row) ? enough : length;
}

/* A riser is a short edge between two equal and opposite turns. Returns their mean length if they
 * make up much of the tube's turning, as on outlines of pixels; else 0. */
static double riser_length(const polygon *polygons, int count) {
    int64_t turns = 0;
    int64_t risers = 0;
    double total = 0;
    for (const polygon *p = polygons; p < polygons + count; p++) {
        int last = -1;
        for (int k = 0; k < p->bend_count; k++) {
            int i = p->bends[k];
            if (fabsf(p->turns[i]) < LEAST_KINK) {
                continue;
            }
            turns++;
            if (last >= 0 && fabsf(p->turns[i] + p->turns[last]) < 0.25F * fabsf(p->turns[i])) {
                double length = sl_vec_distance(p->row->points[i], p->row->points[last]);
                bool is_short = length < p->row->perimeter / 32;
                risers += is_short;
                total += is_short ? length : 0;
            }
            last = i;
        }
    }
    bool stepped = risers >= LEAST_RISERS + count && 4 * risers >= turns;
    return stepped ? total / (double)risers : 0;
}

/* Whether a large turn belongs to a run of like ones, as at the tip of a coarse ellipse. */
static bool is_gradual(const polygon *p, int i) {
    double turn = fabsf(p->turns[i]);
    double sign = p->turns[i] < 0 ? -1 : 1;
    double before = sign * p->turns[sl_row_previous(p->row, i)];
    double after = sign * p->turns[sl_row_next(p->row, i)];
    return SL_MIN(before, after) >= turn / 4 && before + turn + after <= 3 * SHARP &&
           turn <= 110 * DEGREES;
}

/* Whether a small turn stands alone between straight runs, or ends one with a bevel. */
static bool is_isolated(const polygon *p, int i) {
    double turn = fabsf(p->turns[i]);
    double before = fabsf(p->turns[sl_row_previous(p->row, i)]);
    double after = fabsf(p->turns[sl_row_next(p->row, i)]);
    double less = SL_MIN(before, after);
    double more = SL_MAX(before, after);
    return more <= turn / 6 || (less <= turn / 20 && (more < 1.5 * turn || more >= SHARP));
}

/* Of the circle through point i and its neighbours. */
static double curvature(const polygon *p, int i) {
    const sl_row *row = p->row;
    sl_vec before = row->points[sl_row_previous(row, i)];
    return sinf(p->turns[i]) / sl_vec_distance(before, row->points[sl_row_next(row, i)]);
}

/* Whether point i is one of three in a row that lie on one arc with their neighbours. */
static bool is_on_arc(const polygon *p, int i) {
    double here = curvature(p, i);
    int run = 1;
    for (int way = 0; way < 2; way++) {
        for (int k = 0, j = i; k < 2; k++, run++) {
            j = way ? sl_row_next(p->row, j) : sl_row_previous(p->row, j);
            if (!(fabs(curvature(p, j) - here) <= 0.2 * fabs(here))) {
                break;
            }
        }
    }
    return run >= 3;
}

static bool has_arms(const sl_row *row, int i, double bend, double least) {
    return arm(row, i, true, bend, least) >= least && arm(row, i, false, bend, least) >= least;
}

/* `least` is the shortest arm of a corner. */
static bool is_sharp(const polygon *p, int i, bool rough, double least) {
    const sl_row *row = p->row;
    double turn = fabsf(p->turns[i]);
    if (turn < LEAST_KINK) {
        return false;
    }
    if (row->closed && row->count < LEAST_ROUND) {
        return has_arms(row, i, STRAIGHT_ARM, least);
    }
    if (turn >= SHARP) {
        return !is_gradual(p, i) && has_arms(row, i, STRAIGHT_ARM, least);
    }
    return !rough && is_isolated(p, i) &&
           has_arms(row, i, turn / 6, 2 * SL_MAX(least, PROMINENT_ARM * row->perimeter));
}

/* Returns how many points it marked. */
static int mark_sharp(const polygon *p, double tolerance, double riser, bool rough) {
    sl_row *row = p->row;
    double least = SL_MAX(ARM_TOLERANCES * tolerance, ARM_RISERS * riser);
    least = SL_MAX(least, SHORTEST_ARM * row->perimeter);
    int marked = 0;
    for (int k = 0; k < p->bend_count; k++) {
        int i = p->bends[k];
        if (is_sharp(p, i, rough, least)) {
            row->marks[i] |= SL_MARK_SHARP;
            marked++;
        }
    }
    /* Where many of the turns are corners, so are the rest, but for those on arcs. */
    bool polygonal = !rough && marked >= 2 && 4 * marked >= p->bend_count;
    for (int k = 0; polygonal && k < p->bend_count; k++) {
        int i = p->bends[k];
        if (!row->marks[i] && !is_on_arc(p, i) &&
            has_arms(row, i, STRAIGHT_ARM, SL_MAX(least, PROMINENT_ARM * row->perimeter))) {
            row->marks[i] |= SL_MARK_SHARP;
            marked++;
        }
    }
    return marked;
}

static void keep_prominent(sl_row *row) {
    double enough = PROMINENT_ARM * row->perimeter;
    for (int i = 0; i < row->count; i++) {
        if (row->marks[i] && arm(row, i, true, STRAIGHT_ARM, enough) < enough &&
            arm(row, i, false, STRAIGHT_ARM, enough) < enough) {
            row->marks[i] = 0;
        }
    }
}

/* Small corners count only where a neighbouring row has as many, as the teeth of a gear do and the
 * jitter of a hand does not. */
static sl_code mark_automatically(const polygon *polygons, int count, double tolerance, bool rough,
                                  sl_arena *arena) {
    int *marked = SL_NEW(arena, int, count);
    if (!marked) {
        return SL_ERROR_MEMORY;
    }
    double riser = riser_length(polygons, count);
    for (int r = 0; r < count; r++) {
        marked[r] = polygons[r].row->ring->pole
                        ? 0
                        : mark_sharp(&polygons[r], tolerance, riser, rough || riser > 0);
    }
    for (int r = 0; r < count; r++) {
        bool repeated =
            (r > 0 && marked[r - 1] == marked[r]) || (r + 1 < count && marked[r + 1] == marked[r]);
        if (marked[r] && (!repeated || marked[r] < LEAST_ROUND)) {
            keep_prominent(polygons[r].row);
        }
    }
    return SL_OK;
}

/* Whether the rows' notable turns keep changing sides. With `unmarked`, sharp points do not count.
 */
static bool is_rough(const polygon *polygons, int count, bool unmarked) {
    int64_t turns = 0;
    int64_t changes = 0;
    for (const polygon *p = polygons; p < polygons + count; p++) {
        float last = 0;
        for (int k = 0; k < p->bend_count; k++) {
            int i = p->bends[k];
            if (!(unmarked && p->row->marks[i])) {
                turns++;
                changes += last * p->turns[i] < 0;
                last = p->turns[i];
            }
        }
    }
    return changes >= ROUGH_CHANGES * (int64_t)count && 4 * changes >= turns;
}

static void apply(const polygon *p, sl_corner_rule rule) {
    sl_row *row = p->row;
    if (row->ring->pole || (rule.angle <= 0 && !sl_row_has_mark(row, SL_MARK_SHARP))) {
        return;
    }
    for (int i = 0; i < row->count; i++) {
        if (rule.angle > 0 && fabsf(p->turns[i]) >= rule.angle * DEGREES * (1 - 1e-6)) {
            row->marks[i] |= SL_MARK_SHARP | SL_MARK_CORNER;
        } else if (rule.angle == SL_AUTO && rule.kinks && row->marks[i]) {
            row->marks[i] |= SL_MARK_CORNER;
        }
    }
}

sl_code sl_rows_mark_corners(sl_row *rows, int count, sl_corner_rule rule, sl_arena *arena,
                             bool *rough) {
    sl_arena_mark mark = sl_arena_here(arena);
    polygon *polygons = SL_NEW(arena, polygon, count);
    if (!polygons) {
        return SL_ERROR_MEMORY;
    }
    for (int r = 0; r < count; r++) {
        if (!polygon_make(&rows[r], arena, &polygons[r])) {
            return SL_ERROR_MEMORY;
        }
    }
    SL_TRY(mark_automatically(polygons, count, rule.tolerance,
                              rule.medical || is_rough(polygons, count, false), arena));
    *rough = is_rough(polygons, count, true);
    for (int r = 0; r < count; r++) {
        apply(&polygons[r], rule);
        if (rule.tips && !rule.medical && !*rough && !rows[r].ring->pole) {
            sl_row_mark_tips(&rows[r], polygons[r].turns);
        }
    }
    sl_arena_rewind(arena, mark);
    return SL_OK;
}
