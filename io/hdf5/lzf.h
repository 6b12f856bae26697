/* Unpacking LZF, which h5py has built in and HDF5 lacks. */
#ifndef SL_IO_HDF5_LZF_H
#define SL_IO_HDF5_LZF_H

#include <stddef.h>

enum {
    SL_LZF_FILTER = 32000
};

/* Returns the unpacked size, or 0 if the bytes are damaged. With NULL `out` it only measures. */
size_t sl_lzf_unpack(const unsigned char *in, size_t size, unsigned char *out);

/* Lets HDF5 read through the filter, unless it already can. */
void sl_lzf_register(void);

#endif
