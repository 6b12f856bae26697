#include "mesh/triangulate.h"

#include <geos_c.h>
#include <stdlib.h>

enum {
    ATTEMPTS = 8
};

static const double golden_angle = 2.4; /* whose multiples keep well apart */

typedef struct {
    GEOSContextHandle_t geos;
    const sl_regions *regions;
    int cycle_count;
    const sl_cycle **cycles; /* the face, then its holes */
    GEOSGeometry **rings;
    int64_t *edges; /* [6 * triangles] */
} job;

/* The third coordinate carries the node's number through GEOS. */
static GEOSGeometry *make_ring(const job *j, const sl_cycle *cycle, double angle) {
    GEOSCoordSequence *points = GEOSCoordSeq_create_r(j->geos, (unsigned)cycle->count + 1, 3);
    double c = cos(angle);
    double s = sin(angle);
    for (int i = 0, at = cycle->start; points && i <= cycle->count; i++) {
        const sl_rim_node *node = &j->regions->nodes[at];
        GEOSCoordSeq_setXYZ_r(j->geos, points, (unsigned)i, c * node->x - s * node->y,
                              s * node->x + c * node->y, at);
        at = sl_regions_next(j->regions, at);
    }
    return points ? GEOSGeom_createLinearRing_r(j->geos, points) : NULL;
}

static GEOSGeometry *make_polygon(const job *j, double angle) {
    for (int c = 0; c < j->cycle_count; c++) {
        j->rings[c] = make_ring(j, j->cycles[c], angle);
        if (!j->rings[c]) {
            while (c > 0) {
                GEOSGeom_destroy_r(j->geos, j->rings[--c]);
            }
            return NULL;
        }
    }
    return GEOSGeom_createPolygon_r(j->geos, j->rings[0], j->rings + 1,
                                    (unsigned)j->cycle_count - 1);
}

static bool read_triangle(const job *j, const GEOSGeometry *triangle, int nodes[3]) {
    const GEOSCoordSequence *points =
        GEOSGeom_getCoordSeq_r(j->geos, GEOSGetExteriorRing_r(j->geos, triangle));
    double p[3][3];
    for (unsigned i = 0; i < 3; i++) {
        if (!GEOSCoordSeq_getXYZ_r(j->geos, points, i, &p[i][0], &p[i][1], &p[i][2]) ||
            !(p[i][2] >= 0 && p[i][2] < j->regions->node_count)) {
            return false;
        }
    }
    int side =
        GEOSOrientationIndex_r(j->geos, p[0][0], p[0][1], p[1][0], p[1][1], p[2][0], p[2][1]);
    bool backwards = (side > 0) != (j->cycles[0]->area > 0);
    for (int i = 0; i < 3; i++) {
        nodes[i] = (int)p[backwards ? 2 - i : i][2];
    }
    return true;
}

static int by_value(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Sorts next to its reverse. */
static int64_t edge_key(int from, int to) {
    return ((int64_t)SL_MIN(from, to) << 32) + 2 * (int64_t)SL_MAX(from, to) + (from < to);
}

/* With the cycles walked backwards, each edge must be there once in each direction. */
static bool covers(const job *j, const sl_triangulation *result) {
    size_t count = 0;
    for (int i = 0; i < 3 * result->count; i++) {
        j->edges[count++] =
            edge_key(result->nodes[i / 3][i % 3], result->nodes[i / 3][(i + 1) % 3]);
    }
    for (int c = 0; c < j->cycle_count; c++) {
        for (int i = 0, at = j->cycles[c]->start; i < j->cycles[c]->count; i++) {
            j->edges[count++] = edge_key(sl_regions_next(j->regions, at), at);
            at = sl_regions_next(j->regions, at);
        }
    }
    qsort(j->edges, count, sizeof *j->edges, by_value);
    for (size_t i = 0; i < count; i += 2) {
        if (j->edges[i] % 2 || j->edges[i + 1] != j->edges[i] + 1) {
            return false;
        }
    }
    return true;
}

static bool attempt(const job *j, double angle, sl_triangulation *result) {
    GEOSGeometry *polygon = make_polygon(j, angle);
    GEOSGeometry *triangles =
        polygon ? GEOSConstrainedDelaunayTriangulation_r(j->geos, polygon) : NULL;
    bool good = triangles && GEOSGetNumGeometries_r(j->geos, triangles) == result->count;
    for (int t = 0; good && t < result->count; t++) {
        good = read_triangle(j, GEOSGetGeometryN_r(j->geos, triangles, t), result->nodes[t]);
    }
    GEOSGeom_destroy_r(j->geos, triangles);
    GEOSGeom_destroy_r(j->geos, polygon);
    return good && covers(j, result);
}

bool sl_triangulate(const sl_regions *regions, int face, bool holes, sl_arena *arena,
                    sl_triangulation *triangulation) {
    job j = {.regions = regions,
             .cycles = SL_NEW(arena, const sl_cycle *, regions->cycle_count),
             .rings = SL_NEW(arena, GEOSGeometry *, regions->cycle_count)};
    int count = -4; /* n points and h holes make n + 2h - 2 triangles */
    for (int c = face; j.cycles && c >= 0; c = holes ? regions->cycles[c].next_hole : -1) {
        j.cycles[j.cycle_count++] = &regions->cycles[c];
        count += regions->cycles[c].count + 2;
    }
    if (count < 1) {
        return false;
    }
    *triangulation = (sl_triangulation){count, sl_arena_allocate(arena, count, sizeof(int[3]))};
    j.edges = SL_NEW(arena, int64_t, 6 * (size_t)count);
    j.geos = j.rings && j.edges && triangulation->nodes ? GEOS_init_r() : NULL;
    /* GEOS joins holes to the outside by their x, and can fail at one angle but not at another. */
    bool good = false;
    for (int i = 0; j.geos && !good && i < ATTEMPTS; i++) {
        good = attempt(&j, golden_angle * i, triangulation);
    }
    if (j.geos) {
        GEOS_finish_r(j.geos);
    }
    return good;
}
