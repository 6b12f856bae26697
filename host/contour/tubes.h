/* From a stack as it was drawn to tubes that can be lofted. */
#ifndef SL_CONTOUR_TUBES_H
#define SL_CONTOUR_TUBES_H

#include "base/arena.h"
#include "base/notes.h"
#include "base/vector.h"

/* Neighbouring points closer than this share of the stack's diagonal are one point. */
#define SL_SAME_POINT 2e-10

/* So are those closer than this share of their contour's typical edge. */
#define SL_NEAR_POINT 1e-5

/* One section of a tube: a polygon with no repeated neighbours and no closing point. A pole is a
 * ring of 1 point, or one that encloses nothing: 2 points, or a line walked out and back. */
typedef struct {
    int count;
    sl_vec *points; /* in the input's coordinates */
    int *sources;   /* each point's index in the stack, or -1 for one that mending made */
    int contour;    /* the input contour to name in a message */
    bool pole;
    sl_vec centre; /* of the enclosed area; of the line for a pole or an open section */
    sl_vec normal; /* unit; a closed ring winds anticlockwise about it, and looks simple along it */
} sl_ring;

/* Rings in lofting order. When aligned, their normals point the way that the tube runs, and open
 * sections all run the same way. Only the first and the last ring can be a pole. */
typedef struct {
    int ring_count;
    sl_ring *rings;
    int sign;   /* +1 solid, -1 hole */
    int parent; /* the tube that it lies directly inside, or -1 */
    /* The slice of its first ring; each further ring is on the next. Slices are numbered through
     * the stack, and a number is left out between two that have nothing to do with each other. */
    int first_slice;
    /* Whether each end lies against the caps of tubes that go on beyond it. At a step, those start
     * on the next slice number but in the same plane, and neither end is drawn out. */
    bool meets[2];
    /* It comes round to where it started. Its last ring has the points of its first, in the same
     * order, with the sources of the contour that repeats it. The ends have no caps, meet nothing
     * and are not drawn out. */
    bool loop;
    /* How far each end is drawn out before its cap. With one ring, these span its prism. */
    sl_vec extension[2];
} sl_tube;

typedef struct {
    int count;
    sl_tube *tubes;
    bool parallel; /* every ring is flat, but for rounding, and all normals are one or opposite */
    sl_vec centre; /* of the stack's bounding box */
    double diagonal;
    /* For each input point, the point of a ring whose place it shares: itself, the one that it
     * repeats, or -1 if it is left out. */
    int *twins;
    double merged; /* the farthest that an input point is from the point of a ring that stands for
                      it */
} sl_tubes;

/* Cleans, orders and splits `stack`, by the options `align`, `open`, `caps` and `tolerance`. With
 * `even_odd`, a contour inside another in one plane is always a hole, and never a step. Warnings go
 * to `notes`. Returns SL_ERROR_INPUT with the stack failed in `notes`, or SL_ERROR_MEMORY. */
sl_code sl_tubes_split(const sl_stack *stack, const sl_options *options, bool even_odd,
                       sl_arena *arena, sl_tubes *tubes, sl_notes *notes);

#endif
