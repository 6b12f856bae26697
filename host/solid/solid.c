#include "solid/solid.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/result.h"
#include "solid/cross_section.h"
#include "solid/joins.h"
#include "solid/net.h"

/* A stray is absurd if it is over this share of the solid's size, and over this many times its
 * length across the slices. The first alone can happen to a coarse contour. */
static const double absurd_share = 0.25;
static const double absurd_lengths = 10;

void sl_solid_clear(sl_solid *solid) {
    sl_result_free(&solid->result);
    free(solid->topology.links);
    solid->topology = (sl_topology){0};
}

void sl_solid_free(sl_solid *solid) {
    if (solid) {
        sl_solid_clear(solid);
        free(solid);
    }
}

const sl_result *sl_solid_result(const sl_solid *solid) {
    return &solid->result;
}

const sl_settings *sl_solid_settings(const sl_solid *solid) {
    return &solid->settings;
}

/* ---- Topology ---- */

bool sl_solid_normal(const sl_solid *solid, double normal[3]) {
    sl_vec_store(solid->topology.normal, normal);
    return sl_vec_length(solid->topology.normal) > 0;
}

sl_end_kind sl_solid_end(const sl_solid *solid, size_t surface, int end) {
    return solid->topology.links[surface].ends[end].kind;
}

int sl_solid_junction(const sl_solid *solid, size_t surface, int end) {
    const sl_end *own = &solid->topology.links[surface].ends[end];
    return own->kind == SL_END_JUNCTION ? own->link : -1;
}

int sl_solid_joined(const sl_solid *solid, size_t surface, int end) {
    const sl_end *own = &solid->topology.links[surface].ends[end];
    return own->kind == SL_END_JOINED ? own->link : -1;
}

void sl_solid_apex(const sl_solid *solid, size_t surface, int end, double apex[3]) {
    sl_vec_store(solid->topology.links[surface].ends[end].apex, apex);
}

int sl_solid_parent(const sl_solid *solid, size_t surface) {
    return solid->topology.links[surface].parent;
}

/* Returns how many surfaces it has listed. */
static int list_tube(const sl_solid *solid, int first, int *order, int *tubes) {
    int count = 0;
    for (int s = first; s >= 0 && tubes[s] < 0; s = sl_solid_joined(solid, s, 1)) {
        tubes[s] = first;
        order[count++] = s;
    }
    return count;
}

void sl_solid_list_tubes(const sl_solid *solid, int *order, int *tubes) {
    int count = (int)solid->result.surface_count;
    for (int s = 0; s < count; s++) {
        tubes[s] = -1;
    }
    for (int s = 0; s < count; s++) {
        if (sl_solid_joined(solid, s, 0) < 0) {
            order += list_tube(solid, s, order, tubes);
        }
    }
    for (int s = 0; s < count; s++) { /* what is left are closed loops */
        order += list_tube(solid, s, order, tubes);
    }
}

static const char *join_fault(const sl_solid *solid, int surface, int end) {
    const sl_surface *surfaces = solid->result.surfaces;
    int other = solid->topology.links[surface].ends[end].link;
    if (other < 0 || (size_t)other >= solid->result.surface_count ||
        sl_solid_joined(solid, other, !end) != surface) {
        return "is joined to one that is not joined to it";
    }
    if (end == 1 && !sl_surfaces_join(&surfaces[surface], &surfaces[other])) {
        return "is joined to one that does not go on from it";
    }
    return NULL;
}

static const char *end_fault(const sl_solid *solid, int surface, int end) {
    const sl_end *own = &solid->topology.links[surface].ends[end];
    if ((unsigned)own->kind > SL_END_JOINED) {
        return "has an end of an unknown kind";
    }
    if (!isfinite(own->apex.x) || !isfinite(own->apex.y) || !isfinite(own->apex.z)) {
        return "has an apex that is not finite";
    }
    if (own->kind == SL_END_JUNCTION &&
        (own->link < 0 || (size_t)own->link >= 2 * solid->result.surface_count)) {
        return "has a junction whose number is out of range";
    }
    return own->kind == SL_END_JOINED ? join_fault(solid, surface, end) : NULL;
}

const char *sl_solid_links_fault(const sl_solid *solid) {
    int count = (int)solid->result.surface_count;
    for (int s = 0; s < count; s++) {
        int parent = sl_solid_parent(solid, s);
        if (parent < -1 || parent >= count ||
            (parent >= 0 && solid->result.surfaces[parent].sign < 0)) {
            return "has a parent that is no solid of its stack";
        }
        for (int end = 0; end < 2; end++) {
            const char *fault = end_fault(solid, s, end);
            if (fault) {
                return fault;
            }
        }
    }
    return NULL;
}

sl_code sl_solid_check_shape(const sl_solid *solid, sl_error *error) {
    const sl_result *result = &solid->result;
    if (result->surface_count == 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it was not fitted: %s",
                       result->message ? result->message : "no reason is given");
    }
    sl_box seams = SL_BOX_EMPTY;
    for (size_t s = 0; s < result->surface_count; s++) {
        seams = sl_box_add(seams, sl_extended_point(&result->surfaces[s], -1, 0));
        seams = sl_box_add(seams, sl_extended_point(&result->surfaces[s], 2, 0));
    }
    double size = sl_box_diagonal(sl_net_box(result->surfaces, result->surface_count));
    if (result->stray > absurd_share * size &&
        result->stray > absurd_lengths * sl_box_diagonal(seams)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "its surfaces swing %.3g away from their contours, and have no shape to "
                       "export; fit it again",
                       result->stray);
    }
    return SL_OK;
}

/* ---- Notes ---- */

/* A remark that raises the status comes first, since it is the one that needs a person. */
static char *extend_message(const sl_result *result, sl_status status, const char *text) {
    if (!result->message || status == SL_STATUS_FAILED) {
        return strdup(text);
    }
    const char *first = status > result->status ? text : result->message;
    const char *second = status > result->status ? result->message : text;
    char *message;
    return asprintf(&message, "%s; %s", first, second) < 0 ? NULL : message;
}

sl_code sl_solid_add_note(sl_solid *solid, sl_status status, sl_cause cause, const char *text,
                          sl_error *error) {
    sl_result *result = &solid->result;
    if ((unsigned)status > SL_STATUS_FAILED || (unsigned)cause >= SL_CAUSE_COUNT || !text) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "a note needs a status, a cause and a text");
    }
    if (result->status == SL_STATUS_FAILED) {
        return SL_OK;
    }
    char *message = extend_message(result, status, text);
    if (!message) {
        return SL_FAIL_MEMORY(error);
    }
    if (status == SL_STATUS_FAILED) {
        size_t point_count = result->point_count;
        sl_solid_clear(solid);
        *result = sl_result_empty(point_count);
    }
    free(result->message);
    result->message = message;
    result->status = SL_MAX(result->status, status);
    result->causes |= 1U << cause;
    return SL_OK;
}
