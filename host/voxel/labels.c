#include "voxel/labels.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"

/* Neighbours that were fitted one by one overlap a little. More than this share of the smaller one,
 * and than a few voxels, draws a warning. */
static const double notable_overlap = 0.02;

enum {
    FEW_VOXELS = 8,
    LABELS = UINT16_MAX + 1
};

typedef struct {
    double volume; /* the stored one, in voxels */
    double voxels; /* of its own mask */
    double shared; /* with the stencil at hand */
} tally;

struct sl_label_map {
    sl_voxel_grid grid;
    uint16_t *voxels;
    SL_LIST(sl_nifti_label) labels;
    tally tallies[LABELS];
    bool taken[LABELS];
};

/* ---- Numbers and names ---- */

/* The number in a name that ends in "label 5" or "(label 5)", else 0. `*length` gets how much of
 * the name is worth keeping beside that number. */
static uint16_t number_in(const char *name, size_t *length) {
    static const char word[] = "label ";
    size_t end = *length = strlen(name);
    bool bracketed = end > 0 && name[end - 1] == ')';
    end -= bracketed;
    size_t digits = end;
    while (digits > 0 && isdigit((unsigned char)name[digits - 1])) {
        digits--;
    }
    if (digits < strlen(word) || strncmp(name + digits - strlen(word), word, strlen(word)) != 0) {
        return 0;
    }
    size_t start = digits - strlen(word);
    if (bracketed) {
        if (start < 2 || strncmp(name + start - 2, " (", 2) != 0) {
            return 0;
        }
        *length = start - 2;
    } else if (start > 0 && name[start - 1] != '/') {
        return 0;
    }
    unsigned long number = digits < end ? strtoul(name + digits, NULL, 10) : 0;
    return number < LABELS ? (uint16_t)number : 0;
}

sl_code sl_labels_choose(const char *const *names, size_t count, uint16_t *labels,
                         sl_error *error) {
    if (count >= LABELS) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "a label map holds %d stacks, not %zu", LABELS - 1,
                       count);
    }
    bool *taken = calloc(LABELS, sizeof *taken);
    if (!taken) {
        return SL_FAIL_MEMORY(error);
    }
    for (size_t s = 0; s < count; s++) {
        size_t length;
        uint16_t own = names[s] ? number_in(names[s], &length) : 0;
        labels[s] = taken[own] ? 0 : own;
        taken[own] = true;
    }
    uint16_t next = 1;
    for (size_t s = 0; s < count; s++) {
        if (labels[s] == 0) {
            while (taken[next]) {
                next++;
            }
            labels[s] = next++;
        }
    }
    free(taken);
    return SL_OK;
}

/* An importer puts the number behind the name again. */
static sl_nifti_label entry_for(uint16_t label, const char *name) {
    sl_nifti_label entry = {.value = label};
    size_t length;
    if (number_in(name, &length) != label) {
        length = strlen(name);
    }
    memcpy(entry.name, name, SL_MIN(length, sizeof entry.name - 1));
    sl_text_make_printable(entry.name);
    return entry;
}

/* ---- Stencils ---- */

static uint8_t *stencil_row(const sl_stencil *stencil, int j, int k) {
    const sl_placed_solid *placed = &stencil->placed;
    size_t row = (size_t)(k - placed->first[2]) * placed->size[1] + (j - placed->first[1]);
    return stencil->voxels + row * placed->size[0];
}

static void keep_row(void *stencil, const sl_placed_solid *placed, int j, int k, const void *row) {
    memcpy(stencil_row(stencil, j, k), row, (size_t)placed->size[0]);
}

sl_code sl_stencil_make(const sl_solid *solid, sl_worker *worker, const sl_voxel_grid *grid,
                        sl_stencil *stencil, sl_error *error) {
    *stencil = (sl_stencil){0};
    sl_placed_solid *placed = &stencil->placed;
    SL_TRY(sl_placed_solid_make(solid, worker, grid, SL_FILL_MASK, placed, error));
    stencil->bytes = (size_t)placed->size[0] * placed->size[1] * placed->size[2];
    stencil->voxels = malloc(stencil->bytes + 1);
    if (!stencil->voxels) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_placed_solid_fill(placed, worker, keep_row, stencil, error));
    sl_placed_solid_clear(placed);
    return SL_OK;
}

void sl_stencil_clear(sl_stencil *stencil) {
    sl_placed_solid_clear(&stencil->placed);
    free(stencil->voxels);
    *stencil = (sl_stencil){0};
}

/* ---- The map ---- */

sl_code sl_label_map_create(const sl_voxel_grid *grid, sl_label_map **map, sl_error *error) {
    const int *size = grid->frame.size;
    *map = calloc(1, sizeof **map);
    if (!*map) {
        return SL_FAIL_MEMORY(error);
    }
    (*map)->grid = *grid;
    (*map)->voxels = calloc((size_t)size[0] * size[1] * size[2], sizeof(uint16_t));
    if (!(*map)->voxels) {
        sl_label_map_free(*map);
        *map = NULL;
        return SL_FAIL(error, SL_ERROR_MEMORY, "out of memory for a label map of %d x %d x %d",
                       size[0], size[1], size[2]);
    }
    return SL_OK;
}

