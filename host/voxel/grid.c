#include "voxel/grid.h"

#include <string.h>
#include <strings.h>

#include "io/import/units.h"
#include "solid/net.h"
#include "solid/solid.h"

/* Limits on the voxels of any grid, and of one that comes from a spacing, which may be a slip. */
static const double most_voxels = 0x1p35;
static const double most_voxels_around = 0x1p31;

/* In voxels: a box that passes a face by no more than this ends there. */
static const double rounding = 1e-6;

/* ---- The space of a solid ---- */

bool sl_space_states_axes(const sl_settings *settings) {
    return strcasecmp(settings->axes, "LPS") == 0 || strcasecmp(settings->axes, "RAS") == 0;
}

/* Release 1.0 did not keep the axes of what it imported. Its files read as made without corners and
 * patches, and its import gave scans millimetres, slab caps and a tolerance of 0.5. A user may have
 * changed one of the last two. */
static bool is_old_import(const sl_settings *settings) {
    bool old = settings->corners == SL_OFF && settings->patches == SL_PATCHES_OFF &&
               settings->nesting == SL_NESTING_EVEN_ODD;
    double tolerance = settings->options.tolerance;
    bool imported = tolerance == 0.5 || (tolerance > 0 && settings->options.caps == SL_CAPS_SLAB);
    return old && imported && strcmp(settings->units, "mm") == 0;
}

const char *sl_space_known_axes(const sl_settings *settings) {
    return !settings->axes[0] && is_old_import(settings) ? "LPS" : settings->axes;
}

sl_axes sl_space_axes(const sl_settings *settings, sl_axes otherwise) {
    const char *axes = sl_space_known_axes(settings);
    if (strcasecmp(axes, "LPS") == 0) {
        return SL_AXES_LPS;
    }
    return strcasecmp(axes, "RAS") == 0 ? SL_AXES_RAS : otherwise;
}

double sl_space_millimetres(const sl_settings *settings) {
    const sl_unit *unit = sl_unit_find(settings->units);
    return unit ? unit->millimetres : 0;
}

/* The factors that take a solid's coordinates to LPS millimetres. */
static sl_vec to_patient(const sl_settings *settings, sl_axes otherwise) {
    double millimetres = sl_space_millimetres(settings);
    sl_vec signs = {1, 1, 1};
    if (sl_space_axes(settings, otherwise) == SL_AXES_RAS) {
        signs = SL_RAS_TO_LPS;
    }
    return sl_vec_scale(signs, millimetres > 0 ? millimetres : 1);
}

sl_voxel_frame sl_voxel_grid_seen_by(const sl_voxel_grid *grid, const sl_settings *settings) {
    sl_vec factors = to_patient(settings, grid->axes);
    sl_voxel_frame frame = grid->frame;
    sl_voxel_frame_scale(&frame, (sl_vec){1 / factors.x, 1 / factors.y, 1 / factors.z});
    return frame;
}

/* ---- Making grids ---- */

static sl_code set_size(const double size[3], double most, sl_voxel_frame *frame, sl_error *error) {
    if (!(size[0] >= 1 && size[1] >= 1 && size[2] >= 1)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "a grid of %.9g x %.9g x %.9g has no voxels",
                       size[0], size[1], size[2]);
    }
    if (size[0] * size[1] > SL_MOST_PLANE_VOXELS || size[2] > SL_MOST_PLANES ||
        size[0] * size[1] * size[2] > most) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "a grid of %.9g x %.9g x %.9g is too large; the limits are %.0f voxels, %d "
                       "a plane, and %d planes",
                       size[0], size[1], size[2], most, SL_MOST_PLANE_VOXELS, SL_MOST_PLANES);
    }
    for (int axis = 0; axis < 3; axis++) {
        frame->size[axis] = (int)size[axis];
    }
    return SL_OK;
}

sl_code sl_voxel_grid_of_frame(const sl_voxel_frame *frame, sl_axes axes, sl_voxel_grid **grid,
                               sl_error *error) {
    *grid = NULL;
    sl_voxel_frame own = *frame;
    const double size[3] = {own.size[0], own.size[1], own.size[2]};
    SL_TRY(set_size(size, most_voxels, &own, error));
    if (!sl_voxel_frame_is_sound(&own) || !isnormal(sl_voxel_frame_volume(&own))) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "the grid's affine is singular or not finite");
    }
    *grid = malloc(sizeof **grid);
    if (!*grid) {
        return SL_FAIL_MEMORY(error);
    }
    **grid = (sl_voxel_grid){own, axes, sl_nifti_space_of(&own)};
    return SL_OK;
}

