/* HDF5 itself can crash or spin on a damaged file. The calls that parse one are marked, so that a
 * program can tell that from a fault of its own. The library only keeps the marks. */
#ifndef SL_IO_HDF5_H5_WATCH_H
#define SL_IO_HDF5_H5_WATCH_H

#include <signal.h>

#include "io/hdf5/h5_types.h"

typedef struct {
    volatile sig_atomic_t inside;  /* a marked call is running */
    volatile sig_atomic_t seconds; /* zeroed as it starts; for a timer to count in */
    int patience;                  /* more seconds of CPU than a sound file would take */
    hid_t file;
    sl_error path;
} sl_h5_watch;

extern _Thread_local sl_h5_watch sl_h5_watched;

/* If set, it is called on each thread before its first marked call. */
extern void (*sl_h5_watch_hook)(void);

/* A NULL file is the one that this thread named last. */
void sl_h5_enter(const sl_h5_file *file);
int64_t sl_h5_leave(int64_t result);
#define SL_H5_WATCH(file, call) (sl_h5_enter(file), sl_h5_leave((int64_t)(call)))

#endif
