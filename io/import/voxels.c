#include "io/import/voxels.h"

#include <string.h>

#define EACH_TYPE(X)                                                                               \
    X(SL_VOXEL_UINT8, uint8_t)                                                                     \
    X(SL_VOXEL_INT8, int8_t)                                                                       \
    X(SL_VOXEL_UINT16, uint16_t)                                                                   \
    X(SL_VOXEL_INT16, int16_t)                                                                     \
    X(SL_VOXEL_UINT32, uint32_t)                                                                   \
    X(SL_VOXEL_INT32, int32_t)                                                                     \
    X(SL_VOXEL_UINT64, uint64_t)                                                                   \
    X(SL_VOXEL_INT64, int64_t)                                                                     \
    X(SL_VOXEL_FLOAT, float)                                                                       \
    X(SL_VOXEL_DOUBLE, double)

size_t sl_voxel_bytes(sl_voxel_type type) {
#define SIZE(name, number) [name] = sizeof(number),
    static const size_t sizes[] = {EACH_TYPE(SIZE)};
    return sizes[type];
}

void sl_voxels_widen(const void *stored, sl_voxel_type type, ptrdiff_t stride, size_t count,
                     double *values) {
#define WIDEN(name, number)                                                                        \
    case name:                                                                                     \
        for (size_t i = 0; i < count; i++) {                                                       \
            number value;                                                                          \
            memcpy(&value, (const char *)stored + (ptrdiff_t)i * stride, sizeof value);            \
            values[i] = (double)value;                                                             \
        }                                                                                          \
        break;
    switch (type) { EACH_TYPE(WIDEN) }
}

void sl_voxels_swap(void *stored, sl_voxel_type type, size_t count) {
    size_t size = sl_voxel_bytes(type);
    char *number = stored;
    for (size_t n = 0; size > 1 && n < count; n++, number += size) {
        for (size_t i = 0; i < size / 2; i++) {
            char byte = number[i];
            number[i] = number[size - 1 - i];
            number[size - 1 - i] = byte;
        }
    }
}
