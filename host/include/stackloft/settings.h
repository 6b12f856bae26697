/* Settings: all that decides a fit. They hold an sl_options, and whatever later releases add. */
#ifndef STACKLOFT_SETTINGS_H
#define STACKLOFT_SETTINGS_H

#include "core.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct sl_settings sl_settings;
struct sl_importer; /* of import.h */

/* Whether a tube may be cut into several surfaces, to keep its net small. */
typedef enum {
    SL_PATCHES_AUTO, /* unless the stack has one contour on every slice */
    SL_PATCHES_ON,
    SL_PATCHES_OFF
} sl_patches;

/* What becomes of tubes that part, join or end between two slices. */
typedef enum {
    SL_BRANCHES_BLEND, /* they run into each other, or close roundly */
    SL_BRANCHES_STEP   /* they are drawn out straight, and end flat */
} sl_branches;

/* What a contour inside another of its plane stands for. */
typedef enum {
    SL_NESTING_AUTO,    /* a hole, or a step if the two go on in opposite directions */
    SL_NESTING_EVEN_ODD /* always a hole */
} sl_nesting;

/* The defaults. */
sl_code sl_settings_create(sl_settings **settings, sl_error *error);
void sl_settings_free(sl_settings *settings);

/* A setter that refuses a value changes nothing.
 *
 * The text of options->device is not copied, and must last until an engine has been opened. */
sl_code sl_settings_set_options(sl_settings *settings, const sl_options *options, sl_error *error);
/* A length, SL_AUTO or SL_OFF. */
sl_code sl_settings_set_tolerance(sl_settings *settings, double tolerance, sl_error *error);
sl_code sl_settings_set_caps(sl_settings *settings, sl_caps caps, sl_error *error);
/* The least turn that is a corner, in degrees above 0 and below 180; or SL_AUTO or SL_OFF. */
sl_code sl_settings_set_corners(sl_settings *settings, double corners, sl_error *error);
sl_code sl_settings_set_patches(sl_settings *settings, sl_patches patches, sl_error *error);
sl_code sl_settings_set_branches(sl_settings *settings, sl_branches branches, sl_error *error);
sl_code sl_settings_set_nesting(sl_settings *settings, sl_nesting nesting, sl_error *error);
/* What the coordinates are, such as "mm" and "LPS", for files to record; NULL or "" if unknown.
 * Each has at most 63 bytes. */
sl_code sl_settings_set_space(sl_settings *settings, const char *units, const char *axes,
                              sl_error *error);

/* Takes the units and axes of a contours file, and its tolerance, caps and nesting unless they have
 * been chosen: by their own setters, or by options that differ from the default in them. A file
 * with axes is medical, and its nesting is even-odd. */
void sl_settings_follow_file(sl_settings *settings, const sl_contours_reader *reader);
/* The same for what the importer has read last. */
void sl_settings_follow_import(sl_settings *settings, const struct sl_importer *importer);

const sl_options *sl_settings_options(const sl_settings *settings);
double sl_settings_corners(const sl_settings *settings);
sl_patches sl_settings_patches(const sl_settings *settings);
sl_branches sl_settings_branches(const sl_settings *settings);
sl_nesting sl_settings_nesting(const sl_settings *settings);
const char *sl_settings_units(const sl_settings *settings);
const char *sl_settings_axes(const sl_settings *settings);

/* As sl_engine_open(), which takes the default for all that is not in sl_options. */
sl_code sl_engine_open_with(const sl_settings *settings, sl_engine **opened, sl_error *error);
/* The engine's own copy. */
const sl_settings *sl_engine_settings(const sl_engine *engine);

/* As sl_surfaces_writer_open(), for the results of `engine`, whose settings it records. */
sl_code sl_surfaces_writer_open_for(const char *path, bool replace, const sl_engine *engine,
                                    sl_surfaces_writer **writer, sl_error *error);

/* How the file was made. Valid until the reader is closed. */
const sl_settings *sl_surfaces_reader_settings(const sl_surfaces_reader *reader);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
