/* The locale, the guard and the heap of the process that has loaded the library. */
#include <pthread.h>
#include <stdlib.h>

#include "bridge.h"
#include "cli/guard/guard.h"

static locale_t plain_locale;

static void make_plain_locale(void) {
    plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

locale_t sl_python_enter_locale(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_plain_locale);
    return uselocale(plain_locale);
}

void sl_python_leave_locale(locale_t earlier) {
    uselocale(earlier);
}

void sl_python_guard(void) {
    sl_guard_install();
}

void sl_python_free(void *block) {
    free(block);
}