sl_code sl_voxel_grid_create(const size_t size[3], const double affine[12], sl_axes axes,
                             sl_voxel_grid **grid, sl_error *error) {
    *grid = NULL;
    if ((unsigned)axes > SL_AXES_RAS) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "axes %d is not an sl_axes", (int)axes);
    }
    sl_voxel_frame frame = sl_voxel_frame_of_affine(affine, axes);
    const double counts[3] = {(double)size[0], (double)size[1], (double)size[2]};
    SL_TRY(set_size(counts, most_voxels, &frame, error));
    return sl_voxel_grid_of_frame(&frame, axes, grid, error);
}

sl_box sl_solid_box(const sl_solid *solid) {
    if (sl_solid_check_shape(solid, NULL) != SL_OK) {
        return SL_BOX_EMPTY;
    }
    return sl_net_box(solid->result.surfaces, solid->result.surface_count);
}

sl_code sl_voxel_grid_around_box(sl_box box, const sl_settings *settings, const double spacing[3],
                                 sl_voxel_grid **grid, sl_error *error) {
    *grid = NULL;
    if (!(box.low.x <= box.high.x)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "there is no fitted solid to put a grid around");
    }
    double low[3], high[3], size[3], origin[3];
    sl_vec_store(box.low, low);
    sl_vec_store(box.high, high);
    for (int axis = 0; axis < 3; axis++) {
        if (!(spacing[axis] > 0 && isfinite(spacing[axis]))) {
            return SL_FAIL(error, SL_ERROR_ARGUMENT, "a spacing of %g is not a length above 0",
                           spacing[axis]);
        }
        double first = floor(low[axis] / spacing[axis] + rounding) - 1;
        double end = ceil(high[axis] / spacing[axis] - rounding) + 1;
        size[axis] = isfinite(first) ? end - first : INFINITY;
        origin[axis] = (first + 0.5) * spacing[axis];
    }
    sl_voxel_frame frame = {.origin = sl_vec_load(origin),
                            .steps = {{spacing[0], 0, 0}, {0, spacing[1], 0}, {0, 0, spacing[2]}}};
    sl_error why;
    if (set_size(size, most_voxels_around, &frame, &why) != SL_OK) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s; give a larger spacing", why.text);
    }
    sl_voxel_frame_scale(&frame, to_patient(settings, SL_AXES_RAS));
    return sl_voxel_grid_of_frame(&frame, sl_space_axes(settings, SL_AXES_RAS), grid, error);
}

sl_code sl_voxel_grid_around(const sl_solid *const *solids, size_t count, const double spacing[3],
                             sl_voxel_grid **grid, sl_error *error) {
    *grid = NULL;
    if (count == 0) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "there is no solid to put a grid around");
    }
    const sl_settings *settings = &solids[0]->settings;
    sl_box box = SL_BOX_EMPTY;
    for (size_t s = 0; s < count; s++) {
        if (sl_vec_distance(to_patient(&solids[s]->settings, SL_AXES_RAS),
                            to_patient(settings, SL_AXES_RAS)) > 0) {
            return SL_FAIL(error, SL_ERROR_ARGUMENT,
                           "solids 0 and %zu differ in their units or axes", s);
        }
        box = sl_box_join(box, sl_solid_box(solids[s]));
    }
    return sl_voxel_grid_around_box(box, settings, spacing, grid, error);
}

void sl_voxel_grid_free(sl_voxel_grid *grid) {
    free(grid);
}

void sl_voxel_grid_size(const sl_voxel_grid *grid, size_t size[3]) {
    for (int axis = 0; axis < 3; axis++) {
        size[axis] = (size_t)grid->frame.size[axis];
    }
}

sl_axes sl_voxel_grid_axes(const sl_voxel_grid *grid) {
    return grid->axes;
}

void sl_voxel_grid_affine(const sl_voxel_grid *grid, sl_axes axes, double affine[12]) {
    sl_voxel_frame_affine(&grid->frame, axes, affine);
}
