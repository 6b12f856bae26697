/* What settings are made of. They may be copied by assignment. */
#ifndef SL_BASE_SETTINGS_H
#define SL_BASE_SETTINGS_H

#include "stackloft/settings.h"

struct sl_settings {
    sl_options options;
    double corners; /* in degrees, SL_AUTO or SL_OFF */
    sl_patches patches;
    sl_branches branches;
    sl_nesting nesting;
    char units[64], axes[64];                        /* empty if not stated */
    bool chose_tolerance, chose_caps, chose_nesting; /* so that a contours file does not */
};

/* Each list is indexed by its enum, and ends with NULL. */
extern const char *const sl_patches_names[];
extern const char *const sl_branches_names[];
extern const char *const sl_nesting_names[];

/* Those options, and the default for all else. */
sl_settings sl_settings_make(const sl_options *options);

sl_code sl_settings_check(const sl_settings *settings, sl_error *error);

#endif
