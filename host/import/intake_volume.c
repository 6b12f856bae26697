#include "import/intake_volume.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "import/census.h"
#include "import/tracer.h"
#include "io/file/output.h"
#include "io/import/source.h"

enum {
    MOST_DRAFTS = 1 << 20 /* labels times the layers that are traced together */
};

typedef struct {
    sl_intake *intake;
    const sl_volume *volume;
    sl_census census;
    sl_keys segments;    /* their places, from 1, by layer and value */
    size_t named;        /* stacks that had a segment */
    sl_tracer **tracers; /* for each interleaved layer */
    sl_draft *drafts;    /* for each label of each of those */
} reader;

static uint64_t segment_key(int64_t layer, int64_t value) {
    return sl_keys_hash(0, (int64_t[]){layer, value}, 2 * sizeof(int64_t));
}

static sl_code index_segments(reader *r, sl_error *error) {
    for (size_t s = 0; s < r->volume->segments.count; s++) {
        const sl_segment *segment = &r->volume->segments.items[s];
        size_t *place = sl_keys_at(&r->segments, segment_key(segment->layer, segment->value));
        if (!place) {
            return SL_FAIL_MEMORY(error);
        }
        *place = s + 1;
    }
    return SL_OK;
}

static const sl_segment *find_segment(const reader *r, int64_t layer, int64_t value) {
    const uint64_t keys[] = {segment_key(layer, value), segment_key(SL_ANY, value),
                             segment_key(layer, SL_ANY)};
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        size_t place = sl_keys_get(&r->segments, keys[k]);
        if (place) {
            return &r->volume->segments.items[place - 1];
        }
    }
    return NULL;
}

/* Traces the interleaved layers from `first` on. */
static sl_code trace_layers(reader *r, int64_t first, sl_error *error) {
    const sl_volume *volume = r->volume;
    size_t count = r->census.labels.count;
    for (int64_t n = 0; n < volume->interleaved; n++) {
        sl_tracer_close(r->tracers[n]);
        r->tracers[n] = sl_tracer_open(&volume->grid, r->drafts + n * count, count);
        if (!r->tracers[n]) {
            return SL_FAIL_MEMORY(error);
        }
    }
    for (int64_t p = 0; p < volume->grid.size[2] * volume->interleaved; p++) {
        const int32_t *plane;
        SL_TRY(sl_census_read(&r->census, first * volume->grid.size[2] + p, &plane, error));
        if (r->census.labels.count != count) {
            return SL_FAIL(error, SL_ERROR_INPUT, "it changed while it was read");
        }
        SL_TRY(sl_tracer_add(r->tracers[p % volume->interleaved], plane, error));
    }
    return SL_OK;
}

static sl_code take_label(reader *r, int64_t layer, int64_t value, sl_draft *draft,
                          sl_error *error) {
    sl_intake *intake = r->intake;
    const sl_volume *volume = r->volume;
    const sl_segment *segment = find_segment(r, layer, value);
    const char *word = segment ? segment->name : "";
    r->named += segment != NULL;
    char number[24], folder[32] = "", detail[64], name[SL_MOST_NAME_BYTES + 128];
    snprintf(number, sizeof number, "%" PRId64, segment ? segment->number : value);
    if (volume->layers > 1) {
        snprintf(folder, sizeof folder, "%s %" PRId64 "/", volume->segmented ? "layer" : "volume",
                 layer);
    }
    snprintf(detail, sizeof detail, "%slabel %s", folder, number);
    if (!*word) {
        snprintf(name, sizeof name, "%s", detail);
    } else if (volume->segmented) {
        snprintf(name, sizeof name, "%s", word);
    } else {
        snprintf(name, sizeof name, "%s%s (label %s)", folder, word, number);
    }
    const char *alias = *word ? word : NULL;
    if (!alias && r->census.labels.count == 1) {
        alias = basename(intake->stem); /* a mask of one structure is named by its file */
    }
    if (!sl_intake_wants(intake, name, alias, number)) {
        return SL_OK;
    }
    if (intake->options->gaps == SL_GAPS_JOIN) {
        memset(draft->parts.items, 0, draft->parts.count * sizeof *draft->parts.items);
    }
    return sl_intake_add_medical(intake, draft, name, detail, &volume->doubt, error);
}

