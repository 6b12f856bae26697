#include "batch/merge.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "io/hdf5/surfaces.h"

enum {
    MOST_LISTED = 20 /* missing shards */
};

typedef struct {
    const char *path;
    sl_origin origin;
    size_t stacks;
} shard;

/* Only one shard is open at a time: there may be more of them than a process may have files. */
static sl_code look_at(const char *path, shard *found, sl_error *error) {
    sl_surfaces_reader *reader;
    SL_TRY(sl_surfaces_reader_open(path, &reader, error));
    *found = (shard){path, *sl_surfaces_reader_origin(reader), sl_surfaces_reader_count(reader)};
    sl_surfaces_reader_close(reader);
    if (!found->origin.shard_count || !found->origin.input_digest[0]) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: is not a shard; 'fit --shard' makes those",
                       path);
    }
    return SL_OK;
}

static bool is_foreign(const sl_origin *origin, const sl_origin *model, sl_error *how) {
    if (strcmp(origin->input_digest, model->input_digest) != 0 ||
        origin->input_stacks != model->input_stacks) {
        sl_error_set(how, "it was made from other input");
        return true;
    }
    if (origin->shard_count != model->shard_count) {
        sl_error_set(how, "it is one of %d shards, not of %d", origin->shard_count,
                     model->shard_count);
        return true;
    }
    return sl_origin_differs(origin, model, how);
}

/* Boyer and Moore's vote finds the majority if there is one, so that the odd shard is blamed. */
static sl_code check_belonging(const shard *shards, size_t count, sl_error *error) {
    const shard *model = shards;
    size_t lead = 0;
    for (size_t i = 0; i < count; i++) {
        model = lead ? model : &shards[i];
        lead = is_foreign(&shards[i].origin, &model->origin, NULL) ? lead - 1 : lead + 1;
    }
    for (size_t i = 0; i < count; i++) {
        sl_error how;
        if (is_foreign(&shards[i].origin, &model->origin, &how)) {
            return SL_FAIL(error, SL_ERROR_INPUT, "%s: is a foreign shard: unlike %s, %s",
                           shards[i].path, model->path, how.text);
        }
    }
    return SL_OK;
}

static int by_index(const void *a, const void *b) {
    return ((const shard *)a)->origin.shard - ((const shard *)b)->origin.shard;
}

static sl_code fail_missing(const shard *shards, size_t count, sl_error *error) {
    int total = shards->origin.shard_count, listed = 0;
    size_t missing = (size_t)total - count, next = 0, length = 0;
    char list[MOST_LISTED * 24] = "";
    for (int index = 0; index < total && listed < MOST_LISTED; index++) {
        if (next < count && shards[next].origin.shard == index) {
            next++;
        } else {
            length += snprintf(list + length, sizeof list - length, "%s%d/%d", listed++ ? ", " : "",
                               index, total);
        }
    }
    return SL_FAIL(error, SL_ERROR_INPUT, "%zu shard%s of the run of %s %s missing: %s%s", missing,
                   sl_plural(missing), shards->path, missing == 1 ? "is" : "are", list,
                   missing > MOST_LISTED ? ", ..." : "");
}

/* For shards of one run, in order. */
static sl_code check_complete(const shard *shards, size_t count, sl_error *error) {
    for (size_t i = 1; i < count; i++) {
        if (shards[i].origin.shard == shards[i - 1].origin.shard) {
            return SL_FAIL(error, SL_ERROR_INPUT, "%s: is repeated: %s is shard %d/%d too",
                           shards[i].path, shards[i - 1].path, shards[i].origin.shard,
                           shards[i].origin.shard_count);
        }
    }
    if (count < (size_t)shards->origin.shard_count) {
        return fail_missing(shards, count, error);
    }
    for (size_t i = 0, first = 0; i < count; first += shards[i++].stacks) {
        size_t end = i + 1 < count ? shards[i + 1].origin.first_stack : shards->origin.input_stacks;
        if ((size_t)shards[i].origin.first_stack != first || first + shards[i].stacks != end) {
            return SL_FAIL(error, SL_ERROR_INPUT, "%s: does not hold the stacks of its share",
                           shards[i].path);
        }
    }
    return SL_OK;
}

static sl_code copy_stacks(const shard *from, sl_surfaces_reader *reader,
                           sl_surfaces_writer *writer, sl_tally *tally, sl_error *error) {
    const sl_origin *origin = sl_surfaces_reader_origin(reader);
    if (is_foreign(origin, &from->origin, NULL) || origin->shard != from->origin.shard) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: was replaced during the merge", from->path);
    }
    for (size_t stack = 0; stack < from->stacks; stack++) {
        sl_solid *solid;
        SL_TRY(sl_surfaces_reader_read_solid(reader, stack, &solid, error));
        const sl_entry entry = {.name = sl_surfaces_reader_name(reader, stack),
                                .backend = origin->backend,
                                .device = origin->device,
                                .result = solid->result,
                                .topology = solid->topology};
        sl_tally_add(tally, &entry.result);
        sl_code code = sl_surfaces_writer_put(writer, &entry, error);
        sl_solid_free(solid);
        SL_TRY(code);
    }
    return SL_OK;
}

static sl_code copy_shards(const shard *shards, size_t count, sl_surfaces_writer *writer,
                           sl_tally *tally, sl_error *error) {
    SL_TRY(sl_surfaces_writer_start(writer, error));
    for (size_t i = 0; i < count; i++) {
        sl_surfaces_reader *reader;
        SL_TRY(sl_surfaces_reader_open(shards[i].path, &reader, error));
        sl_code code = copy_stacks(&shards[i], reader, writer, tally, error);
        sl_surfaces_reader_close(reader);
        SL_TRY(code);
    }
    return sl_surfaces_writer_finish(writer, error);
}

static sl_code survey(char *const *paths, shard *shards, size_t count, const char *output,
                      sl_error *error) {
    for (size_t i = 0; i < count; i++) {
        SL_TRY(sl_output_spare(output, paths[i], error));
        SL_TRY(look_at(paths[i], &shards[i], error));
    }
    SL_TRY(check_belonging(shards, count, error));
    qsort(shards, count, sizeof *shards, by_index);
    return check_complete(shards, count, error);
}

sl_code sl_merge(char *const *shards, size_t count, const char *output, bool replace,
                 sl_tally *tally, sl_error *error) {
    sl_surfaces_writer *writer = NULL;
    shard *found = calloc(count, sizeof *found);
    sl_code code = found ? survey(shards, found, count, output, error) : SL_FAIL_MEMORY(error);
    if (code == SL_OK) {
        sl_origin whole = found->origin;
        whole.shard_count = 0;
        code = sl_surfaces_writer_claim(output, replace, &whole, &writer, error);
    }
    if (code == SL_OK) {
        code = copy_shards(found, count, writer, tally, error);
    }
    sl_surfaces_writer_close(writer);
    free(found);
    return code;
}
