/* Outlines in lofting order, with those of one slice together. */
#ifndef SL_CONTOUR_SLICES_H
#define SL_CONTOUR_SLICES_H

#include "contour/heights.h"

typedef struct {
    sl_outlines outlines;
    sl_vec centre; /* of the largest */
    sl_vec normal; /* the way that the slices run */
    bool starts;   /* nothing is lofted between this slice and the one before */
    bool steps;    /* it is the upper half of a step, in the plane of the one before */
    bool closes;   /* it is a copy of the first slice since that start, and ends a ring */
    bool parallel; /* to all the others since that start */
} sl_slice;

typedef struct {
    sl_slice *items;
    int count;
} sl_slices;

/* Appends the slices of one part to `slices`, which has room for one a contour. Without alignment
 * or with open sections, each has one outline. */
sl_code sl_slices_add(sl_split *split, const sl_outlines *outlines, sl_axis axis,
                      sl_slices *slices);

/* The distance between two slices along their normals. */
double sl_slices_gap(const sl_slice *a, const sl_slice *b);

#endif
