/* Writing bytes that are mostly zero, plain or as one gzip member.
 *
 * A mask on the grid of a scan is nearly empty. So a block of zeros is deflated once, and its bytes
 * are repeated for every long run. */
#ifndef SL_IO_EXPORT_PACKER_H
#define SL_IO_EXPORT_PACKER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct sl_packer sl_packer;

/* NULL if out of memory. Errors in writing are left on the stream. */
sl_packer *sl_packer_open(FILE *stream, bool gzip);
void sl_packer_write(sl_packer *packer, const void *bytes, size_t count);
void sl_packer_write_zeros(sl_packer *packer, uint64_t count);
void sl_packer_finish(sl_packer *packer);
void sl_packer_close(sl_packer *packer);

#endif
