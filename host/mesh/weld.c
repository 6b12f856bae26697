#include "mesh/weld.h"

#include "base/error.h"
#include "base/sort.h"
#include "contour/ranks.h"
#include "mesh/lattice.h"
#include "mesh/splices.h"

/* Of the chord error: rims that are closer coincide, in a default mesh and in any other. */
static const double default_share = 1.0 / 8;
static const double weld_share = 1.0 / 32;

/* Of that distance: what rounding may do to a way. */
static const double rounding_share = 1e-6;

/* As a multiple of it: how far an end draws back, which is more than an anchor moves it. */
static const double retreat_factor = 3;

/* Values of v that are closer differ only by rounding. */
static const double same_v = 1e-10;

/* A vertex at the end of a splice. Those that are welded together have the same group. */
typedef struct {
    int rim;
    double way;
    int group;
} anchor;

/* One junction. Its arrays go by rim. */
typedef struct {
    sl_skin *skin;
    sl_arena *arena, scratch;
    sl_weld **welds;
    double within;
    sl_border **borders;
    sl_trail *trails;
    sl_samples *marks; /* the vertices that each border came with */
    int anchor_count;
    anchor *anchors; /* room for four a splice */
} job;

/* A cap walks each edge against the triangle of the wall. */
static bool runs_backwards(const sl_mesh *mesh, const sl_border *border) {
    const int *corners = mesh->triangles[border->triangles[0]].corners;
    for (int k = 0; k < 3; k++) {
        if (corners[k] == border->vertices[0] && corners[(k + 1) % 3] == border->vertices[1]) {
            return true;
        }
    }
    return false;
}

/* The v of the border's vertex that is nearest to a way, if it is within `snap`; else the way's. */
static double snapped(const job *j, int rim, double way, double snap) {
    const sl_trail *trail = &j->trails[rim];
    const sl_border *border = j->borders[rim];
    double v = sl_trail_v(trail, way);
    double nearest = border->v[sl_nearest_index(border->v, border->count, v)];
    return fabs(sl_trail_lead(trail, way, sl_trail_way(trail, nearest))) <= snap ? nearest : v;
}

/* ---- The ends of splices ---- */

/* One that is there already if it is near, or else a new one, at a vertex if that is near. */
static const anchor *anchor_at(job *j, int rim, double way) {
    const sl_trail *trail = &j->trails[rim];
    way = sl_trail_way(trail, snapped(j, rim, way, j->within));
    for (const anchor *old = j->anchors; old < j->anchors + j->anchor_count; old++) {
        if (old->rim == rim && fabs(sl_trail_lead(trail, way, old->way)) <= j->within) {
            return old;
        }
    }
    j->anchors[j->anchor_count] = (anchor){rim, way, j->anchor_count};
    return &j->anchors[j->anchor_count++];
}

static bool has_rim(const job *j, int group, int rim) {
    for (const anchor *each = j->anchors; each < j->anchors + j->anchor_count; each++) {
        if (each->group == group && each->rim == rim) {
            return true;
        }
    }
    return false;
}

/* False if that would weld two vertices of one rim. */
static bool unite_groups(const job *j, int a, int b) {
    anchor *end = j->anchors + j->anchor_count;
    for (const anchor *each = j->anchors; a != b && each < end; each++) {
        if (each->group == a && has_rim(j, b, each->rim)) {
            return false;
        }
    }
    for (anchor *each = j->anchors; each < end; each++) {
        each->group = each->group == b ? a : each->group;
    }
    return true;
}

/* Where a splice is to end in the mesh, near the start of that side: at anchors if it can, and else
 * a little inside itself. */
static sl_tie settle_end(job *j, const sl_splice *splice, int side) {
    sl_tie tie;
    tie.ways[side] = sl_splice_start(splice, side);
    tie.ways[!side] = sl_splice_end(splice, !side);
    const anchor *anchors[2];
    for (int k = 0; k < 2; k++) {
        anchors[k] = anchor_at(j, splice->rims[k], tie.ways[k]);
    }
    if (unite_groups(j, anchors[0]->group, anchors[1]->group)) {
        for (int k = 0; k < 2; k++) {
            tie.ways[k] += sl_trail_lead(&j->trails[splice->rims[k]], tie.ways[k], anchors[k]->way);
        }
    } else {
        tie.ways[side] += retreat_factor * j->within;
        tie.ways[!side] -= retreat_factor * j->within;
    }
    return tie;
}

/* The same splice with its ends settled. Its count is 0 if memory runs out. */
static sl_splice settle(job *j, const sl_splice *splice) {
    const sl_tie first = settle_end(j, splice, 0);
    const sl_tie last = settle_end(j, splice, 1);
    int room = splice->count + 2;
    double *rising = SL_NEW(&j->scratch, double, 2 * room);
    if (!rising) {
        return (sl_splice){0};
    }
    double *falling = rising + 2 * room - 1; /* filled downwards */
    int count = 0;
    rising[count] = first.ways[0];
    falling[-count++] = first.ways[1];
    for (int k = 0; k < splice->count; k++) {
        double own = splice->ways[0][k];
        double other = splice->ways[1][splice->count - 1 - k];
        if (fmin(own - first.ways[0], last.ways[0] - own) > j->within &&
            fmin(first.ways[1] - other, other - last.ways[1]) > j->within) {
            rising[count] = own;
            falling[-count++] = other;
        }
    }
    rising[count] = last.ways[0];
    falling[-count++] = last.ways[1];
    return (sl_splice){{splice->rims[0], splice->rims[1]}, count, {rising, falling + 1 - count}};
}

