/* What a solid is made of. A tube is a chain of surfaces, each joined to the next. */
#ifndef SL_SOLID_SOLID_H
#define SL_SOLID_SOLID_H

#include "base/settings.h"
#include "base/vector.h"
#include "stackloft/solid.h"

typedef struct {
    sl_end_kind kind;
    int link;    /* the number of a junction, the surface that it is joined to, or -1 */
    sl_vec apex; /* of its cap, before the extension */
} sl_end;

/* The place of one surface among the others. */
typedef struct {
    sl_end ends[2];
    int parent; /* as sl_solid_parent() */
} sl_links;

typedef struct {
    sl_links *links; /* [surface_count]: a malloc() block, or NULL if there are no surfaces */
    sl_vec normal;   /* of the slices; zero unless they are parallel */
} sl_topology;

struct sl_solid {
    sl_result result;
    sl_topology topology;
    sl_settings settings;
};

/* Frees what the solid points to. */
void sl_solid_clear(sl_solid *solid);

/* Whether the surfaces enclose something. */
static inline bool sl_solid_is_capped(const sl_solid *solid) {
    return !solid->settings.options.open && solid->settings.options.caps != SL_CAPS_NONE;
}

/* Lists the surfaces tube by tube, each tube from its first surface to its last, in
 * order[surface_count]. tubes[surface_count] gets the first surface of the tube of each. A tube
 * that is a closed loop starts with the least of its numbers. */
void sl_solid_list_tubes(const sl_solid *solid, int *order, int *tubes);

/* Refuses a solid that has no surfaces, or whose curves have swung so far from their contours that
 * it has no shape left to export. */
sl_code sl_solid_check_shape(const sl_solid *solid, sl_error *error);

/* What is wrong with links that come from a file, such as "is joined to none"; or NULL. */
const char *sl_solid_links_fault(const sl_solid *solid);

#endif
