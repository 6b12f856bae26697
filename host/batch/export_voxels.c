/* The exporters of masks, label maps and contours. */
#include "batch/exporter.h"
#include "solid/solid.h"

/* ---- The grid ---- */

static void tell_of_units(const sl_export_plan *plan, bool matters) {
    const char *units = plan->settings.units;
    if (!units[0]) {
        sl_export_say(plan->request, matters,
                      "%s states no units, so mm is assumed; --units gives others",
                      plan->request->input);
    } else if (sl_space_millimetres(&plan->settings) == 0) {
        sl_export_say(plan->request, true,
                      "the units '%s' of %s are no known length, so mm is assumed; --units gives "
                      "others",
                      units, plan->request->input);
    }
}

/* What has to be assumed matters only if the stacks must lie on an image. */
static void tell_of_space(const sl_export_plan *plan, sl_axes otherwise, bool matters) {
    tell_of_units(plan, matters);
    if (!sl_space_states_axes(&plan->settings)) {
        bool ras = sl_space_axes(&plan->settings, otherwise) == SL_AXES_RAS;
        sl_export_say(plan->request, matters,
                      "%s states no axes, so %s is assumed; --axes %s gives the other",
                      plan->request->input, ras ? "RAS" : "LPS", ras ? "lps" : "ras");
    }
}

static sl_code read_grid(sl_export_plan *plan, sl_error *error) {
    const char *like = plan->request->like;
    sl_error doubt;
    SL_TRY(sl_voxel_grid_read(like, &plan->grid, &doubt, error));
    if (doubt.text[0]) {
        sl_export_say(plan->request, true, "note: %s: %s", like, doubt.text);
    }
    tell_of_space(plan, plan->grid->axes, true);
    return SL_OK;
}

static sl_code prepare_masks(sl_export_plan *plan, sl_error *error) {
    if (plan->request->like) {
        return read_grid(plan, error);
    }
    tell_of_space(plan, SL_AXES_RAS, false);
    return SL_OK;
}

/* ---- A file a stack ---- */

static sl_code write_mask(const sl_export_plan *plan, sl_worker *worker, const sl_voxel_grid *grid,
                          sl_export_item *item, sl_error *error) {
    sl_fill fill = plan->request->fraction ? SL_FILL_FRACTION : SL_FILL_MASK;
    sl_placed_solid placed;
    sl_code code = sl_placed_solid_make(item->solid, worker, grid, fill, &placed, error);
    if (code == SL_OK) {
        char room[PATH_MAX + 1];
        code = sl_placed_solid_write(&placed, worker, grid, sl_export_name(plan, item->stack),
                                     sl_export_path(plan, item->stack, room),
                                     plan->request->replace, error);
    }
    sl_placed_solid_clear(&placed);
    SL_TRY(code);
    const int *size = grid->frame.size;
    snprintf(item->content, sizeof item->content, "%.*f of %d x %d x %d voxels, volume %.6g",
             plan->request->fraction ? 2 : 0, placed.sum, size[0], size[1], size[2],
             placed.sum * placed.voxel_volume);
    sl_placed_solid_judge(&placed, &item->caution);
    return SL_OK;
}

static sl_code make_mask(const sl_export_plan *plan, sl_worker *worker, sl_export_item *item,
                         sl_error *error) {
    if (plan->grid) {
        return write_mask(plan, worker, plan->grid, item, error);
    }
    SL_TRY(sl_solid_check_shape(item->solid, error));
    sl_voxel_grid *own;
    SL_TRY(sl_voxel_grid_around_box(sl_solid_box(item->solid), &plan->settings,
                                    plan->request->spacing, &own, error));
    sl_code code = write_mask(plan, worker, own, item, error);
    sl_voxel_grid_free(own);
    return code;
}

const sl_exporter sl_exporter_masks = {"nii.gz", .uses_device = true, .prepare = prepare_masks,
                                       .make = make_mask};

/* ---- One label map ---- */

/* A stack that cannot be read is passed over here, and told of when its turn comes. */
static sl_code make_common_grid(sl_export_plan *plan, sl_error *error) {
    sl_box box = SL_BOX_EMPTY;
    for (size_t s = plan->first; s < plan->end; s++) {
        sl_solid *solid;
        if (sl_surfaces_reader_read_solid(plan->reader, s, &solid, NULL) == SL_OK) {
            box = sl_box_join(box, sl_solid_box(solid));
            sl_solid_free(solid);
        }
    }
    sl_error why;
    sl_code code =
        sl_voxel_grid_around_box(box, &plan->settings, plan->request->spacing, &plan->grid, &why);
    return code == SL_OK ? SL_OK : SL_FAIL(error, code, "%s: %s", plan->request->input, why.text);
}

static sl_code choose_labels(sl_export_plan *plan, sl_error *error) {
    const char **names = (const char **)calloc(plan->end + 1, sizeof *names);
    plan->labels = calloc(plan->end + 1, sizeof *plan->labels);
    if (!names || !plan->labels) {
        free((void *)names);
        return SL_FAIL_MEMORY(error);
    }
    for (size_t s = 0; s < plan->end; s++) {
        names[s] = sl_export_name(plan, s);
    }
    sl_code code = sl_labels_choose(names, plan->end, plan->labels, error);
    free((void *)names);
    return code;
}

static sl_code prepare_label_map(sl_export_plan *plan, sl_error *error) {
    if (plan->request->fraction) {
        return SL_FAIL(
            error, SL_ERROR_ARGUMENT,
            "one file holds the fractions of one stack, and %s has %zu; give --stack, or "
            "a folder to -o",
            plan->request->input, plan->end);
    }
    SL_TRY(choose_labels(plan, error));
    SL_TRY(prepare_masks(plan, error));
    if (!plan->grid) {
        SL_TRY(make_common_grid(plan, error));
    }
    return sl_label_map_create(plan->grid, &plan->map, error);
}

