#include "batch/say.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/text.h"

void sl_say(FILE *stream, const char *format, ...) {
    char *line;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&line, format, arguments);
    va_end(arguments);
    if (length >= 0) {
        sl_text_make_printable(line);
        fprintf(stream, "%s\n", line);
        free(line);
    }
}
