#include "io/import/nrrd_axes.h"

#include <stdio.h>
#include <string.h>

#include "io/import/units.h"

enum {
    MOST_AXES = 16,
    WORD_BYTES = 40
};

typedef struct {
    int count;
    double sizes[MOST_AXES];
    sl_vec steps[MOST_AXES]; /* zero for an axis that does not run through space */
    sl_vec origin;
} axes;

/* Copies the next word, which may be in quotes, and moves past it. It is empty at the end, and for
 * a field that is NULL. */
static void next_word(const char **at, char word[WORD_BYTES]) {
    if (!*at) {
        *at = "";
    }
    *at += strspn(*at, " \t");
    bool quoted = **at == '"';
    *at += quoted;
    size_t length = strcspn(*at, quoted ? "\"" : " \t");
    snprintf(word, WORD_BYTES, "%.*s", (int)length, *at);
    *at += length;
    *at += **at == '"';
}

/* Reads "(1,0,0)" or "none". Of a vector with time, the first three numbers are kept. */
static bool next_vector(const char **at, sl_vec *vector) {
    double numbers[MOST_AXES] = {0};
    *vector = (sl_vec){0};
    *at += strspn(*at, " \t");
    if (strncasecmp(*at, "none", 4) == 0) {
        *at += 4;
        return true;
    }
    if (**at != '(') {
        return false;
    }
    for (int n = 0; **at != ')'; n++) {
        if (n == MOST_AXES || !sl_fields_next_number(at, "(), \t", &numbers[n])) {
            return false;
        }
        *at += strspn(*at, " \t");
    }
    ++*at;
    if (!isnan(numbers[0])) { /* a vector of NaN is another way to say none */
        *vector = sl_vec_load(numbers);
    }
    return true;
}

static sl_code read_directions(const char *directions, axes *a, sl_error *error) {
    const char *at = directions;
    bool valid = true;
    for (int axis = 0; valid && axis < a->count; axis++) {
        valid = next_vector(&at, &a->steps[axis]);
    }
    if (!valid || *at) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its space directions are '%.120s', not %d vectors",
                       directions, a->count);
    }
    return SL_OK;
}

static double millimetres_in(const char *word, sl_doubt *doubt) {
    const sl_unit *unit = sl_unit_find(word);
    if (unit && unit->millimetres > 0) {
        return unit->millimetres;
    }
    if (*word && *word != '?' && !strstr(doubt->said.text, "its unit")) {
        sl_doubt_add(doubt, true, "its unit '%s' is no known length, and is taken as mm", word);
    }
    return 1;
}

/* Without directions, the first three axes that are of no other kind run along x, y and z. */
static sl_code read_spacings(const sl_fields *fields, axes *a, sl_doubt *doubt, sl_error *error) {
    double spacings[MOST_AXES], least[MOST_AXES], origin[3] = {0};
    for (int axis = 0; axis < MOST_AXES; axis++) {
        spacings[axis] = least[axis] = NAN;
    }
    SL_TRY(sl_fields_numbers(fields, "spacings", a->count, spacings, error));
    SL_TRY(sl_fields_numbers(fields, "axis mins|axismins", a->count, least, error));
    const char *kinds = sl_fields_get(fields, "kinds");
    const char *units = sl_fields_get(fields, "units");
    const char *centres = sl_fields_get(fields, "centers|centerings");
    bool stated = true;
    for (int axis = 0, found = 0; axis < a->count && found < 3; axis++) {
        char kind[WORD_BYTES], unit[WORD_BYTES], centre[WORD_BYTES];
        next_word(&kinds, kind);
        next_word(&units, unit);
        next_word(&centres, centre);
        bool spare = axis == 0 && a->count > 3 && isnan(spacings[0]) && !isnan(spacings[3]);
        if (spare || (*kind && !sl_fields_match(kind, "domain|space|none|???"))) {
            continue;
        }
        stated &= !isnan(spacings[axis]);
        double scale = millimetres_in(unit, doubt);
        double step[3] = {0};
        step[found] = isnan(spacings[axis]) ? 1 : spacings[axis] * scale;
        if (!isnan(least[axis])) { /* the edge of the first cell, unless samples are nodes */
            double inset = sl_fields_match(centre, "node") ? 0 : step[found] / 2;
            origin[found] = least[axis] * scale + inset;
        }
        a->steps[axis] = sl_vec_load(step);
        found++;
    }
    a->origin = sl_vec_load(origin);
    if (!stated) {
        sl_doubt_add(doubt, true, "a side of its voxels is not stated, and is taken as 1 mm");
    }
    return SL_OK;
}

