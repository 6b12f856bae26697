#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

void sl_error_set(sl_error *error, const char *format, ...) {
    if (!error) {
        return;
    }
    /* Formatted aside, so that a caller can put context around the error's own text. */
    char text[sizeof error->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    sl_text_make_printable(text);
    memcpy(error->text, text, strlen(text) + 1);
}
