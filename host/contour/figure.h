/* Discs reduced to a few numbers, to tell which disc of the next slice each resembles most,
 * whatever lies around it. */
#ifndef SL_CONTOUR_FIGURE_H
#define SL_CONTOUR_FIGURE_H

#include "contour/layer.h"

enum {
    SL_FIGURE_DIRECTIONS = 16
};

typedef struct sl_figure sl_figure;

/* The figures of one layer, the largest first. */
typedef struct {
    sl_layer *layer;
    sl_figure *items;
    int count;
    bool hosts_known;
} sl_figures;

struct sl_figure {
    sl_disc *disc;
    sl_figures *slice; /* all those of its layer */
    sl_xy centre;
    double radius;                      /* of a circle of its area */
    double reach[SL_FIGURE_DIRECTIONS]; /* how far it extends from its centre, each way */
    sl_figure *host;                    /* the smallest larger one that it overlaps, once known */
    bool touches;                       /* its outline meets that of its host */
    sl_figure *next[2];                 /* its match on the slice before (0) and after (1) */
    bool stops[2];                      /* it is half of a step, and does not go on that way */
};

/* Describes the discs of a filled layer. */
sl_code sl_figures_open(sl_figures *figures, sl_layer *layer, sl_arena *arena);

/* Matches the figures of two successive slices one to one, the most alike first. */
sl_code sl_figures_match(sl_figures *before, sl_figures *after, sl_arena *arena);

/* Sets the hosts of a slice, unless that has been done. */
void sl_figures_find_hosts(sl_split *split, sl_figures *slice);

/* Whether one of two figures of a slice lies directly in the other, or across its edge. */
bool sl_figures_nested(sl_split *split, sl_figure *a, sl_figure *b);

/* How much they differ in shape, wherever they lie, over the larger radius. */
double sl_figures_difference(const sl_figure *a, const sl_figure *b);

/* Whether they have one shape, but for rounding and the choice of their points. */
bool sl_figures_same(const sl_split *split, const sl_figure *a, const sl_figure *b);

/* Whether they have one shape once they are scaled to one area, as sections of a cone do. */
bool sl_figures_similar(const sl_figure *a, const sl_figure *b);

/* Where `figure` comes on a scale from 0, for being like `from`, to 1, for being like `to`. It
 * can lie beyond either. */
double sl_figure_between(const sl_figure *figure, const sl_figure *from, const sl_figure *to);

#endif
