/* The polygons of one slice, for finding the nearest edge and the largest empty disc. */
#ifndef SL_LOFT_BLEND_FIELD_H
#define SL_LOFT_BLEND_FIELD_H

#include "base/arena.h"
#include "contour/boxes.h"

/* A closed polygon that runs anticlockwise. */
typedef struct {
    int count;
    const sl_xy *points;
    int sign;  /* +1 round a solid, -1 round a hole */
    int group; /* which a search may be limited to */
    void *owner;
    int first; /* the number of its first edge, once it is in a field */
} sl_field_ring;

typedef struct {
    sl_xy start, unit;
    double length;
    const sl_field_ring *ring;
    int index; /* of its start in the ring */
} sl_field_edge;

typedef struct sl_field_leaf sl_field_leaf;
typedef struct sl_field_node sl_field_node;

/* The edges, ring by ring, in leaves of eight under a tree whose nodes have eight children. Leaves
 * and nodes are in single precision, and only rule edges out. */
typedef struct {
    int count;
    sl_field_edge *edges;
    sl_field_leaf *leaves;
    sl_field_node *nodes; /* the root is the last */
    int node_count;
    int lowest;    /* the nodes before this one have leaves for children */
    double effort; /* that searches have taken, in the worth of boxes */
} sl_field;

enum {
    SL_ANY_GROUP = -1
};

/* The rings must outlast the field. False if memory runs out. */
bool sl_field_make(sl_field *field, sl_field_ring *const *rings, int count, sl_arena *arena);

/* The edge that starts at a point of a ring, or one near that if some edges have no length. */
static inline const sl_field_edge *sl_field_edge_near(const sl_field *field,
                                                      const sl_field_ring *ring, int index) {
    return field->count ? field->edges + SL_MIN(ring->first + index, field->count - 1) : NULL;
}

/* The distance from the rings of a group: negative inside their solid, and infinite if there are
 * none. `nearest` starts as an edge that may be near, or NULL. */
double sl_field_distance(sl_field *field, int group, sl_xy point, const sl_field_edge **nearest);

/* A disc that grows from a point along a unit vector, with the point on its rim. */
typedef struct {
    sl_xy start, unit;
    const sl_field_ring *ring; /* that `start` is a point of; NULL if it is none of the field's */
    int index;
    double radius;
    const sl_field_edge *touched; /* NULL if nothing has stopped it */
} sl_growth;

/* Shrinks the disc until no edge of the group enters it. `hint` is an edge that may be near, or
 * NULL.
 */
void sl_field_limit(sl_field *field, int group, const sl_field_edge *hint, sl_growth *growth);

#endif
