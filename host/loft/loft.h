/* A tube on its way to becoming a surface. Coordinates are relative to the stack's centre, in units
 * of a power of two near its diagonal, so that nothing depends on position or scale. */
#ifndef SL_LOFT_LOFT_H
#define SL_LOFT_LOFT_H

#include "base/settings.h"
#include "contour/tubes.h"
#include "kernels/loft.h"
#include "kernels/measure.h"
#include "loft/row.h"

/* One stack's share of a worker. */
typedef struct sl_fit sl_fit;

/* How the rows are joined across the slices. */
typedef struct {
    int degree, rows; /* of the net */
    double *u;        /* [row count]: where each row lies */
    bool *creases;    /* [row count]: the rows at which the surface may have an edge */
    double *knots;    /* [rows + degree + 1] */
    sl_loft_step *steps;
} sl_profile;

/* A fault of the surface at or after one row. */
typedef struct {
    double crossing[2]; /* the two v at which a section crosses itself, or -1 */
    bool on_row;        /* whether that section is the row itself */
    double fold;        /* how far the surface runs backwards */
} sl_fault;

typedef enum {
    SL_LOFT_STARTING,  /* its rows have to be made */
    SL_LOFT_SOLVING,   /* some rows are stale */
    SL_LOFT_LOFTING,   /* the rows are good */
    SL_LOFT_MEASURING, /* the surface is as good as it will get */
    SL_LOFT_DONE
} sl_loft_state;

typedef struct {
    sl_fit *fit;
    const sl_tube *tube;
    sl_loft_state state;
    int round; /* of solving */
    int restarts, untanglings;
    bool approximating;
    int row_count;
    sl_row *rows;
    int *warps;     /* [row_count]: how hard each row and the next are matched, as in warp.h */
    sl_knots knots; /* common to the rows; the first is 0 */

    /* The curves of the last round, for the rows that are not stale. */
    sl_knots kept_knots;
    const double *kept;

    sl_profile profile;
    sl_fault *faults; /* [row_count] */

    /* Where things are in the current job. */
    sl_space space;
    sl_nodes nodes;
    sl_offset curves, samples, net, misses, verdicts, sums;
    int first_system, end_system, miss_count, sum_count;

    sl_surface surface;
    double miss; /* the most that the surface's sections differ from the rows' curves */
    double volume, area;
    sl_vec moment;
} sl_loft;

struct sl_fit {
    const sl_settings *settings;
    const sl_options *options; /* those of the settings */
    const sl_stack *stack;
    sl_arena *arena;
    size_t bytes; /* taken from the arena so far */
    sl_notes notes;
    sl_tubes tubes;
    double unit;     /* the length that counts as 1 */
    double diagonal; /* in that unit */
    sl_loft *lofts;  /* [tubes.count] */
    uint64_t rows_solved_again, rows_repaired;
};

/* Prepares the tube for its first round. */
sl_code sl_loft_open(sl_loft *loft, sl_fit *fit, const sl_tube *tube);

/* Readies the loft for its next round: makes its rows if it has none, and chooses their knots.
 * Fails the stack if the net would be too large. */
sl_code sl_loft_prepare(sl_loft *loft);

/* How far an end is drawn out, in input units. A lone ring's prism is the surface itself. */
static inline sl_vec sl_loft_extension(const sl_loft *loft, int end) {
    return loft->tube->ring_count > 1 ? loft->tube->extension[end] : (sl_vec){0, 0, 0};
}

/* Of the stack's diagonal: the most that a point may be missed by. */
#define SL_RESIDUAL_LIMIT 5e-10

#endif
