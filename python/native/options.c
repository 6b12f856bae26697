/* Settings by name. The names and words are those of a surfaces file's attributes. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/options.h"
#include "bridge.h"
#include "io/hdf5/surfaces/origin.h"

typedef enum {
    KIND_TEXT,
    KIND_CHOICE, /* an enum */
    KIND_SWITCH, /* a bool */
    KIND_INT,
    KIND_SIZE,
    KIND_REAL,
    KIND_AMOUNT /* a number above 0, SL_AUTO or SL_OFF */
} option_kind;

typedef struct {
    const char *name;
    size_t offset, size;
    option_kind kind;
    const char *const *words; /* of a switch, those for false and true in turn */
} option;

static const char *const switch_words[] = {"off", "on", "0", "1", NULL};
static const char *const align_words[] = {"none", "auto", "off", "on", NULL};

#define PLACE(member) offsetof(sl_settings, member), sizeof(((sl_settings *)0)->member)
#define IN_OPTIONS(name) #name, PLACE(options.name)
#define IN_SETTINGS(name) #name, PLACE(name)

static const option options[] = {
    {IN_SETTINGS(units), KIND_TEXT, NULL},
    {IN_SETTINGS(axes), KIND_TEXT, NULL},
    {IN_OPTIONS(method), KIND_CHOICE, sl_method_names},
    {IN_OPTIONS(degree_u), KIND_INT, NULL},
    {IN_OPTIONS(degree_v), KIND_INT, NULL},
    {IN_OPTIONS(per), KIND_REAL, NULL},
    {IN_OPTIONS(alpha), KIND_REAL, NULL},
    {IN_OPTIONS(beta), KIND_REAL, NULL},
    {IN_OPTIONS(exponent), KIND_REAL, NULL},
    {IN_OPTIONS(tolerance), KIND_AMOUNT, NULL},
    {IN_OPTIONS(approximate), KIND_AMOUNT, NULL},
    {IN_OPTIONS(align), KIND_SWITCH, align_words},
    {IN_OPTIONS(open), KIND_SWITCH, switch_words},
    {IN_OPTIONS(creases), KIND_SWITCH, switch_words},
    {IN_SETTINGS(corners), KIND_AMOUNT, NULL},
    {IN_SETTINGS(patches), KIND_CHOICE, sl_patches_names},
    {IN_SETTINGS(nesting), KIND_CHOICE, sl_nesting_names},
    {IN_SETTINGS(branches), KIND_CHOICE, sl_branches_names},
    {IN_OPTIONS(caps), KIND_CHOICE, sl_caps_names},
    {IN_OPTIONS(save_parameters), KIND_SWITCH, switch_words},
    {IN_OPTIONS(backend), KIND_CHOICE, sl_backend_names},
    {IN_OPTIONS(solver), KIND_CHOICE, sl_solver_names},
    {IN_OPTIONS(stack_memory), KIND_SIZE, NULL},
};
static const size_t option_count = sizeof options / sizeof *options;

const char *sl_python_option_name(size_t index) {
    return index < option_count ? options[index].name : NULL;
}

static sl_code refuse(const option *to, const char *wanted, const char *value, sl_error *error) {
    return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s must be %s, not '%.100s'", to->name, wanted,
                   value);
}

static sl_code store_word(const option *to, void *place, const char *value, sl_error *error) {
    int index = sl_names_find(to->words, value);
    if (index < 0) {
        char wanted[256] = "one of";
        for (const char *const *word = to->words; *word; word++) {
            size_t used = strlen(wanted);
            snprintf(wanted + used, sizeof wanted - used, " '%s'%s", *word, word[1] ? "," : "");
        }
        return refuse(to, wanted, value, error);
    }
    if (to->kind == KIND_SWITCH) {
        *(bool *)place = index % 2 == 1;
    } else {
        *(int *)place = index;
    }
    return SL_OK;
}

/* NaN unless the whole text is a finite number. */
static double read_number(const char *text) {
    char *end;
    double number = strtod(text, &end);
    return end != text && !*end && isfinite(number) ? number : NAN;
}

static sl_code store_amount(const option *to, double *place, const char *value, sl_error *error) {
    if (strcmp(value, "auto") == 0) {
        *place = SL_AUTO;
    } else if (strcmp(value, "off") == 0) {
        *place = SL_OFF;
    } else if (read_number(value) > 0) {
        *place = read_number(value);
    } else {
        return refuse(to, "a number above 0, 'auto' or 'off'", value, error);
    }
    return SL_OK;
}

static sl_code store_number(const option *to, void *place, const char *value, sl_error *error) {
    double number = read_number(value);
    if (!(number >= 0)) {
        return refuse(to, "a number from 0 up", value, error);
    }
    if (to->kind == KIND_REAL) {
        *(double *)place = number;
    } else if (number != floor(number)) {
        return refuse(to, "a whole number", value, error);
    } else if (to->kind == KIND_INT) {
        *(int *)place = (int)fmin(number, INT32_MAX);
    } else {
        *(size_t *)place = (size_t)fmin(number, 0x1p53);
    }
    return SL_OK;
}

static sl_code store(const option *to, void *place, const char *value, sl_error *error) {
    switch (to->kind) {
    case KIND_TEXT:
        if (strlen(value) >= to->size) {
            return refuse(to, "shorter", value, error);
        }
        snprintf(place, to->size, "%s", value);
        return SL_OK;
    case KIND_CHOICE:
    case KIND_SWITCH:
        return store_word(to, place, value, error);
    case KIND_AMOUNT:
        return store_amount(to, place, value, error);
    default:
        return store_number(to, place, value, error);
    }
}

sl_code sl_python_option_set(sl_settings *settings, const char *name, const char *value,
                             sl_error *error) {
    for (const option *to = options; to < options + option_count; to++) {
        if (strcmp(name, to->name) == 0) {
            SL_TRY(store(to, (char *)settings + to->offset, value, error));
            settings->chose_tolerance |= strcmp(name, "tolerance") == 0;
            settings->chose_caps |= strcmp(name, "caps") == 0;
            return SL_OK;
        }
    }
    return SL_FAIL(error, SL_ERROR_ARGUMENT, "there is no option '%.100s'", name);
}

bool sl_python_option_get(const sl_settings *settings, size_t index, sl_python_option *found) {
    const sl_origin origin = sl_origin_make(settings);
    sl_attribute attribute;
    /* The first attribute is the program's version, and those after the settings are records. */
    if (!sl_origin_attribute(&origin, index + 1, &attribute) || attribute.role != SL_ROLE_SETTING) {
        return false;
    }
    *found = (sl_python_option){.name = attribute.name,
                                .number = attribute.number,
                                .is_word = attribute.kind == SL_VALUE_TEXT,
                                .is_whole = attribute.kind == SL_VALUE_INTEGER};
    snprintf(found->word, sizeof found->word, "%s", attribute.text);
    return true;
}
