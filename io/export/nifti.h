/* Writing NIfTI volumes, a run of voxels at a time. */
#ifndef SL_IO_EXPORT_NIFTI_H
#define SL_IO_EXPORT_NIFTI_H

#include "io/export/packer.h"
#include "io/file/output.h"
#include "io/import/volume.h"

/* Affines are as in sl_voxel_grid_create(). The frame is in LPS, and its size is left at 0. */
sl_voxel_frame sl_voxel_frame_of_affine(const double affine[12], sl_axes axes);
void sl_voxel_frame_affine(const sl_voxel_frame *frame, sl_axes axes, double affine[12]);

/* The fields of a header that place its voxels. */
typedef struct {
    int qform_code, sform_code, units;
    double spacing[3], quaternion[3], offset[3], handedness;
    double sform[12];
    bool wide; /* single precision would not do */
} sl_nifti_space;

/* An sform, and a qform that agrees with it unless the grid is sheared. */
sl_nifti_space sl_nifti_space_of(const sl_voxel_frame *frame);

/* As a file that sl_nifti_open() has accepted states them. Programs differ in which form they
 * prefer, so only a copy of both lies on the image in all of them. */
sl_code sl_nifti_space_read(const char *path, sl_nifti_space *space, sl_error *error);

typedef struct {
    uint16_t value;
    char name[128];
} sl_nifti_label;

typedef struct {
    const int *size; /* [3] */
    const sl_nifti_space *space;
    sl_voxel_type type; /* SL_VOXEL_UINT8, SL_VOXEL_UINT16 or SL_VOXEL_FLOAT */
    const char *description;
    size_t label_count; /* 0 unless it is a label map */
    const sl_nifti_label *labels;
} sl_nifti_content;

/* A zeroed writer may be closed. */
typedef struct {
    sl_output output;
    sl_packer *packer;
    size_t voxel_bytes;
    uint64_t done, total; /* voxels */
} sl_nifti_writer;

/* NIfTI-1 where that can hold the grid, and else NIfTI-2; gzipped if `path` ends in ".gz". The
 * writer must be closed even after a failure, which discards a file that was not finished. */
sl_code sl_nifti_writer_open(const char *path, bool replace, const sl_nifti_content *content,
                             sl_nifti_writer *writer, sl_error *error);

/* Writes `count` voxels from the index `first` on. Runs come in order, and between them is 0. */
void sl_nifti_writer_put(sl_nifti_writer *writer, uint64_t first, const void *voxels, size_t count);

sl_code sl_nifti_writer_finish(sl_nifti_writer *writer, sl_error *error);
void sl_nifti_writer_close(sl_nifti_writer *writer);

#endif
