/* The fine match of two outlines: the monotone path of least summed cost through the pairs (i, j)
 * of their samples. A pair costs sqrt(distance^2 + 2 step^2) + 2.8 step (1 - cos turn)^2. Nothing
 * limits the stretch, so a whole bay can meet a few points.
 *
 * The pairs of a diagonal i + j = d do not depend on each other, so eight of them are taken at
 * once. Outlines that have been halved to a few dozen samples are searched in full. Each finer
 * search keeps to the eight pairs of a diagonal that lie about the path before, which makes the
 * whole linear in time. */
#ifndef SL_KERNELS_PATH_H
#define SL_KERNELS_PATH_H

#include "kernels/trace.h"

#define SL_PATH_COARSE 48 /* the most samples of outlines that are searched in full */
#define SL_PATH_LEVELS 10 /* of halving, which is enough for 24,576 samples */
#define SL_PATH_STRIPS (SL_PATH_COARSE / 8 + 1)
#define SL_PATH_STRIP_LENGTH (SL_PATH_COARSE + 8)
#define SL_PATH_FAR 1e30F
#define SL_PATH_BEHIND 3 /* of a diagonal's eight pairs, those before the guiding one */

/* Sets counts[2] to numbers of samples, about `step` apart, that can be halved often enough. None
 * is over 1/48 more than the longer outline has steps. */
SL_INLINE void sl_path_counts(const double *lengths, double step, int *counts) {
    int unit = 1;
    while (sl_larger(lengths[0], lengths[1]) / (step * unit) > SL_PATH_COARSE) {
        unit *= 2;
    }
    for (int k = 0; k < 2; k++) {
        counts[k] = unit * (int)sl_larger(lengths[k] / (step * unit) + 0.5, SL_TRACE_MARGIN);
    }
}

typedef struct {
    sl_trace before;
    sl_trace backwards; /* the row, with its sample j at count - j */
    float step;
    SL_GLOBAL const int *guides; /* an i on each diagonal; unused in a full search */
    SL_GLOBAL int *choices;      /* of each pair: -2 if j stayed, -1 if both i and j rose */
} sl_path_search;

/* The least totals of the pairs that lead to eight pairs (i, j). */
typedef struct {
    sl_octet left, below, corner; /* (i - 1, j), (i, j - 1) and (i - 1, j - 1) */
} sl_path_front;

SL_INLINE void sl_path_reverse(sl_trace row, sl_trace backwards) {
    for (int k = 1 - SL_TRACE_MARGIN; k < row.count + 8; k += 8) {
        int at = k < row.count ? k : row.count;
        sl_trace_octets from = sl_trace_from(row, row.count - at - 7);
        sl_trace_octets to = {sl_octet_reverse(from.x), sl_octet_reverse(from.y),
                              sl_octet_reverse(from.tx), sl_octet_reverse(from.ty)};
        sl_trace_set(backwards, at, to);
    }
}

/* The totals of the pairs (i + k, j - k). A step along both outlines weighs 1.5. */
SL_INLINE sl_octet sl_path_advance(const sl_path_search *s, int i, int j, sl_path_front front,
                                   SL_GLOBAL int *choices) {
    sl_trace_octets a = sl_trace_from(s->before, i);
    sl_trace_octets b = sl_trace_from(s->backwards, s->backwards.count - j);
    sl_octet dx = a.x - b.x;
    sl_octet dy = a.y - b.y;
    sl_octet turn = 1.0F - a.tx * b.tx - a.ty * b.ty;
    sl_octet cost =
        sl_octet_sqrt(dx * dx + dy * dy + 2 * s->step * s->step) + 2.8F * s->step * turn * turn;
    sl_octet corner = front.corner + 0.5F * cost;
    sl_octet rising = sl_octet_min(front.below, corner);
    sl_octet least = sl_octet_min(front.left, rising);
    sl_octet_flags stays = least != rising;
    SL_OCTET_FLAGS_STORE(stays + (stays | (rising == corner)), choices);
    return least + cost;
}

/* Goes up through j in strips of eight i. `borders` hands a strip's last totals to the next. */
SL_INLINE void sl_path_fill_all(const sl_path_search *s, SL_GLOBAL float *borders) {
    sl_octet far = sl_octet_all(SL_PATH_FAR);
    int length = s->backwards.count + 8;
    for (int j = 0; j < length; j++) {
        borders[j] = SL_PATH_FAR;
    }
    for (int i = 0; i <= s->before.count; i += 8) {
        sl_path_front front = {far, far, far};
        front.left = sl_octet_raise(far, sl_octet_all(i ? SL_PATH_FAR : 0));
        for (int j = 0; j < length; j++) {
            front.corner = front.left;
            front.left = sl_octet_raise(front.below, sl_octet_all(borders[j]));
            front.below =
                sl_path_advance(s, i, j, front, s->choices + i * SL_PATH_STRIP_LENGTH + 8 * j);
            borders[j - 7] = SL_PART(front.below, 7);
        }
    }
}

/* From one diagonal to the next, the eight pairs all move on either in i or in j. */
SL_INLINE void sl_path_fill_band(const sl_path_search *s) {
    sl_octet far = sl_octet_all(SL_PATH_FAR);
    sl_path_front front = {far, far, far};
    sl_octet totals = SL_OCTET(SL_PATH_FAR, SL_PATH_FAR, SL_PATH_FAR, 0.0F, SL_PATH_FAR,
                               SL_PATH_FAR, SL_PATH_FAR, SL_PATH_FAR);
    int last = s->before.count + s->backwards.count;
    for (int d = 1, guide = 0; d <= last; d++) {
        if (s->guides[d] > guide) {
            guide++;
            front.corner = front.below;
            front.left = totals;
            front.below = sl_octet_lower(totals, far);
        } else {
            front.corner = front.left;
            front.below = totals;
            front.left = sl_octet_raise(totals, far);
        }
        int i = guide - SL_PATH_BEHIND;
        totals = sl_path_advance(s, i, d - i, front, s->choices + 8 * d);
    }
}

