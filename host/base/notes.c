#include "base/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    REMARKS_A_CAUSE = 4
};

static void append(char *text, size_t size, const char *remark) {
    size_t length = strlen(text);
    snprintf(text + length, size - length, "%s%s", length ? "; " : "", remark);
}

__attribute__((format(printf, 5, 0))) static void add(sl_notes *notes, sl_status status,
                                                      sl_cause cause, const char *advice,
                                                      const char *format, va_list arguments) {
    if (notes->status == SL_STATUS_FAILED) {
        return;
    }
    if (status == SL_STATUS_FAILED) {
        *notes = (sl_notes){0};
    }
    if (status > notes->status) {
        notes->status = status;
    }
    notes->causes |= 1U << cause;
    char remark[1024];
    vsnprintf(remark, sizeof remark, format, arguments);
    if (status == SL_STATUS_FINE) {
        append(notes->asides, sizeof notes->asides, remark);
        return;
    }
    notes->counts[cause]++;
    if (notes->counts[cause] > REMARKS_A_CAUSE) {
        return;
    }
    if (advice && !strstr(notes->text, advice)) {
        size_t length = strlen(remark);
        snprintf(remark + length, sizeof remark - length, " (%s)", advice);
    }
    append(notes->text, sizeof notes->text, remark);
}

void sl_notes_add(sl_notes *notes, sl_status status, sl_cause cause, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(notes, status, cause, NULL, format, arguments);
    va_end(arguments);
}

void sl_notes_warn(sl_notes *notes, sl_cause cause, const char *advice, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(notes, SL_STATUS_WARNING, cause, advice, format, arguments);
    va_end(arguments);
}

void sl_notes_store(const sl_notes *notes, sl_result *result) {
    char text[sizeof notes->text + sizeof notes->asides + 64 * (size_t)SL_CAUSE_COUNT];
    snprintf(text, sizeof text, "%s", notes->text);
    for (int cause = 0; cause < SL_CAUSE_COUNT; cause++) {
        if (notes->counts[cause] > REMARKS_A_CAUSE) {
            char remark[62];
            snprintf(remark, sizeof remark, "%d more of the kind \"%s\"",
                     notes->counts[cause] - REMARKS_A_CAUSE, sl_cause_name((sl_cause)cause));
            append(text, sizeof text, remark);
        }
    }
    if (notes->asides[0]) {
        append(text, sizeof text, notes->asides);
    }
    result->status = notes->status;
    result->causes = notes->causes;
    result->message = text[0] ? strdup(text) : NULL;
}
