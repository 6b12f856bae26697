/* A subcommand, and the parsing of its arguments. Each file in commands/ defines one, as
 * `const sl_command sl_command_NAME`; the build lists them for main.c. */
#ifndef SL_CLI_COMMAND_H
#define SL_CLI_COMMAND_H

#include "stackloft/core.h"

enum {
    SL_EXIT_OK,
    SL_EXIT_NO_RESULT,
    SL_EXIT_USAGE,
    SL_EXIT_PARTIAL,
    SL_EXIT_CONTINUE = -1 /* from sl_command_parse(): the command should go on */
};

typedef struct {
    const char *name;
    const char *summary; /* one line */
    const char *usage;   /* what follows the name */
    const char *example; /* a whole command line */
    int least_operands, most_operands;
    int (*run)(int argc, char **argv); /* argv[0] is the name; returns the exit status */
} sl_command;

typedef struct {
    const char **items; /* with room for argc of them */
    int count;
} sl_words;

/* An option. Which of its targets is set gives its type; a target keeps its value if the option is
 * not given. A table holds up to 64 of them, and ends with a zeroed one. */
typedef struct {
    const char *name;  /* without the dashes */
    char letter;       /* or 0 */
    const char *value; /* what the help calls its value; NULL for a flag or a choice */
    const char *help;
    bool required;
    bool *given; /* optional, beside a target */

    bool *flag;
    const char **text;
    sl_words *words; /* may be repeated */
    double *real;    /* finite */
    int64_t *integer, least, most;
    int *choice;
    const char *const *choices; /* ends with NULL */
} sl_option;

/* Reads the options, and moves the operands to argv[0..*operand_count). Returns SL_EXIT_CONTINUE,
 * or the status to exit with after it has printed the help or what is wrong. */
int sl_command_parse(const sl_command *command, const sl_option *options, int argc, char **argv,
                     int *operand_count);

/* Prints what is wrong with the command line, and returns SL_EXIT_USAGE. */
int sl_command_misuse(const sl_command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Prints the error, and returns the exit status for `code`. */
int sl_command_fail(sl_code code, const sl_error *error);

/* Reads all of `text` as a finite number. */
bool sl_command_real(const char *text, double *value);

#endif
