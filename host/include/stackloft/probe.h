/* Asking about a solid: which points it holds, and what planes cut from it. All coordinates are the
 * solid's own. */
#ifndef STACKLOFT_PROBE_H
#define STACKLOFT_PROBE_H

#include "solid.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* A solid made ready for any number of questions. It needs the solid no longer. */
typedef struct sl_probe sl_probe;
/* The curves that planes have cut. */
typedef struct sl_cut sl_cut;

/* Meshes the solid, which takes far longer than a question does. The answers are true to within
 * `accuracy`; with 0 it follows the solid's size and tolerance. `worker` lends its device, and may
 * be NULL. A solid that failed is refused with SL_ERROR_INPUT. */
sl_code sl_probe_open(const sl_solid *solid, sl_worker *worker, double accuracy, sl_probe **probe,
                      sl_error *error);
void sl_probe_close(sl_probe *probe);
double sl_probe_accuracy(const sl_probe *probe);

/* Fills inside[count] for points[count, 3]. A point on a cap is inside, and one that is not finite
 * is outside. A solid without caps is refused with SL_ERROR_INPUT. */
sl_code sl_probe_contains(sl_probe *probe, const double *points, size_t count, bool *inside,
                          sl_error *error);

/* Cuts by the plane through `point` across `normal`, which may have any length. A plane that misses
 * gives no curves, and the plane of a cap gives its outline. */
sl_code sl_probe_section(sl_probe *probe, const double point[3], const double normal[3],
                         sl_cut **cut, sl_error *error);

/* Cuts by all planes across `normal` that lie a multiple of `spacing` from `point`, lowest first.
 * With `normal` NULL they are parallel to the solid's slices, or across z if those are not
 * parallel. With `point` NULL one of them is a slice of the solid if they are parallel to those,
 * and else passes through the origin. */
sl_code sl_probe_slices(sl_probe *probe, const double *point, const double *normal, double spacing,
                        sl_cut **cut, sl_error *error);
void sl_cut_free(sl_cut *cut);

/* The curves as contours, which belong to the cut, for fitting or for a contours file. Seen from
 * where the normal points, an outline runs anticlockwise and a hole clockwise; neither repeats its
 * first point. Separate bodies are separate parts. The stack has no name. */
const sl_stack *sl_cut_stack(const sl_cut *cut);
/* Whether a contour of that stack is closed. Only a solid without caps gives any that are not. */
bool sl_cut_is_closed(const sl_cut *cut, size_t contour);
/* The caps with which a fit of the stack is most like the solid. */
sl_caps sl_cut_caps(const sl_cut *cut);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