static sl_code take_layers(reader *r, sl_error *error) {
    size_t count = r->census.labels.count;
    size_t together = (size_t)r->volume->interleaved;
    if (count * together > MOST_DRAFTS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its %zu layers of %zu labels are too many", together,
                       count);
    }
    r->tracers = (sl_tracer **)calloc(together, sizeof(sl_tracer *));
    r->drafts = calloc(count * together, sizeof *r->drafts);
    if (!r->tracers || !r->drafts) {
        return SL_FAIL_MEMORY(error);
    }
    sl_code code = index_segments(r, error);
    for (int64_t first = 0; code == SL_OK && first < r->volume->layers;
         first += (int64_t)together) {
        code = trace_layers(r, first, error);
        for (size_t n = 0; n < count * together; n++) {
            if (code == SL_OK && r->drafts[n].parts.count) {
                code = take_label(r, first + (int64_t)(n / count),
                                  r->census.labels.items[n % count].value, &r->drafts[n], error);
            }
            sl_draft_free(&r->drafts[n]);
        }
    }
    return code;
}

static sl_code take_volume(reader *r, sl_error *error) {
    sl_intake *intake = r->intake;
    const sl_volume *volume = r->volume;
    SL_TRY(sl_census_take(volume, intake->options->labels || volume->labelled, &r->census, error));
    if (r->census.image && volume->segmented) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it does not hold labels: %s", r->census.image);
    }
    if (r->census.image) {
        intake->tallies[SL_COUNTED_IMAGES]++;
        SL_REMARK(&intake->remarks, "skipped as an intensity image: %s", r->census.image);
        return SL_OK;
    }
    size_t before = intake->tallies[SL_COUNTED_STACKS];
    if (r->census.labels.count) {
        SL_TRY(take_layers(r, error));
    }
    if (volume->segmented && volume->segments.count > r->named) {
        intake->tallies[SL_COUNTED_EMPTY] += volume->segments.count - r->named;
    } else if (!r->census.labels.count) {
        intake->tallies[SL_COUNTED_EMPTY]++;
    }
    bool matters = intake->tallies[SL_COUNTED_STACKS] > before || !r->census.labels.count;
    if (*volume->doubt.said.text && matters) {
        SL_REMARK(&intake->remarks, "%s", volume->doubt.said.text);
    }
    return SL_OK;
}

sl_code sl_intake_volume(sl_intake *intake, const sl_volume *volume, sl_error *error) {
    reader r = {.intake = intake, .volume = volume};
    sl_code code = take_volume(&r, error);
    for (int64_t n = 0; r.tracers && n < volume->interleaved; n++) {
        sl_tracer_close(r.tracers[n]);
    }
    free((void *)r.tracers);
    free(r.drafts);
    free(r.segments.slots);
    sl_census_free(&r.census);
    return code;
}

typedef struct {
    sl_intake *intake;
    bool remarked;
} claimant;

/* A data file is told of unless it is named after its header, so that none is read unawares. */
static sl_code claim(void *context, const char *path, sl_error *error) {
    claimant *c = context;
    sl_intake *intake = c->intake;
    if (intake->output) {
        intake->fatal = sl_output_spare(intake->output, path, error);
        SL_TRY(intake->fatal);
    }
    size_t *claims = sl_keys_at(&intake->claimed, sl_intake_file_key(path));
    if (!claims) {
        return SL_FAIL_MEMORY(error);
    }
    ++*claims;
    const char *name = basename(intake->path);
    const char *dot = memrchr(name, '.', sl_source_without_gz(name));
    if (!c->remarked &&
        (!dot || strncmp(path, intake->path, (size_t)(dot + 1 - intake->path)) != 0)) {
        SL_REMARK(&intake->remarks, "its voxels are read from %s", path);
        c->remarked = true;
    }
    return SL_OK;
}

sl_code sl_intake_volume_file(sl_intake *intake, sl_volume_opener *open_volume, sl_error *error) {
    claimant c = {.intake = intake};
    sl_volume_request request = {intake->path, intake->options->allow_external, claim, &c};
    sl_volume volume = {0};
    sl_code code = open_volume(&request, &volume, error);
    if (code == SL_OK) {
        code = sl_intake_volume(intake, &volume, error);
    }
    sl_volume_close(&volume);
    return code;
}
