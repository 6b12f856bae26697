/* A slab: the solid that a finished surface encloses between two rows, or in one drawn-out end. It
 * is sampled in a few sections and taken as ruled between them. Coordinates are the loft's. */
#ifndef SL_LOFT_OVERLAP_SLAB_H
#define SL_LOFT_OVERLAP_SLAB_H

#include "contour/boxes.h"
#include "loft/loft.h"
#include "loft/overlap/tree.h"

enum {
    SL_SLAB_STEPS = 4, /* from its first section to its last */
    SL_SLAB_RUN = 8    /* edges that share a box */
};

/* Orthonormal axes, of which z lies along the tube. */
typedef struct {
    sl_vec x, y, z;
} sl_axes;

static inline sl_axes sl_axes_along(sl_vec direction) {
    sl_vec z = sl_vec_length(direction) > 0 ? sl_vec_unit(direction) : (sl_vec){0, 0, 1};
    sl_vec across[2];
    sl_vec_frame(z, across);
    return (sl_axes){across[0], across[1], z};
}

static inline sl_vec sl_axes_enter(const sl_axes *axes, sl_vec a) {
    return (sl_vec){sl_vec_dot(a, axes->x), sl_vec_dot(a, axes->y), sl_vec_dot(a, axes->z)};
}

static inline sl_vec sl_axes_leave(const sl_axes *axes, sl_vec a) {
    return sl_vec_step(sl_vec_step(sl_vec_scale(axes->x, a.x), axes->y, a.y), axes->z, a.z);
}

typedef struct {
    sl_vec centre, normal;
    sl_vec *points; /* [count + 1], closed, in the axes of the samples */
} sl_slab_section;

typedef struct {
    sl_axes axes;
    int count;
    sl_slab_section sections[SL_SLAB_STEPS + 1];
    double warp;       /* how far the sections leave their planes */
    sl_rect_tree runs; /* each over all the sections */
} sl_slab_samples;

typedef struct {
    const sl_loft *loft;
    int rows[2];  /* the same row twice for a drawn-out end */
    bool ends[2]; /* whether the solid starts, or stops, with this slab */
    double depth; /* a point this near to its wall or a cap may be on either side */
    sl_slab_samples *samples;
} sl_slab;

/* What a slab adds to the number of times that its surface encloses a point. */
typedef struct {
    int least, most;
    bool on_wall; /* the point is near the wall */
    int step;     /* the section that is nearest to the point */
} sl_enclosure;

/* Writes the loft's slabs, at most row_count + 1, and their bounds in `axes`, widened by their
 * depth. Returns their number, or -1 if memory ran out. */
int sl_slabs_list(const sl_loft *loft, const sl_axes *axes, sl_slab *slabs, sl_box *bounds);

/* Makes `samples`, in the fit's arena, unless it has them. False if memory runs out. */
bool sl_slab_sample(sl_slab *slab);

/* For a sampled slab. The point may be on either side of a wall within `across` of it in its
 * section, and of a cap within `along`. */
sl_enclosure sl_slab_encloses(const sl_slab *slab, sl_vec point, double across, double along);

static inline const sl_row *sl_slab_row(const sl_slab *slab, int step) {
    return &slab->loft->rows[slab->rows[2 * step > SL_SLAB_STEPS]];
}

#endif
