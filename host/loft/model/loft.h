/* A stack on its way to becoming surfaces. Each of its tubes is a loft, whose rows are solved in
 * patches. The wall of a patch ends as one sheet, or as several if it had to be cut.
 *
 * Coordinates are relative to the stack's centre, in units of a power of two near its diagonal, so
 * that nothing depends on position or scale. */
#ifndef SL_LOFT_MODEL_LOFT_H
#define SL_LOFT_MODEL_LOFT_H

#include "base/settings.h"
#include "loft/model/row.h"

/* One stack's share of a worker. */
typedef struct sl_fit sl_fit;

/* The rows first..last, which have their knots in common. The last is the next patch's first if it
 * is shared; else the tube is parted there. */
typedef struct {
    int first, last;
    sl_knots knots; /* the first is 0 */
} sl_patch;

typedef struct {
    sl_fit *fit;
    const sl_tube *tube;
    int series;   /* the same for tubes that lie on one run of slices */
    bool rough;   /* its contours jitter from side to side */
    bool matched; /* its rows have their parameters */
    int round;    /* of solving */
    int row_count, patch_count;
    sl_row *rows;
    sl_patch *patches;
    int first_system, end_system; /* in the current job */
    sl_offset rung_ends;          /* likewise */
} sl_loft;

typedef enum {
    SL_SHEET_FREE,
    SL_SHEET_MEETS, /* the caps of other sheets, in a plane between two slices */
    SL_SHEET_JOINED /* to the next or the previous sheet of its loft, along their shared row */
} sl_sheet_closure;

typedef struct {
    sl_sheet_closure closure;
    int gap;       /* that it faces: the number of the slice after that */
    sl_vec centre; /* of the sheet's last curve */
    sl_vec normal;
    sl_vec extension;
    double cap_area; /* once it is measured */
} sl_sheet_end;

/* One surface of the result. */
typedef struct {
    const sl_loft *loft;
    const sl_curve_space *space;
    int degree, rows;
    const double *knots; /* [rows + degree + 1] */
    const double *net;   /* `rows` curves */
    sl_sheet_end ends[2];
    double miss; /* the most that its sections differ from the rows' curves */

    sl_offset sums; /* in the current job */
    int sum_count;
    double volume, area; /* the area has no caps */
    sl_vec moment;
} sl_sheet;

typedef struct {
    sl_vec centre, normal; /* of one of its rings; zero if it has none */
} sl_slice_frame;

/* See states.c. */
typedef enum {
    SL_FIT_MATCHING,
    SL_FIT_SOLVING,
    SL_FIT_MEASURING,
    SL_FIT_DONE
} sl_fit_state;

struct sl_fit {
    const sl_settings *settings;
    const sl_options *options; /* those of the settings */
    const sl_stack *stack;
    sl_arena *arena;   /* for what lasts as long as the fit */
    sl_arena *scratch; /* for what does not outlast a step */
    size_t bytes;      /* taken from the arena so far */
    sl_notes notes;
    sl_fit_state state;
    sl_tubes tubes;
    double unit;     /* the length that counts as 1 */
    double diagonal; /* in that unit */
    bool jitters;    /* much of it is on rough tubes */
    bool rough;      /* it jitters, or is a scan */
    bool crowded;    /* some slice has more than one contour */
    sl_loft *lofts;  /* [tubes.count] */
    int slice_count;
    sl_slice_frame *slices;
    double effort; /* that the searches for crossings may still take: see contact/search.h */
    int sheet_count;
    sl_sheet *sheets; /* loft by loft */
    uint64_t rows_solved_again, rows_repaired;
};

/* Work on a stack stands between these two, which hold it to its share of the common arena and fail
 * it if `code` says that memory ran out. */
void sl_fit_enter(sl_fit *fit);
void sl_fit_leave(sl_fit *fit, sl_code code);

static inline bool sl_fit_failed(const sl_fit *fit) {
    return fit->notes.status == SL_STATUS_FAILED;
}

/* A point in the input's coordinates. */
static inline sl_vec sl_fit_place(const sl_fit *fit, sl_vec point) {
    return sl_vec_step(fit->tubes.centre, point, fit->unit);
}

/* The tolerance that the user or the file states; 0 if it is automatic or off. */
static inline double sl_fit_stated_tolerance(const sl_fit *fit) {
    return SL_MAX(fit->options->tolerance, 0) / fit->unit;
}

/* Whether a stack may have more surfaces than tubes for the sake of size. Scripts may count on one
 * surface from a stack that is one tube, and the paper's methods on one set of knots. */
bool sl_loft_may_be_cut(const sl_loft *loft);

static inline int sl_tube_end_slice(const sl_tube *tube, int end) {
    return tube->first_slice + end * (tube->ring_count - 1);
}

/* Whether a gap, which has the number of the slice after it, lies between two slices of a series.
 */
static inline bool sl_fit_gap_is_inner(const sl_fit *fit, int gap) {
    return gap > 0 && gap < fit->slice_count && sl_vec_length(fit->slices[gap - 1].normal) > 0 &&
           sl_vec_length(fit->slices[gap].normal) > 0;
}

/* How far the split has drawn out an end of the tube, in the fit's unit. */
static inline sl_vec sl_loft_extension(const sl_loft *loft, int end) {
    return sl_vec_scale(loft->tube->extension[end], 1 / loft->fit->unit);
}

/* The slice that a row lies on. */
static inline int sl_loft_slice(const sl_loft *loft, const sl_row *row) {
    return loft->tube->first_slice + (int)(row - loft->rows);
}

/* Fails the stack for the size of the net that starts at a row, and returns SL_ERROR_INPUT. */
sl_code sl_fit_refuse_net(sl_fit *fit, const sl_row *row, int rows, int columns);

/* Whether some row has yet to be solved. */
bool sl_loft_is_stale(const sl_loft *loft);

/* Of the stack's diagonal: the most that a point may be missed by. */
#define SL_RESIDUAL_LIMIT 5e-10

#endif
