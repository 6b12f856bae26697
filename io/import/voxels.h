/* Stored numbers of any type, as doubles. */
#ifndef SL_IMPORT_VOXELS_H
#define SL_IMPORT_VOXELS_H

#include "stackloft/import.h"

#define SL_HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

size_t sl_voxel_bytes(sl_voxel_type type);

/* Converts `count` numbers that lie `stride` bytes apart, and need not be aligned. */
void sl_voxels_widen(const void *stored, sl_voxel_type type, ptrdiff_t stride, size_t count,
                     double *values);

/* Reverses the bytes of each of `count` numbers. */
void sl_voxels_swap(void *stored, sl_voxel_type type, size_t count);

#endif
