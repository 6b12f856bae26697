/* The words for the options' values, as the command line and the files spell them. */
#ifndef SL_BASE_OPTIONS_H
#define SL_BASE_OPTIONS_H

#include "stackloft/core.h"

/* Each list is indexed by its enum, and ends with NULL. */
extern const char *const sl_method_names[];
extern const char *const sl_caps_names[];
extern const char *const sl_backend_names[];
extern const char *const sl_solver_names[];
extern const char *const sl_stage_names[];

/* The index of `name` in such a list, or -1. */
int sl_names_find(const char *const *names, const char *name);

/* The `per` that the method really uses. */
double sl_options_per(const sl_options *options);

#endif
