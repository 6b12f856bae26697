/* libstackloft: contours from users' files and from label arrays, and what had to be assumed.
 *
 * Open an importer, change what options you need, and call sl_importer_read() or
 * sl_importer_read_labels(). The stacks go straight to sl_worker_fit(), with the tolerance and caps
 * of sl_importer_attributes(). docs/import.md says what is read, and how. */
#ifndef STACKLOFT_IMPORT_H
#define STACKLOFT_IMPORT_H

#include "stackloft/core.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* ---- What travels with contours ---- */

/* The file's `axes` attribute, such as "LPS" or "RAS"; "" if it has none. */
const char *sl_contours_reader_axes(const sl_contours_reader *reader);

/* Sets `*text`, unless `text` is NULL, to what the import had to assume about
 * contours->stacks[stack], or to NULL if nothing. It lasts as long as the contours. The result is
 * true if another reading would change the volume by more than a few percent, so that the stack
 * deserves SL_STATUS_WARNING with SL_CAUSE_ASSUMED. */
bool sl_contours_doubt(const sl_contours *contours, size_t stack, const char **text);

/* The file and structure that an importer took the stack from; "" for contours read from HDF5. */
const char *sl_contours_source(const sl_contours *contours, size_t stack);

/* Adds every stack with its source and doubt. */
sl_code sl_contours_writer_add_all(sl_contours_writer *writer, const sl_contours *contours,
                                   sl_error *error);
/* Sets the `axes` attribute, at any time before the file is finished. "" sets nothing. */
sl_code sl_contours_writer_set_axes(sl_contours_writer *writer, const char *axes, sl_error *error);

/* ---- Label arrays ---- */

typedef enum {
    SL_AXES_LPS, /* x to the patient's left, y to the back, z to the head: DICOM and ITK */
    SL_AXES_RAS  /* x to the right, y to the front: NIfTI and nibabel */
} sl_axes;

typedef enum {
    SL_VOXEL_UINT8,
    SL_VOXEL_INT8,
    SL_VOXEL_UINT16,
    SL_VOXEL_INT16,
    SL_VOXEL_UINT32,
    SL_VOXEL_INT32,
    SL_VOXEL_UINT64,
    SL_VOXEL_INT64,
    SL_VOXEL_FLOAT,
    SL_VOXEL_DOUBLE
} sl_voxel_type;

typedef struct sl_label_array sl_label_array;

/* Describes size[0] x size[1] x size[2] voxels (i, j, k), which are not copied and must outlive the
 * handle. Each value but 0 and NaN is a label, and planes of constant k are outlined. Until told
 * otherwise, i runs fastest in memory, and voxel (i, j, k) lies at LPS (i, j, k) mm. */
sl_code sl_label_array_open(const void *voxels, sl_voxel_type type, const size_t size[3],
                            sl_label_array **array, sl_error *error);
void sl_label_array_close(sl_label_array *array);

/* The bytes from a voxel to the next along i, j and k, as NumPy gives them. They may be negative.
 */
void sl_label_array_set_strides(sl_label_array *array, const ptrdiff_t strides[3]);

/* The first three rows of the 4 x 4 matrix that takes (i, j, k, 1) to a voxel's centre, in
 * millimetres along `axes`. Fails if it is singular or not finite. */
sl_code sl_label_array_set_affine(sl_label_array *array, const double affine[12], sl_axes axes,
                                  sl_error *error);

/* Names the stack of a label, which is otherwise "label 5" or the like. */
sl_code sl_label_array_set_name(sl_label_array *array, int64_t label, const char *name,
                                sl_error *error);

/* ---- Importers ---- */

typedef struct sl_importer sl_importer;

sl_code sl_importer_open(sl_importer **importer, sl_error *error);
void sl_importer_close(sl_importer *importer);

typedef enum {
    SL_GAPS_AUTO,  /* part a structure where the file shows that it is absent */
    SL_GAPS_SPLIT, /* also where it seems only to skip slices */
    SL_GAPS_JOIN   /* never part it */
} sl_gap_policy;

/* The options of `stackloft import`, with the same defaults. Text is copied, and NULL or 0 gives
 * the default back. Each pattern adds to the structures that are chosen. */
sl_code sl_importer_add_pattern(sl_importer *importer, const char *pattern, sl_error *error);
sl_code sl_importer_set_axes(sl_importer *importer, sl_axes axes, sl_error *error);
sl_code sl_importer_set_gaps(sl_importer *importer, sl_gap_policy gaps, sl_error *error);
void sl_importer_set_labels(sl_importer *importer, bool labels);
void sl_importer_set_one_stack(sl_importer *importer, bool one_stack);
void sl_importer_set_allow_external(sl_importer *importer, bool allow_external);
sl_code sl_importer_set_columns(sl_importer *importer, const char *columns, sl_error *error);
sl_code sl_importer_set_separator(sl_importer *importer, const char *separator, sl_error *error);
sl_code sl_importer_set_decimal(sl_importer *importer, char mark, sl_error *error);
sl_code sl_importer_set_encoding(sl_importer *importer, const char *encoding, sl_error *error);
sl_code sl_importer_set_units(sl_importer *importer, const char *units, sl_error *error);

/* Is told one line at a time, which names the file and lasts for the call. */
typedef void (*sl_import_listener)(void *context, const char *line);
void sl_importer_on_note(sl_importer *importer, sl_import_listener listener, void *context);
/* A file or structure that cannot be read is told here, and stops nothing. */
void sl_importer_on_failure(sl_importer *importer, sl_import_listener listener, void *context);
/* Is asked before each file is read. False ends the import, with SL_ERROR_ARGUMENT. */
void sl_importer_on_file(sl_importer *importer, bool (*proceed)(void *context, const char *path),
                         void *context);

/* Imports files and folders into memory, for sl_contours_free(). Fails if they give no stack. */
sl_code sl_importer_read(sl_importer *importer, const char *const *paths, size_t count,
                         sl_contours *contours, sl_error *error);

/* The same into a contours file, with one input in memory at a time. */
sl_code sl_importer_convert(sl_importer *importer, const char *const *paths, size_t count,
                            const char *output, bool replace, sl_error *error);

/* A stack for each label, by rising value, for sl_contours_free(). An empty array gives none.
 * Like those of files, the points lie along the importer's axes, whatever those of the affine. */
sl_code sl_importer_read_labels(sl_importer *importer, const sl_label_array *array,
                                sl_contours *contours, sl_error *error);

typedef enum {
    SL_COUNTED_STACKS,
    SL_COUNTED_CONTOURS,
    SL_COUNTED_POINTS,
    SL_COUNTED_FILES, /* that gave a stack */
    SL_COUNTED_FAILURES,
    /* The rest were skipped. */
    SL_COUNTED_POINT_CONTOURS,
    SL_COUNTED_OPEN_CONTOURS,
    SL_COUNTED_EMPTY,
    SL_COUNTED_UNCHOSEN,
    SL_COUNTED_OTHER_DICOM,
    SL_COUNTED_IMAGES,
    SL_COUNTED_OTHER_FILES,
    SL_COUNTED_REPEATS
} sl_import_count;

/* These describe the latest import. The axes are "LPS", "RAS", or "" if there were only tables. */
const sl_contours_attributes *sl_importer_attributes(const sl_importer *importer);
const char *sl_importer_axes(const sl_importer *importer);
size_t sl_importer_count(const sl_importer *importer, sl_import_count what);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
