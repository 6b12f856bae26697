#include "io/import/doubt.h"

#include <stdarg.h>
#include <stdio.h>

void sl_doubt_add(sl_doubt *doubt, bool warns, const char *format, ...) {
    sl_error added;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added.text, sizeof added.text, format, arguments);
    va_end(arguments);
    const char *before = doubt->said.text;
    sl_error_set(&doubt->said, "%s%s%s", before, *before ? "; " : "", added.text);
    doubt->warns |= warns;
}
