/* Which curve lies inside which. Two curves of one shape, such as concentric circles, can pass
 * through each other all at once, and then cross at none of the instants that are traced. */
#ifndef SL_LOFT_CONTACT_PASSING_H
#define SL_LOFT_CONTACT_PASSING_H

#include "loft/contact/leaves.h"

/* Whether the curve of a sweep at t goes round a point of its plane. */
bool sl_sweep_surrounds(const sl_sweep *sweep, double t, sl_vec point);

/* If one of two sweeps passes through the other, visits a contact for every span of both. */
void sl_hulls_search_passing(const sl_hull *const hulls[2], const sl_instants *instants,
                             sl_contact_visitor *visit, void *context);

#endif
