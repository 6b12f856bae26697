/* One list of the attributes serves to store, read and compare them. */
#include "io/hdf5/surfaces/origin.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/options.h"
#include "io/hdf5/h5.h"

typedef enum {
    FIELD_TEXT,
    FIELD_CHOICE, /* an enum, stored as its word */
    FIELD_SWITCH, /* a bool, stored as one of two words */
    FIELD_FLAG,   /* a bool, stored as 0 or 1 */
    FIELD_INT,
    FIELD_SIZE,
    FIELD_REAL,
    FIELD_AMOUNT /* a number, "auto" or "off" */
} field_kind;

typedef struct {
    const char *name;
    size_t offset, size;
    field_kind kind;
    sl_attribute_role role;
    const char *const *words;
} field;

static const double MOST_EXACT = 0x1p53; /* a double holds every whole number up to this */
static const char *const align_words[] = {"none", "auto", NULL};
static const char *const creases_words[] = {"off", "on", NULL};

#define PLACE(member) offsetof(sl_origin, member), sizeof(((sl_origin *)0)->member)
#define OPTION(name, kind, words)                                                                  \
    { #name, PLACE(settings.options.name), kind, SL_ROLE_SETTING, words }
#define SETTING(name, kind, words)                                                                 \
    { #name, PLACE(settings.name), kind, SL_ROLE_SETTING, words }
#define MEMBER(name, kind, role)                                                                   \
    { #name, PLACE(name), kind, role, NULL }

/* Those of shards come last. */
static const field fields[] = {
    MEMBER(program_version, FIELD_TEXT, SL_ROLE_SETTING),
    SETTING(units, FIELD_TEXT, NULL),
    SETTING(axes, FIELD_TEXT, NULL),
    OPTION(method, FIELD_CHOICE, sl_method_names),
    OPTION(degree_u, FIELD_INT, NULL),
    OPTION(degree_v, FIELD_INT, NULL),
    OPTION(per, FIELD_REAL, NULL),
    OPTION(alpha, FIELD_REAL, NULL),
    OPTION(beta, FIELD_REAL, NULL),
    OPTION(exponent, FIELD_REAL, NULL),
    OPTION(tolerance, FIELD_AMOUNT, NULL),
    OPTION(approximate, FIELD_AMOUNT, NULL),
    OPTION(align, FIELD_SWITCH, align_words),
    OPTION(open, FIELD_FLAG, NULL),
    OPTION(creases, FIELD_SWITCH, creases_words),
    SETTING(corners, FIELD_AMOUNT, NULL),
    SETTING(patches, FIELD_CHOICE, sl_patches_names),
    SETTING(branches, FIELD_CHOICE, sl_branches_names),
    SETTING(nesting, FIELD_CHOICE, sl_nesting_names),
    OPTION(caps, FIELD_CHOICE, sl_caps_names),
    OPTION(solver, FIELD_CHOICE, sl_solver_names),
    OPTION(stack_memory, FIELD_SIZE, NULL),
    OPTION(save_parameters, FIELD_FLAG, NULL),
    MEMBER(backend, FIELD_TEXT, SL_ROLE_RECORD),
    MEMBER(device, FIELD_TEXT, SL_ROLE_RECORD),
    MEMBER(input_digest, FIELD_TEXT, SL_ROLE_RECORD),
    MEMBER(shard, FIELD_INT, SL_ROLE_SHARD),
    MEMBER(shard_count, FIELD_INT, SL_ROLE_SHARD),
    MEMBER(first_stack, FIELD_INT, SL_ROLE_SHARD),
    MEMBER(input_stacks, FIELD_INT, SL_ROLE_SHARD),
};
static const size_t field_count = sizeof fields / sizeof *fields;

sl_origin sl_origin_make(const sl_settings *settings) {
    sl_origin origin = {.settings = *settings, .program_version = SL_VERSION};
    sl_options *options = &origin.settings.options;
    options->per = sl_options_per(options);
    options->device = NULL;
    snprintf(origin.backend, sizeof origin.backend, "%s", sl_backend_names[options->backend]);
    return origin;
}

/* ---- Spelling ---- */

static double number_at(const field *from, const void *place) {
    switch (from->kind) {
    case FIELD_SWITCH:
    case FIELD_FLAG:
        return *(const bool *)place;
    case FIELD_CHOICE:
    case FIELD_INT:
        return *(const int *)place;
    case FIELD_SIZE:
        return fmin((double)*(const size_t *)place, MOST_EXACT);
    default:
        return *(const double *)place + 0.0; /* -0 is 0 */
    }
}

static void spell_number(sl_attribute *attribute) {
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(attribute->text, sizeof attribute->text, "%.*g", digits, attribute->number);
        if (strtod(attribute->text, NULL) == attribute->number) {
            return;
        }
    }
}

bool sl_origin_attribute(const sl_origin *origin, size_t index, sl_attribute *attribute) {
    if (index >= field_count || (fields[index].role == SL_ROLE_SHARD && !origin->shard_count)) {
        return false;
    }
    const field *from = &fields[index];
    const char *place = (const char *)origin + from->offset;
    *attribute = (sl_attribute){.name = from->name, .role = from->role};
    if (from->kind == FIELD_TEXT) {
        snprintf(attribute->text, sizeof attribute->text, "%.*s", (int)from->size - 1, place);
        return true;
    }
    double number = attribute->number = number_at(from, place);
    if (from->words) {
        snprintf(attribute->text, sizeof attribute->text, "%s", from->words[(int)number]);
    } else if (from->kind == FIELD_AMOUNT && number <= 0) {
        snprintf(attribute->text, sizeof attribute->text, "%s", number < 0 ? "auto" : "off");
    } else {
        attribute->kind = from->kind >= FIELD_REAL ? SL_VALUE_REAL : SL_VALUE_INTEGER;
        spell_number(attribute);
    }
    return true;
}

bool sl_origin_differs(const sl_origin *origin, const sl_origin *expected, sl_error *how) {
    sl_attribute a, b;
    for (size_t i = 0; sl_origin_attribute(origin, i, &a) && sl_origin_attribute(expected, i, &b);
         i++) {
        if (a.role == SL_ROLE_SETTING && strcmp(a.text, b.text) != 0) {
            sl_error_set(how, "its %s is '%s', not '%s'", a.name, a.text, b.text);
            return true;
        }
    }
    return false;
}

/* ---- Reading ---- */

bool sl_is_surfaces_file(const char *path) {
    sl_h5_file file;
    char format[32] = "";
    if (sl_h5_open(path, false, &file, NULL) == SL_OK) {
        sl_h5_get_text(file.id, "format", format, sizeof format);
        sl_h5_close(&file);
    }
    return strcmp(format, SL_SURFACES_FORMAT) == 0;
}

static bool store_number(const field *to, void *place, double number) {
    bool whole = number >= 0 && number == floor(number);
    if (to->kind >= FIELD_REAL) {
        *(double *)place = number;
    } else if (to->kind == FIELD_SIZE && whole && number <= MOST_EXACT) {
        *(size_t *)place = (size_t)number;
    } else if ((to->kind == FIELD_CHOICE || to->kind == FIELD_INT) && whole && number <= INT_MAX) {
        *(int *)place = (int)number;
    } else if ((to->kind == FIELD_SWITCH || to->kind == FIELD_FLAG) && whole && number <= 1) {
        *(bool *)place = number == 1;
    } else {
        return false;
    }
    return true;
}

static bool read_field(hid_t root, const field *to, void *place) {
    static const char *const length_words[] = {"auto", "off", NULL};
    if (to->kind == FIELD_TEXT) {
        return sl_h5_get_text(root, to->name, place, to->size);
    }
    char word[32];
    double number;
    if (!sl_h5_get_text(root, to->name, word, sizeof word)) {
        return sl_h5_get_number(root, to->name, &number) && store_number(to, place, number);
    }
    if (to->kind == FIELD_AMOUNT) {
        int index = sl_names_find(length_words, word);
        return index >= 0 && store_number(to, place, index ? SL_OFF : SL_AUTO);
    }
    return to->words && store_number(to, place, sl_names_find(to->words, word));
}

static sl_backend backend_among(const char *names) {
    if (strstr(names, "opencl")) {
        return SL_BACKEND_OPENCL;
    }
    return strstr(names, "cpu") ? SL_BACKEND_CPU : SL_BACKEND_AUTO;
}

sl_code sl_origin_read(const sl_h5_file *file, sl_origin *origin, sl_error *error) {
    /* A file that does not state these four was made before there was a choice. */
    *origin = (sl_origin){.settings = {.options = sl_options_default(),
                                       .corners = SL_OFF,
                                       .patches = SL_PATCHES_OFF,
                                       .branches = SL_BRANCHES_STEP,
                                       .nesting = SL_NESTING_EVEN_ODD}};
    for (const field *to = fields; to < fields + field_count; to++) {
        if (sl_h5_has_attribute(file->id, to->name) &&
            !read_field(file->id, to, (char *)origin + to->offset)) {
            return SL_FAIL(error, SL_ERROR_INPUT, "%s: its attribute %s has no valid value",
                           file->path, to->name);
        }
    }
    sl_error why;
    if (sl_settings_check(&origin->settings, &why) != SL_OK) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: its attribute %s", file->path, why.text);
    }
    if (origin->shard_count && origin->shard >= origin->shard_count) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: it claims to be shard %d of %d", file->path,
                       origin->shard, origin->shard_count);
    }
    origin->settings.options.backend = backend_among(origin->backend);
    return SL_OK;
}
