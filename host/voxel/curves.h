/* The curves in which one plane cuts a mesh. */
#ifndef SL_VOXEL_CURVES_H
#define SL_VOXEL_CURVES_H

#include "voxel/layers.h"

typedef struct {
    int count;
    sl_vec *points;
    bool closed; /* and then its first point is not repeated */
    double blur; /* how many times further it moves than the mesh does, on average */
    int vertex;  /* one of the mesh's beside it */
} sl_cut_curve;

/* For the plane at hand of `layers`, in the mesh's own coordinates, in which it has the unit
 * `normal`. Seen from there, the inside of the mesh is on the left. NULL if out of memory. */
sl_cut_curve *sl_cut_curves_find(const sl_layers *layers, const sl_mesh *mesh, sl_vec normal,
                                 sl_arena *arena, int *count);

double sl_cut_curve_length(const sl_cut_curve *curve);

/* Of a closed curve, as seen from where the unit `normal` points: positive if anticlockwise. */
double sl_cut_curve_area(const sl_cut_curve *curve, sl_vec normal);
bool sl_cut_curve_encloses(const sl_cut_curve *curve, sl_vec normal, sl_vec point);

/* Drops the points without which it stays `within` that distance of itself. A plane that passes a
 * vertex closely leaves points that all but coincide. False if out of memory. */
bool sl_cut_curve_thin(sl_cut_curve *curve, double within, sl_arena *arena);

#endif
