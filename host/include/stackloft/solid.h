/* Solids: the result of one stack, and how its surfaces hang together. */
#ifndef STACKLOFT_SOLID_H
#define STACKLOFT_SOLID_H

#include "settings.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct sl_solid sl_solid;

/* What becomes of the end u = 0 or u = 1 of a surface. Stored in files. */
typedef enum {
    SL_END_CAP,      /* it is closed by a cap of its own */
    SL_END_OPEN,     /* it is not closed: there are no caps, or the sections are open */
    SL_END_POLE,     /* it is a point */
    SL_END_JUNCTION, /* it lies in a plane with other ends, and they are closed together */
    SL_END_JOINED    /* the tube goes on: S(1, v) is the S(0, v) of the next surface, for every v */
} sl_end_kind;

/* As sl_worker_fit(): fills solids[0..count), each for the caller to free. A bad stack gives a
 * solid whose status is SL_STATUS_FAILED. If this call itself fails, all are NULL. */
sl_code sl_worker_fit_solids(sl_worker *worker, const sl_stack *stacks, size_t count,
                             sl_solid **solids, sl_error *error);
void sl_solid_free(sl_solid *solid);

/* These belong to the solid. The settings are those that it was fitted with. */
const sl_result *sl_solid_result(const sl_solid *solid);
const sl_settings *sl_solid_settings(const sl_solid *solid);

/* The unit normal of the slices. False, and zeros, if they are not parallel. */
bool sl_solid_normal(const sl_solid *solid, double normal[3]);

/* In the next five, `surface` is below the result's surface_count, and `end` is 0 or 1. */
sl_end_kind sl_solid_end(const sl_solid *solid, size_t surface, int end);
/* The number that the ends of one junction share, from 0 up; -1 for any other kind of end. */
int sl_solid_junction(const sl_solid *solid, size_t surface, int end);
/* The surface, perhaps itself, whose opposite end this one is joined to; or -1. */
int sl_solid_joined(const sl_solid *solid, size_t surface, int end);
/* The cap of an end that is not flat is the cone from the end to this point. The end's extension
 * moves both. */
void sl_solid_apex(const sl_solid *solid, size_t surface, int end, double apex[3]);
/* For a hole, the surface around its end u = 0; -1 for a solid, or if there is none. */
int sl_solid_parent(const sl_solid *solid, size_t surface);

/* Adds a remark to the message, sets the cause, and raises the status to at least `status`.
 * SL_STATUS_FAILED discards the surfaces and the earlier remarks. A solid that has failed already
 * stays as it is. */
sl_code sl_solid_add_note(sl_solid *solid, sl_status status, sl_cause cause, const char *text,
                          sl_error *error);

/* Where a file does not say how the surfaces hang together, that is found from their shapes. */
sl_code sl_surfaces_reader_read_solid(sl_surfaces_reader *reader, size_t stack, sl_solid **solid,
                                      sl_error *error);
sl_code sl_surfaces_writer_add_solid(sl_surfaces_writer *writer, const char *name,
                                     const sl_solid *solid, sl_error *error);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