void sl_label_map_free(sl_label_map *map) {
    if (map) {
        free(map->voxels);
        free(map->labels.items);
        free(map);
    }
}

const uint16_t *sl_label_map_voxels(const sl_label_map *map) {
    return map->voxels;
}

static void paint_row(sl_label_map *map, const uint8_t *inside, int count, uint16_t label,
                      uint16_t *row) {
    for (int i = 0; i < count; i++) {
        if (!inside[i]) {
            continue;
        }
        tally *other = &map->tallies[row[i]];
        other->shared++;
        if (row[i] == 0 || map->tallies[label].volume < other->volume) {
            row[i] = label;
        }
    }
}

/* Adds the worst overlap of the newest label to the warning, and forgets them all. */
static void judge_overlaps(sl_label_map *map, sl_error *warning) {
    const sl_nifti_label *newest = &map->labels.items[map->labels.count - 1];
    const sl_nifti_label *worst = NULL;
    double worst_share = notable_overlap;
    double worst_count = 0;
    for (const sl_nifti_label *label = map->labels.items; label < newest; label++) {
        tally *other = &map->tallies[label->value];
        double smaller = fmin(other->voxels, map->tallies[newest->value].voxels);
        if (other->shared > fmin(FEW_VOXELS, smaller / 2) &&
            other->shared > worst_share * smaller) {
            worst = label;
            worst_count = other->shared;
            worst_share = other->shared / smaller;
        }
        other->shared = 0;
    }
    if (worst && warning) {
        const sl_error before = *warning;
        sl_error_set(
            warning, "%s%sit shares %.0f voxels with label %d '%s', which go to the smaller",
            before.text, before.text[0] ? "; " : "", worst_count, worst->value, worst->name);
    }
}

sl_code sl_label_map_paint(sl_label_map *map, const sl_stencil *stencil, uint16_t label,
                           const char *name, sl_error *warning, sl_error *error) {
    if (label == 0 || map->taken[label]) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "label %d is %s", label,
                       label ? "in the map already" : "the background");
    }
    if (!SL_LIST_ADD(map->labels, entry_for(label, name ? name : ""))) {
        return SL_FAIL_MEMORY(error);
    }
    const sl_placed_solid *placed = &stencil->placed;
    map->taken[label] = true;
    map->tallies[label] = (tally){.volume = placed->volume, .voxels = placed->sum};
    for (int k = placed->first[2]; k < placed->first[2] + placed->size[2]; k++) {
        for (int j = placed->first[1]; j < placed->first[1] + placed->size[1]; j++) {
            paint_row(map, stencil_row(stencil, j, k), placed->size[0], label,
                      map->voxels + sl_placed_row(placed, &map->grid, j, k));
        }
    }
    sl_placed_solid_judge(placed, warning);
    judge_overlaps(map, warning);
    return SL_OK;
}

sl_code sl_label_map_add(sl_label_map *map, const sl_solid *solid, sl_worker *worker,
                         uint16_t label, const char *name, sl_error *warning, sl_error *error) {
    sl_error_set(warning, "%s", "");
    sl_stencil stencil;
    sl_code code = sl_stencil_make(solid, worker, &map->grid, &stencil, error);
    if (code == SL_OK) {
        code = sl_label_map_paint(map, &stencil, label, name, warning, error);
    }
    sl_stencil_clear(&stencil);
    return code;
}

/* ---- Its file ---- */

static void put_voxels(const sl_label_map *map, sl_nifti_writer *writer) {
    uint8_t narrow[1024];
    for (uint64_t first = 0; first < writer->total; first += sizeof narrow) {
        size_t count = SL_MIN(sizeof narrow, writer->total - first);
        const uint16_t *wide = map->voxels + first;
        if (writer->voxel_bytes == sizeof *wide) {
            sl_nifti_writer_put(writer, first, wide, count);
            continue;
        }
        for (size_t i = 0; i < count; i++) {
            narrow[i] = (uint8_t)wide[i];
        }
        sl_nifti_writer_put(writer, first, narrow, count);
    }
}

sl_code sl_label_map_write_nifti(const sl_label_map *map, const char *path, bool replace,
                                 sl_error *error) {
    sl_nifti_content content = {.size = map->grid.frame.size,
                                .space = &map->grid.space,
                                .type = SL_VOXEL_UINT8,
                                .description = "",
                                .label_count = map->labels.count,
                                .labels = map->labels.items};
    for (size_t n = 0; n < content.label_count; n++) {
        if (content.labels[n].value > UINT8_MAX) {
            content.type = SL_VOXEL_UINT16;
        }
    }
    sl_nifti_writer writer;
    sl_code code = sl_nifti_writer_open(path, replace, &content, &writer, error);
    if (code == SL_OK) {
        put_voxels(map, &writer);
        code = sl_nifti_writer_finish(&writer, error);
    }
    sl_nifti_writer_close(&writer);
    return code;
}
