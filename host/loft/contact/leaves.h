/* Searching two short stretches of curve, which the hulls could not tell apart, for a crossing. */
#ifndef SL_LOFT_CONTACT_LEAVES_H
#define SL_LOFT_CONTACT_LEAVES_H

#include "loft/contact/screen.h"

/* Where two sweeps cross, or one crosses itself. */
typedef struct {
    const sl_sweep *sweeps[2];
    int spans[2];
    double t[2], v[2];
} sl_contact;

enum {
    SL_FEW_INSTANTS = SL_SCREEN_INSTANTS,
    SL_MANY_INSTANTS = 6 * SL_SCREEN_INSTANTS
};

/* Even steps through the heights that two sweeps share. */
typedef struct {
    int count;
    double low, high; /* those heights */
    double t[2][SL_MANY_INSTANTS];
    sl_screen_weights weights[2][SL_MANY_INSTANTS / SL_SCREEN_INSTANTS];
} sl_instants;

void sl_instants_choose(const sl_sweep *a, const sl_sweep *b, int count, sl_instants *instants);

typedef void sl_contact_visitor(void *context, const sl_contact *contact);

/* Visits some crossings of the two leaves, if they have any. Curves that only touch do not
 * cross. If the hulls are the same, the second leaf may be the first, or follow it. */
void sl_leaves_search(sl_screen *screen, const sl_hull *const hulls[2], const int leaves[2],
                      const sl_instants *instants, sl_contact_visitor *visit, void *context);

#endif
