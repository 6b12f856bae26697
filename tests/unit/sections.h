/* Random closed sections on random knots, in the memory that kernels work on. */
#ifndef SL_TESTS_SECTIONS_H
#define SL_TESTS_SECTIONS_H

#include "kernels/spans.h"
#include "reference.h"
#include "spline/knots.h"

enum {
    MOST_SPANS = 500,
    STRIDE = MOST_SPANS + 12,
    ROWS = 5
};

typedef struct {
    sl_space space;
    double knots[MOST_SPANS + 13];
    double pieces[MOST_SPANS * 60];
    int buckets[SL_BUCKETS * MOST_SPANS + 1];
    double net[ROWS][3][STRIDE];
} sections;

static inline sl_team team_of(sections *s) {
    return (sl_team){.memory = (char *)s};
}

/* Ellipses, in which `rough` control points from `start` are pushed by up to `push`. */
static inline void random_sections(uint64_t *seed, int degree, int spans, int start, int rough,
                                   double push, sections *s) {
    double steps[MOST_SPANS];
    random_steps(seed, spans, 4, steps);
    sl_knots_extend((sl_knots){spans, steps}, degree, true, s->knots);
    s->space = (sl_space){.knots = offsetof(sections, knots),
                          .pieces = offsetof(sections, pieces),
                          .buckets = offsetof(sections, buckets),
                          .spans = spans,
                          .stride = STRIDE,
                          .periodic = true};
    sl_kernel_spans(team_of(s), degree);
    for (int r = 0; r < ROWS; r++) {
        for (int j = 0; j < spans + degree; j++) {
            double angle = 2 * SL_PI * j / spans;
            double most = (j - start + spans) % spans < rough ? push : 0;
            for (int c = 0; c < 2; c++) {
                double place =
                    (c ? 0.4 * sin(angle) : cos(angle)) + sl_random_real(seed, -most, most);
                s->net[r][c][j] = j < spans ? place : s->net[r][c][j - spans];
            }
        }
    }
}

#endif
