#include "base/settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

const char *const sl_patches_names[] = {"auto", "on", "off", NULL};
const char *const sl_branches_names[] = {"blend", "step", NULL};
const char *const sl_nesting_names[] = {"auto", "even-odd", NULL};

static void take_options(sl_settings *settings, const sl_options *options) {
    const sl_options usual = sl_options_default();
    settings->options = *options;
    settings->chose_tolerance |= options->tolerance != usual.tolerance;
    settings->chose_caps |= options->caps != usual.caps;
}

sl_settings sl_settings_make(const sl_options *options) {
    sl_settings settings = {.corners = SL_AUTO};
    take_options(&settings, options);
    return settings;
}

sl_code sl_settings_check(const sl_settings *settings, sl_error *error) {
    SL_TRY(sl_options_check(&settings->options, error));
    if (settings->corners != SL_AUTO && !(settings->corners >= 0 && settings->corners < 180)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "corners is %g, but must be an angle above 0 and below 180 degrees",
                       settings->corners);
    }
    if ((unsigned)settings->patches > SL_PATCHES_OFF) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "patches is %d, but must be from 0 to %d",
                       (int)settings->patches, SL_PATCHES_OFF);
    }
    if ((unsigned)settings->branches > SL_BRANCHES_STEP) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "branches is %d, but must be from 0 to %d",
                       (int)settings->branches, SL_BRANCHES_STEP);
    }
    if ((unsigned)settings->nesting > SL_NESTING_EVEN_ODD) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "nesting is %d, but must be from 0 to %d",
                       (int)settings->nesting, SL_NESTING_EVEN_ODD);
    }
    return SL_OK;
}

sl_code sl_settings_create(sl_settings **settings, sl_error *error) {
    *settings = malloc(sizeof **settings);
    if (!*settings) {
        return SL_FAIL_MEMORY(error);
    }
    const sl_options options = sl_options_default();
    **settings = sl_settings_make(&options);
    return SL_OK;
}

void sl_settings_free(sl_settings *settings) {
    free(settings);
}

/* ---- Setters ---- */

static sl_code accept(sl_settings *settings, const sl_settings *changed, sl_error *error) {
    SL_TRY(sl_settings_check(changed, error));
    *settings = *changed;
    return SL_OK;
}

sl_code sl_settings_set_options(sl_settings *settings, const sl_options *options, sl_error *error) {
    sl_settings changed = *settings;
    take_options(&changed, options);
    return accept(settings, &changed, error);
}

sl_code sl_settings_set_tolerance(sl_settings *settings, double tolerance, sl_error *error) {
    sl_settings changed = *settings;
    changed.options.tolerance = tolerance;
    changed.chose_tolerance = true;
    return accept(settings, &changed, error);
}

sl_code sl_settings_set_caps(sl_settings *settings, sl_caps caps, sl_error *error) {
    sl_settings changed = *settings;
    changed.options.caps = caps;
    changed.chose_caps = true;
    return accept(settings, &changed, error);
}

sl_code sl_settings_set_corners(sl_settings *settings, double corners, sl_error *error) {
    sl_settings changed = *settings;
    changed.corners = corners;
    return accept(settings, &changed, error);
}

sl_code sl_settings_set_patches(sl_settings *settings, sl_patches patches, sl_error *error) {
    sl_settings changed = *settings;
    changed.patches = patches;
    return accept(settings, &changed, error);
}

sl_code sl_settings_set_branches(sl_settings *settings, sl_branches branches, sl_error *error) {
    sl_settings changed = *settings;
    changed.branches = branches;
    return accept(settings, &changed, error);
}

sl_code sl_settings_set_nesting(sl_settings *settings, sl_nesting nesting, sl_error *error) {
    sl_settings changed = *settings;
    changed.nesting = nesting;
    changed.chose_nesting = true;
    return accept(settings, &changed, error);
}

static sl_code copy_text(const char *what, const char *text, char *room, size_t size,
                         sl_error *error) {
    if (text && strlen(text) >= size) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "the %s have more than %zu bytes", what, size - 1);
    }
    snprintf(room, size, "%s", text ? text : "");
    return SL_OK;
}

sl_code sl_settings_set_space(sl_settings *settings, const char *units, const char *axes,
                              sl_error *error) {
    sl_settings changed = *settings;
    SL_TRY(copy_text("units", units, changed.units, sizeof changed.units, error));
    SL_TRY(copy_text("axes", axes, changed.axes, sizeof changed.axes, error));
    return accept(settings, &changed, error);
}

/* ---- Getters ---- */

const sl_options *sl_settings_options(const sl_settings *settings) {
    return &settings->options;
}

double sl_settings_corners(const sl_settings *settings) {
    return settings->corners;
}

sl_patches sl_settings_patches(const sl_settings *settings) {
    return settings->patches;
}

sl_branches sl_settings_branches(const sl_settings *settings) {
    return settings->branches;
}

sl_nesting sl_settings_nesting(const sl_settings *settings) {
    return settings->nesting;
}

const char *sl_settings_units(const sl_settings *settings) {
    return settings->units;
}

const char *sl_settings_axes(const sl_settings *settings) {
    return settings->axes;
}
