#include "loft/blend/prune.h"

#include "base/error.h"

/* The longest outline of a pocket, in the radii of the discs at its mouth. An end that closes on
 * itself keeps more of its length. */
#define LONGEST_POCKET 50.0
#define LONGEST_FREE_POCKET 8.0

#define HIDDEN 0.15 /* of the area that a pocket sweeps: what it may sweep backwards */

typedef struct {
    int count;
    sl_spoke *spokes; /* from one that is in no pocket, and with that again at the end */
    int *closers;     /* the other spoke of each disc if that comes later on this front, else -1 */
    int *outsiders;   /* how many spokes before each are not inner */
    double *lengths;  /* along the front, up to each */
    double longest;
} pruner;

static int first_anchor(const sl_front *front) {
    int widest = 0;
    for (int k = 0; k < front->spoke_count; k++) {
        if (!front->spokes[k].inner) {
            return k;
        }
        if (front->spokes[k].disc->radius > front->spokes[widest].disc->radius) {
            widest = k;
        }
    }
    return widest;
}

static sl_code pruner_open(const sl_front *front, pruner *p) {
    sl_arena *scratch = front->wall->loft->fit->scratch;
    int count = front->spoke_count;
    *p = (pruner){count,
                  SL_NEW(scratch, sl_spoke, count + 1),
                  SL_NEW(scratch, int, count + 1),
                  SL_NEW_ZEROED(scratch, int, count + 1),
                  SL_NEW_ZEROED(scratch, double, count + 1),
                  front->wall->ends[front->end].meets ? LONGEST_POCKET : LONGEST_FREE_POCKET};
    if (!p->spokes || !p->closers || !p->outsiders || !p->lengths) {
        return SL_ERROR_MEMORY;
    }
    int first = first_anchor(front);
    for (int k = 0; k <= count; k++) {
        sl_spoke *spoke = &p->spokes[k];
        *spoke = front->spokes[(first + k) % count];
        spoke->v += first + k >= count;
        p->closers[k] = -1;
        if (k < count && spoke->inner && spoke->disc->opener) {
            p->closers[spoke->disc->opener - 1] = k;
        } else if (spoke->inner) {
            spoke->disc->opener = k + 1;
        }
        if (k > 0) {
            p->outsiders[k] = p->outsiders[k - 1] + !spoke[-1].inner;
            p->lengths[k] = p->lengths[k - 1] + sl_xy_distance(spoke[-1].foot, spoke->foot);
        }
    }
    return SL_OK;
}

/* Whether the front between two spokes can move straight to the line between their centres. */
static bool is_in_sight(const pruner *p, int first, int last) {
    const sl_spoke *from = &p->spokes[first];
    const sl_spoke *to = &p->spokes[last];
    double way = from[1].left ? 1 : -1;
    double forward = 0;
    double backward = 0;
    for (const sl_spoke *s = from; s < to; s++) {
        double share = (s->v - from->v) / (to->v - from->v + DBL_MIN);
        sl_xy centre = sl_xy_mix(from->disc->centre, to->disc->centre, share);
        double swept = way * sl_xy_side(s[0].foot, s[1].foot, centre);
        forward += SL_MAX(swept, 0);
        backward += SL_MAX(-swept, 0);
    }
    return backward <= HIDDEN * forward;
}

/* The spoke that is kept after `first`: the farthest that leaves only whole pockets between. */
static int next_kept(const pruner *p, int first) {
    int kept = first + 1;
    double longest = p->longest * p->spokes[first].disc->radius;
    for (int k = first + 1; k < p->count && p->closers[k] > k;) {
        k = p->closers[k] + 1;
        if (p->outsiders[k] > p->outsiders[first + 1] ||
            p->lengths[k] - p->lengths[first] > longest) {
            break;
        }
        if (is_in_sight(p, first, k)) {
            kept = k;
        }
    }
    return kept;
}

/* Two laps each way, since the nearest crotch may lie across the start. */
static void calm_near_crotches(const sl_front *front) {
    int count = front->spoke_count;
    for (int way = 0; way < 2; way++) {
        double distance = INFINITY;
        sl_xy last = front->spokes->disc->centre;
        for (int n = 0; n < 2 * count; n++) {
            sl_medial_disc *disc = front->spokes[way ? count - 1 - n % count : n % count].disc;
            if (!disc->shared) {
                distance = 0;
            } else if (distance < 2 * front->reach) {
                distance += sl_xy_distance(last, disc->centre);
                double share = SL_MIN(distance / (2 * front->reach), 1);
                disc->calm = SL_MIN(disc->calm, share * share * (3 - 2 * share));
            }
            last = disc->centre;
        }
    }
}

sl_code sl_front_prune(sl_front *front) {
    if (front->spoke_count <= 0) {
        return SL_OK;
    }
    sl_arena *scratch = front->wall->loft->fit->scratch;
    sl_arena_mark mark = sl_arena_here(scratch);
    pruner p;
    SL_TRY(pruner_open(front, &p));
    front->spoke_count = 0;
    for (int k = 0; k < p.count; k = next_kept(&p, k)) {
        front->spokes[front->spoke_count++] = p.spokes[k];
    }
    sl_arena_rewind(scratch, mark);
    calm_near_crotches(front);
    return SL_OK;
}
