/* Finding where sweeps cross themselves or each other. Their hulls prove most stretches apart for
 * all heights. What is left is traced at even steps of the height. */
#ifndef SL_LOFT_CONTACT_SEARCH_H
#define SL_LOFT_CONTACT_SEARCH_H

#include "loft/contact/leaves.h"
#include "stackloft/core.h"

typedef struct {
    const sl_sweep *sweeps; /* with their boxes, unless `compares` is NULL */
    int count;
    /* Whether two sweeps whose boxes meet are to be compared; NULL if none are. */
    bool (*compares)(void *context, const sl_sweep *a, const sl_sweep *b);
    sl_contact_visitor *visit;
    /* Sees the hull of each fresh sweep, unless it is NULL. */
    void (*inspect)(void *context, const sl_hull *hull);
    void *context;
    /* What may still be spent, in comparisons of two nodes. The search stops if it is used up. */
    double *effort;
} sl_sweep_search;

/* Searches each fresh sweep, and each pair with a fresh one in it. */
sl_code sl_sweeps_search(const sl_sweep_search *search, sl_arena *arena);

#endif
