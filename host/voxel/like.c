/* The grid of an image, through the readers of the import. */
#include <dirent.h>
#include <errno.h>
#include <string.h>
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

static bool is_dicom(const sl_format *format) {
    return format && format->role == SL_FORMAT_MEDICAL && !format->open_volume;
}

/* A DICOM file that cannot be read may be the first or last slice, so it is not passed over. */
static sl_code add_entry(sl_dicom_grid *slices, const char *folder, const char *name,
                         sl_error *error) {
    char path[PATH_MAX + NAME_MAX + 2];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    struct stat status;
    if (name[0] == '.' || stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return SL_OK;
    }
    const sl_format *format;
    sl_error why;
    sl_code code = sl_format_identify(path, &format, &why);
    if (!is_dicom(format)) {
        return SL_OK;
    }
    if (code == SL_OK) {
        code = sl_dicom_grid_add(slices, path, &why);
    }
    return code == SL_OK ? SL_OK : SL_FAIL(error, code, "%s: %s", name, why.text);
}

static sl_code add_folder(sl_dicom_grid *slices, const char *folder, sl_error *error) {
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, versionsort);
    if (count < 0) {
        return SL_FAIL(error, SL_ERROR_IO, "cannot list the folder: %s", strerror(errno));
    }
    slices->gathering = true;
    sl_code code = SL_OK;
    for (int e = 0; e < count; e++) {
        if (code == SL_OK) {
            code = add_entry(slices, folder, entries[e]->d_name, error);
        }
        free(entries[e]);
    }
    free((void *)entries);
    return code;
}

/* One slice stands for those of its series beside it. It is met again among them, to no harm. */
static sl_code add_file(sl_dicom_grid *slices, const char *path, sl_error *error) {
    SL_TRY(sl_dicom_grid_add(slices, path, error));
    if (slices->whole) {
        return SL_OK;
    }
    slices->chosen = true;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(basename(path) - path), path);
    return add_folder(slices, folder, error);
}

static sl_code read_dicom(const char *path, bool is_folder, sl_voxel_grid **grid, sl_error *error) {
    sl_dicom_grid slices = {0};
    sl_voxel_frame frame;
    sl_code code = is_folder ? add_folder(&slices, path, error) : add_file(&slices, path, error);
    if (code == SL_OK) {
        code = sl_dicom_grid_finish(&slices, &frame, error);
    }
    sl_dicom_grid_clear(&slices);
    SL_TRY(code);
    return sl_voxel_grid_of_frame(&frame, SL_AXES_LPS, grid, error);
}

static sl_code read_grid(const char *path, sl_voxel_grid **grid, sl_doubt *doubt, sl_error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return read_dicom(path, true, grid, error);
    }
    const sl_format *format;
    SL_TRY(sl_format_identify(path, &format, error));
    if (format && format->open_volume) {
        return read_volume(path, format->open_volume, grid, doubt, error);
    }
    if (is_dicom(format)) {
        return read_dicom(path, false, grid, error);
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
