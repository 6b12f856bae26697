#include "contour/common.h"

#include "contour/boxes.h"
#include "kernels/bspline.h"

#define ROUNDING 1e-13 /* of the sizes of a sum's terms */

/* Edges that all run right or all run left, as a function of x. Vertical ones add nothing, and are
 * left out. */
typedef struct {
    int first, end; /* its pieces, from left to right */
    double sign;
    sl_rect box;
} chain;

typedef struct {
    double right;    /* where it ends */
    double y, slope; /* at its start */
    double integral; /* of y, from the start of its chain to its own */
} piece;

typedef struct {
    int chain_count, piece_count;
    chain *chains;
    piece *pieces;
    double *lefts; /* where each piece starts */
} profile;

/* Adds the edges from point `first` up to `end`, with their heights taken from `base`. */
static void add_chain(profile *p, const sl_xy *points, int first, int end, double base) {
    bool rightwards = points[end].x > points[first].x;
    chain c = {p->piece_count, p->piece_count, rightwards ? 1 : -1, SL_RECT_EMPTY};
    int step = rightwards ? 1 : -1;
    const sl_xy *from = points + (rightwards ? first : end);
    double integral = 0;
    for (int k = first; k < end; k++, from += step) {
        sl_xy to = from[step];
        double width = to.x - from->x;
        if (width > 0) {
            p->lefts[c.end] = from->x;
            p->pieces[c.end++] = (piece){to.x, from->y - base, (to.y - from->y) / width, integral};
            integral += width * ((from->y + to.y) / 2 - base);
            c.box = sl_rect_join(c.box, sl_rect_of(*from, to));
        }
    }
    p->piece_count = c.end;
    p->chains[p->chain_count] = c;
    p->chain_count += c.end > c.first;
}

static bool profile_make(const sl_xy *points, int count, double base, sl_arena *arena, profile *p) {
    *p = (profile){.chains = SL_NEW(arena, chain, count + 1),
                   .pieces = SL_NEW(arena, piece, count),
                   .lefts = SL_NEW(arena, double, count)};
    if (!p->chains || !p->pieces || !p->lefts) {
        return false;
    }
    int first = 0;
    for (int i = 1; i < count; i++) {
        double so_far = points[i].x - points[first].x;
        if (so_far * (points[i + 1].x - points[i].x) < 0) {
            add_chain(p, points, first, i, base);
            first = i;
        }
    }
    add_chain(p, points, first, count, base);
    return true;
}

static int piece_at(const profile *p, const chain *c, double x) {
    return c->first + sl_bisect(p->lefts + c->first, c->end - c->first, x);
}

static double height_at(const profile *p, int k, double x) {
    return p->pieces[k].y + p->pieces[k].slope * (x - p->lefts[k]);
}

static double integral_to(const profile *p, const chain *c, double x) {
    int k = piece_at(p, c, x);
    return p->pieces[k].integral + (x - p->lefts[k]) * (p->pieces[k].y + height_at(p, k, x)) / 2;
}

/* The integral of the distance between two chains, over the x that they share. */
static double area_between(const profile *p, const chain *a, const profile *q, const chain *b,
                           double *effort) {
    double x = SL_MAX(a->box.low.x, b->box.low.x);
    double end = SL_MIN(a->box.high.x, b->box.high.x);
    if (a->box.high.y <= b->box.low.y || b->box.high.y <= a->box.low.y) {
        *effort -= 8;
        return fabs((integral_to(p, a, end) - integral_to(p, a, x)) -
                    (integral_to(q, b, end) - integral_to(q, b, x)));
    }
    double twice = 0;
    int steps = 0;
    for (int i = piece_at(p, a, x), j = piece_at(q, b, x); x < end; steps++) {
        double next = SL_MIN(p->pieces[i].right, q->pieces[j].right);
        double left = height_at(p, i, x) - height_at(q, j, x);
        double right = height_at(p, i, next) - height_at(q, j, next);
        double sum = fabs(left) + fabs(right);
        twice += (next - x) * (left * right < 0 ? (left * left + right * right) / sum : sum);
        i += p->pieces[i].right == next;
        j += q->pieces[j].right == next;
        x = next;
    }
    *effort -= 4 + steps;
    return twice / 2;
}

bool sl_common_area(const sl_xy *a, int a_count, const sl_xy *b, int b_count, sl_arena *arena,
                    double *effort, double *area) {
    profile p;
    profile q;
    *effort -= a_count + b_count;
    if (*effort < 0 || !profile_make(a, a_count, a->y, arena, &p) ||
        !profile_make(b, b_count, a->y, arena, &q)) {
        return false;
    }
    *effort -= (double)p.chain_count * q.chain_count / 4;
    double sum = 0;
    double size = 0;
    for (const chain *c = p.chains; c < p.chains + p.chain_count && *effort >= 0; c++) {
        for (const chain *d = q.chains; d < q.chains + q.chain_count; d++) {
            double width =
                SL_MIN(c->box.high.x, d->box.high.x) - SL_MAX(c->box.low.x, d->box.low.x);
            if (width > 0) {
                double term = area_between(&p, c, &q, d, effort);
                sum += c->sign * d->sign * term;
                size += term + width * (fabs(c->box.low.y) + fabs(d->box.high.y));
            }
        }
    }
    if (*effort < 0) {
        return false;
    }
    *area = fabs(sum) > ROUNDING * size ? fabs(sum) / 2 : 0;
    return true;
}
