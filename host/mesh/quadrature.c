#include "mesh/quadrature.h"

#include "kernels/bspline.h"
#include "solid/net.h"

enum {
    NEWTON_STEPS = 4
};

/* Legendre's polynomial P of the rule's degree n, and P' = n (x P - Q) / (x^2 - 1), where Q is the
 * one before. */
static double legendre(double x, double *slope) {
    double before = 1;
    double value = x;
    for (int k = 2; k <= SL_QUADRATURE_POINTS; k++) {
        double next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
        before = value;
        value = next;
    }
    *slope = SL_QUADRATURE_POINTS * (x * value - before) / (x * x - 1);
    return value;
}

/* The nodes are the roots of P, and the weights 2 / ((1 - x^2) P'^2). */
sl_quadrature sl_quadrature_make(void) {
    sl_quadrature rule;
    for (int i = 0; i < SL_QUADRATURE_POINTS; i++) {
        double x = cos(SL_PI * (i + 0.75) / (SL_QUADRATURE_POINTS + 0.5));
        double slope = 1;
        for (int step = 0; step < NEWTON_STEPS; step++) {
            double value = legendre(x, &slope);
            x -= value / slope;
        }
        rule.nodes[i] = x;
        rule.weights[i] = 2 / ((1 - x * x) * slope * slope);
    }
    return rule;
}

/* One term of the miss: a derivative in v at some place, times a weight. */
typedef struct {
    int span;
    double factors[SL_MAX_ORDER]; /* of the control points from `span` on */
} term;

static term term_at(const sl_surface *surface, double v, int order, double weight) {
    term made = {.span = sl_span(surface->knots_v, surface->columns, surface->degree_v, v)};
    sl_basis(surface->knots_v, surface->degree_v, made.span, v, order, made.factors);
    for (int b = 0; b <= surface->degree_v; b++) {
        made.factors[b] *= weight;
    }
    return made;
}

double sl_quadrature_miss(const sl_quadrature *rule, const sl_surface *surface, double from,
                          double to) {
    term terms[2 + SL_QUADRATURE_POINTS] = {term_at(surface, from, 0, 1),
                                            term_at(surface, to, 0, -1)};
    double radius = (to - from) / 2;
    for (int k = 0; k < SL_QUADRATURE_POINTS; k++) {
        terms[2 + k] =
            term_at(surface, from + radius * (1 + rule->nodes[k]), 1, radius * rule->weights[k]);
    }
    double sum = 0;
    for (int i = 0; i < surface->rows; i++) {
        sl_vec miss = {0, 0, 0};
        for (int k = 0; k < 2 + SL_QUADRATURE_POINTS; k++) {
            for (int b = 0; b <= surface->degree_v; b++) {
                miss = sl_vec_step(miss, sl_net_point(surface, i, terms[k].span + b),
                                   terms[k].factors[b]);
            }
        }
        sum += sl_vec_length(miss);
    }
    return sum / surface->rows;
}
