/* Screening two leaves at many instants side by side, in single precision, for the few pairs of
 * spans whose polygons may cross. */
#ifndef SL_LOFT_CONTACT_SCREEN_H
#define SL_LOFT_CONTACT_SCREEN_H

#include "loft/contact/hull.h"

enum {
    SL_SCREEN_INSTANTS = 16
};

/* The Bernstein weights of a sweep's Bezier curves at each instant. */
typedef struct {
    float values[SL_SWEEP_ORDER][SL_SCREEN_INSTANTS];
} sl_screen_weights;

/* Keeps the leaves that were screened last, since each is in several pairs. It knows them by the
 * addresses of their nodes and weights. */
typedef struct sl_screen sl_screen;

/* NULL if memory runs out. */
sl_screen *sl_screen_open(sl_arena *arena);

/* To be called before the first pair, and whenever a hull or its weights have changed. */
void sl_screen_forget(sl_screen *screen);

/* Sets suspects[i][j] to a bit for each instant at which span i of the first leaf may cross span j
 * of the second. With `connected`, the second is the first or follows it on the same curve. Returns
 * whether there are any. */
bool sl_screen_leaves(sl_screen *screen, const sl_hull *const hulls[2], const int leaves[2],
                      bool connected, const sl_screen_weights *const weights[2],
                      unsigned suspects[SL_LEAF_SPANS][SL_LEAF_SPANS]);

#endif