static sl_code make_grid(const axes *a, sl_volume *volume, int *spatial, sl_error *error) {
    double size[3] = {1, 1, 1};
    double before = 1, after = 1;
    *spatial = 0;
    for (int axis = 0; axis < a->count; axis++) {
        bool in_space = sl_vec_length(a->steps[axis]) != 0;
        if (in_space && (*spatial == 3 || after != 1)) {
            return SL_FAIL(error, SL_ERROR_INPUT,
                           "its axes in space are over three, or another lies between them");
        }
        if (in_space) {
            volume->grid.steps[*spatial] = a->steps[axis];
            size[(*spatial)++] = a->sizes[axis];
        } else if (*spatial == 0) {
            before *= fmax(floor(a->sizes[axis]), 0);
        } else {
            after *= fmax(floor(a->sizes[axis]), 0);
        }
    }
    if (*spatial < 2) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it has fewer than two axes in space");
    }
    volume->grid.origin = a->origin;
    return sl_volume_set_size(volume, size, before, after, error);
}

static void turn_to_lps(const sl_fields *fields, sl_volume *volume) {
    const char *units = sl_fields_get(fields, "space units");
    double scales[3];
    for (int c = 0; c < 3; c++) {
        char unit[WORD_BYTES];
        next_word(&units, unit);
        scales[c] = millimetres_in(unit, &volume->doubt);
    }
    sl_voxel_frame_scale(&volume->grid, sl_vec_load(scales));
    const char *space = sl_fields_get(fields, "space");
    if (sl_fields_match(space, "right-anterior-superior|RAS|right-anterior-superior-time|RAST")) {
        sl_voxel_frame_scale(&volume->grid, SL_RAS_TO_LPS);
    } else if (sl_fields_match(space,
                               "left-anterior-superior|LAS|left-anterior-superior-time|LAST")) {
        sl_voxel_frame_scale(&volume->grid, (sl_vec){1, -1, 1});
    } else if (!sl_fields_match(space,
                                "left-posterior-superior|LPS|left-posterior-superior-time|LPST")) {
        sl_doubt_add(&volume->doubt, false,
                     "it names no anatomical space, so its axes are taken as LPS");
    }
}

static bool has_colours(const sl_fields *fields) {
    const char *kinds = sl_fields_get(fields, "kinds");
    return kinds && (strcasestr(kinds, "color") || strcasestr(kinds, "complex"));
}

sl_code sl_nrrd_axes_read(const sl_fields *fields, sl_volume *volume, sl_error *error) {
    int64_t count = 0;
    SL_TRY(sl_fields_integer(fields, "dimension", 2, MOST_AXES, &count, error));
    if (!count || !sl_fields_get(fields, "sizes")) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its header lacks the dimension or the sizes");
    }
    axes a = {.count = (int)count};
    SL_TRY(sl_fields_numbers(fields, "sizes", a.count, a.sizes, error));
    const char *directions = sl_fields_get(fields, "space directions");
    SL_TRY(directions ? read_directions(directions, &a, error)
                      : read_spacings(fields, &a, &volume->doubt, error));
    const char *origin = sl_fields_get(fields, "space origin");
    if (origin && (!next_vector(&origin, &a.origin) || *origin)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its space origin is not a vector");
    }
    int spatial;
    SL_TRY(make_grid(&a, volume, &spatial, error));
    turn_to_lps(fields, volume);
    if (spatial == 2) {
        sl_volume_assume_thickness(volume);
    }
    volume->coloured = has_colours(fields);
    if (!sl_voxel_frame_is_sound(&volume->grid)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its directions are singular or not finite");
    }
    return SL_OK;
}
