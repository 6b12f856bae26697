/* The settings that contours bring with them. */
#include "base/settings.h"

#include <stdio.h>

#include "stackloft/import.h"

static void follow(sl_settings *settings, const sl_contours_attributes *stated, const char *axes) {
    const sl_options usual = sl_options_default();
    snprintf(settings->units, sizeof settings->units, "%s", stated->units);
    snprintf(settings->axes, sizeof settings->axes, "%s", axes);
    if (!settings->chose_tolerance) {
        settings->options.tolerance = stated->has_tolerance ? stated->tolerance : usual.tolerance;
    }
    if (!settings->chose_caps) {
        settings->options.caps = stated->has_caps ? stated->caps : usual.caps;
    }
    if (!settings->chose_nesting) {
        settings->nesting = settings->axes[0] ? SL_NESTING_EVEN_ODD : SL_NESTING_AUTO;
    }
}

void sl_settings_follow_file(sl_settings *settings, const sl_contours_reader *reader) {
    follow(settings, sl_contours_reader_attributes(reader), sl_contours_reader_axes(reader));
}

void sl_settings_follow_import(sl_settings *settings, const sl_importer *importer) {
    follow(settings, sl_importer_attributes(importer), sl_importer_axes(importer));
}
