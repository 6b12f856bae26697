/* Whether a CAD kernel can integrate along an edge.
 *
 * Such kernels take a fixed number of Gauss points on each edge, so on a rough row they miss a
 * volume by several percent unless it is a chain of arcs. But a mesher puts a node at the end of
 * each arc, and takes its sizes from there. So the same rule is tried here, on an integral that is
 * known: that of dS/dv is the difference of the ends. */
#ifndef SL_MESH_QUADRATURE_H
#define SL_MESH_QUADRATURE_H

#include "stackloft/core.h"

enum {
    SL_QUADRATURE_POINTS = 61 /* OpenCASCADE's */
};

/* Gauss and Legendre's rule on [-1, 1]. */
typedef struct {
    double nodes[SL_QUADRATURE_POINTS], weights[SL_QUADRATURE_POINTS];
} sl_quadrature;

sl_quadrature sl_quadrature_make(void);

/* The length by which the rule misses from v = `from` to `to`, in the mean over the net's rows. */
double sl_quadrature_miss(const sl_quadrature *rule, const sl_surface *surface, double from,
                          double to);

#endif
