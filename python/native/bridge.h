/* What the Python package needs beyond <stackloft.h>. It is built with the package, so nothing here
 * is promised to last. stackloft/_library.py repeats these declarations for ctypes. */
#ifndef SL_PYTHON_BRIDGE_H
#define SL_PYTHON_BRIDGE_H

#include <locale.h>

#include "stackloft.h"

#pragma GCC visibility push(default)

/* ---- process.c ---- */

/* Makes this thread read and write numbers with a decimal point, whatever locale Python has set.
 * The first returns what the second needs to undo it. */
locale_t sl_python_enter_locale(void);
void sl_python_leave_locale(locale_t earlier);

/* For a process of its own only: it then ends with one line if HDF5 crashes or loops on a file. */
void sl_python_guard(void);

/* Frees the bytes or text that a function here has made. */
void sl_python_free(void *block);

/* ---- options.c ---- */

/* The name of each option from 0 up, and NULL after the last. */
const char *sl_python_option_name(size_t index);

/* Sets an option from text: a number, or one of its words. The settings are checked as a whole
 * when they are used. */
sl_code sl_python_option_set(sl_settings *settings, const char *name, const char *value,
                             sl_error *error);

typedef struct {
    const char *name;
    char word[256];
    double number;
    bool is_word, is_whole;
} sl_python_option;

/* Gives each setting that a surfaces file records, from 0 up, and false after the last. */
bool sl_python_option_get(const sl_settings *settings, size_t index, sl_python_option *found);

/* ---- fitting.c ---- */

/* As sl_engine_open_with(), and leaves the process's signal handlers as they were. `workers` is how
 * many are wanted, and becomes how many the device has room for. */
sl_code sl_python_engine_open(const sl_settings *settings, const char *device, size_t *workers,
                              sl_engine **engine, sl_error *error);

/* Names what the worker runs on now. Returns why it has left its OpenCL device, or NULL. */
const char *sl_python_worker_device(const sl_worker *worker, const char **backend,
                                    const char **device);

/* As `stackloft fit` does with a new solid. The first fails it because the reader refused its
 * stack. The second fails it if no file could store it, and else adds the doubt, which may be NULL.
 */
sl_code sl_python_solid_refuse(sl_solid *solid, const char *refusal, size_t point_count,
                               sl_error *error);
sl_code sl_python_solid_conclude(sl_solid *solid, const char *doubt, bool doubt_warns,
                                 sl_error *error);

/* sl_surface_evaluate() at each (u[i], v[i]), into values[count, 3]. */
void sl_python_evaluate(const sl_surface *surface, const double *u, const double *v, size_t count,
                        int order_u, int order_v, double *values);

/* ---- pack.c ---- */

/* A solid as bytes, and back. Only the same release on the same kind of machine reads them. */
sl_code sl_python_solid_pack(const sl_solid *solid, void **bytes, size_t *size, sl_error *error);
sl_code sl_python_solid_unpack(const void *bytes, size_t size, sl_solid **solid, sl_error *error);

/* The size of an sl_voxel_grid, which has no pointers. */
size_t sl_python_grid_bytes(void);

/* ---- files.c ---- */

/* As sl_contours_writer_add(), with the stack's source and doubt, which may be NULL. */
sl_code sl_python_contours_add(sl_contours_writer *writer, const sl_stack *stack,
                               const char *source, const char *doubt, bool doubt_warns,
                               sl_error *error);
/* Records the units and axes of the settings, and their tolerance and caps if those were set. */
sl_code sl_python_contours_finish(sl_contours_writer *writer, const sl_settings *settings,
                                  sl_error *error);

/* A writer for solids that were fitted with these settings. It refuses any other. */
sl_code sl_python_surfaces_open(const char *path, bool replace, const sl_settings *settings,
                                sl_surfaces_writer **writer, sl_error *error);
sl_code sl_python_surfaces_add(sl_surfaces_writer *writer, const char *name, const sl_solid *solid,
                               const char *backend, const char *device, sl_error *error);

/* Names what fitted the file's solids. */
void sl_python_surfaces_device(const sl_surfaces_reader *reader, const char **backend,
                               const char **device);

/* ---- view.c ---- */

/* The report's page for solids in memory, each with the name and contours of its stack. Solids with
 * enormous nets are thinned in place. `count` is at least 1. */
sl_code sl_python_page(sl_solid *const *solids, const sl_stack *stacks, size_t count, char **page,
                       sl_error *error);

#pragma GCC visibility pop
#endif
