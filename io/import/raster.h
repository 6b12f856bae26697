/* Voxels that lie one after another in one or more files, as NIfTI, NRRD, MetaImage and MGH store
 * them. Only one plane is in memory at a time. */
#ifndef SL_IMPORT_RASTER_H
#define SL_IMPORT_RASTER_H

#include "io/import/stream.h"
#include "io/import/volume.h"

typedef enum {
    SL_SPELLING_BINARY,
    SL_SPELLING_HEX,
    SL_SPELLING_DECIMAL
} sl_spelling;

typedef struct {
    sl_voxel_type type;
    sl_spelling spelling;
    bool big_endian;
    double slope, intercept; /* applied unless the slope is 0 */
    SL_LIST(char *) files;   /* each holds an equal share of the voxels */
    bool detached;           /* they are not the header's file, so messages name them */
    sl_stream_start start;   /* in each */
    bool at_end;             /* the voxels are the last bytes of each, wherever they start */
} sl_raster;

/* Gives the volume a zeroed raster, which it owns and reads from. Fill that in, and set the
 * volume's size, before the first plane is read. */
sl_code sl_raster_attach(sl_volume *volume, sl_raster **raster, sl_error *error);

/* Adds a copy of the path. */
sl_code sl_raster_add_file(sl_raster *raster, const char *path, sl_error *error);

#endif
