/* The little of DCMTK that reading structure sets and segmentations takes. */
#ifndef SL_IMPORT_DICOM_H
#define SL_IMPORT_DICOM_H

#include "stackloft/core.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sl_dicom sl_dicom;
typedef struct sl_dicom_item sl_dicom_item;

/* Not terminated, without padding, and valid until the file is closed. */
typedef struct {
    const char *bytes;
    size_t length;
} sl_dicom_value;

/* Reads an RT Structure Set or a Segmentation, which may be gzipped. Of any other DICOM object it
 * reads only the start, and succeeds with `file` NULL. */
sl_code sl_dicom_open(const char *path, sl_dicom **file, sl_error *error);
/* Reads any DICOM object, up to its Pixel Data. */
sl_code sl_dicom_open_head(const char *path, sl_dicom **file, sl_error *error);
void sl_dicom_close(sl_dicom *file);
bool sl_dicom_is_segmentation(sl_dicom *file);
sl_dicom_item *sl_dicom_root(sl_dicom *file);

/* A tag is its group times 65536 plus its element. An item may be NULL, and then holds nothing. */
bool sl_dicom_has(sl_dicom_item *item, uint32_t tag);
sl_dicom_value sl_dicom_get(sl_dicom_item *item, uint32_t tag);
/* The first value of an attribute that is stored as a binary integer; or `otherwise`. */
long sl_dicom_integer(sl_dicom_item *item, uint32_t tag, long otherwise);
/* The item after `previous` in the sequence `tag`, or the first after NULL; NULL at the end. */
sl_dicom_item *sl_dicom_next(sl_dicom_item *item, uint32_t tag, sl_dicom_item *previous);

/* The UID of the file's transfer syntax; empty if it declares none. */
sl_dicom_value sl_dicom_syntax(sl_dicom *file);

/* Pixel Data that is not compressed, in little-endian order; empty if there is none. */
sl_dicom_value sl_dicom_pixels(sl_dicom *file);

/* Hands each fragment of compressed Pixel Data to `take`, until that returns false. */
bool sl_dicom_fragments(sl_dicom *file, bool (*take)(void *context, sl_dicom_value fragment),
                        void *context);

#ifdef __cplusplus
}
#endif
#endif
