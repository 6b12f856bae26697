#include "io/hdf5/h5_watch.h"

#include "base/error.h"

enum {
    LEAST_PATIENCE = 5,
    EXTERNAL_PATIENCE = 600, /* the sizes of other files are not known */
    BYTES_A_SECOND = 200000  /* of a file that is packed as tightly as it may be */
};

_Thread_local sl_h5_watch sl_h5_watched;
void (*sl_h5_watch_hook)(void);

void sl_h5_enter(const sl_h5_file *file) {
    sl_h5_watch *watch = &sl_h5_watched;
    if (file && (file->id != watch->file || file->id <= 0)) {
        if (watch->patience == 0 && sl_h5_watch_hook) {
            sl_h5_watch_hook();
        }
        watch->file = file->id;
        watch->patience = (file->allow_external ? EXTERNAL_PATIENCE : LEAST_PATIENCE) +
                          (int)(file->size / BYTES_A_SECOND);
        sl_error_set(&watch->path, "%s", file->path);
    }
    watch->seconds = 0;
    watch->inside = watch->patience > 0;
}

int64_t sl_h5_leave(int64_t result) {
    sl_h5_watched.inside = false;
    return result;
}
