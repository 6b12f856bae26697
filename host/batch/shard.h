/* A task's share of the input. */
#ifndef SL_BATCH_SHARD_H
#define SL_BATCH_SHARD_H

#include "stackloft/core.h"

#define SL_SHARD_MARK "{shard}"

typedef struct {
    int index, count; /* a count of 0 for a run that is not sharded */
    int turn;         /* differs between the tasks of one node, to spread them over its devices */
} sl_shard;

/* Reads "I/N"; or "auto", from the environment of a Slurm array, srun or mpirun; or NULL. */
sl_code sl_shard_parse(const char *text, sl_shard *shard, sl_error *error);

/* The first stack of shard `index`, which runs from 0 to `count` inclusive. Shards are runs of
 * stacks, each within one stack of an equal share of the points. */
size_t sl_shard_start(const sl_contours_reader *reader, int index, int count);

/* Whether `name` may be this task's own: it has SL_SHARD_MARK, or the number of the shard or of the
 * array's task, as a script would put there. A lone task owns any name. */
bool sl_shard_owns_name(const sl_shard *shard, const char *name);

/* A copy of `pattern`, for free(), with each SL_SHARD_MARK replaced by the index. */
char *sl_shard_name(const char *pattern, int index);

#endif