static sl_code make_stencil(const sl_export_plan *plan, sl_worker *worker, sl_export_item *item,
                            sl_error *error) {
    return sl_stencil_make(item->solid, worker, plan->grid, &item->stencil, error);
}

static sl_code keep_stencil(sl_export_plan *plan, sl_export_item *item, sl_error *error) {
    const sl_placed_solid *placed = &item->stencil.placed;
    uint16_t label = plan->labels[item->stack];
    snprintf(item->content, sizeof item->content, "label %d, %.0f voxels, volume %.6g", label,
             placed->sum, placed->sum * placed->voxel_volume);
    return sl_label_map_paint(plan->map, &item->stencil, label, sl_export_name(plan, item->stack),
                              &item->caution, error);
}

static sl_code finish_label_map(sl_export_plan *plan, sl_error *error) {
    return sl_label_map_write_nifti(plan->map, plan->request->output, plan->request->replace,
                                    error);
}

const sl_exporter sl_exporter_label_map = {.uses_device = true,
                                           .prepare = prepare_label_map,
                                           .make = make_stencil,
                                           .keep = keep_stencil,
                                           .finish = finish_label_map};

/* ---- Contours ---- */

static sl_code prepare_contours(sl_export_plan *plan, sl_error *error) {
    const sl_export_request *request = plan->request;
    if (request->like) {
        SL_TRY(read_grid(plan, error));
    }
    return sl_contours_writer_open(request->output, request->replace, &plan->contours, error);
}

static sl_code slice(const sl_export_plan *plan, sl_probe *probe, sl_cut **cut, sl_error *error) {
    const sl_export_request *request = plan->request;
    if (!plan->grid) {
        return sl_probe_slices(probe, NULL, request->normal, request->spacing[0], cut, error);
    }
    const sl_voxel_frame frame = sl_voxel_grid_seen_by(plan->grid, &plan->settings);
    sl_vec across = sl_vec_unit(sl_vec_cross(frame.steps[0], frame.steps[1]));
    double spacing = sl_vec_dot(across, frame.steps[2]);
    double point[3], normal[3];
    sl_vec_store(frame.origin, point);
    sl_vec_store(sl_vec_scale(across, spacing), normal);
    return sl_probe_slices(probe, point, normal, fabs(spacing), cut, error);
}

/* A contours file does not say which curves are open. */
static sl_code check_cut(const sl_export_item *item, sl_error *error) {
    size_t count = sl_cut_stack(item->cut)->contour_count;
    if (count == 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "no plane cuts it; give a smaller spacing");
    }
    for (size_t c = 0; c < count && !item->solid->settings.options.open; c++) {
        if (!sl_cut_is_closed(item->cut, c)) {
            return SL_FAIL(
                error, SL_ERROR_INPUT,
                "it was fitted without caps, and a plane passes through an open end; fit "
                "it with flat caps");
        }
    }
    return SL_OK;
}

static sl_code make_contours(const sl_export_plan *plan, sl_worker *worker, sl_export_item *item,
                             sl_error *error) {
    sl_probe *probe;
    SL_TRY(sl_probe_open(item->solid, worker, plan->request->chord_error, &probe, error));
    double accuracy = sl_probe_accuracy(probe);
    sl_code code = slice(plan, probe, &item->cut, error);
    sl_probe_close(probe);
    SL_TRY(code);
    SL_TRY(check_cut(item, error));
    const sl_stack *stack = sl_cut_stack(item->cut);
    snprintf(item->content, sizeof item->content, "%zu contour%s, %lld points, chord error %.3g",
             stack->contour_count, stack->contour_count == 1 ? "" : "s",
             (long long)stack->offsets[stack->contour_count], accuracy);
    return SL_OK;
}

static sl_code keep_contours(sl_export_plan *plan, sl_export_item *item, sl_error *error) {
    sl_stack stack = *sl_cut_stack(item->cut);
    stack.name = sl_export_name(plan, item->stack);
    plan->cuts++;
    plan->slab_cuts += sl_cut_caps(item->cut) == SL_CAPS_SLAB;
    /* Any failure here spoils the one file of all stacks. */
    return sl_contours_writer_add(plan->contours, &stack, error) == SL_OK ? SL_OK : SL_ERROR_IO;
}

static sl_code finish_contours(sl_export_plan *plan, sl_error *error) {
    const sl_options *fit = &plan->settings.options;
    bool slab = 2 * plan->slab_cuts > plan->cuts; /* a file has one kind of caps */
    sl_contours_attributes attributes = {.has_tolerance = fit->tolerance > 0,
                                         .tolerance = fit->tolerance,
                                         .has_caps = true,
                                         .caps = slab ? SL_CAPS_SLAB : fit->caps};
    snprintf(attributes.units, sizeof attributes.units, "%s", plan->settings.units);
    SL_TRY(
        sl_contours_writer_set_axes(plan->contours, sl_space_known_axes(&plan->settings), error));
    if (fit->open) {
        sl_export_say(plan->request, true, "%s holds open curves, so fit it with --open",
                      plan->request->output);
    }
    return sl_contours_writer_finish(plan->contours, &attributes, error);
}

const sl_exporter sl_exporter_contours = {.uses_device = true,
                                          .prepare = prepare_contours,
                                          .make = make_contours,
                                          .keep = keep_contours,
                                          .finish = finish_contours};
