/* The settings that a contours file brings with it. */
#include "base/settings.h"

#include <stdio.h>

#include "stackloft/import.h"

void sl_settings_follow_file(sl_settings *settings, const sl_contours_reader *reader) {
    const sl_contours_attributes *stated = sl_contours_reader_attributes(reader);
    const sl_options usual = sl_options_default();
    snprintf(settings->units, sizeof settings->units, "%s", stated->units);
    snprintf(settings->axes, sizeof settings->axes, "%s", sl_contours_reader_axes(reader));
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
