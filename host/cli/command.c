#include "cli/command.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/options.h"
#include "base/text.h"
#include "cli/suggest.h"

int sl_command_misuse(const sl_command *command, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    sl_text_make_printable(text);
    fprintf(stderr, "stackloft %s: %s\nSee 'stackloft %s --help'.\n", command->name, text,
            command->name);
    return SL_EXIT_USAGE;
}

int sl_command_fail(sl_code code, const sl_error *error) {
    fprintf(stderr, "stackloft: %s\n", error->text);
    return code == SL_ERROR_ARGUMENT ? SL_EXIT_USAGE : SL_EXIT_NO_RESULT;
}

bool sl_command_real(const char *text, double *value) {
    char *end;
    *value = strtod(text, &end);
    return end != text && !*end && isfinite(*value);
}

/* What to type after the option: its value's name, or its choices. */
static void describe_value(const sl_option *option, char *text, size_t size) {
    snprintf(text, size, "%s", option->value ? option->value : "");
    for (int i = 0; option->choices && option->choices[i]; i++) {
        size_t length = strlen(text);
        snprintf(text + length, size - length, "%s%s", i ? "|" : "", option->choices[i]);
    }
}

static int print_help(const sl_command *command, const sl_option *options) {
    printf("Usage: stackloft %s%s%s\n\n%s\n\nOptions:\n", command->name, *command->usage ? " " : "",
           command->usage, command->summary);
    for (const sl_option *option = options; option->name; option++) {
        char value[128];
        describe_value(option, value, sizeof value);
        printf("  ");
        if (option->letter) {
            printf("-%c, ", option->letter);
        }
        printf("--%s%s%s\n      %s\n", option->name, value[0] ? " " : "", value, option->help);
    }
    printf("  -h, --help\n      Show this help.\n\nExample:\n  %s\n", command->example);
    return SL_EXIT_OK;
}

static bool read_integer(const sl_option *option, const char *value) {
    char *end;
    errno = 0;
    *option->integer = strtoll(value, &end, 10);
    return !errno && !*end && *option->integer >= option->least && *option->integer <= option->most;
}

/* `value` is NULL only for a flag. */
static int assign(const sl_command *command, const sl_option *option, const char *value) {
    if (option->given) {
        *option->given = true;
    }
    if (option->flag) {
        *option->flag = true;
        return value ? sl_command_misuse(command, "--%s takes no value", option->name)
                     : SL_EXIT_CONTINUE;
    }
    if (!*value) {
        return sl_command_misuse(command, "--%s needs a value", option->name);
    }
    if (option->text) {
        *option->text = value;
    } else if (option->words) {
        option->words->items[option->words->count++] = value;
    } else if (option->real && !sl_command_real(value, option->real)) {
        return sl_command_misuse(command, "--%s needs a number, not '%s'", option->name, value);
    } else if (option->integer && !read_integer(option, value)) {
        return sl_command_misuse(
            command, "--%s needs a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
            option->name, option->least, option->most, value);
    } else if (option->choice) {
        *option->choice = sl_names_find(option->choices, value);
        if (*option->choice < 0) {
            char choices[128];
            describe_value(option, choices, sizeof choices);
            return sl_command_misuse(command, "--%s is one of %s, not '%s'", option->name, choices,
                                     value);
        }
    }
    return SL_EXIT_CONTINUE;
}

/* The option that `word` names, with the value attached to it if any; NULL after complaining. */
static const sl_option *find(const sl_command *command, const sl_option *options, const char *word,
                             const char **attached) {
    bool is_long = word[1] == '-';
    const char *start = word + (is_long ? 2 : 1);
    size_t length = strcspn(start, "=");
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)length, start);
    *attached = start[length] ? start + length + 1 : NULL;
    sl_suggestion suggestion = {.typed = name};
    sl_suggestion_consider(&suggestion, "help");
    for (const sl_option *option = options; option->name; option++) {
        if (is_long ? strcmp(option->name, name) == 0 : length == 1 && name[0] == option->letter) {
            return option;
        }
        sl_suggestion_consider(&suggestion, option->name);
    }
    if (suggestion.best) {
        sl_command_misuse(command, "unknown option '%s'; did you mean '--%s'?", word,
                          suggestion.best);
    } else {
        sl_command_misuse(command, "unknown option '%s'", word);
    }
    return NULL;
}

static int check_complete(const sl_command *command, const sl_option *options, uint64_t seen,
                          char **operands, int count) {
    if (count > command->most_operands) {
        return sl_command_misuse(command, "unexpected argument '%s'",
                                 operands[command->most_operands]);
    }
    if (count < command->least_operands) {
        return sl_command_misuse(command, "an input is missing: stackloft %s %s", command->name,
                                 command->usage);
    }
    for (int i = 0; options[i].name; i++) {
        if (options[i].required && !(seen >> i & 1)) {
            return sl_command_misuse(command, "--%s is required: stackloft %s %s", options[i].name,
                                     command->name, command->usage);
        }
    }
    return SL_EXIT_CONTINUE;
}

int sl_command_parse(const sl_command *command, const sl_option *options, int argc, char **argv,
                     int *operand_count) {
    uint64_t seen = 0;
    bool only_operands = false;
    *operand_count = 0;
    for (int i = 1; i < argc; i++) {
        char *word = argv[i];
        if (only_operands || word[0] != '-' || !word[1]) {
            argv[(*operand_count)++] = word;
            continue;
        }
        if (strcmp(word, "--") == 0) {
            only_operands = true;
            continue;
        }
        if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            return print_help(command, options);
        }
        const char *value;
        const sl_option *option = find(command, options, word, &value);
        if (!option) {
            return SL_EXIT_USAGE;
        }
        seen |= (uint64_t)1 << (option - options);
        if (!value && !option->flag) {
            value = i + 1 < argc ? argv[++i] : "";
        }
        if (assign(command, option, value) != SL_EXIT_CONTINUE) {
            return SL_EXIT_USAGE;
        }
    }
    return check_complete(command, options, seen, argv, *operand_count);
}
