/* The syntax of a STEP file (ISO 10303-21), and its plain geometry. */
#ifndef SL_IO_EXPORT_PART21_H
#define SL_IO_EXPORT_PART21_H

#include <stdio.h>

#include "stackloft/core.h"

typedef struct {
    FILE *stream;
    int last; /* the number of the last entity */
} sl_part21;

/* Writes `format`, where %d is an int, %r a double, %v an sl_vec, %b a truth value, %s plain text,
 * %t a user's text as a quoted string, and %h as much of one as a field of the header holds. */
void sl_part21_print(sl_part21 *file, const char *format, ...);

/* Writes a whole entity in the same way, and returns its number. */
int sl_part21_add(sl_part21 *file, const char *format, ...);

/* Writes `count` references from `first` on, `step` apart, as a list. */
void sl_part21_list(sl_part21 *file, int first, int count, int step);

/* Writes the control points, and returns the number of the first. */
int sl_part21_net(sl_part21 *file, const sl_surface *surface);

/* These take a clamped surface, whose control points have the numbers from `net` on. */
int sl_part21_surface(sl_part21 *file, const sl_surface *surface, int net);
int sl_part21_column(sl_part21 *file, const sl_surface *surface, int net, int column);

/* A curve of degree 1 through the `count` points from number `first` on, at these parameters. */
int sl_part21_polyline(sl_part21 *file, int first, const double *parameters, int count);

#endif
