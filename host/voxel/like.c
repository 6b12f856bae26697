/* The grid of an image, through the readers of the import. */
#include <sys/stat.h>

#include "import/formats.h"
#include "io/export/dicom_grid.h"
#include "io/import/mgh.h"
#include "io/import/nifti.h"
#include "voxel/grid.h"

/* Data files are named but never read, so they may lie anywhere. */
static sl_code accept_any(void *context, const char *path, sl_error *error) {
    (void)context;
    (void)path;
    (void)error;
    return SL_OK;
}

static sl_code read_volume(const char *path, sl_volume_opener *open_volume, sl_voxel_grid **grid,
                           sl_doubt *doubt, sl_error *error) {
    const sl_volume_request request = {.path = path, .allow_external = true, .claim = accept_any};
    sl_volume volume = {0};
    sl_code code = open_volume(&request, &volume, error);
    const sl_voxel_frame frame = volume.grid;
    *doubt = volume.doubt;
    sl_volume_close(&volume);
    SL_TRY(code);
    bool is_nifti = open_volume == sl_nifti_open;
    sl_axes axes = is_nifti || open_volume == sl_mgh_open ? SL_AXES_RAS : SL_AXES_LPS;
    SL_TRY(sl_voxel_grid_of_frame(&frame, axes, grid, error));
    return is_nifti ? sl_nifti_space_read(path, &(*grid)->space, error) : SL_OK;
}

static sl_code read_dicom(const char *path, sl_voxel_grid **grid, sl_error *error) {
    sl_voxel_frame frame;
    SL_TRY(sl_dicom_grid_read(path, &frame, error));
    return sl_voxel_grid_of_frame(&frame, SL_AXES_LPS, grid, error);
}

static sl_code read_grid(const char *path, sl_voxel_grid **grid, sl_doubt *doubt, sl_error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it is not a file; convert a DICOM series to NIfTI, as dcm2niix does");
    }
    const sl_format *format;
    SL_TRY(sl_format_identify(path, &format, error));
    if (format && format->open_volume) {
        return read_volume(path, format->open_volume, grid, doubt, error);
    }
    if (format && format->role == SL_FORMAT_MEDICAL) {
        return read_dicom(path, grid, error);
    }
    if (format && format->role == SL_FORMAT_VOXELS) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it holds bare voxels; give the .hdr, .mhd or .nhdr that describes them");
    }
    return SL_FAIL(error, SL_ERROR_INPUT,
                   "it is %s; a grid is read from NIfTI, Analyze, NRRD, MetaImage, FreeSurfer or "
                   "DICOM",
                   format ? format->name : "of an unknown kind");
}

sl_code sl_voxel_grid_read(const char *path, sl_voxel_grid **grid, sl_error *warning,
                           sl_error *error) {
    *grid = NULL;
    sl_doubt doubt = {0};
    sl_error why;
    sl_code code = read_grid(path, grid, &doubt, &why);
    if (warning) {
        *warning = doubt.said;
    }
    if (code == SL_OK) {
        return SL_OK;
    }
    sl_voxel_grid_free(*grid);
    *grid = NULL;
    return SL_FAIL(error, code == SL_ERROR_ARGUMENT ? SL_ERROR_INPUT : code, "%s: %s", path,
                   why.text);
}