/* Moves the pair (*i, *j) one step back along the path. Whatever the costs were, even NaN, it stays
 * among the pairs that were searched. */
SL_INLINE void sl_path_back(const sl_path_search *s, bool full, int *i, int *j) {
    int d = *i + *j;
    int at = *i / 8 * 8 * SL_PATH_STRIP_LENGTH + 8 * (*j + *i % 8) + *i % 8;
    if (!full) {
        at = 8 * d + ((*i - s->guides[d] + SL_PATH_BEHIND) & 7);
    }
    int choice = s->choices[at];
    if (*i == 0) {
        --*j;
    } else if (*j == 0) {
        --*i;
    } else {
        *i -= choice != 0;
        *j -= choice != -2;
    }
}

/* Sets the guides of the search that has twice the samples. */
SL_INLINE void sl_path_guide(const sl_path_search *s, bool full, SL_GLOBAL int *guides) {
    int i = s->before.count;
    int j = s->backwards.count;
    while (i + j > 0) {
        int from = i;
        SL_GLOBAL int *guide = guides + 2 * (i + j);
        sl_path_back(s, full, &i, &j);
        guide[0] = 2 * from;
        guide[-1] = from + i;
        guide[-2] = 2 * from - 1; /* the next step overwrites these two, unless i and j both fell */
        guide[-3] = 2 * from - 2;
    }
    guides[0] = 0;
}

/* Sets each sample's partner to the middle of those that the path gives it. A lone one is moved to
 * the foot of the perpendicular, if that is near. */
SL_INLINE void sl_path_settle(const sl_path_search *s, sl_trace row, SL_GLOBAL int *ends,
                              SL_GLOBAL double *partners) {
    int count = row.count;
    for (int i = s->before.count, j = count, last = i, seen = j;; sl_path_back(s, false, &i, &j)) {
        last = j == seen ? last : i;
        seen = j;
        ends[2 * j] = i;
        ends[2 * j + 1] = last;
        if (i + j == 0) {
            break;
        }
    }
    double per_step = 1.0 / s->step;
    double reached = -DBL_MAX;
    for (int j = 0; j < count; j++) {
        int first = j ? ends[2 * j] : ends[2 * count] - s->before.count;
        int last = ends[2 * j + 1];
        double ahead = sl_trace_ahead(s->before, last, row, j) * per_step;
        double play = 0.5 * (first == last);
        double partner = 0.5 * (first + last) + sl_smaller(sl_larger(ahead, -play), play);
        partners[j] = reached = sl_larger(partner, reached);
    }
    partners[count] = partners[0] + s->before.count;
    for (int j = count - 1; j > 0 && partners[j] > partners[count]; j--) {
        partners[j] = partners[count];
    }
}

SL_INLINE int sl_path_choices(int count) {
    return 8 * (2 * count + 1 + SL_PATH_STRIPS * SL_PATH_STRIP_LENGTH);
}

/* What sl_path_find() takes, if neither outline has over `count` samples. */
SL_INLINE sl_offset sl_path_bytes(int count) {
    return 3 * sl_trace_bytes(count) + sl_trace_bytes(8) * 2 * SL_PATH_LEVELS +
           SL_ROOM_FOR(int, sl_path_choices(count)) + 2 * SL_ROOM_FOR(int, 2 * count + 4) +
           SL_ROOM_FOR(float, SL_PATH_STRIP_LENGTH + 7);
}

/* Sets partners[0..row.count] to the sample of `before` that each of `row` is matched with. They
 * rise by before.count in all. The first samples of the two must belong together, and one of the
 * two must have more than SL_PATH_COARSE. */
SL_INLINE void sl_path_find(sl_trace before, sl_trace row, double step, sl_room room,
                            SL_GLOBAL double *partners) {
    sl_trace levels[SL_PATH_LEVELS][2];
    levels[0][0] = before;
    levels[0][1] = row;
    int most = before.count > row.count ? before.count : row.count;
    int level = 0;
    for (; most >> level > SL_PATH_COARSE; level++) {
        SL_ROLLED
        for (int side = 0; side < 2; side++) {
            levels[level + 1][side] = sl_trace_halve(levels[level][side], &room);
        }
    }
    sl_path_search s;
    s.backwards = sl_trace_open(row.count, &room);
    s.choices = SL_TAKE(&room, int, sl_path_choices(most));
    SL_GLOBAL int *guides = SL_TAKE(&room, int, 2 * most + 4) + 2;
    SL_GLOBAL int *next = SL_TAKE(&room, int, 2 * most + 4) + 2;
    SL_GLOBAL float *borders = SL_TAKE(&room, float, SL_PATH_STRIP_LENGTH + 7) + 7;
    for (int top = level; level >= 0; level--) {
        s.before = levels[level][0];
        s.backwards.count = levels[level][1].count;
        s.step = (float)(step * (1 << level));
        s.guides = guides;
        sl_path_reverse(levels[level][1], s.backwards);
        if (level == top) {
            sl_path_fill_all(&s, borders);
            sl_path_guide(&s, true, guides);
            continue;
        }
        sl_path_fill_band(&s);
        if (level == 0) {
            sl_path_settle(&s, row, next, partners);
            break;
        }
        sl_path_guide(&s, false, next);
        SL_GLOBAL int *spare = guides;
        guides = next;
        next = spare;
    }
}

#endif
