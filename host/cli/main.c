/* Picks the subcommand. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "batch/process.h"
#include "cli/command.h"
#include "cli/guard/guard.h"
#include "cli/suggest.h"

#include "commands.h" /* generated: SL_COMMANDS(X) */

#define DECLARE(name) extern const sl_command sl_command_##name;
#define LIST(name) &sl_command_##name,
SL_COMMANDS(DECLARE)
static const sl_command *const commands[] = {SL_COMMANDS(LIST) NULL};

static void print_overview(FILE *stream) {
    fprintf(stream, "Usage: stackloft COMMAND [ARGUMENTS]\n\n"
                    "Fits B-spline surfaces through stacks of contours.\n\nCommands:\n");
    for (const sl_command *const *command = commands; *command; command++) {
        fprintf(stream, "  %-9s %s\n", (*command)->name, (*command)->summary);
    }
    fprintf(stream, "\n'stackloft COMMAND --help' gives a command's options and an example;\n"
                    "'stackloft --version' gives the version.\n");
}

static int dispatch(int argc, char **argv) {
    if (argc < 2) {
        print_overview(stderr);
        return SL_EXIT_USAGE;
    }
    bool help = strcmp(argv[1], "help") == 0 || strcmp(argv[1], "--help") == 0 ||
                strcmp(argv[1], "-h") == 0;
    if (help && argc == 2) {
        print_overview(stdout);
        return SL_EXIT_OK;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("stackloft %s\n", sl_version());
        return SL_EXIT_OK;
    }
    char *name = argv[help ? 2 : 1];
    sl_suggestion suggestion = {.typed = name};
    sl_suggestion_consider(&suggestion, "--help");
    sl_suggestion_consider(&suggestion, "--version");
    for (const sl_command *const *command = commands; *command; command++) {
        if (strcmp(name, (*command)->name) == 0) {
            char flag[] = "--help";
            return help ? (*command)->run(2, (char *[]){name, flag, NULL})
                        : (*command)->run(argc - 1, argv + 1);
        }
        sl_suggestion_consider(&suggestion, (*command)->name);
    }
    sl_text_make_printable(name);
    fprintf(stderr, "stackloft: unknown command '%s'", name);
    if (suggestion.best) {
        fprintf(stderr, "; did you mean '%s'?", suggestion.best);
    }
    fprintf(stderr, "\nSee 'stackloft --help'.\n");
    return SL_EXIT_USAGE;
}

int main(int argc, char **argv) {
    sl_process_prepare();
    sl_guard_install();
    int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("stackloft: standard output");
        return SL_EXIT_NO_RESULT;
    }
    return status;
}
