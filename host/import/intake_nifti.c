/* A stack for each label of each volume of a NIfTI file. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "import/census.h"
#include "import/intake.h"
#include "import/tracer.h"
#include "io/import/legend.h"

typedef struct {
    sl_intake *intake;
    sl_nifti *file;
    sl_nifti_header header;
    sl_census census;
    sl_legend_entry *legend; /* for each label */
    sl_draft *drafts;        /* likewise */
} reader;

static void name_labels(reader *r) {
    const char *xml = sl_nifti_label_table(r->file);
    for (sl_legend_entry entry; sl_legend_next(&xml, &entry);) {
        size_t place = sl_keys_get(&r->census.places, (uint64_t)entry.value);
        if (place) {
            r->legend[place - 1] = entry;
        }
    }
}

static sl_code trace_volume(reader *r, sl_error *error) {
    size_t count = r->census.labels.count;
    sl_tracer *tracer = sl_tracer_open(&r->header.grid, r->drafts, count);
    sl_code code = tracer ? SL_OK : SL_FAIL_MEMORY(error);
    for (int k = 0; code == SL_OK && k < r->header.grid.size[2]; k++) {
        const int32_t *plane;
        code = sl_census_read(&r->census, r->file, &plane, error);
        if (code == SL_OK && r->census.labels.count != count) {
            code = SL_FAIL(error, SL_ERROR_INPUT, "it changed while it was read");
        }
        code = code == SL_OK ? sl_tracer_add(tracer, plane, error) : code;
    }
    sl_tracer_close(tracer);
    return code;
}

static sl_code take_label(reader *r, int64_t volume, size_t index, sl_error *error) {
    sl_intake *intake = r->intake;
    sl_draft *draft = &r->drafts[index];
    const char *word = r->legend[index].name;
    char number[24], folder[32] = "", detail[64], name[256];
    snprintf(number, sizeof number, "%" PRId64, r->census.labels.items[index].value);
    if (r->header.volumes > 1) {
        snprintf(folder, sizeof folder, "volume %" PRId64 "/", volume);
    }
    snprintf(detail, sizeof detail, "%slabel %s", folder, number);
    snprintf(name, sizeof name, "%s%s%slabel %s%s", folder, word, *word ? " (" : "", number,
             *word ? ")" : "");
    /* A mask of one structure is named by its file. */
    const char *alias = *word ? word : r->census.labels.count == 1 ? basename(intake->stem) : NULL;
    if (!sl_intake_wants(intake, name, alias, number)) {
        intake->tallies[SL_COUNTED_UNCHOSEN]++;
        return SL_OK;
    }
    if (intake->options->gaps == SL_GAPS_JOIN) {
        memset(draft->parts.items, 0, draft->parts.count * sizeof *draft->parts.items);
    }
    return sl_intake_add_medical(intake, draft, name, detail, error);
}

static sl_code take_volumes(reader *r, sl_error *error) {
    size_t count = r->census.labels.count;
    r->legend = calloc(count, sizeof *r->legend);
    r->drafts = calloc(count, sizeof *r->drafts);
    if (!r->legend || !r->drafts) {
        return SL_FAIL_MEMORY(error);
    }
    name_labels(r);
    sl_code code = SL_OK;
    for (int64_t volume = 0; code == SL_OK && volume < r->header.volumes; volume++) {
        code = trace_volume(r, error);
        for (size_t n = 0; n < count; n++) {
            if (code == SL_OK && r->drafts[n].parts.count) {
                code = take_label(r, volume, n, error);
            }
            sl_draft_free(&r->drafts[n]);
        }
    }
    return code;
}

static void turn_to_lps(sl_voxel_frame *grid) {
    for (int i = 0; i < 4; i++) {
        sl_vec *v = i < 3 ? &grid->steps[i] : &grid->origin;
        *v = (sl_vec){-v->x, -v->y, v->z};
    }
}

static sl_code take_file(reader *r, sl_error *error) {
    sl_intake *intake = r->intake;
    SL_TRY(sl_nifti_open(intake->path, &r->file, &r->header, error));
    bool trusted = intake->options->labels || r->header.labelled;
    SL_TRY(sl_census_take(r->file, &r->header, trusted, &r->census, error));
    if (r->census.image) {
        intake->tallies[SL_COUNTED_IMAGES]++;
        SL_REMARK(&intake->remarks, "skipped as an intensity image: %s", r->census.image);
        return SL_OK;
    }
    if (!r->census.labels.count) {
        intake->tallies[SL_COUNTED_EMPTY]++;
        return SL_OK;
    }
    if (!r->header.oriented) {
        SL_REMARK(&intake->remarks, "it has neither sform nor qform, so its place is unknown; its "
                                    "axes are taken as RAS from the origin");
    }
    turn_to_lps(&r->header.grid);
    return take_volumes(r, error);
}

sl_code sl_intake_nifti(sl_intake *intake, sl_error *error) {
    reader r = {.intake = intake};
    sl_code code = take_file(&r, error);
    free(r.legend);
    free(r.drafts);
    sl_census_free(&r.census);
    sl_nifti_close(r.file);
    return code;
}
