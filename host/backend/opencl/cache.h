/* Compiled kernels, kept in $XDG_CACHE_HOME/stackloft or ~/.cache/stackloft. The cache only saves
 * time, so nothing here fails: an entry that is missing, damaged or another user's is a miss. */
#ifndef SL_BACKEND_OPENCL_CACHE_H
#define SL_BACKEND_OPENCL_CACHE_H

#include <stddef.h>
#include <stdint.h>

/* The key for everything that a binary depends on. The list ends with NULL. */
uint64_t sl_cl_cache_key(const char *const *texts);

/* A block to free(), or NULL. */
unsigned char *sl_cl_cache_load(uint64_t key, size_t *size);

void sl_cl_cache_store(uint64_t key, const unsigned char *binary, size_t size);

#endif
