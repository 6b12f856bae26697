/* Settings of the whole process, which a program may make and a library may not. */
#ifndef SL_BATCH_PROCESS_H
#define SL_BATCH_PROCESS_H

#include <stddef.h>
#include <stdint.h>

/* Makes malloc() keep its memory for reuse, a file size limit an error and not a signal, and a
 * closed log harmless. */
void sl_process_prepare(void);

/* From now on SIGINT and SIGTERM print `farewell`, which must outlive that, before they end the
 * process at once. NULL ends it silently. */
void sl_process_on_signal(const char *farewell);

/* Hands freed memory back to the system. */
void sl_process_trim(void);

/* The cores that affinity, a container's quota and Slurm allow; at least 1. */
size_t sl_process_cores(void);

/* How many of the `wanted` threads a cap on address space (ulimit -v) has room for; maybe none. */
size_t sl_process_afford_threads(size_t wanted);

uint64_t sl_process_peak_memory(void);

#endif
