#include "batch/shard.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/vector.h"

/* The digits at `text`, which `end` must follow; negative if they are missing or too many. */
static int64_t whole_number(const char *text, char end) {
    char *rest;
    long long value = strtoll(text, &rest, 10);
    return isdigit((unsigned char)*text) && *rest == end && value <= INT_MAX ? value : -1;
}

static bool is_set(const char *name) {
    const char *text = getenv(name);
    return text && *text;
}

static int64_t variable(const char *name, int64_t otherwise) {
    const char *text = getenv(name);
    return text && *text ? whole_number(text, 0) : otherwise;
}

typedef struct {
    const char *rank, *size, *local_rank;
} launcher;

/* mpirun comes first, since it may itself run under Slurm. The last also describes a batch script,
 * which is one process however many tasks it was granted, so in an array it does not count. */
static const launcher launchers[] = {
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_RANK"},
    {"PMI_RANK", "PMI_SIZE", "MPI_LOCALRANKID"},
    {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "SLURM_LOCALID"},
    {"SLURM_PROCID", "SLURM_NTASKS", "SLURM_LOCALID"},
};

static const launcher *find_launcher(bool skip_scripts) {
    size_t count = sizeof launchers / sizeof *launchers - (skip_scripts ? 1 : 0);
    for (size_t i = 0; i < count; i++) {
        if (is_set(launchers[i].rank) && is_set(launchers[i].size)) {
            return &launchers[i];
        }
    }
    return NULL;
}

static int local_rank(const launcher *from, int otherwise) {
    int64_t rank = from ? variable(from->local_rank, variable("SLURM_LOCALID", otherwise)) : -1;
    return rank < 0 ? otherwise : (int)rank;
}

static sl_code place_in_array(sl_shard *shard, sl_error *error) {
    int64_t id = variable("SLURM_ARRAY_TASK_ID", -1), least = variable("SLURM_ARRAY_TASK_MIN", 0);
    int64_t most = variable("SLURM_ARRAY_TASK_MAX", -1);
    int64_t count = variable("SLURM_ARRAY_TASK_COUNT", 0);
    int64_t step = count > 1 && most > least ? (most - least) / (count - 1) : 1;
    step = SL_MAX(variable("SLURM_ARRAY_TASK_STEP", step), 1);
    int64_t places = most >= least ? (most - least) / step + 1 : count;
    if (least < 0 || id < least || (id - least) % step || (id - least) / step >= places ||
        (count && count != places) || places > INT_MAX) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "--shard auto needs a Slurm array whose numbers are evenly spaced, such as "
                       "0-15 or 1-9:2, and its SLURM_ARRAY_TASK_ variables; give --shard I/N");
    }
    *shard = (sl_shard){.index = (int)((id - least) / step), .count = (int)places};
    return SL_OK;
}

/* Ranks within an array's task divide that task's share again. */
static sl_code from_environment(sl_shard *shard, sl_error *error) {
    bool in_array = is_set("SLURM_ARRAY_TASK_ID");
    const launcher *from = find_launcher(in_array);
    if (!in_array && !from) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "--shard auto found no Slurm array, srun or mpirun; give --shard I/N");
    }
    sl_shard task = {.count = 1};
    SL_TRY(in_array ? place_in_array(&task, error) : SL_OK);
    int64_t rank = from ? variable(from->rank, -1) : 0, size = from ? variable(from->size, -1) : 1;
    if (from && (rank < 0 || rank >= size || size * task.count > INT_MAX)) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "--shard auto needs %s to be a number below %s",
                       from->rank, from->size);
    }
    int first = (int)(task.index * size);
    *shard = (sl_shard){first + (int)rank, (int)(task.count * size),
                        first + (int)(local_rank(from, (int)rank) % size)};
    return SL_OK;
}

sl_code sl_shard_parse(const char *text, sl_shard *shard, sl_error *error) {
    *shard = (sl_shard){0};
    if (text && strcmp(text, "auto") == 0) {
        return from_environment(shard, error);
    }
    if (text) {
        int64_t index = whole_number(text, '/');
        int64_t count = index < 0 ? -1 : whole_number(strchr(text, '/') + 1, 0);
        if (index < 0 || index >= count) {
            return SL_FAIL(error, SL_ERROR_ARGUMENT,
                           "--shard is auto, or I/N with I from 0 to N - 1, not '%s'", text);
        }
        *shard = (sl_shard){(int)index, (int)count, (int)index};
    }
    const launcher *from = find_launcher(true);
    if (from && variable(from->size, 1) > 1) {
        shard->turn = local_rank(from, shard->turn);
    }
    return SL_OK;
}

/* A stack weighs one more than its points, so that empty ones are shared out too. */
static double weight_before(const sl_contours_reader *reader, size_t stack) {
    return (double)(sl_contours_reader_points_before(reader, stack) + stack);
}

size_t sl_shard_start(const sl_contours_reader *reader, int index, int count) {
    size_t low = 0, high = sl_contours_reader_count(reader);
    double target = weight_before(reader, high) * index / count;
    while (low < high) { /* finds the first stack whose middle is past the target */
        size_t middle = low + (high - low) / 2;
        if (weight_before(reader, middle) + weight_before(reader, middle + 1) > 2 * target) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

bool sl_shard_owns_name(const sl_shard *shard, const char *name) {
    if (shard->count <= 1 || strstr(name, SL_SHARD_MARK)) {
        return true;
    }
    /* The ranks within one task of an array would share its number. */
    const launcher *from = find_launcher(true);
    bool has_ranks = from && variable(from->size, 1) > 1;
    int64_t task = has_ranks ? -1 : variable("SLURM_ARRAY_TASK_ID", -1);
    for (const char *digits = name; (digits = strpbrk(digits, "0123456789"));) {
        char *end;
        long long number = strtoll(digits, &end, 10);
        bool ends_extension = *end == '\0' && digits > name && isalpha((unsigned char)digits[-1]) &&
                              strchr(name, '.');
        if (!ends_extension && (number == shard->index || number == task)) {
            return true;
        }
        digits = end;
    }
    return false;
}

char *sl_shard_name(const char *pattern, int index) {
    /* An int has at most twice the letters of the mark. */
    char *name = malloc(2 * strlen(pattern) + 1), *end = name;
    for (const char *mark; name && (mark = strstr(pattern, SL_SHARD_MARK));) {
        end += sprintf(end, "%.*s%d", (int)(mark - pattern), pattern, index);
        pattern = mark + strlen(SL_SHARD_MARK);
    }
    if (name) {
        memcpy(end, pattern, strlen(pattern) + 1);
    }
    return name;
}