/* ---- Welding ---- */

/* Fills vertices[count] with those of one side at the ties, adding any that it lacks. */
static sl_code find_vertices(job *j, const sl_splice *splice, int side, const sl_tie *ties,
                             int count, int *vertices) {
    int rim = splice->rims[side];
    sl_border *border = j->borders[rim];
    double *v = SL_NEW(&j->scratch, double, count);
    double *sorted = SL_NEW(&j->scratch, double, count + 1);
    if (!v || !sorted) {
        return SL_FAIL_MEMORY(j->skin->error);
    }
    for (int k = 0; k < count; k++) {
        v[k] = snapped(j, rim, ties[k].ways[side], j->within * rounding_share);
        if (k == count - 1 && fabs(v[k] - v[0]) < same_v) { /* it has gone all the way round */
            v[k] = v[0];
        }
        sorted[k] = v[k];
    }
    sl_sort_doubles(sorted, (size_t)count);
    sorted[count] = 1;
    SL_TRY(sl_border_divide(j->skin, border, &(sl_samples){count + 1, sorted}, &j->scratch));
    for (int k = 0; k < count; k++) {
        vertices[k] = border->vertices[sl_nearest_index(border->v, border->count, v[k])];
    }
    return SL_OK;
}

/* Every vertex between its ends is welded, so that no gap is left there. */
static sl_code weld_splice(job *j, const sl_splice *splice) {
    sl_tie *ties = NULL;
    int count = sl_splice_list_ties(splice, j->trails, j->marks, rounding_share * j->within,
                                    j->within, &j->scratch, &ties);
    sl_tie three[3];
    if (count == 2) { /* a single edge could be one of the ledge beside it too */
        double middle = (ties[0].ways[0] + ties[1].ways[0]) / 2;
        three[0] = ties[0];
        three[1] = (sl_tie){{middle, sl_splice_across(splice, 0, middle)}};
        three[2] = ties[1];
        ties = three;
        count = 3;
    }
    int *vertices = SL_NEW(&j->scratch, int, 2 * count);
    sl_weld *added = SL_NEW(j->arena, sl_weld, count);
    if (count == 0 || !vertices || !added) {
        return SL_FAIL_MEMORY(j->skin->error);
    }
    SL_TRY(find_vertices(j, splice, 0, ties, count, vertices));
    SL_TRY(find_vertices(j, splice, 1, ties, count, vertices + count));
    for (int k = 0; k < count; k++) {
        added[k] = (sl_weld){vertices[k], vertices[count + k], *j->welds};
        *j->welds = &added[k];
    }
    return SL_OK;
}

static sl_code weld_junction(job *j, sl_border *borders, const sl_rank *ends, int count) {
    const sl_skin *skin = j->skin;
    sl_arena_reset(&j->scratch);
    j->borders = SL_NEW(&j->scratch, sl_border *, count);
    j->trails = SL_NEW(&j->scratch, sl_trail, count);
    j->marks = SL_NEW(&j->scratch, sl_samples, count);
    j->within = 0;
    for (int r = 0; r < count; r++) {
        j->within = fmax(j->within, skin->parts[ends[r].index / 2].chord_error);
    }
    j->within *= skin->by_default ? default_share : weld_share;
    bool good = j->borders && j->trails && j->marks;
    for (int r = 0; good && r < count; r++) {
        int id = ends[r].index;
        j->borders[r] = &borders[id];
        j->marks[r] = (sl_samples){borders[id].count, borders[id].v};
        good = sl_trail_make(&skin->solid->result.surfaces[id / 2], id % 2,
                             runs_backwards(skin->mesh, &borders[id]), j->within / 2, &j->scratch,
                             &j->trails[r]);
    }
    sl_splices splices;
    if (!good || !sl_splices_find(j->trails, count, j->within, &j->scratch, &splices)) {
        return SL_FAIL_MEMORY(skin->error);
    }
    j->anchor_count = 0;
    j->anchors = SL_NEW(&j->scratch, anchor, 4 * splices.count);
    if (!j->anchors) {
        return SL_FAIL_MEMORY(skin->error);
    }
    for (int s = 0; s < splices.count; s++) {
        const sl_splice settled = settle(j, &splices.items[s]);
        SL_TRY(settled.count > 0 ? weld_splice(j, &settled) : SL_FAIL_MEMORY(skin->error));
    }
    return SL_OK;
}

sl_code sl_junctions_weld(sl_skin *skin, sl_border *borders, sl_arena *arena, sl_weld **welds) {
    int room = 2 * (int)skin->solid->result.surface_count;
    sl_rank *ends = SL_NEW(arena, sl_rank, room); /* by junction */
    if (!ends) {
        return SL_FAIL_MEMORY(skin->error);
    }
    int count = 0;
    for (int id = 0; id < room; id++) {
        int junction = sl_solid_junction(skin->solid, id / 2, id % 2);
        if (junction >= 0 && borders[id].count > 0) {
            ends[count++] = (sl_rank){junction, id};
        }
    }
    sl_ranks_sort(ends, count);
    job j = {.skin = skin, .arena = arena, .welds = welds};
    sl_code code = SL_OK;
    for (int first = 0, end = 0; code == SL_OK && first < count; first = end) {
        while (end < count && ends[end].key == ends[first].key) {
            end++;
        }
        code = weld_junction(&j, borders, ends + first, end - first);
    }
    sl_arena_free(&j.scratch);
    return code;
}
