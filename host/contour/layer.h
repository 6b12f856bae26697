/* The discs of one slice, and how they relate to each other and to the next slices. */
#ifndef SL_CONTOUR_LAYER_H
#define SL_CONTOUR_LAYER_H

#include "contour/boxes.h"
#include "contour/outline.h"

/* Discs that share no more than this of the smaller area only touch. */
#define SL_MERE_TOUCH 1e-6

typedef struct sl_disc sl_disc;

/* How a disc goes on towards the slice before it (side 0) or after it (side 1). */
typedef struct {
    sl_disc *next;       /* the next ring of its tube; NULL where the tube ends */
    sl_disc *best;       /* the disc of its depth that it overlaps most */
    double overlap, all; /* its overlap with that one, and with all of its depth */
    bool cleared;        /* at an end: it has been tried against the wall around it */
    sl_disc *root;       /* at an end: the outermost disc around it that ends here too */
    bool meets;          /* at an end: another tube starts against its cap */
    double reach;
} sl_side;

struct sl_disc {
    sl_outline *outline;
    const sl_plane *plane;
    sl_rect box;
    int depth;       /* how many discs lie around it, so odd for a hole; -1 for a pole */
    sl_disc *parent; /* the innermost of those */
    bool beside;     /* while nesting: it overlaps `parent`, instead of lying in it */
    bool echo;       /* while nesting: it covers much of that, and adds little to their union */
    sl_side sides[2];
    int tube;                   /* that it belongs to, once they are assembled */
    sl_xy travel;               /* the sums of its edges' widths and heights */
    double footprint;           /* the sum of the areas of their boxes */
    int walks;                  /* round its edges so far, to place other discs */
    struct GEOSGeom_t *polygon; /* these three are made when they are first needed */
    const struct GEOSPrepGeom_t *prepared, *edge;
};

typedef struct {
    sl_plane plane; /* its coordinates carry over from slice to slice */
    sl_vec centre, normal;
    int count, poles, solids; /* of all discs, those of depth -1, and those of depth 0 */
    sl_disc *discs;           /* by depth */
    sl_rect_tree boxes;       /* of the discs, once sl_layer_index() has run */
} sl_layer;

/* Makes a disc of each outline, with none inside another. */
sl_code sl_layer_fill(sl_layer *layer, const sl_outlines *outlines, sl_arena *arena);

/* Surveys the discs and builds the tree of their boxes, unless that has been done. */
sl_code sl_layer_index(sl_layer *layer, sl_arena *arena);

/* Sorts the discs by depth, and within a depth so that neighbours stay together. */
sl_code sl_layer_sort(sl_layer *layer, sl_arena *arena);

/* A walk over the discs of a layer whose boxes meet a given one. */
typedef struct {
    sl_layer *layer;
    sl_rect box;
    int from, end;
} sl_disc_search;

/* Among the discs with a depth from `shallowest` to `deepest` inclusive. */
sl_disc_search sl_layer_search(sl_layer *layer, sl_rect box, int shallowest, int deepest);

/* NULL when there are no more, or when the split's effort has run out. */
sl_disc *sl_disc_search_next(sl_split *split, sl_disc_search *search);

static inline int sl_disc_sign(const sl_disc *disc) {
    return disc->depth % 2 ? -1 : 1;
}

static inline sl_xy sl_disc_centre(const sl_disc *disc) {
    return sl_plane_project(disc->plane, disc->outline->ring.centre);
}

#endif
